"""The one place that picks where a p-value comes from.

A test describes its null in a `Sources`. `choose` takes the cheapest source that is valid
for the settings and, unless the user has named one, for the data.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from .checks import Finding
from .nulls import Null
from .replication import Replication

PVALUE_METHODS = ("auto", "table", "asymptotic", "simulate", "bootstrap")
# Only these look at the data.
CHECKED_METHODS = ("auto", "bootstrap")
BOOTSTRAP_REPS = 999


class Sources(ABC):
    """The ways to a test's null distribution. Each returns one for every statistic."""

    simulated_reps = limit_reps = 4999
    # A bootstrap that the user did not ask for is kept short.
    automatic_reps = 399

    @abstractmethod
    def findings(self) -> list[Finding]:
        """Return what in the data speaks against the Gaussian null."""

    def stored(self) -> Sequence[Null] | None:
        """Return the exact law or table, only for settings where the audit shows that it holds."""
        return None

    def limit(self, replication: Replication) -> Sequence[Null]:
        """Return the limit, whatever the lags and the kernel."""
        raise ValueError(
            "This test has no asymptotic p-value for these settings. Use pvalue_method='auto'."
        )

    def simulated(self, replication: Replication) -> Sequence[Null]:
        """Simulate the statistic, with the user's settings, under the Gaussian null."""
        raise NotImplementedError

    @abstractmethod
    def bootstrapped(self, replication: Replication, automatic: bool) -> Sequence[Null]:
        """Run the wild bootstrap; an ``automatic`` one shortens a long sample further."""

    def gaussian_holds(self) -> bool:
        """Return whether the Gaussian null serves clean data. If not, "auto" bootstraps."""
        return True


def findings(sources: Sources, pvalue_method: str) -> list[Finding]:
    """Check the data, if ``pvalue_method`` does."""
    return sources.findings() if pvalue_method in CHECKED_METHODS else []


def choose(
    sources: Sources, pvalue_method: str, replication: Replication, found: Sequence[Finding]
) -> Sequence[Null]:
    """Return the null distributions, given what `findings` has ``found``."""
    if pvalue_method == "bootstrap":
        return sources.bootstrapped(replication.or_reps(BOOTSTRAP_REPS), automatic=False)
    if pvalue_method == "auto" and (found or not sources.gaussian_holds()):
        return sources.bootstrapped(replication.or_reps(sources.automatic_reps), automatic=True)
    if pvalue_method == "asymptotic":
        return sources.limit(replication.or_reps(sources.limit_reps))
    replication = replication.or_reps(sources.simulated_reps)
    stored = None if pvalue_method == "simulate" else sources.stored()
    return stored or sources.simulated(replication)
