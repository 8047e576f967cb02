"""Our asymptotic critical values beside every cell of the papers' tables."""

import numpy as np
import pandas as pd

from statsmodels_breaks._core.design import Design
from statsmodels_breaks._inference import tables
from statsmodels_breaks._inference.exact import bridge_law

from .study import Study, main, published, table


def _critical(law, quantile):
    return law.judge(0.1)["critical_values"][f"{round(100 * min(quantile, 1 - quantile))}%"]


def gregory_hansen_cells() -> pd.DataFrame:
    def ours(row):
        design, column = Design(row.trend, row.shift, row.regressors), row.statistic.split("_")[-1]
        return _critical(tables.gregory_hansen_table(design, 1, 0.15, column, np.inf), row.quantile)

    cells = published("gregory_hansen").query("quantile in (0.05, 0.1)")
    return cells.assign(ours=[ours(row) for row in cells.itertuples()])


def busetti_cells() -> pd.DataFrame:
    def ours(row):
        design = Design(row.trend, row.shift, 0)
        if row.common_trends:
            law = tables.common_trends_table(
                design, row.fraction, row.series, row.common_trends, ""
            )
        else:
            law = bridge_law(design, 400, (round(400 * row.fraction),), row.series, "")
        return _critical(law, row.quantile)

    cells = published("busetti")
    return cells.assign(ours=[ours(row) for row in cells.itertuples()], rounding=0.0005)


def carrion_sanso_cells() -> pd.DataFrame:
    def ours(row):
        design = Design(row.trend, row.shift, row.regressors)
        return _critical(
            tables.cointegration_kpss_table(design, row.fraction, np.inf), row.quantile
        )

    cells = published("carrion_sanso").query("quantile != 0.975")
    return cells.assign(ours=[ours(row) for row in cells.itertuples()], rounding=0.00005)


def _gaps(cells: pd.DataFrame) -> pd.Series:
    """Return the relative difference that the paper's rounding does not explain."""
    return ((cells["ours"] - cells["value"]).abs() - cells["rounding"]).clip(lower=0) / cells[
        "value"
    ]


def outside_tolerance(cells: pd.DataFrame) -> pd.DataFrame:
    return cells[_gaps(cells) > np.where(cells["quantile"] == 0.99, 0.10, 0.05)]


def differences(study: Study) -> str:
    cells = gregory_hansen_cells()
    za = cells["statistic"] == "za"
    absolute, relative = (
        (cells["ours"] - cells["value"])[~za],
        (cells["ours"] / cells["value"] - 1)[za],
    )
    rows = [
        [
            "Gregory-Hansen, ADF* and Zt*",
            "5%, 10%",
            len(absolute),
            f"{absolute.abs().mean():.3f}",
            f"{absolute.abs().max():.3f}",
        ],
        [
            "Gregory-Hansen, Za*",
            "5%, 10%",
            len(relative),
            f"{relative.abs().mean():.1%}",
            f"{relative.abs().max():.1%}",
        ],
    ]
    for name, cells in (
        ("Busetti", busetti_cells()),
        ("Carrion-i-Silvestre and Sansó", carrion_sanso_cells()),
    ):
        for levels, chosen in (
            ("5%, 10%", cells["quantile"] < 0.99),
            ("1%", cells["quantile"] == 0.99),
        ):
            gaps = _gaps(cells[chosen])
            rows.append([name, levels, len(gaps), f"{gaps.mean():.1%}", f"{gaps.max():.1%}"])
    return table(["table", "levels", "cells", "mean difference", "largest"], rows)


def two_breaks(study: Study) -> str:
    # Hatemi-J's (2008) 5% values for ADF*, as other programs carry them.
    rows = []
    for n_exog, theirs in ((1, -6.015), (2, -6.458)):
        laws = [
            tables.gregory_hansen_table(Design("c", "regime", n_exog), 2, 0.15, "bic/default", t)
            for t in (np.inf, 100)
        ]
        sizes = [f"{law.judge(theirs)['pvalue']:.1%}" for law in laws]
        rows.append([n_exog, theirs, *(f"{_critical(law, 0.05):.2f}" for law in laws), *sizes])
    header = [
        "regressors",
        "published",
        "our limit",
        "ours, T = 100",
        "size of published, limit",
        "T = 100",
    ]
    return table(header, rows)


if __name__ == "__main__":
    main(differences, two_breaks)
