"""Audit false alarms, finds, coverage and width, over worlds and options drawn at random."""

import argparse
import json
from pathlib import Path

from ..study import RESULTS
from .registry import REGISTRY, named
from .run import TASKS, audit, parts_of
from .tables import RENDER, each_world


def file_of(part: str) -> Path:
    return Path(__file__).with_name(f"measured_{part}.json")


def stored(part: str) -> dict[str, dict]:
    return json.loads(file_of(part).read_text("utf-8")) if file_of(part).exists() else {}


def _publish(part: str, name: str, figures: dict) -> None:
    every = stored(part) | {name: figures}
    every = {key: every[key] for key in REGISTRY if key in every}
    rounded = json.loads(json.dumps(every), parse_float=lambda text: round(float(text), 2))
    file_of(part).write_text(json.dumps(rounded, indent=1) + "\n", "utf-8")
    text = f"{RENDER[part](rounded)}\n\nFrom `python -m benchmarks.audit --only {part}`.\n"
    (RESULTS / f"audit_{part}.md").write_text(text, "utf-8")


def main(argv: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.audit", description=__doc__)
    known = f"a public name such as BreakKPSS, or any of {', '.join(REGISTRY)}; by default all"
    parser.add_argument("models", nargs="*", help=known)
    parser.add_argument("--only", choices=list(TASKS), help="one of the two tables")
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
        for part in parts_of(REGISTRY[name]):
            is_done = arguments.resume and published and name in stored(part)
            if is_done or arguments.only not in (None, part):
                continue
            figures = audit(REGISTRY[name], part, arguments.seed, arguments.jobs, arguments.scale)
            each = figures.pop("each")
            if arguments.each:
                print(each_world(each), end="\n\n")
            print(RENDER[part]({name: figures}), end="\n\n", flush=True)
            if published:
                _publish(part, name, figures)


if __name__ == "__main__":
    main()
