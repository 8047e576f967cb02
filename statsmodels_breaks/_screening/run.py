"""A screen's passes: every pair cheaply, then more care for those that might be reported."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from itertools import compress

import numpy as np
from statsmodels.stats.multitest import multipletests

from .._core.arrays import Floats
from .._inference.by_series import Panel, distortion
from .._inference.engine import WORTH_A_BOOTSTRAP
from .._inference.gregory_hansen import GregoryHansenCase
from .._inference.nulls import Distortion
from .._inference.replication import Replication, progress_bar, run_tasks
from .._input import options
from .pairs import Pair, PairTest, Tested

# Up to these adjusted p-values a pair gets draws of its own, and its stability test.
_WORTH_MORE, _REPORTED = 0.25, 0.10
_PAIRS_PER_TASK, _SLOW_PAIRS_PER_TASK, _SERIES_PER_TASK = 50, 5, 40

# The test, which statistic, the series' column, 0 for y or 1 for x, and its partner's or -1.
Role = tuple[GregoryHansenCase, int, int, int, int]


def adjusted(pairs: Sequence[Pair], method: str) -> Floats:
    """Return the p-values, adjusted among the pairs that could be tested."""
    pvalues = np.array([pair.pvalue for pair in pairs])
    if (tested := ~np.isnan(pvalues)).any():
        pvalues[tested] = multipletests(pvalues[tested], method=method)[1]
    return pvalues


def _each(step: Callable[[Pair], Pair], pairs: Sequence[Pair]) -> list[Pair]:
    done = []
    for pair in pairs:
        try:
            with options.warnings_withheld():
                done.append(step(pair))
        except ValueError as error:
            done.append(Pair(pair.y, pair.x, row={"error": str(error)}))
    return done


def _distortions(
    levels: Floats, seed: int, thorough: bool, task: tuple[bytes, list[Role]]
) -> dict[tuple[bytes, Role], Distortion]:
    span, roles = task
    levels = levels[np.unpackbits(np.frombuffer(span, np.uint8), count=len(levels)) > 0]
    panel, found = Panel(levels, seed, [role[-1] for role in roles]), {}
    for role in roles:
        case, which, column, side, partner = role
        held = (panel, levels[:, column], column, side, partner)
        found[span, role] = distortion(case, which, held, seed, thorough)
    return found


class Screen:
    """The ``pairs``, which each pass improves."""

    def __init__(self, test: PairTest, pairs: list[Pair], replication: Replication) -> None:
        self._test, self.pairs, self._replication = test, pairs, replication
        self._workers = (replication.n_jobs, replication.progress)

    def _apply(
        self, step: Callable[[Pair], Pair], chosen: Floats, size: int = _SLOW_PAIRS_PER_TASK
    ) -> None:
        rows = np.flatnonzero(chosen)
        tasks = [
            [self.pairs[row] for row in rows[at : at + size]] for at in range(0, len(rows), size)
        ]
        done = run_tasks(partial(_each, step), tasks, *self._workers)
        for row, pair in zip(rows, [pair for some in done for pair in some], strict=True):
            self.pairs[row] = pair

    def _calibrate(self, chosen: Floats, own_partner: bool, thorough: bool = False) -> None:
        """Raise each small p-value to what either of its series would give with a stand-in.

        The ``thorough`` pass is slow, so it is kept for pairs that rest on their test with a break.
        """
        columns, absent = self._test.columns, np.full((self._test.time.n_given, 1), np.nan)
        levels = np.hstack([absent if isinstance(c, str) else c.values for c in columns.values()])
        known = np.isfinite(levels)

        def roles(pair: Pair, test: Tested) -> list[tuple[bytes, Role]]:
            span = np.packbits(known[:, pair.y] & known[:, pair.x]).tobytes()
            y, x = (pair.y, pair.x) if own_partner else (-1, -1)
            return [
                (span, (test.case, test.which, *held)) for held in ((pair.y, 0, x), (pair.x, 1, y))
            ]

        doubted = [
            (pair, kind, roles(pair, test))
            for pair in compress(self.pairs, chosen)
            for kind, test in pair.tests.items()
            if test.pvalue <= WORTH_A_BOOTSTRAP
            and (not thorough or (kind and test is pair.strongest))
        ]
        by_span = defaultdict(list)
        for span, role in dict.fromkeys(key for _, _, keys in doubted for key in keys):
            by_span[span].append(role)
        tasks = [
            (span, wanted[at : at + _SERIES_PER_TASK])
            for span, wanted in by_span.items()
            for at in range(0, len(wanted), _SERIES_PER_TASK)
        ]
        measure = partial(_distortions, levels, self._replication.seed, thorough)
        done = run_tasks(measure, tasks, *self._workers)
        found = {key: value for some in done for key, value in some.items()}
        for pair, kind, keys in doubted:
            test = pair.tests[kind]
            statistic = max(found[key].undone(test.statistic) for key in keys)
            if statistic > test.statistic:
                pair.tests[kind] = self._test.judged(test, statistic)

    def _below(self, adjust: str, level: float) -> Floats:
        return adjusted(self.pairs, adjust) <= level

    def run(self, adjust: str) -> list[Pair]:
        """Make every pass, and return the pairs."""
        with progress_bar(self._replication.progress, "screening"):
            self._apply(self._test.first, np.ones(len(self.pairs)), _PAIRS_PER_TASK)
            if self._test.by_series and self._test.fit["pvalue_method"] == "auto":
                # A faulty series pairs with many, and one calibration then serves them all.
                hopeful = compress(self.pairs, self._below(adjust, _WORTH_MORE))
                series = {column for pair in hopeful for column in (pair.y, pair.x)}
                touched = np.array([pair.y in series or pair.x in series for pair in self.pairs])
                self._calibrate(touched, own_partner=False)
                self._calibrate(self._below(adjust, _WORTH_MORE), own_partner=True)
                self._apply(self._test.bootstrapped, self._below(adjust, _WORTH_MORE))
                self._calibrate(self._below(adjust, _REPORTED), own_partner=True, thorough=True)
            if 1 in self._test.kinds:
                self._apply(self._test.checked_for_a_break, self._below(adjust, _REPORTED))
        return self.pairs
