"""Whether the regressors' changes, or the levels, move y in its error-correction equation."""

from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

from ..._core.arrays import independent_columns

if TYPE_CHECKING:
    from .results import BreakECMResults


def _added_change(res: "BreakECMResults", column: int, lag: int) -> Any:
    """Test a regressor's change at lag 0 or 1, added to the equation."""
    matrix, changes = res._regressors()[0][1:], np.diff(res._sample.exog[:, column])
    matrix = np.c_[matrix, changes[: len(changes) - lag][-len(matrix) :]]
    matrix = matrix / np.abs(matrix).max(axis=0).clip(1e-300)
    matrix = np.c_[matrix[:, independent_columns(matrix[:, :-1], matrix[:, :0])], matrix[:, -1]]
    fitted = OLS(res._explained[1:], matrix).fit(
        cov_type="HC1" if res._diagnosis.variance else "nonrobust"
    )
    return fitted.f_test(np.eye(matrix.shape[1])[-1])


def causality_table(res: "BreakECMResults") -> pd.DataFrame:
    """Test each regressor's lagged changes and its current one, and then error correction."""
    equation, names, rows = res._equation, res._sample.exog_names, {}
    changes = np.full(equation.has_change.shape, None)
    own = res.param_names[-1 - equation.n_changes : -1 - equation.p]
    changes[equation.has_change] = own
    # A change that shifts at a break is tested in every regime.
    stems = [term.rpartition(":break")[0] or term for term in res.param_names]
    kinds = {"short run": slice(1, None), "Granger": slice(1, None), "same period": slice(0, 1)}
    for (kind, lags), (j, name) in product(kinds.items(), enumerate(names)):
        tested = np.array([stem in changes[lags, j].tolist() for stem in stems])
        if tested.any():
            test = res.f_test(np.eye(len(stems))[tested])
        else:
            test = _added_change(res, j, lags.start)
        rows[kind, name] = [float(test.fvalue), float(test.pvalue)]
    rows["long run", "all"] = [res.statistic, res.pvalue]
    index = pd.MultiIndex.from_tuples(rows, names=["horizon", "cause"])
    return pd.DataFrame(list(rows.values()), index, ["statistic", "pvalue"])
