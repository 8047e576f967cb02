"""Audit the size of every test's default p-value, over options drawn at random."""

from functools import partial, update_wrapper

from ..study import main
from .entries import ENTRIES
from .run import audit

if __name__ == "__main__":
    main(*(update_wrapper(partial(audit, name), entry) for name, entry in ENTRIES.items()))
