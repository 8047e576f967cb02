"""Tests as rows of a DataFrame.

pandas' usual constructor would cost a tenth of a whole test, so the frame is put
together from parts whose types are already known.
"""

from collections.abc import Hashable, Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from .._inference.nulls import LEVELS, Outcome

try:
    from pandas.api.internals import create_dataframe_from_blocks
except ImportError:  # It came with pandas 3.
    create_dataframe_from_blocks = None

_NUMBERS = ("statistic", "pvalue", *LEVELS)


@lru_cache(maxsize=64, typed=True)
def _labels(*labels: Hashable) -> pd.Index:
    return pd.Index(labels)


def _block(column: pd.Index) -> Any:
    """Copy a column in the shape in which pandas stores it."""
    return np.array([column.values]) if isinstance(column.dtype, np.dtype) else column.array.copy()


def outcome_frame(outcomes: Mapping[Any, Outcome], **extra: pd.Index) -> pd.DataFrame:
    """Tabulate tests, a row for each, followed by any ``extra`` columns."""
    tests, index = outcomes.values(), _labels(*outcomes).view()
    numbers = np.array(
        [[t["statistic"], t["pvalue"], *t["critical_values"].values()] for t in tests]
    )
    others = {
        "pvalue_is_bound": _labels(*(test["pvalue_is_bound"] for test in tests)),
        "pvalue_method": _labels(*(test["pvalue_method"] for test in tests)),
        **extra,
    }
    if create_dataframe_from_blocks is None:
        return pd.DataFrame(dict(zip(_NUMBERS, numbers.T, strict=True)) | others, index)
    blocks = [(numbers.T, np.arange(len(_NUMBERS)))]
    blocks += [(_block(c), np.array([j])) for j, c in enumerate(others.values(), len(_NUMBERS))]
    return create_dataframe_from_blocks(blocks, index, _labels(*_NUMBERS, *others).view())
