"""Functions that take the arguments of their statsmodels twins, and unpack like them."""

from math import ceil
from typing import Any

import numpy as np
from statsmodels.tsa.stattools import adfuller, coint, kpss

from ._core.adf import AUTOLAG_RULES
from ._inference.nulls import Simulated
from ._input.options import choice, flag
from ._models.gregory_hansen.model import BreakCointegrationTest
from ._models.gregory_hansen.results import BreakCointegrationResults
from ._models.kpss.display import beside_statsmodels
from ._models.kpss.model import BreakKPSS
from ._models.kpss.results import critical_midway
from ._twins.calls import build, checked_values, has_no_break, like, needs_the_twin, quietly
from ._twins.result import ResultTuple, result_tuple, store_of

__all__ = ["ResultTuple", "adfuller_break", "coint_break", "kpss_break"]

_TWINS_RULES = (None, "aic", "bic", "t-stat")


def _schwert(nobs: int) -> int:
    return ceil(12 * (nobs / 100) ** 0.25)


def _for_the_twin(autolag: str | None) -> str | None:
    return "bic" if autolag == "auto" else autolag


def _is_flag(args: tuple[Any, ...], position: int) -> bool:
    return len(args) > position and isinstance(args[position], bool | np.bool_)


def _layout(usual: list[str], store: Any, result_object: Any) -> list[str]:
    if result_object is not None and flag("result_object", result_object):
        return ["statistic", "pvalue"]
    return ["statistic", "pvalue", *(["critical_values", "resstore"] if store else usual)]


