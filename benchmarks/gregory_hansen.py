"""Size and power of the tests of no cointegration."""

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, beside, main, published, table

FORMS = {"C": ("c", "level"), "C/T": ("ct", "level"), "C/S": ("c", "regime")}


def _rejections(rng, nobs, trend, shift, n_exog, n_breaks):
    y, x = designs.independent_walks(rng, nobs, n_exog)
    model = smb.BreakCointegrationTest(y, x, trend=trend, shift=shift, n_breaks=n_breaks)
    return model.fit().all_statistics()["pvalue"].to_numpy() <= LEVEL


def _size_table(study, cases, sizes, n_breaks):
    rows = [
        [", ".join(case[:2]), case[2]]
        + [" / ".join(study.percent(_rejections, 5000, nobs, *case, n_breaks)) for nobs in sizes]
        for case in cases
    ]
    return table(["trend, shift", "regressors", *(f"T = {nobs}" for nobs in sizes)], rows)


def size(study: Study) -> str:
    cases = [("c", "level", 1), ("c", "regime", 2), ("ct", "regime", 4), ("ct", "trend", 0)]
    return _size_table(study, cases, (40, 50, 100, 200), 1)


def two_breaks(study: Study) -> str:
    return _size_table(study, [("c", "regime", 1), ("c", "regime", 2)], (100,), 2)


def _paper_trial(rng, letter, nobs, *design):
    trend, shift = FORMS[letter]
    y, x = designs.gregory_hansen(rng, nobs, *design)
    model = smb.BreakCointegrationTest(y, x, trend=trend, shift=shift)
    frame = model.fit(maxlag=6, autolag="gts").all_statistics()
    return [*frame["statistic"], *((frame["break_date"] + 1) / nobs)]


# Form, T, (rho, break fraction, new intercept, new slope), and the paper's ADF*, Zt*, Za*.
_REJECTIONS = [
    ("2", "C", 50, (1.0,), (17, 11, 1)),
    ("2", "C/T", 100, (1.0,), (13, 12, 3)),
    ("2", "C/S", 50, (1.0,), (13, 11, 0)),
    ("2", "C/S", 100, (1.0,), (10, 9, 3)),
    ("2", "C", 50, (0.5,), (49, 58, 11)),
    ("2", "C/S", 100, (0.5,), (88, 97, 84)),
    ("3", "C", 50, (0.5, 0.5, 4.0, 2.0), (48, 56, 11)),
    ("3", "C", 100, (0.5, 0.5, 4.0, 2.0), (92, 98, 92)),
    ("3", "C", 100, (0.5, 0.5, 1.0, 4.0), (51, 63, 45)),
    ("3", "C/S", 100, (0.5, 0.5, 1.0, 4.0), (88, 96, 81)),
]
_DATES = [
    ("C", 100, 0.25, (0.53, 0.45, 0.45)),
    ("C/S", 100, 0.25, (0.33, 0.31, 0.31)),
    ("C/S", 100, 0.75, (0.70, 0.70, 0.70)),
    ("C/S", 50, 0.5, (0.58, 0.57, 0.57)),
]


def paper(study: Study) -> str:
    values = published("gregory_hansen").query("regressors == 1 and quantile == 0.05")
    values = values.set_index(["trend", "shift", "statistic"])["value"]
    rows = []
    for number, letter, nobs, design, theirs in _REJECTIONS:
        critical = [values[(*FORMS[letter], name)] for name in ("adf_zt", "adf_zt", "za")]
        rates = 100 * (
            study.draws(_paper_trial, 2500, letter, nobs, *design)[:, :3] < critical
        ).mean(0)
        about = f"rho = {design[0]:g}"
        if design[1:]:
            about = "intercept shifts" if design[2] != 1 else "slope shifts"
        rows.append([number, letter, nobs, about, *beside(np.rint(rates).astype(int), theirs)])
    for letter, nobs, fraction, theirs in _DATES:
        means = study.draws(_paper_trial, 2500, letter, nobs, 0.5, fraction, 1.0, 4.0)[:, 3:].mean(
            0
        )
        cells = beside((f"{m:.2f}" for m in means), (f"{m:.2f}" for m in theirs))
        rows.append(["4", letter, nobs, f"mean date, break at {fraction}", *cells])
    return table(["table", "model", "T", "design", "ADF*", "Zt*", "Za*"], rows)


def _table_and_bootstrap(rng, design):
    if "rho" in design:
        y, x = designs.broken_relation(rng, 100, size=2.0, **design)
    else:
        y, x = designs.independent_walks(rng, 100, **design)
    model = smb.BreakCointegrationTest(y, x, shift="regime")
    bootstrap = model.fit(pvalue_method="bootstrap", reps=199, rng=rng)
    return model.fit().pvalue <= LEVEL, bootstrap.pvalue <= LEVEL


def bootstrap(study: Study) -> str:
    cases = {
        "independent differences": {},
        "deviation times 5 at 0.8 T": {"scale": 5.0, "fraction": 0.8},
        "deviation divided by 5 at 0.2 T": {"scale": 0.2, "fraction": 0.2},
        "AR(0.5) differences": {"ar": 0.5},
        "MA(-0.5) differences": {"ma": -0.5},
        "power: cointegrated, AR(0.5) errors, level shift": {"rho": 0.5},
    }
    rows = [
        [name, *study.percent(_table_and_bootstrap, 1500, case)] for name, case in cases.items()
    ]
    return table(["design", "table", "bootstrap"], rows)


if __name__ == "__main__":
    main(size, paper, bootstrap, two_breaks)
