"""Cointegration and stationarity analysis under structural breaks.

The names in ``__all__`` are the public interface. Modules whose names begin with an
underscore are private.
"""

from . import datasets
from ._display.cautions import InferenceWarning
from ._input.tables import sort_by_date
from ._models.common_trends import CommonTrendsResults, CommonTrendsTest
from ._models.date_set import BreakDateSet
from ._models.error_correction import ExtendedECM, ExtendedECMResults, SerialCorrelationWarning
from ._models.gregory_hansen import BreakCointegrationResults, BreakCointegrationTest
from ._models.kpss import BreakKPSS, BreakKPSSResults
from ._models.regression import BreakRegression, BreakRegressionResults
from ._models.stability import StabilityTestResults, VarianceTestResults
from ._models.variance_break import VarianceBreakOLS, VarianceBreakResults
from .report import CointegrationReport, cointegration_report
from .screening import screen_pairs
from .stattools import ResultTuple, adfuller_break, coint_break, kpss_break

__version__ = "0.1.0"

__all__ = [
    "BreakCointegrationResults",
    "BreakCointegrationTest",
    "BreakDateSet",
    "BreakKPSS",
    "BreakKPSSResults",
    "BreakRegression",
    "BreakRegressionResults",
    "CointegrationReport",
    "CommonTrendsResults",
    "CommonTrendsTest",
    "ExtendedECM",
    "ExtendedECMResults",
    "InferenceWarning",
    "ResultTuple",
    "SerialCorrelationWarning",
    "StabilityTestResults",
    "VarianceBreakOLS",
    "VarianceBreakResults",
    "VarianceTestResults",
    "adfuller_break",
    "coint_break",
    "cointegration_report",
    "datasets",
    "kpss_break",
    "screen_pairs",
    "sort_by_date",
]
