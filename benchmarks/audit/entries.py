"""One entry for each test. A new test joins the audit with one more.

An entry draws a configuration. It returns the options, to be printed, and a function that
fits the test to one sample from its null: ``fit(rng, draws)``, with ``draws`` for ``fit``.
"""

import numpy as np

import statsmodels_breaks as smb

from .options import Extras, breaks, broken_terms, kernel, length, pick, walks

ENTRIES = {}


def entry(configure):
    ENTRIES[configure.__name__] = configure
    return configure


def _shown(nobs, extras, *options, **more):
    shown = {"T": nobs, **more, "seasonal": extras.seasonal, "covariates": "+".join(extras.kinds)}
    return {k: v for k, v in shown.items() if v} | {k: v for o in options for k, v in o.items()}


def _lag_rule(rng, nobs):
    if rng.random() < 0.3:
        return {}
    return {
        "autolag": pick(rng, "bic", "aic", "maic", "maic", "t-stat", "gts", None),
        "maxlag": pick(rng, None, None, 0, 6, int(rng.integers(1, min(nobs // 6, 14)))),
    }


@entry
def gregory_hansen(rng):
    nobs, n_exog = length(rng), pick(rng, 0, 1, 1, 2, 3, 4, 7)
    model, extras = breaks(rng, nobs, n_exog), Extras.draw(rng, nobs)
    options = _lag_rule(rng, nobs)
    if rng.random() < 0.35:
        options = {"method": pick(rng, "zt", "za"), "prewhiten": pick(rng, True, False)}
        options |= kernel(rng, nobs)

    def fit(rng, draws):
        x = walks(rng, nobs, n_exog)
        y = walks(rng, nobs, 1) + x.sum(axis=1, keepdims=True) + extras.effect(rng)
        return smb.BreakCointegrationTest(y, x, **model, **extras.keywords).fit(**options, **draws)

    return _shown(nobs, extras, model, options, regressors=n_exog), fit


@entry
def kpss(rng):
    nobs, n_exog = length(rng), pick(rng, 0, 0, 0, 1, 1, 2, 4, 7)
    n_series = 1 if n_exog else pick(rng, 1, 1, 2, 3, 6)
    model, extras, options = breaks(rng, nobs, n_exog), Extras.draw(rng, nobs), kernel(rng, nobs)
    if n_exog:
        options |= pick(rng, {}, {}, {"method": "ols"}, {"leads": 2, "lags": 2})
    elif (model["trend"], model["shift"]) in (("c", "level"), ("ct", "level-trend")):
        options |= pick(rng, {}, {"modified": True})

    def fit(rng, draws):
        x = walks(rng, nobs, n_exog)
        y = broken_terms(rng, model, x, n_series) + extras.effect(rng, n_series)
        y = y + rng.standard_normal((nobs, n_series))
        return smb.BreakKPSS(y, x, **model, **extras.keywords).fit(**options, **draws)

    return _shown(nobs, extras, model, options, series=n_series, regressors=n_exog), fit


@entry
def common_trends(rng):
    nobs, n_series = length(rng), pick(rng, 2, 2, 3, 3, 4, 7)
    model, extras = breaks(rng, nobs, 0), Extras.draw(rng, nobs)
    options = {"n_trends": int(rng.integers(n_series))} | kernel(rng, nobs)

    def fit(rng, draws):
        data = rng.standard_normal((nobs, n_series))
        data[:, : options["n_trends"]] = walks(rng, nobs, options["n_trends"])
        data += broken_terms(rng, model, data[:, :0], n_series) + extras.effect(rng, n_series)
        data = data @ rng.standard_normal((n_series, n_series))
        return smb.CommonTrendsTest(data, **model, **extras.keywords).fit(**options, **draws)

    return _shown(nobs, extras, model, options, series=n_series), fit


@entry
def stability(rng):
    nobs, n_exog = length(rng, 600), pick(rng, 0, 1, 1, 2, 4)
    model, extras = breaks(rng, nobs, n_exog, 1, 1), Extras.draw(rng, nobs)
    options = kernel(rng, nobs) | (pick(rng, {}, {"method": "ols"}) if n_exog else {})

    def fit(rng, draws):
        x = walks(rng, nobs, n_exog)
        y = x.sum(axis=1, keepdims=True) + extras.effect(rng) + rng.standard_normal((nobs, 1))
        relation = smb.BreakRegression(y, x, **model, **extras.keywords).fit(**options)
        # Every sample has a simulation of its own, so it is kept short.
        return relation.stability_test(reps=39, rng=rng)

    return _shown(nobs, extras, model, options, regressors=n_exog), fit


@entry
def extended_ecm(rng):
    nobs, n_exog = length(rng), pick(rng, 1, 1, 2, 3, 7)
    model = {"trend": pick(rng, "n", "c", "c", "ct"), "extended": pick(rng, True, True, False)}
    model |= pick(rng, {}, {"coint_vector": [1] * n_exog})
    options = {"lags": pick(rng, 0, 0, "bic", "bic", 1, 4, (3, 0), (0, 2))}
    extras = Extras.draw(rng, nobs)

    def fit(rng, draws):
        x = walks(rng, nobs, n_exog)
        y = walks(rng, nobs, 1) + x.sum(axis=1, keepdims=True) + extras.effect(rng)
        return smb.ExtendedECM(y, x, **model, **extras.keywords).fit(**options, **draws)

    return _shown(nobs, extras, model, options, regressors=n_exog), fit


@entry
def variance_break(rng):
    nobs, n_exog = length(rng, 600), pick(rng, 1, 1, 2, 4)
    model = {"trend": pick(rng, "n", "c", "ct"), "trim": pick(rng, 0.02, 0.05, 0.15)}
    model |= pick(rng, {}, {}, {"breaks": int(rng.integers(nobs))})
    extras = Extras.draw(rng, nobs, seasons=False)

    def fit(rng, draws):
        x = walks(rng, nobs, n_exog)
        y = x.sum(axis=1, keepdims=True) + extras.effect(rng) + rng.standard_normal((nobs, 1))
        relation = smb.VarianceBreakOLS(y, x, **model, **extras.keywords).fit(leads=0, lags=0)
        return relation.variance_test(reps=39, rng=rng)

    return _shown(nobs, extras, model, regressors=n_exog), fit


@entry
def johansen(rng):
    nobs, n_series = length(rng, 600), pick(rng, 2, 2, 3, 3, 4, 6)
    model, extras = breaks(rng, nobs, 0, 1, 3), Extras.draw(rng, nobs)
    model |= {
        "k_ar_diff": pick(rng, "bic", "bic", "aic", 0, 1, 3),
        "drift": pick(rng, False, False, True),
    }
    rank = int(rng.integers(n_series))

    def fit(rng, draws):
        data = walks(rng, nobs, n_series)
        data[:, :rank] = rng.standard_normal((nobs, rank))
        data += broken_terms(rng, model, data[:, :0], n_series)
        # Covariates act on the changes, as they do in the model.
        data += extras.effect(rng, n_series).cumsum(axis=0) * (np.arange(n_series) >= rank)
        data = data @ rng.standard_normal((n_series, n_series))
        return smb.BreakJohansenTest(data, **model, **extras.keywords).fit(rank, reps=39, rng=rng)

    return _shown(nobs, extras, model, {"rank": rank}, series=n_series), fit


@entry
def break_ecm(rng):
    nobs, n_exog = length(rng, 800), pick(rng, 1, 1, 2, 3, 5)
    model, extras = breaks(rng, nobs, n_exog, 1, 3), Extras.draw(rng, nobs)
    options = {"lags": pick(rng, "bic", "bic", "bic", 0, 1, 3, (2, 0), (0, 2))}

    def fit(rng, draws):
        x = walks(rng, nobs, n_exog)
        y = walks(rng, nobs, 1) + x.sum(axis=1, keepdims=True) + extras.effect(rng)
        return smb.BreakECM(y, x, **model, **extras.keywords).fit(**options, **draws)

    return _shown(nobs, extras, model, options, regressors=n_exog), fit


@entry
def lm(rng):
    nobs, forms = length(rng, 800), [("ct", "level"), ("ct", "level-trend")]
    model, options = breaks(rng, nobs, 0, forms=forms), _lag_rule(rng, nobs)
    del model["trend"]
    jump = pick(rng, 0, 0, 0, 4, 10) * (np.arange(nobs) > [*model.get("breaks", []), nobs // 2][0])

    def fit(rng, draws):
        y = walks(rng, nobs, 1)[:, 0] + 0.5 * np.arange(nobs) + jump
        return smb.BreakLMTest(y, **model).fit(
            **options, **draws | {"reps": min(draws["reps"], 39)}
        )

    return {"T": nobs, "jump": int(jump[-1]), **model, **options}, fit
