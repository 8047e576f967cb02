"""Measure each configuration once, and the worst again on fresh draws."""

import warnings
import zlib
from itertools import count

import numpy as np
from joblib import Parallel, delayed

import statsmodels_breaks as smb

from ..study import LEVEL, Study, table
from .entries import ENTRIES

CONFIGURATIONS = 40
FIRST_DRAWS, FRESH_DRAWS = 250, 1000
# Samples in a block share a seed, and so any simulation that does not depend on the data.
_BLOCK = 50
_REPS = 99
_EXCUSES = (smb.InferenceWarning, smb.SerialCorrelationWarning)


def configure(name: str, number: int):
    """Return the first configuration from this seed that the test accepts."""
    for attempt in count():
        rng = np.random.default_rng([zlib.crc32(name.encode()), number, attempt])
        shown, fit = ENTRIES[name](rng)
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                fit(rng, {"reps": 1})
        except ValueError:
            continue
        return shown, fit
    raise AssertionError


def _block(name: str, number: int, block: int) -> list[tuple[bool, bool, bool]]:
    """Return, for each sample, whether it rejects, does so in silence, and was bootstrapped."""
    fit, rows = configure(name, number)[1], []
    rng = np.random.default_rng([zlib.crc32(name.encode()), number, block, 1])
    draws = {"reps": _REPS, "rng": int(rng.integers(2**31)), "progress": False}
    for _ in range(_BLOCK):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            try:
                res = fit(rng, draws)
            except ValueError:
                # A refused sample, as with a negative long-run variance, gives no p-value.
                continue
        rejects, warned = res.pvalue <= LEVEL, any(w.category in _EXCUSES for w in caught)
        rows.append((rejects, rejects and not warned, res.pvalue_method == "bootstrap"))
    return rows


def _measure(study: Study, name: str, numbers, draws: int, skip: int) -> dict[int, np.ndarray]:
    blocks = range(skip, skip + max(int(draws * study.scale) // _BLOCK, 1))
    done = iter(Parallel(study.jobs)(delayed(_block)(name, n, b) for n in numbers for b in blocks))
    return {n: 100 * np.mean([row for _ in blocks for row in next(done)], axis=0) for n in numbers}


def audit(name: str, study: Study) -> str:
    first = _measure(study, name, range(CONFIGURATIONS), FIRST_DRAWS, 0)
    ranked = sorted(first, key=lambda number: -first[number][0])
    worst = [n for rank, n in enumerate(ranked) if rank < 3 or not 2 <= first[n][0] <= 8]
    fresh = _measure(study, name, worst, FRESH_DRAWS, 1000)
    rows = []
    for number in worst:
        options = ", ".join(f"{k}={v}" for k, v in configure(name, number)[0].items())
        rows.append([options, *(f"{x:.1f}" for x in (first[number][0], *fresh[number][:2]))])
    size, _, bootstrapped = np.mean(list(first.values()), axis=0)
    confirmed = [rates[0] for rates in fresh.values()]
    lead = (
        f"{CONFIGURATIONS} configurations: mean size {size:.1f}, highest confirmed "
        f"{max(confirmed):.1f}, {sum(rate < 2 for rate in confirmed)} confirmed below 2, "
        f"{bootstrapped:.1f}% of samples bootstrapped."
    )
    header = ["configuration", "first run", "fresh draws", "of which without a warning"]
    return f"{lead}\n\n{table(header, rows)}"
