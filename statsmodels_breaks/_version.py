"""The version, apart so that any module may import it."""

__version__ = "0.4.0"
