"""The fields of ``adfuller``, from our test or from its own."""

from typing import Any

import numpy as np
from statsmodels.tsa.stattools import adfuller

from .._core.adf import LagRule
from .._inference.classical import mackinnon, quietly
from .._inference.nulls import Simulated
from .._models.gregory_hansen.model import BreakCointegrationTest, adfullers_maxlag
from .._models.gregory_hansen.results import BreakCointegrationResults, adf_regression, as_plain_adf
from .calls import build, has_no_break, is_published, lag_options
from .result import store_of

TWINS_RULES = (None, "aic", "bic", "t-stat")

# Our results, if there are any; the statistic, p-value and critical values; and the store.
Found = tuple[Any, float, float, dict[str, float], Any]


def by_statsmodels(values: Any, maxlag: Any, trend: str, rule: str | None, every: bool) -> Found:
    """Run ``adfuller`` itself. With ``every``, the store has each regression that was tried."""
    rule = "bic" if rule == "auto" else rule
    statistic, pvalue, critical, store = quietly(adfuller, values, maxlag, trend, rule, True, every)
    return None, statistic, pvalue, critical, store


def _store(results: BreakCointegrationResults, every: bool) -> Any:
    """Return the regression and the criterion that ``adfuller`` would store."""
    rule = results.autolag
    if results.outlier == "innovational":
        fitted = adf_regression(results)
        store = store_of(resols=fitted, usedlag=results.usedlag, nobs=int(fitted.nobs))
        store.adfstat, store.icbest = results.statistic, None
    else:
        lags = (results.maxlag, rule) if rule in TWINS_RULES else (results.usedlag, None)
        store = quietly(adfuller, np.asarray(results.resid), lags[0], "n", lags[1], True, every)[-1]
    if rule and (results.outlier == "innovational" or rule not in TWINS_RULES):
        fitted, last = store.resols, abs(store.resols.tvalues[results.usedlag])
        store.icbest = {"aic": fitted.aic, "maic": fitted.aic, "bic": fitted.bic}.get(rule, last)
    store.maxlag, store.critvalues = results.maxlag, results.critical_values
    return store


def _plain(
    model: BreakCointegrationTest,
    trend: str,
    lags: dict[str, Any],
    every: bool,
    fit: dict[str, Any],
) -> Found:
    """Take the statistic of ``adfuller``, and its p-value unless the data need a bootstrap."""
    _, statistic, _, _, store = by_statsmodels(
        model.endog, lags["maxlag"], trend, lags["autolag"], every
    )
    checked = model.fit(**lags, **fit)
    outcome = mackinnon(statistic, trend, 1, store.nobs)
    if checked.pvalue_method == "bootstrap" and (draws := checked.null_distribution) is not None:
        outcome = Simulated(draws, method="bootstrap").judge(statistic)
    rule = LagRule(int(store.maxlag), lags["autolag"])
    results = as_plain_adf(checked, rule, int(store.usedlag), outcome)
    return results, statistic, results.pvalue, results.critical_values, store


def by_our_test(
    x: Any,
    maxlag: int | None,
    trend: str,
    rule: str | None,
    shift: str,
    every: bool,
    keywords: dict[str, Any],
) -> Found:
    """Run our test. Without a break its statistic is that of ``adfuller``, whatever the p-value."""
    lags, is_plain = lag_options(maxlag, rule, keywords), has_no_break(keywords)
    model, fit = build(
        BreakCointegrationTest, (x,), keywords, trend=trend, shift=shift, method="adf"
    )
    is_usual = fit.get("pvalue_method", "auto") == "auto" and not is_published(keywords)
    is_bare = all(keywords.get(name) is None for name in ("seasonal", "covariates", "outlier"))
    if is_plain and is_usual and is_bare and rule in TWINS_RULES:
        return _plain(model, trend.lower(), lags, every, fit)
    if is_plain and fit.setdefault("outlier", "innovational") == "innovational" and maxlag is None:
        lags["maxlag"] = adfullers_maxlag(model)
    results = model.fit(**lags, **fit)
    store = _store(results, every)
    if is_plain and is_bare and rule in TWINS_RULES:
        store = by_statsmodels(model.endog, results.maxlag, trend, rule, every)[-1]
    return results, results.statistic, results.pvalue, results.critical_values, store
