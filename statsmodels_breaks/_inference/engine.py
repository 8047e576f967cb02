"""The one place that picks a p-value's source, shortens a long sample, draws and caches.

It takes the cheapest source that is valid for the settings and, unless the user has named
one, for the data.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np

from .._core.arrays import Floats
from .case import WILD, Case, Observed, Sampler, Source
from .checks import Finding, extreme_rows
from .nulls import SMALLEST_EXTRAPOLATED, Null, Outcome, Simulated, Tabulated
from .replication import Replication
from .shortening import kept_rows

PVALUE_METHODS = ("auto", "table", "asymptotic", "simulate", "bootstrap")
# Only these look at the data.
CHECKED_METHODS = ("auto", "bootstrap")

# Changing variance and outliers make the Gaussian p-value too small, so above this it stands.
_WORTH_A_BOOTSTRAP = 0.15
_PILOT_REPS = 39
_PILOT_DECIDES = 0.1
# A bootstrap stops if, after each of these numbers of draws, every statistic is so many times as
# far out as the furthest draw. Even with an exponential tail, a later draw would not come near.
_STOPS = ((9, 5.0), (99, 4.0))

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
    statistic: Statistic | None = None,
    wild: Sampler | None = None,
) -> Floats:
    batch = partial(_batch, case, statistic, wild or case.samples)
    return replication.run(batch, case.values_per_draw, "bootstrap" if wild else "simulating")


_shared_run = lru_cache(maxsize=128)(_run)


@dataclass(frozen=True)
class Draws:
    """Statistics under the null, a row for each draw, with their source and the case drawn."""

    values: Floats
    method: str
    case: Any
    planned: int = 0


def draw(
    case: Case,
    replication: Replication,
    source: Source = "simulate",
    observed: Observed | None = None,
    statistic: Statistic | None = None,
    may_stop: bool = False,
) -> Draws:
    """Draw the case's statistics, or else ``statistic(case, samples)``, under its null.

    If it ``may_stop``, a bootstrap ends early where no draw could approach the observed statistics.
    """
    observed, replication = observed or Observed(), replication.or_reps(case.reps(source))
    full = case.null(source)
    points = full.nobs if source == "asymptotic" else case.points(source)
    rows = kept_rows(full.nobs, points, full.marked(extreme_rows(observed.found)))
    short = full if len(rows) == full.nobs else full.at(rows)
    wild = full.wild(observed, short, rows) if source in WILD else None
    if source in WILD and wild is None:
        return draw(case, replication, "simulate", observed, statistic)

    def run(reps: int) -> Floats:
        if wild or statistic or not short.shared:
            values = _run(short, replace(replication, reps=reps), statistic, wild)
        else:
            values = _shared_run(short, replication)
        is_whole = short is full or statistic is not None
        return values if is_whole else full.stretched(values, rows, observed, wild is not None)

    if wild and may_stop and replication.reps > 2 * _STOPS[-1][0]:
        for reps, times in _STOPS:
            pilot = Draws(run(reps), "bootstrap", short, replication.reps)
            laws = zip(_laws(case, pilot), observed.statistics, strict=True)
            if not all(law.is_out_of_reach(value, times) for law, value in laws):
                break
        else:
            return pilot
    return Draws(run(replication.reps), "bootstrap" if wild else source, short)


def _laws(case: Case, drawn: Draws) -> list[Simulated]:
    tails = np.broadcast_to(case.upper_tail, drawn.values.shape[1]).tolist()
    return [
        Simulated(values, tail, drawn.method, drawn.planned)
        for values, tail in zip(drawn.values.T, tails, strict=True)
    ]


def nulls(
    case: Case, observed: Observed, pvalue_method: str, replication: Replication
) -> list[Null]:
    """Return the null distribution of each statistic."""
    source = source_for(case, observed, pvalue_method)
    wanted = source not in WILD and pvalue_method != "simulate"
    stored = case.tables(source == "asymptotic") if wanted else ()
    if stored and all(stored):
        return [law for law in stored if law]
    # A user who has named a number of draws gets them all.
    may_stop = not replication.reps and len(observed.statistics) > 0
    laws = _laws(case, draw(case, replication, source, observed, may_stop=may_stop))
    return [(stored[which] if stored else None) or law for which, law in enumerate(laws)]


def judge(
    case: Case, observed: Observed, pvalue_method: str, replication: Replication
) -> list[Outcome]:
    """Return each observed statistic with its p-value and critical values."""
    laws = nulls(case, observed, pvalue_method, replication)
    return [law.judge(value) for law, value in zip(laws, observed.statistics, strict=True)]


def rough_pvalue(case: Case, data: Floats, reps: int, statistic: float | None = None) -> float:
    """Test ``data`` cheaply, by the first ``statistic``, for a second opinion on a rejection.

    The seed is fixed, so that what is chosen by it depends on the data alone.
    """
    value = case.statistics(data[None])[0, 0] if statistic is None else statistic
    return nulls(case, Observed(data), "table", Replication(reps))[0].judge(value)["pvalue"]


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
    if not doubted or outcome["pvalue"] > _WORTH_A_BOOTSTRAP:
        return outcome
    floor = outcome["pvalue"] if isinstance(null, Tabulated) else SMALLEST_EXTRAPOLATED
    pilot = judge(case, observed, "auto", replace(replication, reps=_PILOT_REPS))[which]
    if pilot["pvalue"] > _PILOT_DECIDES:
        return pilot
    null = nulls(case, observed, "auto", replication)[which]
    outcome = null.judge(statistic)
    if isinstance(null, Simulated) and statistic < np.nanmin(null.draws):
        tail = max(null.extrapolate(statistic, shape()), floor)
        outcome["pvalue"], outcome["pvalue_is_bound"] = min(tail, outcome["pvalue"]), True
    return outcome
