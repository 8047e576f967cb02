"""The error-correction tests beside Arranz and Escribano's tables, and their size."""

import numpy as np

import statsmodels_breaks as smb
from statsmodels_breaks._core.ecm import Equation

from . import designs
from .study import LEVEL, Study, beside, main, table

# Co-breaking, T, dummy, a, s, and the 5% points of the paper's Tables 1 and 3.
_CRITICAL = [
    ("simultaneous", 25, "NO", 1, 1, -3.027, -2.614),
    ("simultaneous", 25, "D2", 0, 1, -2.284, -1.948),
    ("simultaneous", 100, "NO", 1, 1, -2.854, -2.133),
    ("simultaneous", 100, "D1", 0, 1, -1.187, -1.796),
    ("simultaneous", 100, "D3", 0.5, 6, -1.788, -1.701),
    ("simultaneous", 1000, "D2", 1, 16, -2.908, -1.739),
    ("differences", 25, "NO", 1, 1, -2.560, -2.113),
    ("differences", 25, "D3", 0.5, 6, -1.934, -1.787),
    ("differences", 100, "D1", 0.5, 1, -2.662, -2.064),
    ("differences", 100, "D2", 1, 6, -2.040, -1.826),
    ("differences", 1000, "D3", 0, 1, -1.833, -1.778),
    ("levels", 25, "D1", 0, 6, -5.771, -2.716),
    ("levels", 100, "D2", 0, 6, -13.150, -2.625),
    ("levels", 100, "D3", 0.5, 1, -3.391, -2.081),
    ("levels", 100, "D1", 0.5, 16, -11.497, -2.453),
    ("levels", 1000, "D1", 1, 1, -2.091, -1.813),
]
# The same, then b, and the size-adjusted power of the paper's Tables 2 and 4.
_POWER = [
    ("simultaneous", 25, "NO", 0.5, 1, -0.5, 69.4, 62.5),
    ("simultaneous", 100, "NO", 1, 1, -0.1, 35.85, 16.9),
    ("simultaneous", 100, "D3", 0.5, 1, -0.05, 71.5, 13.55),
    ("differences", 100, "NO", 1, 1, -0.25, 0.0, 26.3),
    ("differences", 100, "D3", 0.5, 6, -0.1, 31.4, 38.05),
    ("levels", 25, "D3", 0.5, 6, -0.25, 35.65, 42.65),
    ("levels", 100, "D3", 0.5, 1, -0.1, 28.0, 21.9),
    ("levels", 100, "D3", 0.5, 6, -0.25, 52.9, 98.95),
]


def _ratios(rng, cobreaking, nobs, dummy, a, s, b):
    y, x = designs.arranz_escribano(rng, nobs, cobreaking, dummy, a, s, b)
    return Equation("c", 0, 0).t_ratios(np.column_stack([y, x])[None], np.ones((1, 1)))[0]


def _with_error(ours, error, theirs, decimals):
    """Mark a cell that differs by more than three standard errors of the difference."""
    cells = beside((f"{value:.{decimals}f}" for value in ours), theirs)
    far = np.abs(ours - np.array(theirs)) > 3 * error
    return [cell + " †" * int(flag) for cell, flag in zip(cells, far, strict=True)]


def _resampled(statistic, *samples):
    """Return a statistic, and its standard error against the paper's own 2,000 draws."""
    rng = np.random.default_rng(0)
    again = [statistic(*(rng.choice(s, 2000) for s in samples)) for _ in range(200)]
    error = np.std(again, axis=0) * np.sqrt(1 + 2000 / len(samples[0]))
    return statistic(*samples), np.maximum(error, 1e-9)


def critical_values(study: Study) -> str:
    rows = []
    for *cell, plain, extended in _CRITICAL:
        draws = study.draws(_ratios, 10_000, *cell, 0.0)
        ours, error = _resampled(lambda null: np.quantile(null, LEVEL, axis=0), draws)
        rows.append([*cell, *_with_error(ours, error, (plain, extended), 3)])
    return table(["co-breaking", "T", "dummy", "a", "s", "plain", "extended"], rows)


def power(study: Study) -> str:
    def adjusted(null, alternative):
        return 100 * (alternative < np.quantile(null, LEVEL, axis=0)).mean(axis=0)

    rows = []
    for *cell, b, plain, extended in _POWER:
        draws = [study.draws(_ratios, 10_000, *cell, value) for value in (0.0, b)]
        rows.append([*cell, b, *_with_error(*_resampled(adjusted, *draws), (plain, extended), 1)])
    return table(["co-breaking", "T", "dummy", "a", "s", "b", "plain", "extended"], rows)


def _rejects(rng, nobs, design):
    y, x = designs.arranz_escribano(rng, nobs, *design)
    return [smb.ExtendedECM(y, x, coint_vector=v).fit().pvalue <= LEVEL for v in (1, None)]


def size(study: Study) -> str:
    cases = [
        ("simultaneous", "NO", 1, 1),
        ("simultaneous", "D2", 1, 1),
        ("simultaneous", "D3", 1, 6),
        ("simultaneous", "D2", 0.5, 1),
        ("simultaneous", "D1", 0, 6),
        ("differences", "D2", 1, 1),
        ("differences", "D2", 0.5, 1),
        ("levels", "D2", 0.5, 1),
        ("levels", "D2", 0, 6),
        ("none", "D3", 0.5, 6),
    ]
    rows = [
        [*case, *(c for nobs in (50, 100) for c in study.percent(_rejects, 500, nobs, case))]
        for case in cases
    ]
    header = [f"T = {nobs}, {vector}" for nobs in (50, 100) for vector in ("known", "estimated")]
    return table(["co-breaking", "dummy", "a", "s", *header], rows)


if __name__ == "__main__":
    main(critical_values, power, size)
