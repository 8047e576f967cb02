"""A sample's time. Nothing outside this folder parses a date."""

from .axis import TimeAxis
from .columns import date_column, read_time
from .indexes import index_from_plain, index_to_plain, plain_index, show
from .rows import Placed

__all__ = [
    "Placed",
    "TimeAxis",
    "date_column",
    "index_from_plain",
    "index_to_plain",
    "plain_index",
    "read_time",
    "show",
]
