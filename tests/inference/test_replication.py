import joblib
import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

import statsmodels_breaks as smb

from .. import samples

pytestmark = pytest.mark.filterwarnings("ignore::statsmodels_breaks.SerialCorrelationWarning")
Y, X = samples.cointegrated(60)
PRICES = pd.DataFrame(samples.walks(60, 11)[1])


def bootstraps(**options):
    models = (smb.BreakCointegrationTest, smb.BreakKPSS, smb.ExtendedECM)
    fits = (model(Y, X).fit(pvalue_method="bootstrap", reps=600, **options) for model in models)
    return np.array([res.null_distribution for res in fits])


def test_workers_do_not_change_the_answer():
    assert_array_equal(bootstraps(n_jobs=2), bootstraps())
    pd.testing.assert_frame_equal(
        smb.screen_pairs(PRICES, n_jobs=2), smb.screen_pairs(PRICES), check_exact=True
    )


def test_seeds_and_generators():
    assert (bootstraps(rng=1) != bootstraps(rng=2)).all()
    assert_array_equal(*(bootstraps(rng=np.random.default_rng(5)) for _ in range(2)))


@pytest.mark.filterwarnings("ignore")
def test_dask_cluster_gives_identical_results():
    distributed = pytest.importorskip("distributed")
    expected = bootstraps(), smb.screen_pairs(PRICES)
    cluster = distributed.LocalCluster(
        host="127.0.0.1", n_workers=2, threads_per_worker=1, dashboard_address="127.0.0.1:0"
    )
    with cluster, distributed.Client(cluster) as client, joblib.parallel_config(backend="dask"):
        assert_array_equal(bootstraps(), expected[0])
        pd.testing.assert_frame_equal(smb.screen_pairs(PRICES), expected[1], check_exact=True)
        executed = client.run(lambda dask_worker: dask_worker.state.executed_count)
    assert sum(executed.values()) > 0


def test_progress_bar_only_when_asked(capsys):
    bootstraps()
    assert capsys.readouterr().err == ""
    bootstraps(progress=True)
    assert "bootstrap" in capsys.readouterr().err
