"""The released names stay, and the floors keep to themselves."""

import ast
from functools import reduce
from inspect import Parameter, signature
from pathlib import Path

import pytest

import statsmodels_breaks as smb

PACKAGE = Path(smb.__file__).parent
# Written from each release, and only ever added to.
RELEASED = (Path(__file__).parent / "saved" / "released_names.txt").read_text().splitlines()
FLOORS = ["_core", "_inference", "_input", "_display", "_models"]


def test_every_released_name_and_argument_is_there():
    for line in RELEASED:
        name, _, arguments = line.rstrip(")").partition("(")
        found = reduce(getattr, name.split("."), smb)
        if not arguments:
            continue
        parameters = {k: p for k, p in signature(found).parameters.items() if k != "self"}
        positional, _, keywords = (
            part.replace(",", " ").split() for part in arguments.partition("*")
        )
        by_position = [
            k for k, p in parameters.items() if p.kind is Parameter.POSITIONAL_OR_KEYWORD
        ]
        assert by_position[: len(positional)] == positional, line
        assert set(keywords) <= parameters.keys(), line
    assert len(RELEASED) > 300


@pytest.mark.parametrize("floor", FLOORS)
def test_imports_point_downwards(floor):
    above = {*FLOORS[FLOORS.index(floor) + 1 :], "_report", "_screening", "_twins", "_unit_root"}
    for file in (PACKAGE / floor).rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level:
                assert (node.module or "").split(".")[0] not in above, file


def test_the_functions_use_no_private_attribute_of_a_model():
    for file in (
        *PACKAGE.glob("[a-z]*.py"),
        *PACKAGE.glob("_report/*.py"),
        *PACKAGE.glob("_unit_root/*.py"),
    ):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Attribute) and node.attr[0] == "_" and node.attr[-1] != "_":
                assert ast.unparse(node.value) == "self", (file, node.attr)


def test_no_family_imports_another():
    for file in (PACKAGE / "_models").glob("*/*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == 2:
                reached = [node.module] if node.module else [alias.name for alias in node.names]
                assert {name.split(".")[0] for name in reached} <= {"base", "onward"}, file
