"""Coverage of the date sets and coefficient intervals, and the stability test."""

from itertools import product

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import LEVEL, Study, main, table

SIZES = (0.25, 0.5, 1.0, 2.0)


def _date_sets(rng, shift, nobs, fraction, rho, correlation, size):
    y, x = designs.broken_relation(rng, nobs, shift, size, fraction, rho, correlation)
    res = smb.BreakRegression(y, x, trend="ct" if shift == "trend" else "c", shift=shift).fit()
    sets = [res.break_conf_set(reps=199, rng=rng), res.break_conf_set(method="bai")]
    return [int(fraction * nobs + 1e-9) - 1 in found for found in sets] + [len(s) for s in sets]


def _set_table(study, shift):
    rows = []
    for nobs, size in product((100, 200), SIZES):
        cells = np.array(
            [
                study.draws(_date_sets, 1000, shift, nobs, *cell, size).mean(axis=0)
                for cell in product((0.3, 0.5), (0.0, 0.5), (0.0, 0.5))
            ]
        )
        spans = [f"{100 * c.min():.1f} to {100 * c.max():.1f}" for c in cells.T[:2]]
        lengths = [f"{c.mean():.1f} ({c.max():.1f})" for c in cells.T[2:]]
        rows.append([shift, nobs, size, *spans, *lengths])
    header = ["shift", "T", "break", "coverage", "Bai's coverage", "dates", "Bai's dates"]
    return table(header, rows)


def level_sets(study: Study) -> str:
    return _set_table(study, "level")


def regime_sets(study: Study) -> str:
    return _set_table(study, "regime")


def trend_sets(study: Study) -> str:
    return _set_table(study, "trend")


def _stability(rng, shift, size):
    y, x = designs.broken_relation(rng, 200, shift, size, rho=0.5, correlation=0.5)
    res = smb.BreakRegression(y, x, shift=shift).fit()
    test = res.stability_test(reps=199, rng=rng)
    return test.all_statistics()["pvalue"].to_numpy() <= LEVEL


def stability(study: Study) -> str:
    cases = {f"{size:g}": (size,) for size in (0.5, 1, 2, 5, 50)}
    rows = [
        [name]
        + [
            " / ".join(study.percent(_stability, 400, shift, *case))
            for shift in ("level", "regime")
        ]
        for name, case in cases.items()
    ]
    return table(["break", "level shift", "regime shift"], rows)


def _intervals(rng, shift, n_breaks, method):
    size = 2.0 * n_breaks
    y, x = designs.broken_relation(rng, 200, shift, size, rho=0.5, correlation=0.5)
    limits = smb.BreakRegression(y, x, shift=shift, n_breaks=n_breaks).fit(method).conf_int()
    truth = np.array([1.0, 1.0, 2 * size, 2 * size / np.sqrt(200)])[: len(limits)]
    return (limits[:, 0] <= truth) & (truth <= limits[:, 1])


def coefficients(study: Study) -> str:
    cases = [("level", 0, "dols"), ("level", 1, "dols"), ("regime", 1, "dols")]
    cases += [(*case[:2], "fmols") for case in cases] + [("level", 1, "ols")]
    rows = []
    for shift, n_breaks, method in cases:
        rates = study.percent(_intervals, 2000, shift, n_breaks, method)
        rows.append(
            [f"{shift} shift" if n_breaks else "no break", method, *rates, *[""] * (4 - len(rates))]
        )
    return table(
        ["model", "method", "constant", "slope", "constant's change", "slope's change"], rows
    )


def _counted(rng, n_breaks, rho):
    y, x = designs.broken_relation(rng, 200, rho=rho)
    for sign, fraction in zip((1, -1), (0.3, 0.7)[:n_breaks], strict=False):
        y = y + sign * 2 / (1 - rho) * designs.step(200, fraction)
    return smb.BreakRegression(y, x, n_breaks="bic").fit().n_breaks == n_breaks


def number_of_breaks(study: Study) -> str:
    rows = [[n, *(study.percent(_counted, 200, n, rho)[0] for rho in (0.0, 0.5))] for n in range(3)]
    return table(["true number", "independent errors", "AR(0.5) errors"], rows)


if __name__ == "__main__":
    main(stability, coefficients, number_of_breaks, level_sets, regime_sets, trend_sets)
