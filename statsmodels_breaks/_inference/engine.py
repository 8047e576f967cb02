"""The one place that picks a p-value's source, shortens a long sample, draws and caches.

It takes the cheapest source that is valid for the settings and, unless the user has named
one, for the data.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .._core.arrays import Floats
from .case import WILD, Case, Observed, Sampler, Source
from .checks import Finding, extreme_rows
from .nulls import Distortion, Null, Outcome, Simulated, Tabulated, could_cross
from .replication import Replication, progress_bar
from .shortening import kept_rows

PVALUE_METHODS = ("auto", "table", "asymptotic", "simulate", "bootstrap")
# Only these look at the data.
CHECKED_METHODS = ("auto", "bootstrap")

# Changing variance and outliers make the Gaussian p-value too small, so above this it stands.
WORTH_A_BOOTSTRAP = 0.15
# The p-value's level is settled by a binomial test at this risk (Davidson and MacKinnon 2000).
LEVEL, RISK = 0.05, 0.001

Statistic = Callable[[Any, Any], Floats]


def findings(case: Case, data: Any, pvalue_method: str) -> list[Finding]:
    """Check the data, if ``pvalue_method`` does."""
    return case.check(data) if pvalue_method in CHECKED_METHODS else []


def source_for(case: Case, observed: Observed, pvalue_method: str) -> Source:
    """Return where any draws come from."""
    if pvalue_method == "auto" and (observed.found or not case.gaussian_holds):
        return "automatic"
    named: dict[str, Source] = {"bootstrap": "bootstrap", "asymptotic": "asymptotic"}
    return named.get(pvalue_method, "simulate")


def _batch(
    case: Case, statistic: Statistic | None, sampler: Sampler, rng: np.random.Generator, size: int
) -> Floats:
    samples = sampler(rng, size)
    return statistic(case, samples) if statistic else case.statistics(samples)


def _run(
    case: Case,
    replication: Replication,
    stage: int,
    statistic: Statistic | None = None,
    wild: Sampler | None = None,
) -> Floats:
    batch = partial(_batch, case, statistic, wild or case.samples)
    return replication.run(
        batch, case.values_per_draw, "bootstrap" if wild else "simulating", stage
    )


_shared_run = lru_cache(maxsize=256)(_run)


@dataclass(frozen=True)
class Draws:
    """Statistics under the null, a row for each draw, with their source and the case drawn."""

    values: Floats
    method: str
    case: Any


def _totals(usual: int) -> list[int]:
    """Return those of 99, 199, 399, ... draws that are within four times the ``usual`` number."""
    return [n - 1 for n in (100 * 2**k for k in range(12)) if usual / 4 <= n <= 4 * (usual + 1)]


def draw(
    case: Case,
    replication: Replication,
    source: Source = "simulate",
    observed: Observed | None = None,
    statistic: Statistic | None = None,
    pvalues: Callable[[Floats], Sequence[float]] | None = None,
) -> Draws:
    """Draw the case's statistics, or else ``statistic(case, samples)``, under its null.

    Given the ``pvalues`` that some draws imply, and no number of draws, it doubles them until each
    is clearly on one side of the level.
    """
    observed, full = observed or Observed(), case.null(source)
    points = full.nobs if source == "asymptotic" else case.points(source)
    if source in WILD:
        points = max([points, *(finding.rows_needed for finding in observed.found)])
    rows = kept_rows(full.nobs, points, full.marked(extreme_rows(observed.found)))
    short = full if len(rows) == full.nobs else full.at(rows)
    wild = full.wild(observed, short, rows) if source in WILD else None
    if source in WILD and wild is None:
        return draw(case, replication, "simulate", observed, statistic, pvalues)

    def run(reps: int, stage: int) -> Floats:
        some = replace(replication, reps=reps)
        if wild or statistic or not short.shared:
            values = _run(short, some, stage, statistic, wild)
        else:
            values = _shared_run(short, some, stage)
        is_whole = short is full or statistic is not None
        return values if is_whole else full.stretched(values, rows, observed, wild is not None)

    method = "bootstrap" if wild else source
    if replication.reps or pvalues is None:
        return Draws(run(replication.reps or case.reps(source), 0), method, short)
    first, *later = _totals(case.reps(source))
    with progress_bar(replication.progress, "bootstrap" if wild else "simulating"):
        values = run(first, 0)
        for stage, total in enumerate(later, 1):
            if not any(could_cross(p, len(values), LEVEL, RISK) for p in pvalues(values)):
                break
            values = np.vstack([values, run(total - len(values), stage)])
    return Draws(values, method, short)


def _laws(case: Case, values: Floats, method: str = "simulate") -> list[Simulated]:
    tails = np.broadcast_to(case.upper_tail, values.shape[1]).tolist()
    return [Simulated(own, tail, method) for own, tail in zip(values.T, tails, strict=True)]


def _pvalues(case: Case, observed: Observed, values: Floats) -> list[float]:
    pairs = zip(_laws(case, values), observed.statistics, strict=True)
    return [law.judge(statistic)["pvalue"] for law, statistic in pairs]


def nulls(
    case: Case, observed: Observed, pvalue_method: str, replication: Replication
) -> list[Null]:
    """Return the null distribution of each statistic."""
    source = source_for(case, observed, pvalue_method)
    wanted = source not in WILD and pvalue_method != "simulate"
    stored = case.tables(source == "asymptotic") if wanted else ()
    if stored and all(stored):
        return [law for law in stored if law]
    # Whoever names a simulation wants the law, for its critical values too.
    is_staged = pvalue_method not in ("simulate", "asymptotic") and len(observed.statistics)
    pvalues = partial(_pvalues, case, observed) if is_staged else None
    drawn = draw(case, replication, source, observed, pvalues=pvalues)
    laws = _laws(case, drawn.values, drawn.method)
    return [(stored[which] if stored else None) or law for which, law in enumerate(laws)]


def judge(
    case: Case, observed: Observed, pvalue_method: str, replication: Replication
) -> list[Outcome]:
    """Return each observed statistic with its p-value and critical values."""
    laws = nulls(case, observed, pvalue_method, replication)
    return [law.judge(value) for law, value in zip(laws, observed.statistics, strict=True)]


def screen(
    case: Case,
    observed: Observed,
    pvalue_method: str,
    replication: Replication,
    which: int,
    shape: Callable[[], Tabulated],
) -> Outcome:
    """Judge statistic ``which`` as one of many: cheaply if weak, and else far into the tail.

    If ``pvalue_is_bound`` and it is small, it is extrapolated; beyond a bootstrap's draws, from a
    table of about its ``shape``.
    """
    statistic, doubted = observed.statistics[which], pvalue_method == "auto" and observed.found
    first = replace(observed, found=()) if doubted else observed
    null = nulls(case, first, pvalue_method, replication)[which]
    outcome = null.judge(statistic)
    if isinstance(null, Tabulated) and outcome["pvalue_is_bound"] and outcome["pvalue"] < 0.5:
        outcome["pvalue"] = null.extrapolate(statistic)
    if not doubted or outcome["pvalue"] > WORTH_A_BOOTSTRAP:
        return outcome
    drawn = judge(case, observed, "auto", replication)[which]
    draws = drawn["null_distribution"]
    if draws is not None and statistic < np.nanmin(draws):
        table = null if isinstance(null, Tabulated) else shape()
        tail = table.extrapolate(Distortion.of(draws, table.evenly_spread).undone(statistic))
        drawn["pvalue"], drawn["pvalue_is_bound"] = min(tail, drawn["pvalue"]), True
    return drawn
