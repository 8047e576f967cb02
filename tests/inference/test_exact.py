import numpy as np
import pytest
from scipy import stats

from statsmodels_breaks._core.design import Design
from statsmodels_breaks._inference.exact import WeightedChiSquare, bridge_law


@pytest.mark.parametrize("dof", [1, 2, 7, 120])
@pytest.mark.parametrize("tail", [0.999, 0.6, 0.05, 1e-6, 1e-40])
def test_one_weight_is_a_chi_square(dof, tail):
    law = WeightedChiSquare(np.array([0.3]), np.array([float(dof)]))
    assert law.survival(0.3 * stats.chi2.isf(tail, dof)) == pytest.approx(tail, rel=1e-7, abs=0)


def test_two_series_follow_the_closed_form():
    law = bridge_law(Design("c", "level", 0), 400, (), 2, "exact")
    j = np.arange(1, 50)
    for value in (0.1, 0.4, 1.5):
        expected = 2 * np.sum((-1.0) ** (j + 1) * np.exp(-((np.pi * j) ** 2) * value / 2))
        assert law.survival(value) == pytest.approx(expected, rel=1e-3)


def test_cramer_von_mises_points():
    # Anderson and Darling (1952).
    points = bridge_law(Design("c", "level", 0), 400, (), 1, "exact").judge(1.0)["critical_values"]
    assert points == pytest.approx({"1%": 0.743, "5%": 0.461, "10%": 0.347}, abs=6e-4)
