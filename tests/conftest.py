import os

# Small matrices gain nothing from threads, and lose much on a busy machine.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.setdefault("MPLBACKEND", "Agg")

import pytest

import statsmodels_breaks as smb


@pytest.fixture
def money():
    return smb.datasets.load_us_money()


@pytest.fixture
def seatbelts():
    return smb.datasets.load_seatbelts()


@pytest.fixture
def pyplot():
    module = pytest.importorskip("matplotlib.pyplot")
    yield module
    module.close("all")
