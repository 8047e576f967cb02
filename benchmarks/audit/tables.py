"""The audit's table, its verdicts, and its worst worlds."""

from ..study import table
from .intervals import COLUMNS
from .registry import REGISTRY

MOST_FALSE_ALARMS, FEWEST_FINDS, LEAST_COVERAGE = 8.0, 80.0, 90.0
_TITLES = {"null": "false alarms", "blatant": "blatant finds"} | {c: c for c in COLUMNS}


def failures(figures: dict) -> list[str]:
    """Name the figures whose mean is out of bounds. A test that never rejects fails on finds."""
    bad = {
        "false alarms": "null" in figures and figures["null"]["mean"] > MOST_FALSE_ALARMS,
        "finds": "blatant" in figures and figures["blatant"]["mean"] < FEWEST_FINDS,
        "coverage": any(figures[c]["mean"] < LEAST_COVERAGE for c in COLUMNS if c in figures),
        "refusals": figures["refused"] > 100 - FEWEST_FINDS,
    }
    return [name for name, failed in bad.items() if failed]


def _cell(figure: dict | None) -> str:
    if figure is None:
        return ""
    return f"{figure['mean']:.0f}" + (f" ({figure['worst']:.0f})" if "worst" in figure else "")


def overview(measured: dict[str, dict]) -> str:
    rows, tasks = [], ("null", "blatant", "modest")
    for name, figures in measured.items():
        entry, theirs = REGISTRY[name], (_cell(figures.get(f"classical {t}")) for t in tasks)
        rows.append(
            [
                entry.title,
                *(_cell(figures.get(task)) for task in tasks),
                f"{entry.classical[0]} {' / '.join(theirs)}" if entry.classical else "",
                *(_cell(figures.get(column)) for column in COLUMNS),
                f"{figures['refused']:.0f} / {figures['warned']:.0f}",
                ", ".join(failures(figures)),
            ]
        )
    header = ["model", "false alarms", "finds, blatant", "finds, modest", "classical test"]
    return table([*header, *COLUMNS, "refused / warned", "fails on"], rows)


def worst_worlds(measured: dict[str, dict]) -> str:
    rows = [
        [
            REGISTRY[name].title,
            ", ".join(filter(None, [title, figures[key]["part"]])),
            f"{figures[key]['worst']:.0f}",
            figures[key]["world"],
        ]
        for name, figures in measured.items()
        for key, title in _TITLES.items()
        if key in figures
    ]
    return table(["model", "figure", "per cent", "world"], rows)


def each_world(rates: dict[str, dict]) -> str:
    parts = list(dict.fromkeys(part for found in rates.values() for part in found))
    rows = [
        [world, *(f"{found[part]:.0f}" if part in found else "" for part in parts)]
        for world, found in rates.items()
    ]
    return table(["world", *(part.rstrip(": ") for part in parts)], rows)
