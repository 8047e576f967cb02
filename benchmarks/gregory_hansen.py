"""The tests of no cointegration beside the paper, and the far tail of their table."""

import numpy as np

import statsmodels_breaks as smb
from statsmodels_breaks._core.adf import DEFAULT_LONG_RUN, LagRule
from statsmodels_breaks._core.design import Design
from statsmodels_breaks._inference import engine
from statsmodels_breaks._inference.gregory_hansen import GregoryHansenCase
from statsmodels_breaks._inference.replication import Replication
from statsmodels_breaks._inference.shortening import Fixed
from statsmodels_breaks._inference.tables import gregory_hansen_table

from . import designs
from .study import Study, beside, main, published, table

FORMS = {"C": ("c", "level"), "C/T": ("ct", "level"), "C/S": ("c", "regime")}


def _paper_trial(rng, letter, nobs, *design):
    trend, shift = FORMS[letter]
    y, x = designs.gregory_hansen(rng, nobs, *design)
    model = smb.BreakCointegrationTest(y, x, trend=trend, shift=shift)
    frame = model.fit(maxlag=6, autolag="t-stat", pvalue_method="table").all_statistics()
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


def tail(study: Study) -> str:
    """Check the continuation below 0.001 that screening uses."""
    design, nobs = Design("c", "regime", 1), 200
    case = GregoryHansenCase(
        design, nobs, 1, 0.15, None, LagRule(7, "bic"), DEFAULT_LONG_RUN, Fixed(np.zeros((nobs, 0)))
    )
    draws = np.sort(
        engine.draw(case, Replication(int(400_000 * study.scale), 1, study.jobs)).values[:, 0]
    )
    law = gregory_hansen_table(design, 1, 0.15, "bic/default", nobs)
    pvalues = np.array([law.extrapolate(value) for value in draws[:2000]])
    rows = [
        [f"{p:g}", f"{p * len(draws):g}", int((pvalues <= p).sum())] for p in (1e-3, 1e-4, 1e-5)
    ]
    return table(["nominal p-value", "draws expected below it", "found"], rows)


if __name__ == "__main__":
    main(paper, tail)
