"""The tests of one pair among many, and its row of the table."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np

from .._core.dating import find_dates
from .._inference import engine
from .._inference.case import Observed
from .._inference.gregory_hansen import GregoryHansenCase
from .._input.columns import Columns
from .._input.sample import Sample, combine_columns
from .._input.time import TimeAxis
from .._models.base.access import data_cautions
from .._models.base.data_checks import DataChecks, check_data
from .._models.base.spread import half_lives, spreads, uncorrected_half_lives
from .._models.gregory_hansen.model import BreakCointegrationTest
from .._models.regression.model import BreakRegression

_STABILITY_REPS = 199
_BROKE = 0.05


@dataclass(frozen=True)
class Tested:
    """One test of a pair. Of its ``case``'s statistics, this is number ``which``."""

    statistic: float
    pvalue: float
    extrapolated: bool
    pvalue_method: str
    cautions: str
    dates: list[int]
    case: GregoryHansenCase
    which: int

    def at_least(self, other: "Tested") -> "Tested":
        """Take the other's p-value, if it is larger."""
        source = {
            name: getattr(other, name) for name in ("pvalue", "extrapolated", "pvalue_method")
        }
        return replace(self, **source) if other.pvalue > self.pvalue else self


@dataclass
class Pair:
    """Two columns' positions, their tests by the number of breaks, and the rest of their row."""

    y: int
    x: int
    tests: dict[int, Tested] = field(default_factory=dict)
    row: dict[str, Any] = field(default_factory=dict)

    @property
    def strongest(self) -> Tested:
        """The test with the smallest p-value."""
        return min(self.tests.values(), key=lambda test: test.pvalue)

    @property
    def pvalue(self) -> float:
        """Simes's combination of the tests' p-values; NaN if the pair could not be tested."""
        ordered = sorted(test.pvalue for test in self.tests.values())
        return min((len(ordered) * p / rank for rank, p in enumerate(ordered, 1)), default=np.nan)


