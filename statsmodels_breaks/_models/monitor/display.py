"""The summary and the plot of a monitor."""

from typing import TYPE_CHECKING, Any

from statsmodels.iolib.summary import Summary

from ..._display import wording
from ..._display.plots import Canvas
from ..._display.summary import Report, facts
from ..._input.time import TimeAxis

if TYPE_CHECKING:
    from .results import MonitorResults


def gap_notes(skips: list[tuple[str, int]]) -> list[str]:
    """Say where the new rows have long gaps, each given by the row after it and its periods."""
    if not skips:
        return []
    label, periods = max(skips, key=lambda skip: skip[1])
    others = f", the longest of {len(skips)} gaps" * (len(skips) > 1)
    return [
        f"The row for {label} came {periods} periods after the one before{others}. "
        "The monitor allows for a larger move there, so a change within a gap is found later."
    ]


def summary(res: "MonitorResults") -> Summary:
    """Say whether the alarm has sounded, and how the monitor was calibrated."""
    sample, path, show = res.model._sample, res.path, res.model._sample.time.written
    relation = " on ".join(filter(None, [sample.endog_names[0], ", ".join(sample.exog_names)]))
    finding = f"No alarm in {res.nobs} new observations."
    if res.alarm is not None:
        finding = (
            f"Alarm at {show(res.alarm)}. The change is estimated to begin after "
            f"{show(res.change_date)}."
        )
    ratios = ", ".join(wording.number(ratio) for ratio in res.hedge_ratio)
    table = facts(
        ("Calibration", sample.span),
        ("Its observations", sample.nobs),
        ("Hedge ratio", ratios or "none"),
        ("Spread's half-life", wording.half_life(res.half_life, *res.half_life_conf_int())),
        ("Lagged changes", res._setup["calibration"]["lags"]),
        ("Watched", f"{res.nobs} of {res.horizon}"),
        ("Latest z-score", f"{res.zscore.iloc[-1]:.2f}"),
        ("Threshold", f"{res.threshold:.3f}"),
        ("Latest detector", f"{path.iloc[-1]:.3f}" if len(path) else "none"),
        ("Largest detector", f"{path.max():.3f}" if len(path) else "none"),
    )
    surge = res._setup.get("surge")
    notes = [
        f"If nothing changes, the chance of any alarm within the horizon is {100 * res.alpha:g}%. "
        "The threshold is simulated at the estimated persistence, with "
        f"{res._setup['shocks']} shocks"
        + (f" that grew {surge:.1f} times as large during the calibration." if surge else "."),
        *sample.notes,
        *(f"Caution: {text}" for text in res._setup["cautions"]),
        *res.cautions[len(res._setup["cautions"]) :],
    ]
    terms = wording.fixed_terms(res.model._settings["seasonal"], sample.covariate_names)
    lead = [f"Watching: {relation}.", *terms, finding]
    return Report("Cointegration monitor", lead, [table], notes).with_method(res._account.note)


def plot(res: "MonitorResults", fig: Any) -> Any:
    """Plot the spread, and the detector against its threshold."""
    if not res.nobs:
        raise ValueError("There is nothing to plot until update() has been given new rows.")
    path, name = res.path, res.model._sample.endog_names[0]
    canvas = Canvas(TimeAxis(path.index).plotted(), 2, fig)
    canvas.series(0, res.zscore.to_numpy()[-res.nobs :], "z-score")
    canvas.zero(0)
    canvas.series(1, path.to_numpy(), "detector")
    canvas.panels[1].axhline(res.threshold, color="C3", linewidth=1, label="threshold")
    if res.alarm is not None:
        canvas.breaks([res._now["alarm"] + 1], "alarm")
        canvas.shade([(res._rows_before_change, res._now["alarm"])], "since the change")
    return canvas.finish([f"The spread of {name}, in standard deviations", "Detector"])
