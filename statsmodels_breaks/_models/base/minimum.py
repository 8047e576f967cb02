"""The plot of a unit-root test whose statistic is minimised over dates."""

from contextlib import suppress
from typing import Any

import numpy as np

from ..._display.plots import Canvas
from ..._input import options


def draw_minimum(res: Any, name: str, canvas: Canvas, panel: int) -> None:
    """Draw the statistic by the date of one searched break, against its critical values."""
    candidates, path, _ = res._criterion()
    canvas.path(panel, candidates[:, 0], path, name)
    canvas.critical_values(panel, res.critical_values)


def plot_minimum(res: Any, name: str, alpha: float, fig: Any) -> Any:
    """Plot the series with its fit, and then the statistic by date, or else the residuals."""
    alpha, sample, searched = (
        options.fraction("alpha", alpha),
        res._sample,
        res._date_range is not None,
    )
    two_searched, series = searched and len(res._dates) == 2, sample.endog_names[0]
    resid = res.model._static.residuals(np.array(res._dates, dtype=int))[0, :, 0]
    canvas = res._canvas(2, fig, 3.2 if two_searched else 2.6)
    canvas.series(0, sample.endog[:, 0], series)
    canvas.by_regime(0, sample.endog[:, 0] - resid, res._dates, "fitted")
    title = f"{series} on {', '.join(sample.exog_names)}" if sample.exog_names else series
    canvas.breaks(res._dates, "minimum" if searched else "break", panels=1 if two_searched else 2)
    if not searched:
        canvas.series(1, resid, "residuals")
        canvas.zero(1)
        return canvas.finish([title, f"Residuals, with {name} = {res.statistic:.2f}"])
    if two_searched:
        canvas.heat_map(1, *res._criterion()[:2], res.critical_values, name)
        return canvas.finish([title, f"{name} by pair of break dates"])
    draw_minimum(res, name, canvas, 1)
    # Too short a sample for DOLS has no set, and the summary says so.
    with suppress(ValueError):
        found = res.break_conf_set(alpha)
        canvas.shade(found._runs, f"{found._level} set, least-squares date")
    return canvas.finish([title, f"{name} by break date"])
