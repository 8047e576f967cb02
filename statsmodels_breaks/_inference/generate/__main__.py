"""Regenerate stored tables. A run that is stopped resumes from its cache."""

import argparse
from pathlib import Path

from .ecm import ECM
from .gregory_hansen import MAIC, NO_BREAK, ONE_BREAK, TWO_BREAKS
from .kpss import BOUNDED_ROOT, COINTEGRATION, COMMON_TRENDS
from .lm import LM
from .store import ROUNDS

EXPERIMENTS = {
    experiment.name: experiment
    for experiment in (
        NO_BREAK,
        ONE_BREAK,
        TWO_BREAKS,
        *MAIC,
        *LM,
        COINTEGRATION,
        BOUNDED_ROOT,
        COMMON_TRENDS,
        ECM,
    )
}


def main() -> None:
    """Simulate what the cache lacks, then fit and write each table."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=["all", *EXPERIMENTS])
    parser.add_argument("--cache", type=Path, default=Path(".table-draws"))
    parser.add_argument("--output", type=Path, default=Path(__file__).parents[1] / "data")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument(
        "--rounds",
        type=int,
        default=ROUNDS,
        help=f"fewer than {ROUNDS} gives a quick, noisier table",
    )
    arguments = parser.parse_args()
    for name in EXPERIMENTS if "all" in arguments.tables else arguments.tables:
        EXPERIMENTS[name].simulate(arguments.cache, arguments.rounds, arguments.jobs)
        EXPERIMENTS[name].write(arguments.cache, arguments.rounds, arguments.output)


if __name__ == "__main__":
    main()
