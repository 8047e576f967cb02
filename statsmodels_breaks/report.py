"""Every test on one relation, and a verdict in plain words."""

from ._report.results import CointegrationReport
from ._report.run import cointegration_report

__all__ = ["CointegrationReport", "cointegration_report"]
