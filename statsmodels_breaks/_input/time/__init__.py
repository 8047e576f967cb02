"""A sample's time. Nothing outside this folder parses a date."""

from .axis import TimeAxis
from .columns import read_time, time_of_index
from .indexes import index_from_plain, index_to_plain, plain_index, show
from .named import is_named_like_time
from .new_dates import dates_in
from .order import frequency_of
from .rows import Placed
from .watched import Watched

__all__ = [
    "Placed",
    "TimeAxis",
    "Watched",
    "dates_in",
    "frequency_of",
    "index_from_plain",
    "index_to_plain",
    "is_named_like_time",
    "plain_index",
    "read_time",
    "show",
    "time_of_index",
]
