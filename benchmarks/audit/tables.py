"""The audit's two tables, and their verdicts. Crowded worlds are shown, and never judged."""

import numpy as np

from ..study import table
from .intervals import COLUMNS
from .registry import REGISTRY
from .run import TASKS

MOST_FALSE_ALARMS, FEWEST_FINDS, LEAST_COVERAGE = 8.0, 80.0, 91.0
_KINDS = ("ordinary", "crowded")


def _rate(figures: dict, task: str) -> float:
    """Average the statistics of one test; NaN if it has none."""
    rates = [value for name, value in figures.items() if name.startswith(f"{task}: ")]
    return float(np.mean(rates)) if rates else np.nan


def _intervals(figures: dict) -> list[str]:
    return [name for column in COLUMNS for name in figures if name.startswith(column)]


def failures(figures: dict) -> list[str]:
    """Name what is out of bounds in ordinary worlds. A test that never rejects fails on finds."""
    own = figures["ordinary"]
    bad = {
        "false alarms": _rate(own, "null") > MOST_FALSE_ALARMS,
        "finds": _rate(own, "blatant") < FEWEST_FINDS,
        "coverage": any(own[name] < LEAST_COVERAGE for name in _intervals(own)),
        "refusals": own["refused"] > 100 - FEWEST_FINDS,
    }
    return [name for name, failed in bad.items() if failed]


def _rates(figures: dict, prefix: str = "") -> list[str]:
    rates = (_rate(figures, prefix + task) for task in TASKS["tests"])
    return [f"{rate:.0f}" for rate in rates if not np.isnan(rate)]


def _parts(figures: dict) -> list[list[str]]:
    """Give a row to each statistic, where an entry has averaged several."""
    names = [name.removeprefix("null: ") for name in figures if name.startswith("null: ")]
    return [
        [
            f"... {name}",
            *(f"{figures[f'{task}: {name}']:.0f}" for task in TASKS["tests"]),
            *[""] * 4,
        ]
        for name in names
        if len(names) > 1
    ]


def tests(measured: dict[str, dict]) -> str:
    rows = []
    for name, figures in measured.items():
        entry, own = REGISTRY[name], figures["ordinary"]
        theirs = " / ".join(_rates(own, "classical "))
        rows.append(
            [
                entry.title,
                *_rates(own),
                " / ".join(_rates(figures["crowded"])),
                f"{entry.classical[0]} {theirs}" if entry.classical else "",
                f"{own['refused']:.0f} / {own['warned']:.0f}",
                ", ".join(failures(figures)),
            ]
        )
        rows += _parts(own)
    header = ["test", "false alarms", "blatant finds", "modest finds", "crowded", "classical test"]
    return table([*header, "refused / warned", "fails on"], rows)


def _coverage_and_width(figures: dict, name: str) -> list[str]:
    width = figures.get(f"width of {name}")
    return [f"{figures[name]:.1f}" if name in figures else "", f"{width:.2f}" if width else ""]


def intervals(measured: dict[str, dict]) -> str:
    rows = [
        [
            "" if position else REGISTRY[name].title,
            part.replace("coefficients: ", "").replace("s:", ":"),
            *(cell for kind in _KINDS for cell in _coverage_and_width(figures[kind], part)),
            "coverage" * (figures["ordinary"][part] < LEAST_COVERAGE),
        ]
        for name, figures in measured.items()
        for position, part in enumerate(_intervals(figures["ordinary"]))
    ]
    header = ["model", "interval", "coverage", "width", "crowded: coverage", "width", "fails on"]
    return table(header, rows)


RENDER = {"tests": tests, "intervals": intervals}


def each_world(rates: dict[str, dict]) -> str:
    parts = list(dict.fromkeys(part for found in rates.values() for part in found))
    rows = [
        [world, *(f"{found[part]:.3g}" if part in found else "" for part in parts)]
        for world, found in rates.items()
    ]
    return table(["world", *(part.rstrip(": ") for part in parts)], rows)
