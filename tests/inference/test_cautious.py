import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import assert_draws
from scipy import stats
from worlds import ORIENTATIONS, quietly

import dea_teach as dt

World = dt.simulate.World


def cautious(result, **options):
    return dt.bootstrap(result, method="cautious", **{"n_resamples": 99, "rng": 0} | options)


def test_the_allowance_by_hand_where_the_frontier_is_the_best_ratio():
    ratios = np.linspace(0.3, 1, 200)
    sample = dt.Sample.from_arrays(np.ones(200), ratios)
    boot = cautious(dt.efficiency(sample, rts="crs"), n_resamples=4999)
    # 40 of 200 are drawn, and 5% of the time their best is this far off or more.
    missed = next(k for k in range(200) if stats.hypergeom.pmf(0, 200, k + 1, 40) < 0.05)
    s, gap = (40 / 200) ** 0.4, -np.log(ratios[-1 - missed])
    table = boot.table.xs("efficiency", level="measure")
    assert_allclose(table["upper"], ratios)
    assert_allclose(np.log(ratios / table["lower"]), s / (1 - s) * gap, rtol=0.1)
    assert set(table["status"]) == {"ok"}


@pytest.mark.parametrize("rts", ["crs", "vrs", "nirs", "ndrs", "fdh"])
@pytest.mark.parametrize("orientation", ORIENTATIONS)
def test_a_score_runs_from_its_estimate_toward_worse_in_every_model(rts, orientation):
    panel = World(n=30, periods=2, elasticity=0.7).draw(0)
    result = dt.efficiency(panel.subset(np.arange(60) % 7 > 0), rts=rts, orientation=orientation)
    boot = cautious(result)
    table = boot.table.xs("efficiency", level="measure")
    assert_allclose(table["upper"], result.table["efficiency"])
    assert (table["lower"] > 0).all() and (table["lower"] < table["upper"]).all()
    assert table["corrected"].between(table["lower"], table["upper"]).all()
    assert (table["status"][table["no_solution"] > 5] == "capped").all()
    looser = boot.with_interval(confidence_level=0.8).table.xs("efficiency", level="measure")
    assert (looser["lower"] >= table["lower"]).all()


def test_an_index_is_symmetric_in_logs_and_says_where_it_is_unbounded():
    panel = World(n=30, periods=3, elasticity=0.7).draw(0).subset(np.arange(90) % 11 > 0)
    boot = cautious(quietly(dt.malmquist, panel, rts="vrs"))
    table = boot.table
    fine, open_ended = (table[table["status"] == status] for status in ("ok", "unbounded"))
    assert_allclose(fine["lower"] * fine["upper"], fine["estimate"] ** 2)
    assert (
        len(open_ended) and set(open_ended["lower"]) == {0} and set(open_ended["upper"]) == {np.inf}
    )
    assert "'unbounded'" in repr(boot)
    last_period = fine.xs(("malmquist", 3), level=("measure", "period"))
    assert_draws(dt.plot(boot), last_period[["lower", "upper"]])


def test_the_same_firms_are_drawn_in_both_periods():
    frame = World(n=30).draw(0).frame
    twice = pd.concat([frame.assign(year=1), frame.assign(year=2, y1=1.1 * frame["y1"])[::-1]])
    panel = dt.Sample(twice, inputs=["x1", "x2"], outputs="y1", unit="unit", period="year")
    table = cautious(dt.malmquist(panel)).table.xs("malmquist", level="measure")
    assert_allclose(table[["lower", "upper"]], 1.1)


def test_a_method_that_falls_short_names_the_one_to_use():
    rice = dt.load("rice")
    panel = rice.subset(rice.frame["year"] < 1992)
    for measure in (dt.efficiency, dt.slack_efficiency, dt.malmquist, dt.scale):
        result = quietly(measure, panel)
        assert "method='cautious'" in repr(quietly(dt.bootstrap, result, n_resamples=9, rng=0))
    assert "method='cautious'" in repr(dt.returns_to_scale_test(panel, n_resamples=19))
    many = dt.returns_to_scale_test(dt.load("schools"), method="cautious", n_resamples=19)
    assert "even this method" in repr(many)
    with pytest.raises(ValueError, match="Leave out bandwidth"):
        dt.returns_to_scale_test(panel, method="cautious", bandwidth=0.1)


def test_the_true_scale_efficiency_is_what_a_huge_sample_finds():
    world = World(n=3000, inputs=1, elasticity=0.7, fixed_input=0.3)
    study = dt.coverage(
        world, lambda s, rng: cautious(dt.scale(s), n_resamples=2), n_trials=2, rng=0
    )
    assert (study.trials["estimate"] - study.trials["truth"]).abs().median() < 0.002


def grouped(efficiencies, kinds, **labels):
    frame = pd.DataFrame({"x": 1 / np.array(efficiencies), "y": 1.0, "kind": list(kinds)} | labels)
    names = {name: name for name in labels}
    return dt.aggregate(quietly(dt.Sample, frame, inputs="x", outputs="y", group="kind", **names))


@pytest.mark.filterwarnings("ignore::dea_teach.FewUnitsWarning")
def test_the_permutation_test_against_all_the_shuffles():
    scores = np.array([1, 0.9, 0.85, 0.6, 0.8, 0.55, 0.5, 0.7, 0.4])
    table = dt.compare_groups(grouped(scores, "AAAABBBBB"), rng=0).table

    def welch(first):
        return abs(stats.ttest_ind(scores[[*first]], np.delete(scores, first), equal_var=False)[0])

    exact = np.mean(
        [welch(k) >= welch((0, 1, 2, 3)) - 1e-9 for k in itertools.combinations(range(9), 4)]
    )
    assert table.loc["mean", "p_value"] == pytest.approx(exact, abs=0.01)
    assert table.loc["mean", "estimate"] == pytest.approx(scores[:4].mean() / scores[4:].mean())


@pytest.mark.filterwarnings("ignore::dea_teach.FewUnitsWarning")
def test_a_panel_shuffles_whole_units():
    scores, kinds = [1, 0.9, 0.85, 0.6, 0.8, 0.55, 0.5, 0.7], "AAAABBBB"
    labels = {"unit": [*range(8)] * 3, "period": np.repeat([1, 2, 3], 8)}
    once, thrice = grouped(scores, kinds), grouped(scores * 3, kinds * 3, **labels)
    assert_allclose(*(dt.compare_groups(each, rng=0).table["p_value"] for each in (once, thrice)))
    with pytest.raises(dt.DataError, match="Unit 3 changes its group"):
        dt.compare_groups(grouped(scores * 3, kinds * 2 + "AAABBBBB", **labels))


def test_the_ratio_test_warns_of_a_small_group():
    boot = dt.bootstrap(dt.aggregate(dt.load("schools")), n_resamples=50, rng=0)
    with pytest.warns(UserWarning, match="only 21 units.*permutation test"):
        dt.compare_groups(boot)