@dataclass(frozen=True)
class PairTest:
    """Tests pairs of ``columns``, which are on a common index but do not carry it.

    A column that could not be read is given as the reason. ``kinds`` are the numbers of breaks.
    """

    time: TimeAxis
    columns: dict[int, Columns | str]
    kinds: tuple[int, ...]
    model: dict[str, Any]
    fit: dict[str, Any]
    by_series: bool
    # What was found in each series alone, by its column and its rows.
    _checked: dict[tuple[int, int], DataChecks] = field(default_factory=dict)

    def sample(self, pair: Pair) -> Sample:
        """Return the rows that both series cover."""
        parts = []
        for column in (self.columns[pair.y], self.columns[pair.x]):
            if isinstance(column, str):
                raise ValueError(column)
            parts.append(column)
        return combine_columns(parts, self.time, self.model["missing"], prices=True)

    def _checks_of_each(self, pair: Pair, sample: Sample) -> DataChecks:
        """Check the two series apart, which is done once for all their pairs."""
        found, names = [], [*sample.endog_names, *sample.exog_names]
        for column, name, values in zip((pair.y, pair.x), names, sample.data.T, strict=True):
            if (key := (column, hash(values.tobytes()))) not in self._checked:
                alone = sample.of_series(values, name)
                self._checked[key] = check_data(alone, sample.exog[:, :0], 0, self.model["trim"])
            found += self._checked[key].grave
        return DataChecks([], found, [])

    def _tested(
        self, model: BreakCointegrationTest, fit: dict[str, Any], bootstrap: bool
    ) -> Tested:
        results = model._unfitted(**fit)
        results._test(results.method, screening=True, bootstrap=bootstrap)
        case = results._case_for(results.method)
        return Tested(
            results.statistic,
            results.pvalue,
            results.pvalue_is_bound and results.pvalue < 0.5,
            results.pvalue_method,
            " ".join(one.for_callers_of().text for one in data_cautions(results)),
            results._dates,
            case,
            case.names.index(results.method),
        )

    def _relation(
        self, model: BreakCointegrationTest, case: GregoryHansenCase, roughly: bool = False
    ) -> dict[str, Any]:
        """Describe the relation by least squares, with as many breaks as the model has."""
        sample, static, design, count = model._sample, model._static, case.design, case.n_breaks
        dates = find_dates(static, case.date_range, 1) if count else np.zeros(0, dtype=int)
        matrix, endog = static.matrix(dates)[0], sample.endog[:, 0]
        at = " at the least-squares date" * count
        sample.check_regression(matrix, model._names(count), sample.endog, at)
        units = np.abs(matrix).max(axis=0)
        params = np.linalg.lstsq(matrix / units, endog, rcond=1e-15)[0] / units
        fitted = spreads(sample, design.trend, None, dates.tolist())
        lives = half_lives([one and one.on_shared_draws() for one in fitted] if roughly else fitted)
        if not self.by_series:
            older = uncorrected_half_lives(endog - matrix @ params, dates.tolist())
            lives = [
                (life, lower, upper) for life, (_, lower, upper) in zip(older, lives, strict=True)
            ]
        slope = params[design.n_terms - 1]
        return {
            "break_date": sample.index[dates[0] - 1] if count else None,
            "slope_before": slope,
            "slope_after": slope + params[-1] * (count and design.shift == "regime"),
            "half_life_before": lives[0][0],
            "half_life_after": lives[-1][0],
            "half_life_lower": lives[-1][1],
            "half_life_upper": lives[-1][2],
            "nobs_after": sample.nobs - dates.sum(),
        }

    def first(self, pair: Pair) -> Pair:
        """Test a pair and describe it. By series, its p-values are still the Gaussian ones."""
        sample, tests = self.sample(pair), {}
        is_quick = self.by_series and self.fit["pvalue_method"] == "auto"
        fit = self.fit | {"pvalue_method": "table"} if is_quick else self.fit
        for n_breaks in self.kinds:
            model = BreakCointegrationTest(sample, n_breaks=n_breaks, **self.model)
            if is_quick:
                model._checks = self._checks_of_each(pair, sample)
            tests[n_breaks] = last = self._tested(model, fit, not self.by_series)
        is_hopeless = is_quick and min(t.pvalue for t in tests.values()) > engine.WORTH_A_BOOTSTRAP
        row = self._relation(model, last.case, is_hopeless) | {
            "statistic_date": sample.index[last.dates[0] - 1] if last.dates else None,
            "start": sample.index[0],
            "end": sample.index[-1],
            "nobs": sample.nobs,
        }
        return Pair(pair.y, pair.x, tests, row)

    def judged(self, test: Tested, statistic: float) -> Tested:
        """Return the test with the Gaussian p-value of another ``statistic``, if it is larger."""
        case, shape = test.case, partial(test.case.nearest_table, "adf", test.case.nobs)
        observed = Observed(statistics=[statistic] * len(case.names))
        outcome = engine.screen(case, observed, "table", self.fit["replication"], test.which, shape)
        beyond = outcome["pvalue_is_bound"] and outcome["pvalue"] < 0.5
        return test.at_least(
            replace(test, pvalue=outcome["pvalue"], extrapolated=beyond, pvalue_method="series")
        )

    def bootstrapped(self, pair: Pair) -> Pair:
        """Let the pair's own bootstrap raise its p-values, where the checks call for one."""
        sample, tests = self.sample(pair), {}
        for n_breaks, test in pair.tests.items():
            model = BreakCointegrationTest(sample, n_breaks=n_breaks, **self.model)
            checked = self._tested(model, self.fit, True)
            tests[n_breaks] = replace(test.at_least(checked), cautions=checked.cautions)
        return replace(pair, tests=tests)

    def checked_for_a_break(self, pair: Pair) -> Pair:
        """Test the relation's stability; if both kinds were tried and it holds, show no break."""
        sample, draws = self.sample(pair), self.fit["replication"].or_reps(_STABILITY_REPS)
        try:
            relation = BreakRegression(sample, **self.model).fit("ols")
            pvalue = relation.stability_test(**draws.keywords("auto")).pvalue
        except ValueError:
            # The sample is too short to tell.
            return pair
        row = pair.row | {"stability_pvalue": pvalue, "broke": pvalue <= _BROKE}
        if pvalue > _BROKE and len(self.kinds) > 1:
            model = BreakCointegrationTest(sample, n_breaks=0, **self.model)
            row |= self._relation(model, pair.tests[0].case)
        return replace(pair, row=row)
