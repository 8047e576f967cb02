"""Print the cointegration report for Gregory and Hansen's US money-demand sample."""

import argparse

from . import cointegration_report, datasets


def _main() -> None:
    argparse.ArgumentParser(prog="python -m statsmodels_breaks", description=__doc__).parse_args()
    print("US money demand, on Gregory and Hansen's (1996) own sample, 1901 to 1985.\n")
    money = datasets.load_us_money().loc["1901":"1985"]
    print(cointegration_report("I(m - p) ~ y + r", money).summary())


if __name__ == "__main__":
    _main()
