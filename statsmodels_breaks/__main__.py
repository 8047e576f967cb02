"""Print the cointegration report for the bundled US money-demand data."""

import argparse

from . import cointegration_report, datasets


def _main() -> None:
    argparse.ArgumentParser(prog="python -m statsmodels_breaks", description=__doc__).parse_args()
    print(cointegration_report("I(m - p) ~ y + r", datasets.load_us_money()).summary())


if __name__ == "__main__":
    _main()
