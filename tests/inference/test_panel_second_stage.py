"""The second stage of a panel, against a jackknife done by hand and against a known truth."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import assert_draws
from scipy import stats
from worlds import quietly

import dea_teach as dt
from dea_teach.base.findings import Kind
from dea_teach.base.result import findings
from dea_teach.inference.jackknife import deal_units, effective_groups
from dea_teach.inference.truncated import fit_truncated

LIMITS = ["lower", "upper"]


def persistent(seed, n=30, periods=3):
    """Units whose waste hardly changes. It grows with `z`, and has nothing to do with `idle`."""
    rng = np.random.default_rng(seed)
    units = pd.DataFrame({"unit": range(n), "z": rng.random(n), "idle": rng.random(n)})
    mean = 1.3 + 0.4 * units["z"]
    units["d"] = stats.truncnorm.rvs((1 - mean) / 0.15, np.inf, mean, 0.15, random_state=rng)
    frame = units.merge(pd.DataFrame({"year": range(periods)}), how="cross")
    size = rng.uniform(1, 4, len(frame))
    return frame.assign(x=size * frame["d"] * rng.uniform(1, 1.03, len(frame)), y=size**0.7)


def scored(frame, **options):
    sample = quietly(dt.Sample, frame, inputs="x", outputs="y", unit="unit", period="year")
    return dt.efficiency(sample, **options)


def by_hand(frame, fit, columns, **options):
    """The jackknife's standard errors, with each smaller sample scored by `dt.efficiency`."""
    correction = 1 / fit.units["corrected"] - 1 / fit.units["efficiency"]
    fits = []
    for unit in frame["unit"].unique():
        rest = frame[frame["unit"] != unit]
        distances = 1 / scored(rest, **options).table["efficiency"]
        corrected = distances + correction[distances.index]
        Z = np.column_stack([np.ones(len(rest)), rest[columns]])
        fits.append(fit_truncated(Z, corrected.to_numpy()).parameters)
    n = len(fits)
    return np.sqrt((n - 1) / n * ((fits - np.mean(fits, axis=0)) ** 2).sum(axis=0))


@pytest.mark.parametrize(
    "options", [{}, {"orientation": "output"}, {"rts": "crs"}, {"rts": "fdh"}], ids=str
)
def test_an_unbalanced_panel_in_any_order_against_a_jackknife_by_hand(options):
    frame = persistent(0).sample(frac=0.8, random_state=0)
    fit = dt.second_stage(scored(frame, **options), effects="z", confidence_level=0.9, rng=0)

    # The weights of the rows in least squares, and in a mean, give the degrees of freedom.
    Z = np.column_stack([np.ones(len(frame)), frame["z"]])
    parts = pd.DataFrame(np.linalg.pinv(Z).T ** 2).assign(sigma=1.0)
    parts = parts.groupby(frame["unit"].to_numpy()).sum()
    degrees = parts.sum() ** 2 / (parts**2).sum() - 1
    margin = stats.t.ppf(0.95, degrees) * by_hand(frame, fit, ["z"], **options)
    assert_allclose(fit.table["upper"], fit.table["estimate"] + margin, rtol=1e-5)
    assert_allclose(fit.table["lower"][:2], (fit.table["estimate"] - margin)[:2], atol=1e-5)


def test_equal_units_all_count_and_a_rare_category_counts_its_own():
    groups = np.repeat(np.arange(200), 2)
    halves = np.column_stack([np.ones(400), groups % 2])
    assert_allclose(effective_groups(halves, groups), [100, 200, 200])
    rare = np.column_stack([np.ones(400), groups < 3])
    assert effective_groups(rare, groups)[1] == pytest.approx(3, abs=0.1)


def test_copies_of_a_period_narrow_only_the_bootstraps_interval():
    def width(n_copies, method):
        one_period = persistent(1, n=60, periods=1)
        frame = pd.concat([one_period.assign(year=year) for year in range(n_copies)])
        table = dt.second_stage(scored(frame), effects="z", method=method, rng=0).table
        return table.loc["z", "upper"] - table.loc["z", "lower"]

    assert width(8, None) == pytest.approx(width(2, None), rel=0.05)
    assert width(8, "bootstrap") == pytest.approx(width(2, "bootstrap") / 2, rel=0.1)


def test_the_methods_share_their_estimates_and_say_which_they_are(tmp_path):
    result = scored(persistent(0))
    whole = dt.second_stage(result, effects="z", rng=0)
    by_row = dt.second_stage(result, effects="z", method="bootstrap", n_resamples=99, rng=0)
    assert whole.table.drop(columns=LIMITS).equals(by_row.table.drop(columns=LIMITS))
    assert whole.units.equals(by_row.units)
    assert whole.method == "jackknife"
    assert "each of the 30 units is left out" in repr(whole)
    assert "too narrow" not in repr(whole)
    assert "miss more often" not in repr(whole)
    assert "too narrow" in repr(by_row)

    assert dt.second_stage(result, **whole.settings).table.equals(whole.table)
    assert_draws(dt.plot(whole), [whole.table.loc["z", "estimate"] * whole.sample.frame["z"].std()])
    dt.save(whole, tmp_path / "why.csv")
    assert "jackknife" in (tmp_path / "why.csv").read_text("utf-8")


