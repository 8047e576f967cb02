"""Tests as rows of a DataFrame."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from .._inference.nulls import LEVELS, Outcome


def outcome_frame(outcomes: Mapping[Any, Outcome], **extra: Any) -> pd.DataFrame:
    """Tabulate tests, a row for each, followed by any ``extra`` columns."""
    tests = outcomes.values()
    columns = {
        "statistic": [test["statistic"] for test in tests],
        "pvalue": [test["pvalue"] for test in tests],
        **{level: [test["critical_values"][level] for test in tests] for level in LEVELS},
        "pvalue_is_bound": [test["pvalue_is_bound"] for test in tests],
        "pvalue_method": [test["pvalue_method"] for test in tests],
    }
    return pd.DataFrame(columns | extra, list(outcomes))
