import joblib
import pytest
from pandas.testing import assert_frame_equal
from worlds import quietly

import dea_teach as dt
from dea_teach.inference import scheme
from dea_teach.inference.bootstrap import METHODS


@pytest.mark.parametrize(
    ("name", "method"),
    [
        (name, method)
        for methods in METHODS.values()
        for name in methods.functions
        for method in methods.schemes
    ],
)
def test_one_seed_gives_one_answer_on_any_number_of_cores(name, method, monkeypatch):
    monkeypatch.setattr(scheme, "BLOCK", 5000)  # many blocks
    rice = dt.load("rice")
    arguments = [rice.subset(rice.frame["year"] < 1992)]
    if name == "network_efficiency":
        nodes = dt.simulate.World(n=20, periods=2, two_nodes=True).draw(0)
        arguments = [nodes, nodes.network]
    result = quietly(getattr(dt, name), *arguments)
    one, two = (
        quietly(dt.bootstrap, result, method=method, n_resamples=21, rng=0, n_jobs=n_jobs)
        for n_jobs in (None, 2)
    )
    assert_frame_equal(one.replicates, two.replicates, check_exact=True)
    assert_frame_equal(one.table, two.table, check_exact=True)


def test_another_back_end_of_joblib_gives_it_too():
    result = dt.efficiency(dt.load("schools"))
    with joblib.parallel_config(backend="loky"):
        found = dt.bootstrap(result, n_resamples=300, rng=0, n_jobs=2)
    assert_frame_equal(found.table, dt.bootstrap(result, n_resamples=300, rng=0).table)
    with pytest.raises(ValueError, match="n_jobs must be"):
        dt.bootstrap(result, n_jobs="all")
