"""Whether a result's 95% intervals hold the truth. Each part is named "column: what"."""

import numpy as np
from scipy.stats import norm

from .world import AHEAD, ERRORS, SECOND_ROOT, SLOW_SPEED, Data

COLUMNS = ("coefficients", "dates", "forecasts")
_Z = norm.isf(0.025)


def _within(truth, limits) -> bool:
    lower, upper = np.asarray(limits)
    return bool(lower <= truth <= upper)


def _new_rows(data: Data) -> tuple:
    world = data.world
    covariates = world.covariate_values[world.nobs :] if world.covariates else None
    return data.future.iloc[:, 1:], covariates


def dates(res, data: Data, draws: dict) -> dict[str, bool]:
    if data.world.given or not data.world.dates:
        return {}
    return {"dates: first break": data.world.dates[0] - 1 in res.break_conf_set(**draws)}


def bai(res, data: Data, draws: dict) -> dict[str, bool]:
    return dates(res, data, {"method": "bai"})


def slope(res, data: Data, draws: dict | None = None) -> dict[str, bool]:
    value, error = res.regime_params["x1"].iloc[-1], res.regime_bse["x1"].iloc[-1]
    return {"coefficients: slope": abs(value - data.slopes[-1]) <= _Z * error}


def _prediction(res, data: Data, row: int, truth: float) -> dict[str, bool]:
    exog, covariates = _new_rows(data)
    limits = res.get_prediction(exog, covariates=covariates).conf_int(obs=True)
    return {"forecasts: y": _within(truth, np.asarray(limits)[row])}


def regression(res, data: Data, draws: dict) -> dict[str, bool]:
    last = _prediction(res, data, -1, data.future.y.iloc[-1])
    return slope(res, data) | dates(res, data, draws) | last


def break_ecm(res, data: Data, draws: dict) -> dict[str, bool]:
    world, (exog, covariates) = data.world, _new_rows(data)
    limits = np.asarray(res.get_forecast(exog, covariates=covariates).conf_int())[-1]
    found = slope(res, data) | {"forecasts: y": _within(data.future.y.iloc[-1], limits)}
    ma, ar = ERRORS[world.errors]
    # With a moving average, the speed depends on the lags.
    if not ma:
        speed = -SLOW_SPEED if world.slow else ar - 1
        found["coefficients: speed"] = _within(speed, res.speed_conf_int())
    return found | dates(res, data, draws)


def extended_ecm(res, data: Data, draws: dict) -> dict[str, bool]:
    found = _prediction(res, data, 0, data.future.y.iloc[0] - data.y.iloc[-1])
    if not data.world.endogenous:
        impact = 1.0 - data.world.slow
        found["coefficients: impact"] = _within(impact, res.conf_int().loc["D.x1"])
    return found


def variance_break(res, data: Data, draws: dict) -> dict[str, bool]:
    found = {"coefficients: slope": _within(1.0, res.conf_int().loc["x1"])}
    found["dates: variance"] = data.world.variance_date - 1 in res.break_conf_set(**draws)
    return found | _prediction(res, data, -1, data.future.y.iloc[-1])


def vecm(res, data: Data, draws: dict) -> dict[str, bool]:
    """Check the last x's slope, y's forecast, and the responses to a shock in that x."""
    world, second = data.world, res.coint_rank == 2
    _, lower, upper = res.predict(AHEAD, 0.05, covariates=_new_rows(data)[1])
    beta, (ma, ar) = res.conf_int_beta()[-1, 0], ERRORS[world.errors]
    bands = res.irf(AHEAD).errband_mc(repl=draws["reps"], rng=draws["rng"], progress=False)
    own, of_y = np.array(bands)[:, -1, [-1, 0], -1].T
    found = {
        "coefficients: slope": _within(-1 - second, (beta["lower"], beta["upper"])),
        # That x is a random walk, so its response to its own shock is 1 for ever.
        "coefficients: own response": _within(1.0, own),
        "forecasts: y": _within(data.future.y.iloc[-1], (lower[-1, 0], upper[-1, 0])),
    }
    if not ma and (ar or (world.slow and not second)):
        root, slope = 1 - SLOW_SPEED if world.slow else ar, data.slopes[-1] ** (world.n_exog == 1)
        truth = slope * (1 - root**AHEAD) + second * (1 - SECOND_ROOT**AHEAD)
        found["coefficients: response of y"] = _within(truth, of_y)
    return found
