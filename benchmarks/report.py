"""How often the report's verdict is right."""

import numpy as np
from statsmodels.tsa.stattools import coint

import statsmodels_breaks as smb

from . import designs
from .speed import seconds
from .study import Study, main, table

VERDICTS = ("stable", "break", "none", "inconclusive")
_ERRORS = {"rho": 0.5, "correlation": 0.5}
_CASES = {
    "stable": _ERRORS,
    "stable, deviation times 4 at 0.8 T": {**_ERRORS, "scale": 4.0},
    "level shift": {**_ERRORS, "size": 3.0},
    "regime shift": {**_ERRORS, "size": 3.0, "shift": "regime"},
    "independent random walks": {},
    "the same, deviations times 5 at 0.8 T": {"scale": 5.0, "fraction": 0.8},
}


def _verdict(rng, design):
    generate = designs.broken_relation if "rho" in design else designs.independent_walks
    y, x = generate(rng, 200, **design)
    report = smb.cointegration_report("y ~ x", {"y": y, "x": x[:, 0]}, reps=199)
    return [report.verdict == verdict for verdict in VERDICTS]


def _slow(rng):
    y, x = designs.slow_adjustment(rng, 100)
    report = smb.cointegration_report("y ~ x", {"y": y, "x": x[:, 0]}, reps=199)
    return [report.verdict == verdict for verdict in VERDICTS]


def cost(study: Study) -> str:
    rows = []
    for nobs, scale in ((200, 1.0), (200, 4.0), (5000, 4.0)):
        rng = np.random.default_rng(0)
        y, x = designs.broken_relation(rng, nobs, **_ERRORS, size=3.0, scale=scale)
        data = {"y": y, "x": x[:, 0]}
        # A fresh seed, so that no run finds the draws of the last.
        took = seconds(lambda d=data, r=rng: str(smb.cointegration_report("y ~ x", d, rng=r)), 1)
        unit = seconds(lambda y=y, x=x: coint(y, x), 3)
        rows.append(
            [nobs, "changing" if scale > 1 else "constant", f"{took:.1f} s", f"{took / unit:.0f}"]
        )
    return table(["T", "variance", "time", "calls of `coint`"], rows)


def verdicts(study: Study) -> str:
    rows = [[name, *study.percent(_verdict, 200, design)] for name, design in _CASES.items()]
    rows.append(["slow adjustment, T = 100", *study.percent(_slow, 200)])
    return table(["truth", *(f'`"{verdict}"`' for verdict in VERDICTS)], rows)


if __name__ == "__main__":
    main(verdicts, cost)
