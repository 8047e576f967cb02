"""How often BIC counts the breaks rightly."""

import statsmodels_breaks as smb

from . import designs
from .study import Study, main, table


def _counted(rng, n_breaks, rho):
    y, x = designs.broken_relation(rng, 200, rho=rho)
    for sign, fraction in zip((1, -1), (0.3, 0.7)[:n_breaks], strict=False):
        y = y + sign * 2 / (1 - rho) * designs.step(200, fraction)
    return smb.BreakRegression(y, x, n_breaks="bic").fit().n_breaks == n_breaks


def number_of_breaks(study: Study) -> str:
    rows = [[n, *(study.percent(_counted, 200, n, rho)[0] for rho in (0.0, 0.5))] for n in range(3)]
    return table(["true number", "independent errors", "AR(0.5) errors"], rows)


if __name__ == "__main__":
    main(number_of_breaks)
