"""The limits of `BreakECM`'s tests, beside Pesaran, Shin and Smith's."""

from itertools import product

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import Study, main, published, table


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
    main(limits)
