"""Print the cointegration report for Brent on WTI, two prices of oil that parted in 2010."""

import argparse

import numpy as np
from arch.data import crude

from . import cointegration_report


def _main() -> None:
    parser = argparse.ArgumentParser(prog="python -m statsmodels_breaks", description=__doc__)
    parser.add_argument("--plot", metavar="FILE", help="also save the relation's figure there")
    file = parser.parse_args().plot
    report = cointegration_report("Brent ~ WTI", np.log(crude.load()))
    print(f"Monthly prices of oil, in logs.\n\n{report}")
    if file:
        try:
            report.regression.plot().savefig(file, dpi=90)
        except (ImportError, OSError, ValueError) as error:
            parser.error(str(error))


if __name__ == "__main__":
    _main()
