"""A monitor's state, and what it says."""

from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from ..._core.arrays import Floats
from ..._core.monitor import Calibration, detector, standardised, window_lengths
from ..._input.formula import caller_names
from ..._input.sample import Sample
from ..._input.time.indexes import index_from_plain, index_to_plain
from ..._saved import Plain, Saveable
from ..base.dynamics import half_life
from . import display
from .history import History
from .rows import Rows, check_order, read_rows

if TYPE_CHECKING:
    from .model import CointegrationMonitor


def standard_scale(sample: Sample, values: Floats) -> Floats:
    """Express values from the end of the calibration sample, in its standard deviations."""
    return np.asarray((values - sample.data[-1]) / sample.data.std(axis=0))


class MonitorResults(Saveable):
    """A calibrated monitor, and what it has seen since. It never changes; see `update`.

    Attributes
    ----------
    model : CointegrationMonitor
        The calibration sample and the options.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> growth = money.y.diff().dropna()
    >>> res = smb.CointegrationMonitor(growth[:"1969"], horizon=20).fit()
    >>> res.update(growth["1970":])
    <MonitorResults: 20 of 20 rows, alarm=None>
    """

    def __init__(
        self, model: "CointegrationMonitor", setup: Plain, now: Plain, history: History
    ) -> None:
        self.model, self._setup, self._now, self._history = model, setup, now, history

    @classmethod
    def _started(
        cls, model: "CointegrationMonitor", setup: Plain, state: Floats, recent: Floats
    ) -> "MonitorResults":
        width = 2 + setup["calibration"]["spread"].shape[-1]
        now = {"count": 0, "alarm": None, "labelled": None, "state": state, "recent": recent}
        return cls(model, setup, now, History(np.zeros((1, width)), [], model._settings["horizon"]))

    @property
    def horizon(self) -> int:
        """How many observations the monitor can watch in all."""
        return int(self.model._settings["horizon"])

    @property
    def nobs(self) -> int:
        """How many it has watched so far."""
        return int(self._now["count"])

    @property
    def alpha(self) -> float:
        """The chance of any false alarm within the horizon."""
        return float(self._setup["alpha"])

    @property
    def threshold(self) -> float:
        """The value of the detector above which the alarm sounds."""
        return float(self._setup["threshold"])

    @property
    def half_life(self) -> float:
        """The half-life of a deviation in the calibration sample, from its first-order term."""
        return half_life(self._setup["calibration"]["persistence"][0] - 1)

    @property
    def cautions(self) -> list[str]:
        """What the check of the calibration sample found."""
        return list(self._setup["cautions"])

    def _label(self, row: int) -> Any:
        """Label a watched row; -1 is the end of the calibration sample."""
        time = self.model._sample.time
        if row < 0:
            return time.dates[-1:].tolist()[0]
        return (
            self._history.labels[row]
            if self._now["labelled"]
            else time.following(row + 1)[-1:].tolist()[0]
        )

    @property
    def alarm(self) -> Any:
        """The label of the first row at which the detector passed its threshold, or None."""
        return None if self._now["alarm"] is None else self._label(self._now["alarm"])

    @cached_property
    def _rows_before_change(self) -> int:
        totals, stop = self._history.totals, self._now["alarm"] + 1
        return int(np.abs(standardised(totals[stop] - totals[:stop])).argmax())

    @property
    def change_date(self) -> Any:
        """The last row before the change, as estimated at the alarm; None without one."""
        return None if self._now["alarm"] is None else self._label(self._rows_before_change - 1)

    def _detector(self, history: History, first: int, stop: int) -> Floats:
        rows = np.arange(first + 1, stop + 1)
        return detector(history.totals[None], rows, window_lengths(self.horizon))[0]

    @property
    def path(self) -> pd.Series:
        """The detector at each row that has been watched."""
        labels = self._history.labels[: self.nobs]
        index = (
            pd.Index(labels)
            if self._now["labelled"] or not labels
            else self.model._sample.time.following(self.nobs)
        )
        return pd.Series(self._detector(self._history, 0, self.nobs), index, name="detector")

    def _checked_labels(self, rows: Rows) -> list[Any]:
        labels, count = rows.labels, len(rows.values)
        sample, seen, history = self.model._sample, self.nobs, self._history
        if seen + count > self.horizon:
            raise ValueError(
                f"These {count} rows would pass the horizon of {self.horizon}, of which "
                f"{self.horizon - seen} remain. The threshold holds no further: calibrate a "
                "new monitor."
            )
        if self._now["labelled"] not in (None, labels is not None):
            raise ValueError(
                "Some new rows have labels and some do not, so their order cannot be "
                "checked. Give all of them an index, or none."
            )
        if labels is None:
            return list(range(seen, seen + count))
        check_order(sample, labels, history.labels, seen)
        if self.model._settings["trend"] == "ct" and sample.time.skips(
            labels, seen, rows.of_column
        ):
            raise ValueError(
                "The new rows skip a period, and with trend='ct' the monitor needs every one."
            )
        return list(labels)

    def update(self, endog: Any, exog: Any = None) -> "MonitorResults":
        """Watch one new row, or many. The answer is the same either way.

        Parameters
        ----------
        endog : scalar or array_like
            The new values of the dependent variable. For a monitor with a formula, one table
            with the columns that it names.
        exog : scalar or array_like, optional
            The new values of the regressors.

        Returns
        -------
        MonitorResults
            A new result. This one is unchanged.

        Raises
        ------
        ValueError
            If rows repeat, run backwards, hold NaN or pass the horizon.
        """
        sample, now, seen = self.model._sample, self._now, self.nobs
        rows = read_rows(self.model, endog, exog, caller_names(), seen, now.get("columns"))
        values, labels = rows.values, self._checked_labels(rows)
        data = np.vstack([now["recent"], standard_scale(sample, values)])
        before = len(now["recent"])
        increments, state = Calibration(**self._setup["calibration"]).increments(
            data[None], sample.nobs + seen - before, now["state"], self._setup["share"]
        )
        if not np.isfinite(increments).all():
            raise ValueError("The new values are too large to compute with. Check their units.")
        history, alarm = self._history.extended(seen, increments[0], labels), now["alarm"]
        if (
            alarm is None
            and (above := self._detector(history, seen, seen + len(values)) > self.threshold).any()
        ):
            alarm = seen + int(above.argmax())
        now = {
            "count": seen + len(values),
            "alarm": alarm,
            "labelled": rows.labels is not None,
            "columns": rows.seen,
            "state": state,
            "recent": data[-before:].copy(),
        }
        return MonitorResults(self.model, self._setup, now, history)

    def summary(self) -> Summary:
        """Say whether the alarm has sounded, and how the monitor was calibrated.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        return display.summary(self)

    def plot(self, fig: Any = None) -> Any:
        """Plot the prediction errors, and the detector against its threshold.

        Parameters
        ----------
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        return display.plot(self, fig)

    def __repr__(self) -> str:
        return f"<MonitorResults: {self.nobs} of {self.horizon} rows, alarm={self.alarm!r}>"

    def _to_plain(self) -> Plain:
        totals, labels = self._history.totals[: self.nobs + 1], self._history.labels[: self.nobs]
        return {
            "model": self.model,
            "setup": self._setup,
            "now": self._now,
            "totals": totals.copy(),
            "labels": index_to_plain(pd.Index(labels)),
        }

    @classmethod
    def _from_plain(cls, plain: Plain) -> "MonitorResults":
        model, labels = plain["model"], list(index_from_plain(plain["labels"]))
        return cls(
            model,
            plain["setup"],
            plain["now"],
            History(plain["totals"], labels, model._settings["horizon"]),
        )
