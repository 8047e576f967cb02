"""Kourogenis, Panopoulou and Pittis's experiment."""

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
    true_date = {"breaks": int(100 * s) - 1} if s else {}
    fits += [
        smb.VarianceBreakOLS(y, x, **true_date).fit("kpp"),
        dols,
        smb.VarianceBreakOLS(y, x).fit(),
    ]
    return [_rejects(res) for res in fits] + [(res.params[-1] - 1) ** 2 for res in fits[3:]]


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
        sizes = [f"{100 * rate:.1f}" for rate in means[:5]]
        errors = [f"{value:.4f}" for value in np.sqrt(means[5:])]
        rows.append([a, s, kpp, *sizes[:3], *beside(sizes[3:4], [dols]), sizes[4], *errors])
    header = [
        "a",
        "s",
        "the paper",
        "kpp",
        "with a constant",
        "and the true date",
        "DOLS",
        "gls",
        "RMSE of DOLS",
        "RMSE of gls",
    ]
    return table(header, rows)


if __name__ == "__main__":
    main(paper)
