"""Bring the plain data of older saved formats up to date."""

from typing import Any

import numpy as np

Plain = dict[str, Any]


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
