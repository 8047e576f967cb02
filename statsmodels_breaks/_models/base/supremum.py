"""The result of a test whose statistic is the largest value of a path over dates."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.iolib.summary import Summary

from ..._core.arrays import Floats, Ints
from ..._display import wording
from ..._display.notes import Caution
from ..._display.plots import Canvas
from ..._display.summary import facts
from ..._inference.nulls import Outcome
from .dated import date_labels, dated_path
from .results import HypothesisResults


@dataclass
class SupremumFit:
    """A statistic's path from the date ``first`` on, and the tests made of it."""

    outcomes: dict[str, Outcome]
    first: int
    path: Floats
    subject: str = "the error"
    cautions: list[Caution] = field(default_factory=list)
    seed: int | None = None


class SupremumResults(HypothesisResults):
    """A test whose statistic is the largest value of a path over dates."""

    _state: SupremumFit
    _title: str
    _statistic: str
    _note: str

    @property
    def _outcome(self) -> Outcome:
        outcome: Outcome = self._state.outcomes["sup"]
        return outcome

    @property
    def _candidates(self) -> Ints:
        return self._state.first + np.arange(len(self._state.path))

    @property
    def path(self) -> pd.Series:
        """The statistic by date."""
        return dated_path(
            self._sample, self._candidates[:, None], self._state.path, self._statistic
        )

    @property
    def _peak(self) -> int:
        return int(self._candidates[np.argmax(self._state.path)])

    @property
    def break_dates(self) -> pd.Index:
        """The date at which the statistic is largest."""
        return self._sample.index[[self._peak - 1]]

    def summary(self) -> Summary:
        """Summarise the test.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        described = facts(
            ("Dep. variable", self._sample.endog_names[0]),
            ("Sample", self._sample.span),
            ("Largest at", date_labels(self._sample, [self._peak])),
            ("P-values", wording.source(self._outcome)),
        )
        named = {f"{name}-{self._statistic}": o for name, o in self._state.outcomes.items()}
        return self._summary(
            self._title, self._lead, [described, wording.outcome_table(named)], [self._note]
        )

    def _draw_path(self, canvas: Canvas, panel: int) -> None:
        canvas.path(panel, self._candidates, self._state.path, self._statistic)
        canvas.critical_values(panel, self.critical_values)

    def plot(self, fig: Any = None) -> Any:
        """Plot the statistic by date, against the critical values of its largest value.

        Parameters
        ----------
        fig : matplotlib.figure.Figure, optional
            An empty figure to draw on.

        Returns
        -------
        matplotlib.figure.Figure
            The figure.
        """
        canvas = self._canvas(1, fig)
        self._draw_path(canvas, 0)
        return canvas.finish([f"{self._title}: {self._statistic} statistic by date"])
