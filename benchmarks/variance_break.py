"""Inference under a variance break, on the design of Kourogenis, Panopoulou and Pittis."""

from itertools import product

import numpy as np
import statsmodels.api as sm

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, beside, main, table


def _rejects(res):
    limits = res.conf_int(LEVEL)[-1]
    return not limits[0] <= 1 <= limits[1]


def _paper_trial(rng, a, s):
    y, x = designs.kourogenis_panopoulou_pittis(rng, 100, a, s, 0.6)
    dols = sm.OLS(y[1:], np.column_stack([np.ones(99), np.diff(x, axis=0), x[1:]])).fit()
    fits = [smb.VarianceBreakOLS(y, x, trend=trend).fit("kpp") for trend in ("n", "c")]
    fits += [dols, smb.VarianceBreakOLS(y, x).fit()]
    return [_rejects(res) for res in fits] + [(res.params[-1] - 1) ** 2 for res in fits[2:]]


def paper(study: Study) -> str:
    # a, s, and the paper's sizes of t_b and DOLS at T = 100 and a correlation of 0.6.
    cells = [
        (1, 0.0, 5.6, 5.1),
        (10, 0.5, 9.2, 12.1),
        (10, 0.9, 14.0, 44.1),
        (0.1, 0.5, 6.7, 13.3),
        (0.01, 0.1, 13.8, 63.1),
    ]
    rows = []
    for a, s, kpp, dols in cells:
        means = study.draws(_paper_trial, 3000, a, s).mean(axis=0)
        sizes = [f"{100 * rate:.1f}" for rate in means[:4]]
        errors = [f"{value:.4f}" for value in np.sqrt(means[4:])]
        rows.append([a, s, *beside(sizes[:3], (kpp, kpp, dols)), sizes[3], *errors])
    header = ["a", "s", "kpp", "kpp with a constant", "DOLS", "gls", "RMSE of DOLS", "RMSE of gls"]
    return table(header, rows)


def _gls_rejects(rng, nobs, *design):
    y, x = designs.kourogenis_panopoulou_pittis(rng, nobs, *design)
    limits = smb.VarianceBreakOLS(y, x).fit().conf_int(LEVEL)[1]
    return not limits[0] <= 1 <= limits[1]


def grid(study: Study) -> str:
    def cell(a, s):
        sizes = [study.draws(_gls_rejects, 600, 100, a, s, c).mean() for c in (0.6, 0.0, -0.6)]
        return f"{100 * np.mean(sizes):.1f} ({100 * max(sizes):.1f})"

    fractions = [tenth / 10 for tenth in range(1, 10)]
    rows = [[a, *(cell(a, s) for s in fractions)] for a in (2, 10, 100, 0.5, 0.1, 0.01)]
    rows.append(["no break", cell(1, 0.0), *[""] * 8])
    return table(["a", *(f"s = {s}" for s in fractions)], rows)


def _gls_rejects_afresh(rng, *design):
    """Run the same trial under another name, and so from other seeds."""
    return _gls_rejects(rng, *design)


def worst_cells(study: Study) -> str:
    """Measure again the cells of the grid that read 8% or more; the largest of 165 is noisy."""
    correlations = (0.6, 0.0, -0.6)
    rows = [
        [a, s, *(study.percent(_gls_rejects_afresh, 2500, 100, a, s, c)[0] for c in correlations)]
        for a, s in ((2, 0.6), (10, 0.4), (0.5, 0.6))
    ]
    return table(["a", "s", *(f"correlation {c:g}" for c in correlations)], rows)


def serial_correlation(study: Study) -> str:
    fractions = (0.1, 0.5, 0.9)
    rows = [
        [a, *(study.percent(_gls_rejects, 1000, 200, a, s, 0.6, 2, 0.5)[0] for s in fractions)]
        for a in (1, 2, 10, 0.1)
    ]
    return table(["a", *(f"s = {s}" for s in fractions)], rows)


def _dating(rng, nobs, a, s, rho):
    y, x = designs.kourogenis_panopoulou_pittis(rng, nobs, a, s, 0.6, rho=rho)
    res = smb.VarianceBreakOLS(y, x).fit()
    found = res.break_conf_set(reps=199, rng=rng)
    rejects = res.variance_test(reps=199, rng=rng).pvalue <= LEVEL
    return rejects, int(s * nobs + 1e-9) - 1 in found, len(found)


def dating(study: Study) -> str:
    rows = []
    for a, s in (
        (1, 0.5),
        (1.5, 0.5),
        (2, 0.5),
        (2, 0.9),
        (10, 0.5),
        (10, 0.9),
        (0.5, 0.1),
        (0.1, 0.5),
    ):
        row = [a, s]
        for nobs, rho in ((100, 0.0), (200, 0.5)):
            rejects, covers, length = study.draws(_dating, 400, nobs, a, s, rho).mean(axis=0)
            row += [f"{100 * rejects:.1f}", f"{100 * covers:.1f} ({length:.1f})" if a != 1 else ""]
        rows.append(row)
    header = [
        f"{what}, {case}"
        for case, what in product(
            ("T = 100", "T = 200, AR(0.5)"), ("test rejects", "coverage (dates)")
        )
    ]
    return table(["a", "s", *header], rows)


if __name__ == "__main__":
    main(paper, serial_correlation, dating, grid, worst_cells)
