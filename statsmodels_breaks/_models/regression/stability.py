"""The result of the test that the relation did not break."""

import pandas as pd

from ..._display import wording
from ..._display.frames import outcome_frame
from ..base.supremum import SupremumResults


class StabilityTestResults(SupremumResults):
    """The results of `BreakRegressionResults.stability_test`.

    `statistic` and `pvalue` are those of the sup-Wald test.

    Examples
    --------
    >>> import statsmodels_breaks as smb
    >>> money = smb.datasets.load_us_money()
    >>> res = smb.BreakRegression.from_formula("I(m - p) ~ y + r", money).fit()
    >>> round(res.stability_test(reps=99).statistic, 1)
    21.1
    """

    _title = "Stability test"
    _statistic = "Wald"
    _note = "The tests assume stationary errors, that is, a cointegrated relation (Hansen 1992)."

    @property
    def _hypotheses(self) -> tuple[str, str]:
        shift = wording.SHIFTS[self.model._spec.design.shift]
        return "The relation has no break.", f"The relation has a {shift} at an unknown date."

    def all_statistics(self) -> pd.DataFrame:
        """Return the sup-, mean- and exp-Wald tests.

        Returns
        -------
        DataFrame
            A row for each, with the statistic, p-value and critical values.
        """
        return outcome_frame(self._state.outcomes)
