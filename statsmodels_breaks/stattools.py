"""Functions whose results unpack like those of their statsmodels twins."""

from inspect import signature
from math import ceil
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.tsatools import lagmat

from ._input.options import choice
from ._models.gregory_hansen.model import BreakCointegrationTest
from ._models.gregory_hansen.results import BreakCointegrationResults
from ._models.kpss.model import BreakKPSS
from ._saved import Plain, Saveable

__all__ = ["ResultTuple", "adfuller_break", "coint_break", "kpss_break"]


class ResultTuple(Saveable, tuple[Any, ...]):
    """A tuple of test results that also carries the dates and the full results.

    Attributes
    ----------
    results : Results
        The fitted model's results, with ``summary()`` and ``plot()``.
    """

    results: Any

    @classmethod
    def _of(cls, results: Any, *items: Any) -> "ResultTuple":
        created = cls(items)
        created.results = results
        return created

    @property
    def statistic(self) -> float:
        """The test statistic."""
        return float(self[0])

    @property
    def pvalue(self) -> float:
        """The p-value; beyond a table's ends, 0.001 or 0.999."""
        return float(self[1])

    @property
    def break_dates(self) -> pd.Index:
        """The label of the last observation before each break."""
        return self.results.break_dates

    def _to_plain(self) -> Plain:
        return {"results": self.results, "items": list(self)}

    @classmethod
    def _from_plain(cls, plain: Plain) -> "ResultTuple":
        return cls._of(plain["results"], *plain["items"])


def _fit(model: Any, data: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Send each keyword to the constructor or to ``fit``, whichever takes it."""
    for_model = {
        name: keywords.pop(name) for name in signature(model).parameters if name in keywords
    }
    return model(*data, **for_model).fit(**keywords)


def coint_break(
    y0: Any,
    y1: Any,
    trend: str = "c",
    shift: str = "level",
    method: str = "adf",
    maxlag: int | None = None,
    autolag: str | None = "bic",
    **keywords: Any,
) -> ResultTuple:
    """Test for no cointegration, allowing for a break: ``coint`` with a break.

    Parameters
    ----------
    y0 : array_like
        The dependent variable.
    y1 : array_like
        The regressors.
    trend, shift : str
        As for `BreakCointegrationTest`.
    method, maxlag, autolag : optional
        As for `BreakCointegrationTest.fit`.
    **keywords
        Any other keywords of those two, such as ``breaks`` or ``pvalue_method``.

    Returns
    -------
    ResultTuple
        The statistic, the p-value, and an array of the 1%, 5% and 10% critical values.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> stat, pvalue, crit = smb.coint_break(money.m - money.p, money[["y", "r"]])
    """
    keywords |= {
        "trend": trend,
        "shift": shift,
        "method": method,
        "maxlag": maxlag,
        "autolag": autolag,
    }
    results = _fit(BreakCointegrationTest, (y0, y1), keywords)
    critical = np.array(list(results.critical_values.values()))
    return ResultTuple._of(results, results.statistic, results.pvalue, critical)


def _best_criterion(results: BreakCointegrationResults, autolag: str) -> float:
    """Return ``adfuller``'s icbest: the chosen regression's AIC, BIC or last t-ratio."""
    resid, lags = np.asarray(results.resid), results.usedlag
    first = lags if autolag == "gts" else results.maxlag
    changes = lagmat(np.diff(resid), first, trim="both", original="in")
    regressors = np.column_stack([resid[first:-1], changes[:, 1 : lags + 1]])
    fitted = OLS(changes[:, 0], regressors, hasconst=False).fit()
    return float(getattr(fitted, autolag) if autolag in ("aic", "bic") else abs(fitted.tvalues[-1]))


def adfuller_break(
    x: Any,
    maxlag: int | None = None,
    regression: str = "c",
    autolag: str | None = "bic",
    shift: str = "level",
    **keywords: Any,
) -> ResultTuple:
    """Test for a unit root, allowing for a break: ``adfuller`` with a break.

    The series is detrended first, break included, and the residuals are tested.

    Parameters
    ----------
    x : array_like
        The series.
    maxlag : int, optional
        As for `BreakCointegrationTest.fit`.
    regression : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    autolag : {"bic", "aic", "t-stat", "gts", None}, default "bic"
        As for `BreakCointegrationTest.fit`.
    shift : {"level", "trend", "level-trend"}, default "level"
        What changes at the break.
    **keywords
        Other keywords of `BreakCointegrationTest` and its ``fit``.

    Returns
    -------
    ResultTuple
        The statistic, p-value, lags used, observations in the ADF regression, a dict of
        critical values and, unless ``autolag`` is None, the best information criterion.
    """
    trend = choice("regression", regression, ("c", "ct"))
    chosen = {"trend": trend, "shift": shift, "method": "adf", "maxlag": maxlag, "autolag": autolag}
    results = _fit(BreakCointegrationTest, (x,), _with(keywords, chosen, "adfuller_break"))
    lags, rule = results.usedlag, results._case.lag_rule.autolag
    items = [
        results.statistic,
        results.pvalue,
        lags,
        results.nobs - 1 - lags,
        results.critical_values,
    ]
    return ResultTuple._of(results, *items, *([_best_criterion(results, rule)] if rule else []))


def kpss_break(
    x: Any,
    regression: str = "c",
    nlags: float | str = "auto",
    shift: str = "level",
    **keywords: Any,
) -> ResultTuple:
    """Test for stationarity around a break: ``kpss`` with a break.

    Parameters
    ----------
    x : array_like
        One series or several.
    regression : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    nlags : int or str, default "auto"
        The ``bandwidth`` of `BreakKPSS.fit`; "auto" is Kurozumi's.
    shift : {"level", "trend", "level-trend"}, default "level"
        What changes at the break.
    **keywords
        Other keywords of `BreakKPSS` and its ``fit``.

    Returns
    -------
    ResultTuple
        The statistic, p-value, number of lags (the bandwidth, rounded up), and a dict
        of critical values.
    """
    chosen: dict[str, Any] = {
        "trend": choice("regression", regression, ("c", "ct")),
        "shift": shift,
    }
    if nlags != "auto":
        chosen["bandwidth"] = nlags
    results = _fit(BreakKPSS, (x,), _with(keywords, chosen, "kpss_break"))
    lags = ceil(results.bandwidth)
    return ResultTuple._of(
        results, results.statistic, results.pvalue, lags, results.critical_values
    )


def _with(keywords: dict[str, Any], chosen: dict[str, Any], function: str) -> dict[str, Any]:
    """Add a function's own arguments to its keywords, which may not overrule them."""
    if "exog" in keywords:
        raise TypeError(f"{function}() tests one series, and takes no exog=. Use the model class.")
    for name in keywords.keys() & chosen.keys():
        instead = {"trend": "regression=", "bandwidth": "nlags= alone"}.get(name, "the model class")
        raise TypeError(f"{function}() does not take {name}= here. Use {instead}.")
    return keywords | chosen
