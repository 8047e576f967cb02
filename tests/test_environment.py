"""Failing disks, missing streams, and series that leave a covariance singular."""

import errno
import os
import sys

import numpy as np
import pytest

import statsmodels_breaks as smb

from . import samples
from .every_result import RESULTS


def _writers():
    data = samples.frame()
    yield from (RESULTS[kind]("y ~ a + b", data).save for kind in ("regression", "lm", "report"))
    yield smb.CointegrationMonitor(data.y, data.a, horizon=5).fit(reps=79).save
    yield smb.unit_root_table(data[["a"]], reps=19).to_latex


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
def test_a_failed_write_leaves_the_earlier_file_and_nothing_else(tmp_path, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    (file := tmp_path / "kept").write_bytes(b"earlier")
    monkeypatch.setattr(os, "fsync", full)
    for write in _writers():
        with pytest.raises(OSError, match=r"No space.*kept"):
            write(file)
        assert (file.read_bytes(), list(tmp_path.iterdir())) == (b"earlier", [file])


@pytest.mark.skipif(sys.platform == "win32", reason="needs links and modes")
def test_saving_keeps_a_files_mode_and_a_link_to_it(tmp_path):
    file, link = tmp_path / "file", tmp_path / "link"
    file.touch(0o600)
    link.symlink_to(file)
    res = smb.BreakRegression(samples.frame().y).fit()
    res.save(link)
    assert link.is_symlink() and file.stat().st_mode & 0o777 == 0o600
    assert type(res).load(file).params.equals(res.params)


def test_draws_go_on_without_a_stream_for_the_bar(monkeypatch):
    model = smb.BreakCointegrationTest(*samples.walks(60, 1))
    expected = model.fit(pvalue_method="bootstrap", reps=99).pvalue
    monkeypatch.setattr(sys, "stderr", None)
    assert model.fit(pvalue_method="bootstrap", reps=99, progress=True).pvalue == expected


@pytest.mark.filterwarnings("ignore::statsmodels_breaks.InferenceWarning")
@pytest.mark.parametrize("rows", [slice(80, None), slice(20)])
@pytest.mark.parametrize("cov_type", ["auto", "robust"])
def test_a_vecm_fits_series_that_stand_still_for_a_stretch(rows, cov_type):
    for seed in range(10):
        data = np.random.default_rng(seed).standard_normal((100, 3)).cumsum(axis=0)
        data[rows, :2] = data[rows.start or rows.stop, :2]
        vecm = smb.BreakJohansenTest(data).fit(reps=19).to_vecm(rank=1, cov_type=cov_type)
        figures = [vecm.stderr_alpha, vecm.predict(3, 0.05), vecm.test_whiteness().pvalue]
        assert all(np.isfinite(values).all() for values in figures)
