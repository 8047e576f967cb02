"""Bring the plain data of older saved formats up to date."""

from typing import Any

Plain = dict[str, Any]


def _model(class_name: str, plain: Plain) -> Plain:
    sample = {**plain["sample"], "dummy_columns": []}
    formula = plain["formula"] and {**plain["formula"], "categories": {}}
    settings = {"seasonal": None} if class_name == "ExtendedECM" else {}
    return {"sample": sample, "formula": formula, "settings": settings | plain["settings"]}


def _results(class_name: str, plain: Plain) -> Plain:
    state = {"cautions": [], **plain["state"]}
    if class_name == "VarianceTestResults":
        state["subject"] = "the error"
    if class_name == "CommonTrendsResults":
        state |= {"combinations": None, "dates_by_trends": {}}
    # Tests that were left for later keep their source: "auto" did not look at the data.
    if state.get("pvalue_method") == "auto":
        state["pvalue_method"] = "table"
    return {**plain, "state": state}


def from_format_1(class_name: str, plain: Plain) -> Plain:
    """Return format 2 of a model or a result."""
    if "sample" in plain:
        return _model(class_name, plain)
    return _results(class_name, plain) if "state" in plain else plain
