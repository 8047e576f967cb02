"""Complete a monitor from an older file. It keeps its threshold, its path and its half-life."""

import numpy as np
from scipy.signal import lfilter

from ..._core.arrays import Floats
from ..._core.monitor import Calibration
from ..._inference import shocks
from ..._inference.checks import drifting
from ..._inference.intervals.root import of_root
from ..._inference.monitor import MonitorCase, thresholds
from ..._inference.replication import Replication
from ..._saved import Plain
from .baseline import Baseline


def _watched(base: Baseline, fitted: Calibration, totals: Floats, last: Floats) -> Floats:
    """Recover the rows: the totals hold each row's error, and the regressors of the row before."""
    increments, before = np.diff(totals, axis=0), fitted.lags + 1
    if not len(increments):
        return np.zeros((0, len(last)))
    lagged = np.linalg.solve(fitted.spread[0], increments[:, 2:].T).T[:, fitted.n_deterministic :]
    new = np.c_[np.zeros(len(lagged)), np.vstack([lagged[1:], last[1:]])]
    data = np.vstack([base.data[0, -before:], new])[None]
    without_y = fitted.increments(data, fitted.nobs - before, np.ones((1, 2)), 0.0)[0]
    polynomial = np.convolve([1.0, -1.0], np.r_[1.0, -fitted.memory])
    polynomial[1] += 1 - fitted.persistence[0]
    new[:, 0] = lfilter([1.0], polynomial, increments[:, 0] - without_y[0, :, 0])
    return np.asarray(new * base.units + base.values[-1])


def completed(plain: Plain) -> Plain:
    """Return the saved form of a monitor that had one detector, and lacked its rows' values."""
    model, setup, now = plain["model"], plain["setup"], plain["now"]
    base, fitted = model._baseline, Calibration(**setup["calibration"])
    values = _watched(base, fitted, plain["totals"], now["recent"][-1])
    zscores = base.zscores(values, base.later(None, 0, len(values), False))
    data = base.standard(np.vstack([base.values, values]))
    moves = base.moves.from_start(data[None], setup["share"])[1]
    case = MonitorCase.of(fitted, model._settings["horizon"], shocks.named(setup["shocks"]), None)
    added = {
        "limits": thresholds(case, setup["alpha"], Replication(399, progress=False))[1:],
        "half_life": of_root(fitted.persistence[0]),
    }
    return plain | {
        "setup": setup | added,
        "now": now | {"moves": moves, "skips": [], "columns": now.get("columns"), "origin": None},
        "rows": np.c_[values, zscores, np.zeros((len(values), 2))],
    }


def with_drift_checked(plain: Plain) -> Plain:
    """Caution a monitor whose standard errors grow with a drift, if its series have one."""
    setup = plain["setup"] | {"allows_drift": False}
    if drifting(plain["model"]._baseline.values):
        caution = (
            "This monitor was saved by a release whose detector is too slow where the series "
            "drift, as these do. Calibrate it again, with restart()."
        )
        setup["cautions"] = [*setup["cautions"], caution]
    return plain | {"setup": setup}
