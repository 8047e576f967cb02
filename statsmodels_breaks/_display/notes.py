"""A caution as a record, and a result's cautions as few notes: one sentence for each cause."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from inspect import signature
from typing import Any

_MOST_NAMED = 3


class Advised(str):
    """A finding and then advice on what to call next, which a table for a paper leaves out."""

    found: str

    def __new__(cls, found: str, advice: str = "") -> "Advised":
        note = super().__new__(cls, f"{found} {advice}".strip())
        note.found = found
        return note


def for_a_paper(note: str) -> str:
    """Return a note without its advice."""
    return note.found if isinstance(note, Advised) else note


@dataclass(frozen=True)
class Caution:
    """What was ``found``, of which ``kind``, in which ``subject``, and any ``remedy``.

    ``brief`` is the finding as one of a list. The ``plain_remedy`` is for a caller who cannot pass
    covariates. One that ``needs_action`` is printed as a caution, and the others as notes.
    """

    found: str
    kind: str = ""
    subject: str = ""
    brief: str = ""
    remedy: str = ""
    plain_remedy: str = ""
    needs_action: bool = True

    @property
    def text(self) -> str:
        """The finding, and then the remedy."""
        return f"{self.found} {self.remedy}".rstrip()

    @property
    def note(self) -> str:
        """The text as a summary prints it."""
        return Advised("Caution: " * self.needs_action + self.found, self.remedy)

    def for_callers_of(self, *calls: Callable[..., Any]) -> "Caution":
        """Give the remedy that a caller of one of the ``calls`` can follow."""
        if not self.plain_remedy or any("covariates" in signature(c).parameters for c in calls):
            return self
        return replace(self, remedy=self.plain_remedy)


def _listed(parts: Sequence[str]) -> str:
    if len(parts) > _MOST_NAMED + 1:
        parts = [*parts[:_MOST_NAMED], f"likewise in {len(parts) - _MOST_NAMED} more"]
    return " and ".join(parts) if len(parts) < 3 else f"{', '.join(parts[:-1])}, and {parts[-1]}"


def _first_of_each(found: Iterable[Caution]) -> dict[str, str]:
    briefs: dict[str, str] = {}
    for one in found:
        briefs.setdefault(one.subject, one.brief)
    return briefs


def _volatility(found: list[Caution]) -> list[Caution]:
    if len(found) < 2:
        return found
    # A dated change says more of a series than its clusters do.
    dated = _first_of_each(one for one in found if one.kind == "variance")
    clustered = [subject for subject in _first_of_each(found) if subject not in dated]
    parts = [*dated.values(), *[f"clusters in {', '.join(clustered)}"] * bool(clustered)]
    return [Caution(f"The volatility {_listed(parts)}.", "variance", needs_action=False)]


def _extremes(found: list[Caution]) -> list[Caution]:
    found = sorted(found, key=lambda one: not one.needs_action)
    briefs = list(_first_of_each(found).values())
    return [replace(found[0], found=f"{_listed(briefs)}.")] if len(briefs) > 1 else found[:1]


def merged(cautions: Iterable[Caution]) -> list[Caution]:
    """Return one caution for each cause, those that need action first."""
    volatile, extreme = [], []
    others: dict[tuple[str, str], Caution] = {}
    for one in cautions:
        if one.kind in ("variance", "clusters"):
            volatile.append(one)
        elif one.kind in ("outliers", "jumps"):
            extreme.append(one)
        else:
            # Several tests may say the same with other numbers.
            others.setdefault((one.kind or one.found, one.subject), one)
    every = [*_extremes(extreme), *_volatility(volatile), *others.values()]
    return sorted(every, key=lambda one: not one.needs_action)


def as_notes(cautions: Iterable[Caution]) -> list[str]:
    """Write the `merged` cautions."""
    return [one.note for one in merged(cautions)]
