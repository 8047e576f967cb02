"""The size of a stored table at the edges of the settings that it is allowed to serve."""

from functools import partial

import numpy as np

from statsmodels_breaks._core.design import Design
from statsmodels_breaks._core.ecm import Equation
from statsmodels_breaks._core.longrun import LongRun
from statsmodels_breaks._core.unitroot import DEFAULT_LONG_RUN, LagRule
from statsmodels_breaks._inference.error_correction import (
    draw_common_factor,
    error_correction_nulls,
)
from statsmodels_breaks._inference.replication import Replication, random_walks
from statsmodels_breaks._inference.stationarity import StationarityCase, gaussian_null
from statsmodels_breaks._inference.tables import unit_root_table
from statsmodels_breaks._inference.unit_root import UnitRootCase, _replicate

from .study import Study, main, table

REGIME = Design("c", "regime", 2)
SEED = 1


def _replication(study, reps):
    return Replication(max(int(reps * study.scale), 99), SEED, study.jobs)


def _size(law, draws, sign=1):
    outcome = law.judge(0.1)
    return f"{100 * np.mean(sign * draws < sign * outcome['critical_values']['5%']):.1f}"


def settings(study: Study) -> str:
    rows = []
    for nobs, maxlag, autolag in (
        (150, 1, "bic"),
        (150, 15, "bic"),
        (1000, 2, None),
        (1000, 4, None),
        (1000, 4, "aic"),
        (2000, 16, "gts"),
        (2500, 1, "t-stat"),
    ):
        case = UnitRootCase(REGIME, nobs, 1, 0.15, None, LagRule(maxlag, autolag), DEFAULT_LONG_RUN)
        draws = _replicate(case, "adf", _replication(study, 10_000 if nobs < 1000 else 5000))
        rows.append(
            ["ADF*", nobs, f"maxlag {maxlag}, autolag {autolag}", _size(case.table("adf"), draws)]
        )
    for long_run in (
        LongRun("bartlett", 10.0),
        LongRun("parzen", "newey-west"),
        LongRun("bartlett", 0.0),
    ):
        case = UnitRootCase(REGIME, 2000, 1, 0.15, None, LagRule(0, None), long_run)
        draws = _replicate(case, "zt", _replication(study, 2000))
        sizes = (
            _size(case.table(name), column)
            for name, column in zip(("zt", "za"), draws.T, strict=True)
        )
        rows.append(
            [
                "Zt* / Za*",
                2000,
                f"{long_run.kernel}, bandwidth {long_run.bandwidth}",
                " / ".join(sizes),
            ]
        )
    for nobs, orders, bandwidth in (
        (100, (2, 2), "kurozumi"),
        (200, (4, 4), "kurozumi"),
        (100, None, 2.0),
        (100, None, "andrews"),
        (1000, (4, 4), 20.0),
    ):
        used = 0.0 if isinstance(bandwidth, str) else bandwidth
        case = StationarityCase(
            REGIME,
            nobs,
            (int(0.3 * nobs),),
            1,
            0,
            0,
            orders,
            LongRun("bartlett", bandwidth),
            used,
            False,
        )
        draws = gaussian_null(case, "simulate", _replication(study, 10_000)).draws
        about = f"leads and lags {orders}, bandwidth {bandwidth}"
        rows.append(
            ["SC+" if orders else "SC", nobs, about, _size(case.known_law(False), draws, -1)]
        )
    return table(["statistic", "T", "settings", "size"], rows)


def error_correction(study: Study) -> str:
    """Size of the default p-values with lags, where y is x1 plus a random walk."""
    rows = []
    for nobs, lags in ((100, (4, 0)), (100, (0, 4)), (1000, (10, 10)), (5000, (4, 0))):
        equation, rng = Equation("c", *lags), np.random.default_rng(SEED)
        data = random_walks(rng, 1, nobs, 3)[0] @ [[1, 0, 0], [1, 1, 0], [0, 0, 1]]
        row = [nobs, lags]
        for case, vector in (("known", np.array([1.0, 0.0])), ("estimated", None)):
            laws = error_correction_nulls(equation, data, vector, "auto", Replication(4999))
            draw = partial(draw_common_factor, equation, case, 2, nobs, loading=1.0)
            draws = _replication(study, 5000).run(draw, 20 * nobs)
            row.append(" / ".join(map(_size, laws, draws.T)))
        rows.append(row)
    return table(["T", "lags (p, q)", "known vector", "estimated vector"], rows)


def tail(study: Study) -> str:
    """Check the continuation below 0.001 that screening uses."""
    design, nobs = Design("c", "regime", 1), 200
    case = UnitRootCase(design, nobs, 1, 0.15, None, LagRule(7, "bic"), DEFAULT_LONG_RUN)
    draws = np.sort(_replicate(case, "adf", _replication(study, 400_000))[:, 0])
    law = unit_root_table(design, 1, 0.15, "bic/default", nobs)
    pvalues = np.array([law.extrapolate(value) for value in draws[:2000]])
    rows = [
        [f"{p:g}", f"{p * len(draws):g}", int((pvalues <= p).sum())] for p in (1e-3, 1e-4, 1e-5)
    ]
    return table(["nominal p-value", "draws expected below it", "found"], rows)


if __name__ == "__main__":
    main(settings, error_correction, tail)