def test_a_method_that_does_not_apply_is_refused():
    result = scored(persistent(0, periods=1))
    assert dt.second_stage(result, effects="z", n_resamples=9, rng=0).method == "bootstrap"
    with pytest.raises(ValueError, match="no unit of this sample occurs in two periods"):
        dt.second_stage(result, effects="z", method="jackknife")
    with pytest.raises(ValueError, match="method must be 'bootstrap' or 'jackknife'"):
        dt.second_stage(result, effects="z", method="cautious")


def test_fewer_resamples_than_units_leave_out_groups_of_whole_units():
    units = pd.Index(np.tile(list("abcdefg"), 3))
    groups = pd.Series(deal_units(units, 3, np.random.default_rng(0)), units)
    assert (groups.groupby(level=0).nunique() == 1).all()
    assert sorted(groups.value_counts()) == [6, 6, 9]

    result = scored(persistent(0, n=120))
    grouped = dt.second_stage(result, effects="z", n_resamples=60, rng=0)
    singly = dt.second_stage(result, effects="z", rng=0)
    assert "each of 60 random groups of the 120 units" in repr(grouped)
    assert not grouped.table.equals(singly.table)
    assert_allclose(grouped.table[LIMITS], singly.table[LIMITS], atol=0.05)


def test_the_effects_units_do_not_matter():
    frame = persistent(0)
    usual = dt.second_stage(scored(frame), effects="z", rng=0).table
    scaled = dt.second_stage(scored(frame.eval("z = 1e6 * z + 2e9")), effects="z", rng=0).table
    assert_allclose(1e6 * scaled.loc["z", LIMITS], usual.loc["z", LIMITS], rtol=1e-4)


@pytest.mark.parametrize(
    ("lone", "without_interval"),
    [("z", ["kind = z"]), ("a", ["intercept", "kind = b", "kind = c"])],
)
def test_a_category_of_one_unit_costs_only_the_intervals_that_rest_on_it(lone, without_interval):
    frame = persistent(0)
    frame["kind"] = np.where(frame["unit"] % 2, "b", "c")
    frame.loc[frame["unit"] == frame.loc[frame["d"].idxmax(), "unit"], "kind"] = lone
    with pytest.warns(dt.FitWarning, match="no interval for .*without a single unit"):
        fit = dt.second_stage(scored(frame), effects=["kind", "z"], rng=0)
    assert fit.table.index[fit.table["lower"].isna()].tolist() == without_interval
    assert findings(fit).only(Kind.CLEAR) == "More of 'z' goes with lower efficiency."
    assert_draws(dt.plot(fit), [fit.table.loc["z", "estimate"] * frame["z"].std()])


def test_few_units_get_a_caveat_and_fewer_get_no_intervals():
    assert "With only 15 units" in repr(
        dt.second_stage(scored(persistent(0, 15)), effects="z", rng=0)
    )
    with pytest.warns(dt.FitWarning, match="this panel has 4"):
        fit = dt.second_stage(scored(persistent(0, 4, 12), rts="crs"), effects="z", rng=0)
    assert fit.table[LIMITS].isna().all(axis=None)
    assert fit.table["estimate"].notna().all()
    assert not findings(fit).only(Kind.CLEAR, Kind.UNCLEAR)


def test_many_variables_get_a_caveat():
    frame = persistent(0).eval("x2 = 2 * x").eval("x3 = 3 * x").eval("y2 = 2 * y")
    sample = dt.Sample(
        frame, inputs=["x", "x2", "x3"], outputs=["y", "y2"], unit="unit", period="year"
    )
    fit = dt.second_stage(dt.efficiency(sample), effects="z", rng=0)
    assert "With 5 inputs and outputs" in repr(fit)


def test_a_fit_that_runs_off_without_one_unit_names_it():
    rice = dt.load("rice")
    with pytest.warns(dt.FitWarning) as caught:
        fit = dt.second_stage(dt.efficiency(rice), effects="schooling", rng=0)
    assert "without unit 21, the likelihood" in str(caught[0].message)
    assert fit.table[LIMITS].isna().all(axis=None)
    assert "1 of the jackknife's 43 fits" in findings(fit).only(Kind.TROUBLE)

    rest = rice.subset(rice.frame["farm"] != 21)
    correction = 1 / fit.units["corrected"] - 1 / fit.units["efficiency"]
    corrected = 1 / dt.efficiency(rest).table["efficiency"] + correction[rest.labels]
    Z = np.column_stack([np.ones(len(rest)), rest.frame["schooling"]])
    assert fit_truncated(Z, corrected.to_numpy()).diverged(Z)


@pytest.mark.slow
def test_an_idle_effect_is_seldom_found_unless_the_rows_count_as_independent():
    class Persistent:
        def draw(self, rng):
            return persistent(rng, n=30, periods=6)

    def coverage(method):
        def procedure(frame, rng):
            fit = dt.second_stage(
                scored(frame), effects=["z", "idle"], method=method, n_resamples=99, rng=rng
            )
            return fit.table.loc[["idle"]]

        study = dt.coverage(Persistent(), procedure, truth=0, n_trials=40, rng=0)
        return study.table.loc["idle", "coverage"]

    assert coverage(None) >= 0.875  # two Monte Carlo errors below 95%
    assert coverage("bootstrap") < 0.75
