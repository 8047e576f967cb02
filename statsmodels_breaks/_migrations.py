"""Bring the plain data of older saved formats up to date."""

import re
from typing import Any

import numpy as np

Plain = dict[str, Any]

# The sentences that formats 1 to 4 stored in place of records, by their kind.
_SUBJECT = r"(?:the changes in )?(?P<subject>.+?)"
_SENTENCES = {
    "variance": rf"The standard deviation of {_SUBJECT} (?P<verb>rises|falls) by a factor of "
    r"(?P<size>\S+) after (?P<date>.+)\.",
    "clusters": rf"Volatility comes in clusters in {_SUBJECT}\.",
    "outliers": r"(?P<brief>(?P<subject>.+?) has (?:a jump|outliers) at .+?), with \d+% of the sum "
    r"of squares of .+?\.(?: (?P<remedy>They drive the fit\..*))?",
    "persistence": r"The residuals (are persistent|alternate), .*",
    "flat": r"(?P<subject>.+) stands still from [^%]+",
}


def _time(index: Plain, counted: Any = None) -> Plain:
    return {"labels": index, "column": None, "latest": 0, "left_out": [], "counted": counted}


def _model(class_name: str, plain: Plain) -> Plain:
    sample = {**plain["sample"], "dummy_columns": []}
    # The estimates rest on the periods as they were counted then, whatever the calendar says.
    periods = sample.pop("periods")
    counted = np.arange(len(sample["endog"])) if periods is None else periods
    sample["time"] = _time(sample.pop("index"), counted)
    formula = plain["formula"] and {
        **plain["formula"],
        "categories": {},
        "dropped": [],
        "fitted": None,
    }
    settings: dict[str, Plain] = {
        "ExtendedECM": {"seasonal": None, "gaps": ()},
        "VarianceBreakOLS": {"gaps": ()},
    }
    return {
        "sample": sample,
        "formula": formula,
        "settings": settings.get(class_name, {}) | plain["settings"],
    }


def _results(plain: Plain) -> Plain:
    # Tests that were left for later keep their source: "auto" did not look at the data.
    if plain["state"].get("pvalue_method") != "auto":
        return plain
    return {**plain, "state": {**plain["state"], "pvalue_method": "table"}}


def from_format_1(class_name: str, plain: Plain) -> Plain:
    """Return format 2 of a model or a result."""
    if "sample" in plain:
        return _model(class_name, plain)
    if class_name == "ResultTuple":
        layout = ["statistic", "pvalue", "lags", "nobs", "critical_values", "icbest"]
        if (count := len(plain["items"])) < 5:
            layout = [*layout[: count - 1], "critical_values"]
        fields = dict(zip(layout, plain["items"], strict=False))
        return {"results": plain["results"], "layout": list(fields), "fields": fields}
    if class_name == "BreakDateSet":
        return {**plain, "time": _time(plain["index"])}
    return _results(plain) if "state" in plain else plain


def from_format_2(class_name: str, plain: Plain) -> Plain:
    """Return format 3. A `BreakECM` fit without a joined trend's step keeps its own equation."""
    plain = {**plain, "older_rules": True} if "state" in plain else plain
    if class_name == "CointegrationMonitor":
        return {**plain, "settings": {**plain["settings"], "seasonal": None}}
    if class_name != "BreakECMResults":
        return plain
    state, names = plain["state"], plain["state"]["estimate"]["names"]
    if "trend:break1" not in names or "const:break1" in names:
        return plain
    caution = (
        "This fit was saved by a release whose equation lacked the step that a kink leaves in "
        "the differences, so the test may reject far too often. Fit the model again."
    )
    return {
        **plain,
        "state": {**state, "stepless": True, "cautions": [*state["cautions"], caution]},
    }


def _caution(text: str) -> Plain:
    for kind, pattern in _SENTENCES.items():
        if match := re.fullmatch(pattern, text):
            parts = {"subject": "", "brief": "", "remedy": ""} | match.groupdict("")
            if kind == "variance":
                parts["brief"] = "{verb} {size}-fold after {date} in {subject}".format(**parts)
            found = text.removesuffix(parts["remedy"]).rstrip()
            return parts | {"found": found, "kind": kind, "needs_action": bool(parts["remedy"])}
    return {"found": text, "kind": re.sub(r" \(?[-\d.:]*\d", "", text)}


def _grounds(reason: str) -> Plain:
    """Return what a report's brief form needs of its reason."""
    doubted = []
    if match := re.match(r"The differences of (.+) do not look stationary", reason):
        doubted = [f"ADF, D.{match[1]}", f"With a break, D.{match[1]}"]
    elif match := re.match(r"(.+) looks stationary", reason):
        doubted = [f"ADF, {match[1]}", f"With a break, {match[1]}"]
    finding, _, rest = reason.partition(" MAIC lags. ")
    gist = f"The joint test finds a relation. {rest}" if rest else finding
    if reason.startswith("Together"):
        is_open = reason.endswith("so the sample cannot tell.")
        gist = "But the sample cannot tell: neither null is rejected." * is_open
    return {"gist": gist, "doubted": doubted}


def from_format_4(class_name: str, plain: Plain) -> Plain:
    """Return format 5, which has records where the earlier ones had only sentences."""
    if class_name == "CointegrationReport":
        return {**plain, "extras": plain.get("extras", {}) | _grounds(plain["reason"])}
    if "sample" in plain:
        gaps = [note for note in plain["sample"]["notes"] if "dropped" in note or "skips" in note]
        return {**plain, "sample": {**plain["sample"], "gap_notes": gaps}}
    if "cautions" not in plain.get("state", ()):
        return plain
    cautions = [_caution(text) for text in plain["state"]["cautions"]]
    return {**plain, "state": {**plain["state"], "cautions": cautions}}
