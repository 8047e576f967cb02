"""The saved form of models and results: a version, a public class name, and plain data.

Pickles name ``restore`` by its module path, so neither may move or be renamed. A change
to any saved state raises ``FORMAT_VERSION`` and adds its migration to ``restore``.
"""

import os
import pickle
from copy import deepcopy
from importlib import import_module
from pathlib import Path
from typing import IO, Any, TypeVar

from ._files import write_whole
from ._migrations import from_format_1, from_format_2, from_format_4
from ._version import __version__

FORMAT_VERSION = 5

Plain = dict[str, Any]
File = str | os.PathLike[str] | IO[bytes]
_S = TypeVar("_S", bound="Saveable")


def restore(version: int, class_name: str, plain: Plain) -> Any:
    """Rebuild what was saved."""
    if version > FORMAT_VERSION:
        raise ValueError(
            f"This {class_name} was saved in format {version}, and this release reads formats "
            f"up to {FORMAT_VERSION}. Upgrade statsmodels_breaks to open it."
        )
    if version < 2:
        plain = from_format_1(class_name, plain)
    if version < 3:
        plain = from_format_2(class_name, plain)
    # Format 4 only added fields, which have defaults.
    if version < 5:
        plain = from_format_4(class_name, plain)
    plain = dict(plain)
    # The releases before format 4 all bore one number.
    made_by = plain.pop("made_by", "0.1.0")
    restored = getattr(import_module(__package__), class_name)._from_plain(plain)
    restored._made_by = made_by
    return restored


class Saveable:
    """Pickles as plain data, so that files outlive changes to the classes."""

    # The version whose numbers these are.
    _made_by = __version__

    def _to_plain(self) -> Plain:
        raise NotImplementedError

    @classmethod
    def _from_plain(cls, plain: Plain) -> Any:
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        # A user's subclass is saved as the public class that it extends.
        ours = next(c for c in type(self).__mro__ if c.__module__.startswith(f"{__package__}."))
        return restore, (
            FORMAT_VERSION,
            ours.__name__,
            self._to_plain() | {"made_by": self._made_by},
        )

    def __copy__(self: _S) -> _S:
        # Unlike a saved file, a copy keeps a user's subclass and the functions of a formula.
        other = type(self).__new__(type(self), *self._constructor_arguments())
        vars(other).update(vars(self))
        return other

    def __deepcopy__(self: _S, memo: dict[int, Any]) -> _S:
        other = type(self).__new__(type(self), *deepcopy(self._constructor_arguments(), memo))
        memo[id(self)] = other
        vars(other).update(deepcopy(vars(self), memo))
        return other

    def _constructor_arguments(self) -> tuple[Any, ...]:
        return (tuple(self),) if isinstance(self, tuple) else ()

    def save(self, fname: File) -> None:
        """Save to a file that this and every later release can load.

        Parameters
        ----------
        fname : str, path or binary file
            Where to write. If writing fails, an earlier file of that name is left whole.
        """
        content = pickle.dumps(self, protocol=4)
        if isinstance(fname, str | os.PathLike):
            write_whole(fname, content)
        else:
            fname.write(content)

    @classmethod
    def load(cls: type[_S], fname: File) -> _S:
        """Load what `save` wrote. The file is a pickle: load only files that you trust.

        Parameters
        ----------
        fname : str, path or binary file
            Where to read.

        Returns
        -------
        object
            The saved object.

        Raises
        ------
        ValueError
            If the file holds something else, or comes from a later release.
        """
        content = Path(fname).read_bytes() if isinstance(fname, str | os.PathLike) else fname.read()
        try:
            loaded = pickle.loads(content)
        except (pickle.UnpicklingError, EOFError) as error:
            raise ValueError(f"{fname} is not a saved {cls.__name__}: {error}.") from error
        if not isinstance(loaded, cls):
            raise ValueError(f"{fname} holds a {type(loaded).__name__}, not a {cls.__name__}.")
        return loaded
