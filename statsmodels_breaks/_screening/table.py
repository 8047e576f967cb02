"""A screen's pairs as a DataFrame."""

from collections.abc import Hashable, Sequence
from typing import Any

import pandas as pd

from .pairs import Pair
from .run import adjusted

_LABELS = "labels"
_COLUMNS: dict[str, Any] = {
    **dict.fromkeys(("statistic", "pvalue", "pvalue_adjusted"), float),
    "pvalue_extrapolated": bool,
    **dict.fromkeys(("slope_before", "slope_after"), float),
    **dict.fromkeys(("break_date", "statistic_date", "start", "end"), _LABELS),
    "nobs": "Int64",
    **dict.fromkeys(("error", "pvalue_method", "cautions"), object),
    **dict.fromkeys(("half_life_before", "half_life_after"), float),
    "nobs_after": "Int64",
    **dict.fromkeys(("half_life_lower", "half_life_upper"), float),
    "broke": "boolean",
    **dict.fromkeys(("stability_pvalue", "pvalue_no_break", "pvalue_break"), float),
}


def _row(pair: Pair, pvalue_adjusted: float) -> dict[str, Any]:
    if not pair.tests:
        return pair.row
    tests, strongest = pair.tests, pair.strongest
    return pair.row | {
        "statistic": tests[max(tests)].statistic,
        "pvalue": pair.pvalue,
        "pvalue_adjusted": pvalue_adjusted,
        "pvalue_extrapolated": strongest.extrapolated,
        "pvalue_method": strongest.pvalue_method,
        "cautions": tests[max(tests)].cautions,
        **{("pvalue_no_break", "pvalue_break")[kind]: test.pvalue for kind, test in tests.items()},
    }


def as_table(
    names: list[tuple[Hashable, Hashable]], pairs: Sequence[Pair], adjust: str, index: pd.Index
) -> pd.DataFrame:
    """Return a row for each pair, whose dates are labels of ``index``."""
    rows = list(map(_row, pairs, adjusted(pairs, adjust)))
    labels = "Int64" if index.dtype.kind in "iu" else index.dtype
    columns = {
        name: pd.Series([row.get(name) for row in rows], dtype=labels if kind is _LABELS else kind)
        for name, kind in _COLUMNS.items()
    }
    return pd.DataFrame(names, columns=["y", "x"]).assign(**columns)