@like(coint, lambda args: len(args) > 3 and str(args[3]).lower() == "aeg")
def coint_break(
    y0: Any,
    y1: Any,
    trend: str = "c",
    shift: str = "level",
    method: str = "adf",
    maxlag: int | None = None,
    autolag: str | None = "auto",
    *,
    return_results: bool | None = None,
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
    return_results : bool, optional
        Without effect, as in ``coint``.
    **keywords
        Any other keywords of those two, such as ``breaks`` or ``pvalue_method``.

    Returns
    -------
    ResultTuple
        The statistic, the p-value, and an array of the 1%, 5% and 10% critical values.

    Notes
    -----
    Any call of ``coint`` works, in its own order of arguments too. With ``n_breaks=0`` the
    defaults are those of ``coint``, and so is the statistic.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> stat, pvalue, crit = smb.coint_break(money.m - money.p, money[["y", "r"]])
    """
    method, results = "adf" if str(method).lower() == "aeg" else method, None
    if needs_the_twin("trend", trend, keywords):
        choice("method", method, ("adf",))
        rule = _for_the_twin(autolag)
        statistic, pvalue, critical = coint(*checked_values(y0, y1), trend, "aeg", maxlag, rule)
    else:
        classical = maxlag is None and has_no_break(keywords)
        model, keywords = build(
            BreakCointegrationTest, (y0, y1), keywords, trend=trend, shift=shift
        )
        if classical:
            maxlag = min(_schwert(len(model.endog)), len(model.endog) // 2 - 2)
        results = model.fit(method, maxlag, autolag, **keywords)
        statistic, pvalue = results.statistic, results.pvalue
        critical = list(results.critical_values.values())
    fields = {"statistic": statistic, "coint_t": statistic, "pvalue": pvalue}
    fields["critical_values"] = np.array(critical)
    return result_tuple(results, ["statistic", "pvalue", "critical_values"], fields)


def _adf_regression(results: BreakCointegrationResults, autolag: str | None, every: bool) -> Any:
    """Run ``adfuller`` on the residuals, for the regression and the criterion that it stores."""
    resid = np.asarray(results.resid)
    lags = (results.maxlag, autolag) if autolag in _TWINS_RULES else (results.usedlag, None)
    store = quietly(adfuller, resid, lags[0], "n", lags[1], True, every)[-1]
    if autolag not in _TWINS_RULES:
        store.icbest = store.resols.aic if autolag == "maic" else abs(store.resols.tvalues[-1])
    store.maxlag, store.critvalues = results.maxlag, results.critical_values
    return store


@like(adfuller, lambda args: _is_flag(args, 4))
def adfuller_break(
    x: Any,
    maxlag: int | None = None,
    regression: str = "c",
    autolag: str | None = "auto",
    shift: str = "level",
    *,
    store: bool = False,
    regresults: bool = False,
    result_object: bool | None = None,
    **keywords: Any,
) -> ResultTuple:
    """Test for a unit root, allowing for a break: ``adfuller`` with a break.

    The series is detrended first, break included, and the residuals are tested. The null
    has no break, so a random walk with a jump can pass for stationary. The default p-value
    allows for a clear jump and warns if one explains a rejection; `BreakLMTest` is the remedy.

    Parameters
    ----------
    x : array_like
        The series.
    maxlag : int, optional
        As for `BreakCointegrationTest.fit`.
    regression : {"c", "ct"}, default "c"
        A constant, or a constant and a linear trend.
    autolag : {"auto", "bic", "aic", "t-stat", "gts", "maic", None}, default "auto"
        As for `BreakCointegrationTest.fit`.
    shift : {"level", "trend", "level-trend"}, default "level"
        What changes at the break.
    regresults : bool, default False
        Whether ``resstore`` holds every regression that was tried. It implies ``store``.
    store : bool, default False
        Whether to return the statistic, p-value, critical values and ``resstore``.
    result_object : bool, optional
        If true, only the statistic and the p-value unpack. The fields are there in any case.
    **keywords
        Other keywords of `BreakCointegrationTest` and its ``fit``.

    Returns
    -------
    ResultTuple
        The statistic, p-value, lags used, observations in the ADF regression, a dict of
        critical values and, unless ``autolag`` is None, the best information criterion.

    Notes
    -----
    Any call of ``adfuller`` works, in its own order of arguments too. With ``n_breaks=0`` the
    defaults are those of ``adfuller``, and so is the statistic. Its p-value is MacKinnon's, unless
    the data call for the bootstrap. ``results`` detrends first even then, and so differs a little.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> round(smb.adfuller_break(smb.datasets.load_us_money().r)[0], 2)
    -3.93
    """
    store = flag("regresults", regresults) or flag("store", store)
    rule = autolag and choice("autolag", autolag, AUTOLAG_RULES, ", or None")
    classical = has_no_break(keywords) and rule in _TWINS_RULES
    classical &= not keywords.keys() & {"pvalue_method", "seasonal", "covariates"}
    results = None
    if needs_the_twin("regression", regression, keywords):
        values = checked_values(x)[0]
    else:
        chosen = {"trend": regression, "shift": shift, "method": "adf"}
        model, keywords = build(BreakCointegrationTest, (x,), keywords, **chosen)
        results, values = model.fit(maxlag=maxlag, autolag=rule, **keywords), model.endog
    if results is None or classical:
        statistic, pvalue, critical, stored = quietly(
            adfuller, values, maxlag, regression, _for_the_twin(rule), True, regresults
        )
        if results is not None and results.pvalue_method == "bootstrap":
            outcome = Simulated(results.null_distribution).judge(statistic)
            pvalue, critical = outcome["pvalue"], outcome["critical_values"]
    else:
        statistic, pvalue, critical = results.statistic, results.pvalue, results.critical_values
        stored = _adf_regression(results, results.autolag, regresults)
    fields = {"statistic": statistic, "pvalue": pvalue, "critical_values": critical}
    fields |= {"lags": int(stored.usedlag), "nobs": int(stored.nobs), "icbest": stored.icbest}
    usual = ["lags", "nobs", "critical_values", *(["icbest"] if rule else [])]
    layout = _layout(usual, store, result_object)
    return result_tuple(results, layout, fields | {"resstore": stored if store else None})


@like(kpss, lambda args: _is_flag(args, 3))
def kpss_break(
    x: Any,
    regression: str = "c",
    nlags: float | str = "auto",
    shift: str = "level",
    *,
    store: bool = False,
    result_object: bool | None = None,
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
        The ``bandwidth`` of `BreakKPSS.fit`. "auto" leaves it to that method, and "legacy" is
        ``ceil(12 (T/100)^(1/4))``.
    shift : {"level", "trend", "level-trend"}, default "level"
        What changes at the break.
    store : bool, default False
        Whether to return the statistic, p-value, critical values and ``resstore``.
    result_object : bool, optional
        If true, only the statistic and the p-value unpack. The fields are there in any case.
    **keywords
        Other keywords of `BreakKPSS` and its ``fit``.

    Returns
    -------
    ResultTuple
        The statistic, p-value, number of lags (the autoregression's order, or the bandwidth
        rounded up), and a dict of critical values.

    Notes
    -----
    Any call of ``kpss`` works, in its own order of arguments too. With ``n_breaks=0`` the
    defaults are those of ``kpss``, and so is the statistic. Where the verdict differs, the printed
    result says why.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> round(smb.kpss_break(smb.datasets.load_us_money().r)[0], 2)
    0.56
    """
    trend, classical = choice("regression", regression, ("c", "ct")), has_no_break(keywords)
    rule = nlags.lower() if isinstance(nlags, str) else None
    chosen = {} if rule == "auto" else {"bandwidth": nlags}
    model, keywords = build(BreakKPSS, (x,), keywords, trend=trend, shift=shift, **chosen)
    if rule == "legacy":
        keywords["bandwidth"] = min(_schwert(len(model.endog)), len(model.endog) - 1)
    elif rule == "auto" and classical and model.endog.ndim == 1 and "max_root" not in keywords:
        keywords.setdefault("bandwidth", quietly(kpss, model.endog, trend)[2])
    results = model.fit(**keywords)
    fields = {
        "statistic": results.statistic,
        "pvalue": results.pvalue,
        "lags": ceil(results.bandwidth),
        "critical_values": results.critical_values | {"2.5%": critical_midway(results)},
        "resstore": None,
        "note": " ".join(beside_statsmodels(results)),
    }
    if flag("store", store):
        hypotheses = {"H0": results.null_hypothesis, "HA": results.alternative_hypothesis}
        fields["resstore"] = store_of(lags=fields["lags"], nobs=results.nobs, **hypotheses)
    return result_tuple(results, _layout(["lags", "critical_values"], store, result_object), fields)
