"""Error correction on a broken relation: size, power, intervals, and its limit."""

from itertools import product

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, published, table

SIZES = (50, 100, 200)


def _rejects(rng, nobs, shift, known):
    y, x = designs.independent_walks(rng, nobs, 2)
    model = smb.BreakECM(y, x, shift=shift, breaks=nobs // 2 if known else None)
    res = model.fit(reps=499, rng=int(rng.integers(10)))
    return res.pvalue <= LEVEL, res.bounds_test().pvalue <= LEVEL


def size(study: Study) -> str:
    rows = [
        [
            shift,
            "given" if known else "searched",
            *(" / ".join(study.percent(_rejects, 1500, n, shift, known)) for n in SIZES),
        ]
        for shift, known in product(("level", "regime"), (True, False))
    ]
    return table(["shift", "date", *(f"T = {nobs}" for nobs in SIZES)], rows)


def _finds(rng, nobs, jump):
    y, x = designs.slow_adjustment(rng, nobs, jump=jump)
    models = [smb.BreakECM(y, x, n_breaks=0), smb.BreakECM(y, x), smb.BreakCointegrationTest(y, x)]
    return [model.fit(reps=199, rng=int(rng.integers(5))).pvalue <= LEVEL for model in models]


def power(study: Study) -> str:
    rows = [
        [nobs, jump, *study.percent(_finds, 400, nobs, jump)]
        for jump, nobs in product((0, 20), SIZES)
    ]
    return table(
        ["T", "shift in the level", "`n_breaks=0`", "searched break", "Gregory-Hansen"], rows
    )


def _covers(rng, known):
    y, x = designs.slow_adjustment(rng, 208, -0.3, 10.0)
    res = smb.BreakECM(y[:200], x[:200], breaks=103 if known else None).fit(reps=1)
    limits, (lower, upper) = res.get_forecast(x[200:]).conf_int(), res.speed_conf_int()
    slope = abs(res.regime_params.iloc[0, 1] - 1) <= 1.96 * res.regime_bse.iloc[0, 1]
    forecasts = ((limits[:, 0] <= y[200:]) & (y[200:] <= limits[:, 1]))[[0, 7]]
    return lower <= -0.3 <= upper, slope, *forecasts, known or 103 in res.break_conf_set(reps=99)


def intervals(study: Study) -> str:
    rows = [
        ["given" if known else "searched", *study.percent(_covers, 500, known)]
        for known in (True, False)
    ]
    rows[0][-1] = ""
    return table(["date", "speed", "long-run slope", "1 step", "8 steps", "date set"], rows)


def limit_gaps(case, n_exog):
    """Return our 5% limits of t and of both F bounds over the published ones, less 1."""
    y, x = designs.independent_walks(np.random.default_rng(0), 100, n_exog)
    res = smb.BreakECM(y, x, trend={"iii": "c", "v": "ct"}[case], n_breaks=0).fit(0, "asymptotic")
    cells = (
        published("pesaran_shin_smith")
        .query("case == @case and k == @n_exog and level == 0.05")
        .set_index("statistic")
    )
    ours = [res.critical_values["5%"], *res.bounds_test().all_statistics()["5%"]]
    return np.array(ours) / [cells.loc["t", "I1"], *cells.loc["f", ["I0", "I1"]]] - 1


def limits(study: Study) -> str:
    rows = [
        [case.upper(), k, *(f"{100 * gap:+.1f}" for gap in limit_gaps(case, k))]
        for case, k in product(("iii", "v"), range(1, 5))
    ]
    return table(["case", "regressors", "t, I(1)", "F, I(0)", "F, I(1)"], rows)


if __name__ == "__main__":
    main(size, power, intervals, limits)
