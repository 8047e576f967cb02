"""Writing a file so that a failure leaves the earlier one whole."""

import errno
import os
import shutil
import uuid
from pathlib import Path


def write_whole(name: str | os.PathLike[str], content: bytes) -> None:
    """Write beside the file, and then replace it."""
    given = Path(name)
    if given.exists() and not given.is_file():
        # A pipe or a device holds nothing to lose, and must not be replaced.
        given.write_bytes(content)
        return
    target = given.resolve()
    if target.exists() and not os.access(target, os.W_OK):
        raise PermissionError(errno.EACCES, os.strerror(errno.EACCES), str(name))
    beside = target.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        with beside.open("xb") as stream:
            if target.exists():
                shutil.copymode(target, beside)
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        beside.replace(target)
    except OSError as error:
        raise type(error)(error.errno, error.strerror or str(error), str(name)) from error
    finally:
        beside.unlink(missing_ok=True)
