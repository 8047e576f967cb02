"""The Gregory-Hansen test on many pairs of series."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.stats.multitest import multipletests

from ._core.adf import AUTOLAG_RULES, DEFAULT_LONG_RUN
from ._inference.replication import run_tasks
from ._input import options
from ._input.columns import Columns, read_named_column
from ._input.tables import as_pandas
from ._input.time import read_time
from ._models.gregory_hansen.display import METHODS
from ._models.gregory_hansen.pairs import PairTest

__all__ = ["screen_pairs"]

_MAX_PAIRS = 2_000_000
_PAIRS_PER_TASK = 50
_ADJUSTMENTS = ("fdr_bh", "fdr_by", "holm", "bonferroni")
_NUMBERS = ("statistic", "pvalue", "slope_before", "slope_after")
_DATES = ("break_date", "statistic_date", "start", "end")


def _read(column: pd.Series) -> Columns | str:
    """Read a column, or return the reason that it cannot be used."""
    try:
        return read_named_column(column)
    except ValueError as error:
        return str(error)


def _listed_pairs(
    prices: pd.DataFrame, pairs: Iterable[Any] | None
) -> list[tuple[Hashable, Hashable]]:
    if not prices.columns.is_unique:
        repeated = prices.columns[prices.columns.duplicated()][0]
        raise ValueError(f"prices has two columns named {repeated!r}. Rename one.")
    width = prices.shape[1]
    if pairs is None:
        if not 1 <= width * (width - 1) // 2 <= _MAX_PAIRS:
            raise ValueError(
                f"prices has {width} columns. Screening needs at least 2, and is limited to "
                f"{_MAX_PAIRS:,} pairs; choose some with pairs=."
            )
        return list(combinations(prices.columns, 2))
    listed = []
    for pair in pairs:
        if isinstance(pair, str) or not isinstance(pair, Iterable) or len(pair := tuple(pair)) != 2:
            raise ValueError(f"pairs must be a list of (y, x) column names; got the item {pair!r}.")
        for name in pair:
            if name in prices.columns and prices[name].ndim > 1:
                raise ValueError(
                    f"{name!r} names {prices[name].shape[1]} columns of prices. Select one field "
                    f"first, as with prices.xs({prices[name].columns[0]!r}, axis=1, level=-1)."
                )
            if name not in prices.columns:
                raise ValueError(f"pairs names {name!r}, which is not a column of prices.")
        listed.append((pair[0], pair[1]))
    return listed


def screen_pairs(
    prices: Any,
    pairs: Iterable[tuple[Hashable, Hashable]] | None = None,
    *,
    trend: str = "c",
    shift: str = "regime",
    trim: float = 0.15,
    method: str = "adf",
    maxlag: int | None = None,
    autolag: str | None = "auto",
    pvalue_method: str = "auto",
    adjust: str = "fdr_bh",
    missing: str = "raise",
    reps: int | None = None,
    rng: options.Seed = 0,
    n_jobs: int = 1,
    progress: bool | None = None,
) -> pd.DataFrame:
    """Test many pairs of series for cointegration with one break.

    Each pair is tested on the dates that both series cover.

    Parameters
    ----------
    prices : DataFrame or array_like
        A column for each series. They are used as given, so take logs first if wanted.
        A column of dates serves as the index.
    pairs : list of (name, name), optional
        The pairs, each the dependent variable and then the regressor. By default every
        pair once, with the earlier column as the dependent variable.
    trend, shift, trim, missing : optional
        As for `BreakCointegrationTest`, but by default the slope shifts too.
    method, maxlag, autolag, pvalue_method, reps, rng : optional
        As for `BreakCointegrationTest.fit`. Under "auto", a pair that calls for the bootstrap
        gets it only as far as its p-value could be small.
    adjust : {"fdr_bh", "fdr_by", "holm", "bonferroni"}, default "fdr_bh"
        The method of statsmodels' ``multipletests``; by default Benjamini and Hochberg's.
    n_jobs : int, default 1
        Number of workers. It does not change the answer.
    progress : bool, optional
        Whether to show a progress bar. By default only long runs do, on a terminal.

    Returns
    -------
    DataFrame
        A row for each pair, in the order of ``pairs``, with the columns:

        - ``y``, ``x``: the names;
        - ``statistic``, ``pvalue``, and ``pvalue_adjusted`` among the pairs tested;
        - ``pvalue_extrapolated``: whether the p-value continues a table or bootstrap past its end;
        - ``break_date``, by least squares, with the OLS ``slope_before`` and ``slope_after``;
        - ``statistic_date``, where the statistic is smallest;
        - ``start``, ``end``, ``nobs``: the span used;
        - ``error``: why the pair could not be tested, and otherwise missing;
        - ``pvalue_method``, and in ``cautions`` what the checks of the data found;
        - ``half_life_before``, ``half_life_after``: from the AR(1) of each regime's residuals;
        - ``nobs_after``: the length of the last regime.

    Raises
    ------
    ValueError
        If the index or an option cannot be used. A bad series only fills ``error``.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> smb.screen_pairs(money[["m", "p", "y"]])["statistic"].round(2).tolist()
    [-4.39, -3.83, -3.41]
    """
    prices = pd.DataFrame(as_pandas(prices))
    time, dated = read_time(prices, as_labels=True)
    prices, index = prices.drop(columns=dated) if dated else prices, time.index
    listed = _listed_pairs(prices, pairs)
    design = options.design(trend, shift, 1)
    adjust = options.choice("adjust", adjust, _ADJUSTMENTS)
    replication = options.replication(reps, 0, rng, n_jobs, progress)
    # Options are checked here, or a misspelt one would pass for every pair's own error.
    model = {
        "trend": design.trend,
        "shift": design.shift,
        "trim": options.fraction("trim", trim, 0.5),
        "missing": options.missing(missing),
    }
    fit = {
        "method": options.choice("method", method, METHODS),
        "maxlag": options.optional_lags("maxlag", maxlag),
        "autolag": autolag and options.choice("autolag", autolag, AUTOLAG_RULES, ", or None"),
        "pvalue_method": options.pvalue_method(pvalue_method),
        "replication": replace(replication, n_jobs=1, progress=False),
        **vars(DEFAULT_LONG_RUN),
    }
    columns = {name: _read(prices[name]) for name in {name for pair in listed for name in pair}}
    tasks = [
        [(columns[y], columns[x]) for y, x in listed[start : start + _PAIRS_PER_TASK]]
        for start in range(0, len(listed), _PAIRS_PER_TASK)
    ]
    done = run_tasks(
        PairTest(time, model, fit), tasks, replication.n_jobs, replication.progress, "screening"
    )
    rows = [row for some in done for row in some]

    def column(name: str, dtype: Any) -> pd.Series:
        return pd.Series([row.get(name) for row in rows], dtype=dtype)

    labels = "Int64" if index.dtype.kind in "iu" else index.dtype
    frame = pd.DataFrame(listed, columns=["y", "x"]).assign(
        **{name: column(name, float) for name in _NUMBERS},
        **{name: column(name, labels) for name in _DATES},
        nobs=column("nobs", "Int64"),
        error=column("error", object),
        pvalue_method=column("pvalue_method", object),
        cautions=column("cautions", object),
        half_life_before=column("half_life_before", float),
        half_life_after=column("half_life_after", float),
        nobs_after=column("nobs_after", "Int64"),
    )
    tested = frame["pvalue"].notna()
    frame.insert(4, "pvalue_adjusted", np.nan)
    frame.insert(5, "pvalue_extrapolated", column("pvalue_extrapolated", bool))
    if tested.any():
        frame.loc[tested, "pvalue_adjusted"] = multipletests(
            frame["pvalue"][tested], method=adjust
        )[1]
    return frame
