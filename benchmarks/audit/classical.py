"""The classical tests, which know of no breaks. Each says whether it rejects at 5%."""

from itertools import combinations

import numpy as np
from statsmodels.stats.multitest import multipletests
from statsmodels.tsa import stattools
from statsmodels.tsa.vector_ar.vecm import coint_johansen

import statsmodels_breaks as smb

from ..monitor import wagner_wied_alarm
from ..study import LEVEL
from .world import Data


def adfuller(data: Data) -> bool:
    return stattools.adfuller(data.y.to_numpy(), regression=data.world.trend)[1] <= LEVEL


def coint(data: Data) -> bool:
    return stattools.coint(data.y.to_numpy(), data.x.to_numpy(), data.world.trend)[1] <= LEVEL


def kpss(data: Data) -> bool:
    """statsmodels' test, or with regressors Shin's: ours with no break and no bootstrap."""
    if data.x is None:
        return stattools.kpss(data.y.to_numpy(), data.world.trend)[1] <= LEVEL
    model = smb.BreakKPSS(data.y, data.x, trend=data.world.trend, n_breaks=0)
    return model.fit(bandwidth="newey-west", pvalue_method="asymptotic").pvalue <= LEVEL


def johansen(data: Data) -> bool:
    found = coint_johansen(data.frame.to_numpy(), int(data.world.trend == "ct"), 1)
    rank = data.world.options.get("rank", 0)
    return found.lr1[rank] > found.cvt[rank, 1]


def wagner_wied(data: Data) -> bool:
    both = np.vstack([data.frame, data.future])
    return not np.isnan(wagner_wied_alarm(both[:, 0], both[:, 1], len(data.frame)))


def coint_on_all_pairs(data: Data) -> list[bool]:
    """Which pairs `coint` finds after Benjamini and Hochberg's adjustment."""
    pairs = combinations(data.frame.to_numpy().T, 2)
    pvalues = [stattools.coint(y, x, data.world.trend, maxlag=4)[1] for y, x in pairs]
    return multipletests(pvalues, LEVEL, "fdr_bh")[0].tolist()
