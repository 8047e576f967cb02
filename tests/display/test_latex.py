"""Every table compiles with booktabs alone, and fits the text of an A4 article."""

import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest

import statsmodels_breaks as smb

from ..every_result import RESULTS

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")

FORMULA = "np.log(real_money_2) ~ log_real_gdp + Δ_bond_rate"


@pytest.fixture(scope="module")
def data():
    rng = np.random.default_rng(0)
    x = 50 + rng.standard_normal((150, 2)).cumsum(axis=0)
    y = (x.sum(axis=1) + rng.standard_normal(150) + 8 * (np.arange(150) > 70)) / 50
    columns = {"real_money_2": np.exp(y), "log_real_gdp": x[:, 0], "Δ_bond_rate": x[:, 1]}
    return pd.DataFrame(columns, pd.bdate_range("2020", periods=150))


def tables(data):
    results = [make(FORMULA, data) for make in RESULTS.values()]
    relation = smb.BreakRegression.from_formula(FORMULA, data).fit()
    vecm, monitor = relation.to_vecm(), relation.monitor(20, reps=79)
    five = smb.BreakRegression.from_formula(FORMULA, data, shift="regime", n_breaks=5).fit()
    results += [vecm, vecm.test_alpha("log_real_gdp = 0", reps=19), monitor, five]
    texts = [res.summary().as_latex(stars=True) for res in results]
    texts += [relation.summary2().as_latex(), vecm.summary(short_run=True).as_latex()]
    options = [{}, {"formatted": True}, {"n_breaks": 2}]
    return texts + [smb.unit_root_table(data, reps=19, **o).to_latex() for o in options]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_every_table_compiles_and_fits(data, tmp_path):
    opening = r"\documentclass[a4paper]{article}\usepackage{booktabs}\begin{document}"
    body = "\n\\clearpage\n".join(tables(data))
    (tmp_path / "all.tex").write_text(f"{opening}\n{body}\n\\end{{document}}\n", "utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "all.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout[-1500:]
    assert re.findall(r"Overfull.*|.*Float too large.*", done.stdout) == []


def test_the_ecm_is_one_table(data):
    text = smb.BreakECM.from_formula(FORMULA, data).fit(reps=19).summary().as_latex()
    assert text.count(r"\begin{tabular}") == 1
    assert all(part in text for part in ("Long run", r"log\_real\_gdp.L1", "F, I(1)", "ARCH"))


def test_the_unit_root_table_needs_no_other_package(data, tmp_path):
    table = smb.unit_root_table(data[["log_real_gdp"]], reps=99)
    row = table.loc["log_real_gdp", "difference"]
    for text in (table.to_latex(), table[["ADF", "order"]].to_latex(float_format="%.1f")):
        assert r"log\_real\_gdp" in text
        assert "multirow" not in text
    assert f"{row['ADF']:.2f}{{*}}{{*}}{{*}} {{[}}{row['ADF lags']}]" in table.to_latex()
    table.to_latex(tmp_path / "table.tex", caption="Orders")
    assert r"\caption{Orders}" in (tmp_path / "table.tex").read_text("utf-8")
