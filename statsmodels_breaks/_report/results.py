"""A report: its verdict and the tests behind it."""

from typing import Any

import pandas as pd
from statsmodels.iolib.summary import Summary

from .._display.frames import outcome_frame
from .._models.base.access import outcome_of
from .._models.base.date_set import BreakDateSet
from .._models.regression.results import BreakRegressionResults
from .._saved import Plain, Saveable
from . import display
from . import verdict as names

_NULLS = {
    names.ENGLE_GRANGER: "no cointegration",
    names.GREGORY_HANSEN: "no cointegration",
    names.CARRION_SANSO: "cointegration",
    names.STABILITY: "no break",
    names.ERROR_CORRECTION: "no correction",
    names.VARIANCE: "constant variance",
}


class CointegrationReport(Saveable):
    """The result of `cointegration_report`.

    Attributes
    ----------
    verdict : {"stable", "break", "none", "inconclusive"}
        Stable cointegration, cointegration with a break, no cointegration, or neither.
    reason : str
        Why, in plain words.
    tests : dict
        The full results of each test, under its name in `to_frame`.
    regression : BreakRegressionResults
        The long-run relation: without a break if the verdict is "stable", else with one.
    alpha : float
        The level of the tests.
    """

    def __init__(
        self,
        verdict: str,
        reason: str,
        tests: dict[str, Any],
        regression: BreakRegressionResults,
        alpha: float,
    ) -> None:
        self.verdict, self.reason, self.alpha = verdict, reason, alpha
        self.tests, self.regression = tests, regression

    @property
    def variance_broke(self) -> bool:
        """Whether the variance-break check rejected, so the p-values are bootstrapped."""
        return bool(self.tests[names.VARIANCE].pvalue <= self.alpha)

    @property
    def break_dates(self) -> pd.Index:
        """The least-squares break date if the verdict is "break"; otherwise empty."""
        return self.regression.break_dates[: int(self.verdict == "break")]

    def break_conf_set(self, alpha: float = 0.05) -> BreakDateSet:
        """Return the confidence set for the break date.

        Parameters
        ----------
        alpha : float, default 0.05
            One less the confidence level.

        Returns
        -------
        BreakDateSet
            The dates that are not rejected.

        Raises
        ------
        ValueError
            Unless the verdict is "break".
        """
        if self.verdict != "break":
            raise ValueError(f"The verdict is {self.verdict!r}, so there is no break to date.")
        return self.regression.break_conf_set(alpha)

    def to_frame(self) -> pd.DataFrame:
        """Return the table of tests.

        Returns
        -------
        DataFrame
            A row for each test, with its null hypothesis, statistic, p-value, critical
            values, and whether it rejects at ``alpha``.
        """
        frame = outcome_frame({name: outcome_of(test) for name, test in self.tests.items()})
        frame.insert(0, "null", [_NULLS.get(name, "unit root") for name in frame.index])
        return frame.assign(reject=frame["pvalue"] <= self.alpha).rename_axis("test")

    def summary(self) -> Summary:
        """Give the verdict, the table of tests, and the relation if there is one.

        Returns
        -------
        statsmodels.iolib.summary.Summary
            Printable, and convertible to HTML and LaTeX.
        """
        return display.summary(self)

    def plot(self, fig: Any = None) -> Any:
        """Plot the relation, its error, and the Gregory-Hansen and stability statistics.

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

    def __str__(self) -> str:
        return str(self.summary())

    def __repr__(self) -> str:
        return f"<CointegrationReport: verdict={self.verdict!r}>"

    def _repr_html_(self) -> str:
        return str(self.summary().as_html())

    def _to_plain(self) -> Plain:
        return {
            name: getattr(self, name)
            for name in ("verdict", "reason", "tests", "regression", "alpha")
        }

    @classmethod
    def _from_plain(cls, plain: Plain) -> "CointegrationReport":
        return cls(**plain)
