"""The unit-root table with which an applied paper begins."""

from typing import Any

import numpy as np
import pandas as pd

from ._display import wording
from ._input import options
from ._input.columns import read_named_column
from ._input.sample import Sample, combine_columns
from ._input.tables import as_pandas
from ._input.time import read_time
from ._models.base.access import sample_of
from ._models.base.dated import date_labels
from ._models.gregory_hansen.model import BreakCointegrationTest
from ._models.kpss.model import BreakKPSS
from ._models.lm.model import BreakLMTest

_TESTS = ("ADF", "KPSS", "LM")


def _run(
    sample: Sample, trend: str, shift: str, n_breaks: int, draws: dict[str, Any], autolag: str
) -> list[Any]:
    terms: dict[str, Any] = {"trend": trend, "shift": shift, "n_breaks": n_breaks}
    lm_shift = "level" if shift == "level" else "level-trend"
    return [
        BreakCointegrationTest(sample, **terms).fit(autolag=autolag, **draws),
        BreakKPSS(sample, **terms).fit(**draws),
        BreakLMTest(sample, shift=lm_shift, n_breaks=n_breaks).fit(autolag=autolag, **draws),
    ]


def order_of_integration(levels: list[float], changes: list[float], alpha: float) -> str:
    """Read the p-values of ADF, KPSS and LM. KPSS settles a split, and overrules at alpha / 5."""
    rejections = sum(pvalue <= alpha for pvalue in levels[::2])
    if rejections == 2 and levels[1] > alpha / 5:
        return "I(0)"
    if rejections == 2 or (rejections == 1 and levels[1] > alpha):
        return "unclear"
    if min(changes[::2]) <= alpha and changes[1] > alpha / 5:
        return "I(1)"
    return "I(2) or more" if min(changes[::2]) > alpha >= changes[1] else "unclear"


def _row(tests: list[Any], formatted: bool) -> dict[str, Any]:
    row: dict[str, Any] = {}
    for name, test in zip(_TESTS, tests, strict=True):
        if formatted:
            row[name] = (
                f"{test.statistic:.{3 if name == 'KPSS' else 2}f}{wording.stars(test.pvalue)}"
            )
        else:
            row |= {name: test.statistic, f"{name} p-value": test.pvalue}
        if len(test.break_indices):
            row[f"{name} date"] = date_labels(sample_of(test), test.break_indices + 1)
    wild = [
        name for name, test in zip(_TESTS, tests, strict=True) if test.pvalue_method == "bootstrap"
    ]
    return row if formatted else row | {"bootstrapped": ", ".join(wild)}


def unit_root_table(
    data: Any,
    trend: str = "ct",
    shift: str = "level",
    n_breaks: int = 1,
    *,
    alpha: float = 0.05,
    formatted: bool = False,
    pvalue_method: str = "auto",
    missing: str = "raise",
    reps: int | None = None,
    rng: options.Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Test every series, in levels and in differences, and name its order of integration.

    Parameters
    ----------
    data : DataFrame, Series or array_like
        A column for each series. Each is tested on the dates that it covers.
    trend, shift, n_breaks, missing : optional
        As for `BreakCointegrationTest`. The differences get a constant with level shifts, and
        the LM test always has a trend.
    alpha : float, default 0.05
        The level at which the order is read off.
    formatted : bool, default False
        Whether to give text for a paper: the statistics with stars for 10%, 5% and 1%, in
        place of their p-values.
    pvalue_method, reps, rng, n_jobs, progress : optional
        As for `BreakCointegrationTest.fit`.

    Returns
    -------
    DataFrame
        Two rows for each series, with the statistic, p-value and date of the "ADF", "KPSS"
        and "LM" tests, and the series' "order": "I(0)", "I(1)", "I(2) or more" or "unclear".
        The null of KPSS is stationarity; that of the others is a unit root.

    Raises
    ------
    ValueError
        If a series or an option cannot be used. The message names the cause.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> table = smb.unit_root_table(smb.datasets.load_us_money()[["p"]])
    >>> table.loc[("p", "level"), "order"]
    'I(1)'
    """
    alpha, formatted = options.fraction("alpha", alpha), options.flag("formatted", formatted)
    draws = options.replication(reps, 0, rng, n_jobs, progress).keywords(pvalue_method)
    frame = pd.DataFrame(as_pandas(data))
    time, dated = read_time(frame, as_labels=True)
    frame = frame.drop(columns=dated) if dated else frame
    if not frame.shape[1] or not frame.columns.is_unique:
        raise ValueError("data needs at least one series, and a name of its own for each.")
    rows = {}
    for name, column in frame.items():
        sample = combine_columns(
            [part := read_named_column(column), part.emptied()], time, options.missing(missing)
        )
        levels = _run(sample, trend, shift, n_breaks, draws, "auto")
        # A stationary series' differences have the very moving average that "auto" guards against.
        with options.warnings_withheld():
            changes = sample.of_series(np.diff(sample.endog[:, 0]), f"D.{name}")
            differences = _run(changes, "c", "level", n_breaks, draws, "bic")
        pvalues = ([test.pvalue for test in tests] for tests in (levels, differences))
        order = order_of_integration(next(pvalues), next(pvalues), alpha)
        rows[name, "level"] = _row(levels, formatted) | {"order": order}
        rows[name, "difference"] = _row(differences, formatted) | {
            "order": "" if formatted else order
        }
    return pd.DataFrame(
        list(rows.values()), pd.MultiIndex.from_tuples(rows, names=["series", "form"])
    )
