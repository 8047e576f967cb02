"""How often the report's verdict is right."""

import statsmodels_breaks as smb

from . import designs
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


def verdicts(study: Study) -> str:
    rows = [[name, *study.percent(_verdict, 400, design)] for name, design in _CASES.items()]
    return table(["truth", *(f'`"{verdict}"`' for verdict in VERDICTS)], rows)


if __name__ == "__main__":
    main(verdicts)
