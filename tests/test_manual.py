"""Every example in the README, the manual and the docstrings runs as it is printed."""

import doctest
import re
from pathlib import Path

import pytest

import statsmodels_breaks as smb

ROOT = Path(__file__).parents[1]
PAGES = [
    page
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")))
    if ">>>" in page.read_text("utf-8")
]


def run(text, name):
    test = doctest.DocTestParser().get_doctest(text, {}, name, name, 0)
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE)
    return runner.run(test)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, request, tmp_path, monkeypatch):
    text = page.read_text("utf-8")
    if ".plot(" in text:
        request.getfixturevalue("pyplot")
    monkeypatch.chdir(tmp_path)
    outcome = run(re.sub(r"^```.*$", "", text, flags=re.MULTILINE), page.name)
    assert outcome.attempted > 0
    assert outcome.failed == 0


@pytest.mark.parametrize("name", smb.__all__)
def test_docstring(name):
    text = getattr(smb, name).__doc__
    assert text
    assert run(text, name).failed == 0
