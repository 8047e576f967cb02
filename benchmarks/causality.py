"""Size and power of the causality test, beside the Wald test that knows its true critical value."""

import numpy as np
from scipy.stats import chi2

import statsmodels_breaks as smb

from .study import LEVEL, Study, main, table

# The first lag's coefficients in levels. The first series never depends on the second.
SYSTEMS = {
    "I(0)": [[0.5, 0.0], [0.2, 0.5]],
    "I(1)": [[1.0, 0.0], [0.0, 1.0]],
    "cointegrated": [[1.0, 0.0], [0.3, 0.7]],
}
DISTURBANCES = ("none", "none, searched", "given shift", "searched shift", "variance break")
_BURN_IN = 30


def _sample(rng, nobs, system, disturbance, effect):
    """The second series' last change moves the first by ``effect``."""
    shocks = rng.standard_normal((_BURN_IN + nobs, 2)) @ [[1.0, 0.4], [0.0, 0.84**0.5]]
    if disturbance == "variance break":
        shocks[_BURN_IN + 4 * nobs // 5 :] *= 4
    levels, slopes = shocks.copy(), np.array(SYSTEMS[system])
    for row in range(2, len(levels)):
        levels[row] += slopes @ levels[row - 1]
        levels[row, 0] += effect * (levels[row - 1, 1] - levels[row - 2, 1])
    levels = levels[_BURN_IN:]
    levels[nobs // 2 :] += 6.0 * disturbance.endswith("shift")
    return levels


def _test(rng, nobs, system, disturbance, effect):
    known = {"given shift": {"breaks": nobs // 2 - 1}, "searched shift": {}, "none, searched": {}}
    model = smb.BreakCausalityTest(
        _sample(rng, nobs, system, disturbance, effect), **known.get(disturbance, {"n_breaks": 0})
    )
    res = model.fit(reps=99, rng=rng)
    # On the scale of its chi-square p-value, so that different numbers of lags compare.
    return res.pvalue <= LEVEL, chi2.sf(res.statistic, res.lags)


def size_and_power(study: Study) -> str:
    rows = []
    for nobs in (50, 100):
        for system in SYSTEMS:
            rows.append([nobs, system])
            for disturbance in DISTURBANCES:
                null, found = (
                    study.draws(_test, count, nobs, system, disturbance, effect)
                    for count, effect in ((800, 0.0), (300, 3.5 / nobs**0.5))
                )
                corrected = np.mean(found[:, 1] <= np.quantile(null[:, 1], LEVEL))
                size, power = 100 * null[:, 0].mean(), 100 * found[:, 0].mean()
                rows[-1].append(f"{size:.1f}, {power:.0f} ({100 * corrected:.0f})")
    return table(["T", "series", *DISTURBANCES], rows)


if __name__ == "__main__":
    main(size_and_power)
