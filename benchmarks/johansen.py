"""The limits of the trace test, beside Johansen, Mosconi and Nielsen's."""

import numpy as np

import statsmodels_breaks as smb

from . import designs
from .study import Study, main, published, table

FORMS = {"Hc": ("c", "level"), "Hl": ("ct", "level-trend")}


def system(rng, nobs, n_series, rank, ar=0.0, scale=1.0, jump=0.0, fraction=0.5):
    """Common trends with AR differences, and AR errors around them; the first series jumps."""
    shocks = rng.standard_normal((nobs, n_series)) * scale ** designs.step(nobs, 0.8)[:, None]
    data = designs.autoregression(shocks, ar)
    data[:, rank:] = data[:, rank:].cumsum(axis=0)
    data[:, :rank] += data[:, rank : 2 * rank]
    data[:, 0] += jump * designs.step(nobs, fraction)
    return data


def limit(form, shares, n_trends):
    """Return our asymptotic 5% value, for the two smallest shares of three regimes."""
    dates = [round(500 * share) - 1 for share in np.cumsum(shares) if share]
    data, (trend, shift) = system(np.random.default_rng(0), 500, n_trends, 0), FORMS[form]
    model = smb.BreakJohansenTest(
        data, trend=trend, shift=shift, breaks=dates, k_ar_diff=0, drift=False
    )
    return model.fit(pvalue_method="asymptotic").critical_values["5%"]


def limits(study: Study) -> str:
    cells = published("johansen_mosconi_nielsen").query("p_minus_r <= 4")
    ours = [limit(c.model, (c.a, c.b), c.p_minus_r) for c in cells.itertuples()]
    gaps = (100 * (ours / cells["cv05"] - 1)).groupby([cells["model"], cells["p_minus_r"]])
    rows = [[*key, len(g), f"{g.min():+.1f}", f"{g.max():+.1f}"] for key, g in gaps]
    return table(["model", "trends", "cells", "lowest difference", "highest"], rows)


if __name__ == "__main__":
    main(limits)
