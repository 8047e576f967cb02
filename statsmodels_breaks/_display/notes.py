"""Turn a result's cautions into few notes: one sentence for each cause.

Saved results hold their cautions as text, so these are read back from what `cautions` wrote.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from inspect import signature
from typing import Any

_SUBJECT = r"(?:the changes in )?(?P<subject>.+?)"
_VARIANCE = re.compile(
    rf"The standard deviation of {_SUBJECT} (?P<verb>rises|falls) by a factor of (?P<size>\S+) "
    r"after (?P<date>.+)\."
)
_CLUSTERS = re.compile(rf"Volatility comes in clusters in {_SUBJECT}\.")
_EXTREME = re.compile(
    r"(?P<what>(?P<name>.+?) has (?:a jump|outliers) at .+?), with \d+% of the sum of squares of "
    r".+?\.(?P<remedy> They drive the fit\..*)?"
)
_MILD = re.compile(r"The residuals (are persistent|alternate), |.+ stands still from [^%]+$")
_MOST_NAMED = 3


def _listed(parts: Sequence[str]) -> str:
    if len(parts) > _MOST_NAMED + 1:
        parts = [*parts[:_MOST_NAMED], f"likewise in {len(parts) - _MOST_NAMED} more"]
    return " and ".join(parts) if len(parts) < 3 else f"{', '.join(parts[:-1])}, and {parts[-1]}"


def _volatility(found: Sequence[re.Match[str]]) -> list[str]:
    if len(found) < 2:
        return [match[0] for match in found]
    # A dated change says more of a series than its clusters do.
    dated = {m["subject"]: m for m in reversed(found) if m.re is _VARIANCE}
    parts = [
        f"{m['verb']} {m['size']}-fold after {m['date']} in {s}" for s, m in reversed(dated.items())
    ]
    clustered = list(dict.fromkeys(m["subject"] for m in found if m["subject"] not in dated))
    parts += [f"clusters in {', '.join(clustered)}"] * bool(clustered)
    return [f"The volatility {_listed(parts)}."]


def _extremes(found: Sequence[re.Match[str]]) -> list[str]:
    found = sorted(found, key=lambda match: not match["remedy"])
    if not found:
        return []
    first = {match["name"]: match["what"] for match in reversed(found)}
    text = f"{_listed(list(reversed(first.values())))}.{found[0]['remedy'] or ''}"
    return ["Caution: " * bool(found[0]["remedy"]) + (text if len(first) > 1 else found[0][0])]


def as_notes(cautions: Iterable[str]) -> list[str]:
    """Return the notes. Those that call for action begin with "Caution", and come first."""
    volatile, extreme = [], []
    others: dict[str, str] = {}
    for text in cautions:
        if match := _VARIANCE.fullmatch(text) or _CLUSTERS.fullmatch(text):
            volatile.append(match)
        elif match := _EXTREME.fullmatch(text):
            extreme.append(match)
        else:
            # Several tests may say the same with other numbers.
            key = re.sub(r" \(?[-\d.:]*\d", "", text)
            others[key] = others.get(key) or "Caution: " * (not _MILD.match(text)) + text
    notes = [*_extremes(extreme), *_volatility(volatile), *others.values()]
    return sorted(notes, key=lambda note: not note.startswith("Caution"))


def for_callers_of(text: str, *calls: Callable[..., Any]) -> str:
    """Drop the advice, a sentence or its last clause, that names an option which no call takes."""
    if "=" not in text:
        return text
    taken = {name for call in calls for name in signature(call).parameters}

    def kept(advice: re.Match[str]) -> str:
        return advice[0] if advice["option"] in taken else ""

    text = re.sub(r", or pass [^.]*?\b(?P<option>\w+)=(?=\.$)", kept, text)
    return re.sub(r" Use (?P<option>\w+)='\w+'\.$", kept, text)
