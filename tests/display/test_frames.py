import pandas as pd
import pytest

import statsmodels_breaks as smb

from .. import samples
from ..input.test_accepted import INDEXES


@pytest.mark.parametrize("n_breaks", [0, 1, 2])
@pytest.mark.parametrize("name", INDEXES)
def test_the_frame_is_the_one_that_pandas_would_build(name, n_breaks):
    data = samples.frame().set_axis(INDEXES[name])
    model = smb.BreakCointegrationTest(data.y, data.a, n_breaks=n_breaks)
    rows = {}
    for method in ("adf", "zt", "za"):
        res = model.fit(method)
        dates = tuple(res.break_dates)
        rows[method] = {
            "statistic": res.statistic,
            "pvalue": res.pvalue,
            **res.critical_values,
            "pvalue_is_bound": res.pvalue_is_bound,
            "pvalue_method": res.pvalue_method,
            "break_date": dates[0] if n_breaks == 1 else dates or None,
        }
    expected = pd.DataFrame(list(rows.values()), list(rows))
    pd.testing.assert_frame_equal(res.all_statistics(), expected)


def test_editing_one_frame_leaves_the_next_alone():
    res = smb.BreakCointegrationTest(*samples.cointegrated()).fit()
    before, edited = res.all_statistics().copy(), res.all_statistics()
    edited.loc["zt", ["pvalue", "pvalue_is_bound", "pvalue_method"]] = [0.5, False, "mine"]
    edited.index.name = edited.columns.name = "mine"
    pd.testing.assert_frame_equal(res.all_statistics(), before)
    assert before.index.name is None
