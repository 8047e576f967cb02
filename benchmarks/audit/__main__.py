"""Audit false alarms, finds and coverage, over worlds and options drawn at random."""

import argparse
import json
from pathlib import Path

from ..study import RESULTS
from .registry import REGISTRY, named
from .run import audit
from .tables import each_world, overview, worst_worlds

MEASURED = Path(__file__).with_name("measured.json")


def _stored() -> dict[str, dict]:
    return json.loads(MEASURED.read_text("utf-8")) if MEASURED.exists() else {}


def _publish(name: str, figures: dict) -> None:
    stored = _stored() | {name: figures}
    stored = {key: stored[key] for key in REGISTRY if key in stored}
    rounded = json.loads(json.dumps(stored), parse_float=lambda text: round(float(text), 2))
    MEASURED.write_text(json.dumps(rounded, indent=1) + "\n", "utf-8")
    for file, render in (("audit", overview), ("audit_worst", worst_worlds)):
        text = f"{render(rounded)}\n\nFrom `python -m benchmarks.audit`.\n"
        (RESULTS / f"{file}.md").write_text(text, "utf-8")


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description=__doc__)
    known = f"a public name such as BreakKPSS, or any of {', '.join(REGISTRY)}; by default all"
    parser.add_argument("models", nargs="*", help=known)
    parser.add_argument("--seed", type=int, default=0, help="other worlds; only 0 is published")
    parser.add_argument("--scale", type=float, default=1.0, help="share of the samples; only 1 is")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--resume", action="store_true", help="skip models already published")
    parser.add_argument("--each", action="store_true", help="print every world's figures too")
    arguments = parser.parse_args(argv)
    if unknown := [name for name in arguments.models if not named(name)]:
        parser.error(f"no model {unknown[0]}; give {known}")
    if arguments.seed < 0 or arguments.scale <= 0:
        parser.error("--seed may not be negative, and --scale must be positive")
    published = (arguments.seed, arguments.scale) == (0, 1)
    for name in [key for model in arguments.models for key in named(model)] or REGISTRY:
        if arguments.resume and published and name in _stored():
            continue
        measured = {name: audit(REGISTRY[name], arguments.seed, arguments.jobs, arguments.scale)}
        each = measured[name].pop("each")
        if arguments.each:
            print(each_world(each), end="\n\n")
        print(f"{overview(measured)}\n\n{worst_worlds(measured)}\n", flush=True)
        if published:
            _publish(name, measured[name])


if __name__ == "__main__":
    main()
