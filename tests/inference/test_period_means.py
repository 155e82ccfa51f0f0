"""The cautious intervals for each period's mean Malmquist index and its parts."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import assert_draws, numbers_in, words

import dea_teach as dt
from dea_teach.base.errors import NoSolutionWarning
from dea_teach.inference.period_means import period_means
from dea_teach.inference.schemes.cautious import Cautious
from dea_teach.inference.schemes.cautious_measures import malmquist_indices
from dea_teach.measures.changes import INDICES

pytestmark = pytest.mark.filterwarnings("ignore:Too few units")

WORLD = dt.simulate.World(n=30, inputs=2, periods=3, progress=0.1, persistence=0.5)
LIMITS = ["estimate", "lower", "upper"]


def panel(frame):
    inputs = [column for column in frame if column.startswith("x")]
    return dt.Sample(frame, inputs=inputs, outputs="y1", unit="unit", period="period")


def cautious(sample, rts="crs", orientation="input", **options):
    indices = dt.malmquist(sample, rts=rts, orientation=orientation)
    return dt.bootstrap(indices, method="cautious", n_resamples=99, rng=0, **options)


@pytest.fixture(scope="module")
def frame():
    return WORLD.draw(0).frame


@pytest.fixture(scope="module")
def boot(frame):
    return cautious(panel(frame))


def test_four_units_and_two_subsamples_by_hand():
    # With one input of 1, a frontier is the best harvest: 4 and then 8 for all the units, 2 and 3
    # for the first two, and 3 and 4 for the middle two.
    harvests = {"period": [1] * 4 + [2] * 4, "y1": [1, 2, 3, 4, 2, 3, 4, 8]}
    indices = dt.malmquist(panel(pd.DataFrame({"unit": list("ABCD") * 2, "x1": 1, **harvests})))
    scheme = Cautious(malmquist_indices(indices))
    replicates = scheme.replicate([np.array([[0, 1], [1, 2]])])
    means = period_means(indices, scheme, replicates, 0.95).loc[2]

    # The shift is 2, against 3/2 and 4/3 in the subsamples. The index needs no frontier at all.
    growth = (2 * 3 / 2 * 4 / 3 * 2) ** (1 / 4)
    s = (2 / 4) ** (1 / 2)
    factor = (2 / (4 / 3)) ** (s / (1 - s))
    spread = np.array([1, 1 / factor, factor])
    assert_allclose(means.loc["malmquist", LIMITS].astype(float), growth)
    assert_allclose(means.loc["technical_change", LIMITS].astype(float), 2 * spread)
    assert_allclose(means.loc["efficiency_change", LIMITS].astype(float), growth / 2 * spread)


def test_an_unbalanced_panel_agrees_with_a_loop_over_reference_sets(frame):
    # Units 1 to 3 leave and 4 and 5 enter. They have no index, but each helps to span a frontier.
    early = frame.query("period == 1 and unit not in [4, 5]").set_index("unit", drop=False)
    late = frame.query("period == 2 and unit > 3").set_index("unit", drop=False)
    sample = panel(pd.concat([early, late], ignore_index=True))
    indices = dt.malmquist(sample)

    def cross_section(rows):
        return dt.Sample.from_arrays(rows[["x1", "x2"]], rows[["y1"]])

    def mean_logs(peers):
        E = {}
        for a, frontier in enumerate([early, late]):
            reference = cross_section(frontier[frontier["unit"].isin(peers)])
            for b, units in enumerate([early, late]):
                scores = dt.efficiency(cross_section(units.loc[6:]), rts="crs", reference=reference)
                E[a, b] = np.log(scores.table["efficiency"]).mean()
        index = (E[0, 1] - E[0, 0] + E[1, 1] - E[1, 0]) / 2
        catching_up = E[1, 1] - E[0, 0]
        return np.array([index, catching_up, index - catching_up])

    scheme = Cautious(malmquist_indices(indices))
    drawn = scheme.draw(np.random.default_rng(0), 9)
    means = period_means(indices, scheme, scheme.replicate(drawn), 0.8)

    units = np.array([*range(6, 31), 1, 2, 3, 4, 5])  # the matched ones come first
    estimate = mean_logs(units)
    D = np.array([mean_logs(units[subsample]) - estimate for subsample in drawn[0]])
    Q = np.sort(np.abs(D), axis=0)[7]  # the 8th of 9
    s = (10 / 30) ** np.array([1 / 3, 1 / 2, 1 / 2])
    assert_allclose(np.log(means["lower"]), estimate - s / (1 - s) * Q, atol=1e-7)
    assert_allclose(np.log(means["upper"]), estimate + s / (1 - s) * Q, atol=1e-7)


def test_the_estimates_are_those_of_the_result(boot):
    estimates = boot.by_period["estimate"].unstack()[INDICES]
    pd.testing.assert_frame_equal(estimates, boot.result.by_period[INDICES], check_names=False)
    assert boot.by_period.index.names == ["period", "measure"]
    assert set(boot.by_period["status"]) == {"ok"}


def test_neutral_progress_leaves_no_doubt(frame):
    early = frame.query("period == 1")
    late = early.assign(period=2, y1=1.1 * early["y1"])
    means = cautious(panel(pd.concat([early, late]))).by_period
    assert_allclose(means[LIMITS], [[1.1] * 3, [1.0] * 3, [1.1] * 3])


def test_a_lower_level_is_narrower_and_needs_no_new_subsamples(frame, boot):
    narrower = boot.with_interval(confidence_level=0.8).by_period
    pd.testing.assert_frame_equal(narrower, cautious(panel(frame), confidence_level=0.8).by_period)
    assert (narrower["lower"] > boot.by_period["lower"]).all()
    assert (narrower["upper"] < boot.by_period["upper"]).all()


def test_neither_units_of_measurement_nor_orientation_nor_cores_matter(frame, boot):
    rescaled = panel(frame.assign(x1=1e6 * frame["x1"], y1=1e-3 * frame["y1"]))
    means = cautious(rescaled, orientation="output", n_jobs=2).by_period
    assert_allclose(means[LIMITS], boot.by_period[LIMITS], rtol=1e-6)


def test_each_interval_stays_with_its_period_when_the_rows_run_unit_by_unit(frame, boot):
    latest_first = frame.sort_values(["unit", "period"], ascending=[True, False])
    pd.testing.assert_frame_equal(cautious(panel(latest_first)).by_period, boot.by_period)


@pytest.mark.filterwarnings("ignore::dea_teach.base.errors.PanelWarning")
def test_a_period_whose_units_are_all_new_has_no_estimate(frame):
    renamed = frame["unit"].where(frame["period"] == 1, frame["unit"] + 100)
    boot = cautious(panel(frame.assign(unit=renamed)))
    means = boot.by_period
    assert set(means.loc[2, "status"]) == {"no estimate"}
    assert means.loc[2, LIMITS].isna().all(axis=None)
    assert set(means.loc[3, "status"]) == {"ok"}
    assert_draws(dt.plot(boot), means.loc[3, LIMITS])


def test_under_variable_returns_the_means_have_no_limits_and_a_warning_says_so(frame):
    with pytest.warns(NoSolutionWarning):
        boot = cautious(panel(frame), rts="vrs")
    assert boot.result.by_period["left_out"].sum() > 0

    with pytest.warns(NoSolutionWarning, match="no limits in 2 and 3.*rts='crs'"):
        means = boot.by_period
    assert_allclose(means["estimate"], boot.result.by_period[INDICES].to_numpy().ravel())
    assert set(means["status"]) == {"unbounded"}
    assert (means["lower"] == 0).all()
    assert np.isinf(means["upper"]).all()
    assert "These units' means" not in " ".join(words(dt.plot(boot)))


def test_a_unit_without_an_index_does_not_take_the_limits_from_the_others(frame):
    # Only unit 1 does without the second input, and only later, so the first frontier misses it.
    two_periods = frame.query("period <= 2").copy()
    two_periods.loc[(two_periods["unit"] == 1) & (two_periods["period"] == 2), "x2"] = 0.0
    with pytest.warns(NoSolutionWarning):
        boot = cautious(panel(two_periods))
    assert boot.result.by_period.loc[2, "left_out"] == 1
    assert set(boot.by_period["status"]) == {"ok"}


def test_other_bootstraps_refuse(frame):
    smoothed = dt.bootstrap(dt.malmquist(panel(frame)), method="smoothed", n_resamples=99, rng=0)
    scores = dt.bootstrap(dt.efficiency(panel(frame)), method="cautious", n_resamples=99, rng=0)
    for other in (smoothed, scores):
        with pytest.raises(TypeError, match="malmquist with method='cautious'"):
            _ = other.by_period


def test_each_result_says_whose_mean_it_is_about(boot):
    assert "these units' means are in .by_period" in repr(boot)
    assert "about the population" in repr(dt.asymptotic(boot.result, rng=0))


def test_the_picture_draws_the_means_and_the_units_and_counts_what_is_clear(boot):
    picture = dt.plot(boot)
    means = boot.by_period
    assert_draws(picture, means[LIMITS])
    assert_draws(picture, boot.table.xs("malmquist", level="measure")[LIMITS])

    is_clear = (means["lower"] > 1) | (means["upper"] < 1)
    pattern = "in # of 2 periods, that for catching up in #, and that for the frontier in #"
    assert numbers_in(picture.caption, pattern) == list(is_clear.unstack()[INDICES].sum())
    markers = picture.axes[0].collections[1::2]
    for measure, dots in zip(INDICES, markers, strict=True):
        is_filled = (dots.get_facecolors() < 1).any(axis=1)
        assert list(is_filled) == list(is_clear.xs(measure, level="measure"))


def test_a_unit_can_be_marked_in_the_picture(boot):
    below = dt.plot(boot, highlight=7).axes[1]
    (marks,) = [line for line in below.lines if line.get_label() == "_highlight"]
    assert len(marks.get_xdata()) == 2  # one for each later period
