"""Carrion-i-Silvestre and Sansó's experiments."""

from functools import partial

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, beside, main, table


def _equal_leads_and_lags(y, x, date):
    """Choose one number for both by BIC, as the authors' program does."""
    rows, changes, criteria = np.arange(5, len(y) - 4), np.diff(x, prepend=0), []
    after = rows > date
    for count in range(5):
        window = (changes[rows + j] for j in range(-count, count + 1))
        matrix = np.column_stack([np.ones(len(rows)), x[rows], after, after * x[rows], *window])
        resid = y[rows] - matrix @ np.linalg.lstsq(matrix, y[rows], rcond=None)[0]
        criteria.append(len(rows) * np.log(resid @ resid) + 2 * count * np.log(len(rows)))
    return int(np.argmin(criteria))


def _as_published(model, method, count=None):
    """Their program cuts Kurozumi's bandwidth to a whole number of lags."""
    fit = partial(model.fit, method, count, count, pvalue_method="asymptotic")
    return fit(bandwidth=int(fit(bandwidth="kurozumi").bandwidth + 1))


def _paper_trial(rng, known, design):
    y, x = designs.carrion_sanso(rng, **design)
    date = int(200 * design.get("fraction", 0.5)) - 1
    # The paper searches nearly the whole sample.
    model = smb.BreakKPSS(y, x, shift="regime", breaks=date if known else None, trim=0.02)
    plain = _as_published(model, "ols")
    fits = [
        plain,
        _as_published(model, "dols", _equal_leads_and_lags(y, x, plain.break_indices[0])),
    ]
    return [res.pvalue <= LEVEL for res in fits] + [res.break_indices[0] == date for res in fits]


# Table, design, and the paper's figures for SC and SC+.
_CELLS = [
    (3, {"a1": 0}, (5.8, 5.1)),
    (3, {"a1": 0, "rho": 0.5}, (8.8, 8.7)),
    (3, {"a1": 0, "rho": 0.5, "delta": 0.5}, (14.0, 8.4)),
    (3, {"a1": 1}, (76.8, 10.2)),
    (3, {"a1": 1, "rho": 0.5, "delta": 0.5, "sigma": 2}, (12.7, 8.2)),
    (4, {"a1": 0, "drift_variance": 0.001}, (16.9, 16.2)),
    (4, {"a1": 0, "drift_variance": 0.01}, (60.0, 58.8)),
    (4, {"a1": 0, "drift_variance": 0.1}, (83.0, 82.0)),
    (4, {"a1": 1, "drift_variance": 0.01}, (85.8, 50.6)),
    (5, {"a1": 0}, (87, 87)),
    (5, {"a1": 0, "fraction": 0.25, "theta": 1, "slope": 4}, (96, 95)),
    (5, {"a1": 1}, (52, 44)),
    (6, {"a1": 0}, (6.3, 5.6)),
    (6, {"a1": 0, "rho": 0.5}, (7.9, 7.7)),
    (6, {"a1": 1}, (73.7, 10.1)),
    (7, {"a1": 0, "drift_variance": 0.01}, (59.1, 58.6)),
    (7, {"a1": 0, "drift_variance": 0.1}, (79.1, 76.2)),
    (7, {"a1": 1, "drift_variance": 0.01}, (76.1, 57.8)),
]
_MEASURES = {3: "size", 4: "power", 5: "exact date", 6: "size, searched", 7: "power, searched"}


def paper(study: Study) -> str:
    rows = []
    for number, design, theirs in _CELLS:
        rates = study.percent(_paper_trial, 1000, number < 5, design)
        about = ", ".join(f"{name.replace('_', ' ')} = {value}" for name, value in design.items())
        ours = rates[2:] if number == 5 else rates[:2]
        rows.append([number, _MEASURES[number], about, *beside(ours, theirs)])
    return table(["table", "measure", "design", "SC", "SC+"], rows)


if __name__ == "__main__":
    main(paper)
