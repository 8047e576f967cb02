"""The summary and the forecast plot of a VECM."""

from typing import TYPE_CHECKING, Any

from ..._core.arrays import Floats
from ..._display.plots import Canvas
from ..._display.summary import Report, Table
from ..base.dated import date_labels

if TYPE_CHECKING:
    from .results import BreakVECMResults


def summary(res: "BreakVECMResults", plain: Any) -> Report:
    """Put the terms' names into statsmodels' tables, where they are numbered."""
    names = {f"exog{j}": name for j, name in enumerate(res.exog_names, 1)}
    names |= {f"exog_coint{j}": name for j, name in enumerate(res.exog_coint_names, 1)}
    names |= {f"beta.{j}": name for j, name in enumerate(res.names, 1)}
    titles = [
        *(f"D.{name}" for name in res.names if res.det_coef.size or res.k_ar > 1),
        *(f"loadings, D.{name}" for name in res.names),
        *(f"relation {j + 1}" for j in range(res.coint_rank)),
    ]
    tables = [
        Table(
            [[names.get(row[0], row[0]), *row[1:]] for row in table.data[1:]],
            [title, *table.data[0][1:]],
        )
        for title, table in zip(titles, plain.tables, strict=True)
    ]
    lead = [
        f"{res._sample.span}; rank {res.coint_rank}; deterministic={res._spec.deterministic!r}."
    ]
    if res._spec.dates:
        lead.append(f"Break after {date_labels(res._sample, res._spec.dates)}, taken as known.")
    return Report("Vector error-correction model", lead, tables, res._sample.notes)


def plot_forecast(
    res: "BreakVECMResults",
    forecast: tuple[Floats, ...],
    alpha: float | None,
    shown: int | None,
    fig: Any,
) -> Any:
    """Draw a panel for each series."""
    sample, (mean, lower, upper) = res._sample, forecast
    canvas = Canvas(sample.time.plotted_with(len(mean)), res.neqs, fig, 1.8)
    start = max(sample.nobs - (shown or sample.nobs), 0)
    for j, series in enumerate(sample.data.T):
        canvas.series(j, series[start:], "data", start)
        canvas.by_regime(j, mean[:, j], [], "forecast", sample.nobs)
        if alpha is not None:
            canvas.band(
                j, lower[:, j], upper[:, j], f"{100 * (1 - alpha):g}% interval", sample.nobs
            )
    canvas.breaks([date for date in res._spec.dates if date > start])
    return canvas.finish(res.names)
