"""The summary and the plot of a monitor."""

from typing import TYPE_CHECKING, Any

import numpy as np
from statsmodels.iolib.summary import Summary

from ..._display.plots import Canvas
from ..._display.summary import Report, facts
from ..._input.time import TimeAxis
from ..._input.time.indexes import show

if TYPE_CHECKING:
    from .results import MonitorResults


def summary(res: "MonitorResults") -> Summary:
    """Say whether the alarm has sounded, and how the monitor was calibrated."""
    sample, path = res.model._sample, res.path
    relation = " on ".join(filter(None, [sample.endog_names[0], ", ".join(sample.exog_names)]))
    finding = f"No alarm in {res.nobs} new observations."
    if res.alarm is not None:
        finding = (
            f"Alarm at {show(res.alarm)}. The change is estimated to begin after "
            f"{show(res.change_date)}."
        )
    table = facts(
        ("Calibration", sample.span),
        ("Its observations", sample.nobs),
        ("Half-life", f"{res.half_life:.3g}"),
        ("Lagged changes", res._setup["calibration"]["lags"]),
        ("Watched", f"{res.nobs} of {res.horizon}"),
        ("Threshold", f"{res.threshold:.3f}"),
        ("Latest detector", f"{path.iloc[-1]:.3f}" if len(path) else "none"),
        ("Largest detector", f"{path.max():.3f}" if len(path) else "none"),
    )
    notes = [
        f"If nothing changes, the chance of any alarm within the horizon is {100 * res.alpha:g}%. "
        "The threshold is simulated at the estimated persistence, with "
        f"{res._setup['shocks']} shocks.",
        *sample.notes,
        *(f"Caution: {text}" for text in res.cautions),
    ]
    return Report("Cointegration monitor", [f"Watching: {relation}.", finding], [table], notes)


def plot(res: "MonitorResults", fig: Any) -> Any:
    """Plot the prediction errors, and the detector against its threshold."""
    if not res.nobs:
        raise ValueError("There is nothing to plot until update() has been given new rows.")
    path, name = res.path, res.model._sample.endog_names[0]
    canvas = Canvas(TimeAxis(path.index).plotted(), 2, fig)
    errors = np.diff(res._history.totals[: res.nobs + 1, 0])
    canvas.series(0, errors / np.sqrt(res._setup["calibration"]["variance"][0]), "error")
    canvas.zero(0)
    canvas.series(1, path.to_numpy(), "detector")
    canvas.panels[1].axhline(res.threshold, color="C3", linewidth=1, label="threshold")
    if res.alarm is not None:
        canvas.breaks([res._now["alarm"] + 1], "alarm")
        canvas.shade([(res._rows_before_change, res._now["alarm"])], "since the change")
    return canvas.finish([f"Prediction errors of {name}, in standard deviations", "Detector"])
