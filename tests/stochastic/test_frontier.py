import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from pictures import assert_draws
from scipy import integrate, stats
from worlds import quietly

import dea_teach as dt
from dea_teach.stochastic.hypotheses import tail
from dea_teach.stochastic.likelihood import Regression, expected_efficiency, log_likelihood

World = dt.simulate.World
PAPERS = {
    "angles": "log",
    "normalize": False,
    "shifters": ["reform", "trend"],
    "effects": ["reform", "trend"],
}


def noisy(n=300, **settings):
    return World(
        **{"n": n, "inputs": 1, "elasticity": 0.7, "orientation": "output", "noise": 0.1} | settings
    ).draw(0)


def rice(**changes):
    farms = dt.load("rice")
    inputs = changes.pop("inputs", ["area", "labour", "fertiliser"])
    return dt.Sample(
        farms.frame.assign(**changes), inputs=inputs, outputs="rice", unit="farm", period="year"
    )


@pytest.mark.parametrize("periods", [1, 3])
@pytest.mark.parametrize("effects", [0, 2])
@pytest.mark.parametrize("logs", [(0, -1), (-3, 0), (0.5, -4)])
def test_gradients_match_finite_differences(periods, effects, logs):
    rng = np.random.default_rng(0)
    data = Regression(
        rng.normal(size=12),
        rng.normal(size=(12, 2)),
        rng.normal(size=(12 // periods, effects)),
        np.arange(12) // periods,
    )
    theta = np.append(rng.normal(size=2 + effects), logs)
    differences = [
        (log_likelihood(theta + step, data)[0] - log_likelihood(theta - step, data)[0]) / 2e-6
        for step in 1e-6 * np.eye(len(theta))
    ]
    assert_allclose(log_likelihood(theta, data)[1], differences, rtol=1e-5, atol=1e-4)


@pytest.mark.parametrize("residuals", [[-0.5], [0.4], [-0.3, 0.1, -0.6]])
def test_likelihood_and_efficiency_are_the_integrals(residuals):
    mu, su, sv, n = -0.2, 0.4, 0.15, len(residuals)
    data = Regression(np.array(residuals), np.zeros((n, 0)), np.ones((1, 1)), np.zeros(n, int))

    def joint(u):
        return (
            stats.truncnorm.pdf(u, -mu / su, np.inf, mu, su)
            * stats.norm.pdf(data.y + u, 0, sv).prod()
        )

    theta, whole = np.array([mu, np.log(su), np.log(sv)]), integrate.quad(joint, 0, 3)[0]
    assert log_likelihood(theta, data)[0] == pytest.approx(np.log(whole))
    assert_allclose(
        expected_efficiency(theta, data),
        integrate.quad(lambda u: np.exp(-u) * joint(u), 0, 3)[0] / whole,
    )


def test_the_rice_farms_as_in_r():
    """R 4.2.2, frontier 1.1-8."""
    assert dt.stochastic_frontier(rice()).loglik == pytest.approx(-86.2027, abs=1e-3)
    assert dt.stochastic_frontier(
        rice(), effects=["schooling", "upland_share"]
    ).loglik == pytest.approx(-77.3136, abs=1e-3)
    assert dt.stochastic_frontier(rice(), estimator="random-effects").loglik == pytest.approx(
        -86.4304, abs=1e-3
    )
    with pytest.warns(UserWarning, match="runs off"):
        assert (
            dt.stochastic_frontier(rice(), distribution="truncated-normal")
            .params["std_error"]
            .isna()
            .all()
        )


@pytest.mark.parametrize("estimator", ["mle", "mols"])
def test_a_large_sample_gives_back_its_truth(estimator):
    found = dt.stochastic_frontier(noisy(20_000), estimator=estimator).params["estimate"]
    assert_allclose(found, [0, 0.7, 0.1, 0.9], atol=0.015)


def test_least_squares_and_its_lift_by_hand():
    sample = noisy(40)
    line = stats.linregress(np.log(sample.x[:, 0]), np.log(sample.y[:, 0]))
    plain, lifted = (dt.stochastic_frontier(sample, estimator=name) for name in ("ols", "cols"))
    assert_allclose(
        plain.params[:2], [[line.intercept, line.intercept_stderr], [line.slope, line.stderr]]
    )
    ratio = sample.y[:, 0] / sample.x[:, 0] ** line.slope
    assert_allclose(lifted.table["efficiency"], ratio / ratio.max())


def test_fixed_effects_are_a_dummy_for_each_unit():
    panel = rice(name=lambda frame: "farm " + frame["farm"].astype(str))
    fixed, dummies = (
        dt.stochastic_frontier(panel, estimator="fixed-effects"),
        dt.stochastic_frontier(panel, shifters="name", estimator="ols"),
    )
    assert_allclose(fixed.params[1:4], dummies.params[1:4])
    levels = np.append(0, dummies.params["estimate"].filter(like="name ="))
    assert_allclose(np.sort(fixed.table["efficiency"][:43]), np.exp(np.sort(levels) - levels.max()))


def test_a_translog_has_true_elasticities_whatever_the_units():
    one, other = (
        dt.stochastic_frontier(rice(labour=lambda frame, k=k: k * frame["labour"]), form="translog")
        for k in (1, 1e6)
    )
    assert_allclose(one.elasticities, other.elasticities, atol=1e-5)
    b, logs = one.params["estimate"], np.log(one.sample.x)
    slope = (
        b["log(area)"]
        + logs @ b[["½ log(area)²", "log(area) × log(labour)", "log(area) × log(fertiliser)"]]
    )
    assert_allclose(one.elasticities["area"], slope)


@pytest.mark.filterwarnings("ignore:The fitted frontier slopes the wrong way")
def test_the_wrong_skew_gives_least_squares_and_other_models_are_still_maximised():
    sample = noisy()
    mirrored = dt.Sample.from_arrays(sample.x, 1 / sample.y)
    with pytest.warns(UserWarning, match="wrong skew"):
        fit = dt.stochastic_frontier(mirrored)
    assert fit.params.equals(dt.stochastic_frontier(mirrored, estimator="ols").params)
    with pytest.warns(UserWarning, match="wrong skew"):
        assert (
            dt.stochastic_frontier(mirrored, distribution="truncated-normal").loglik
            >= fit.loglik - 1e-4
        )


def test_without_noise_gamma_is_at_1_and_has_no_errors():
    with pytest.warns(UserWarning, match="gamma is at 1"):
        assert dt.stochastic_frontier(noisy(60, noise=0)).params["std_error"].isna().all()


@pytest.mark.parametrize(
    ("sample", "options", "message"),
    [
        (
            rice(labour=lambda frame: frame["area"] * 50),
            {},
            r"'log\(labour\)' is collinear.*'log\(area\)'",
        ),
        (
            rice(area=lambda frame: frame["area"].mask(frame.index == 2, 0)),
            {},
            "'area' is zero for unit 3 in 1990",
        ),
        (
            rice(),
            {"shifters": "farm", "estimator": "fixed-effects"},
            "'farm' is collinear: it does not vary",
        ),
        (rice(age=np.nan), {"effects": "age"}, "'age' is missing"),
        (rice(), {"effects": "age", "estimator": "cols"}, "need estimator='mle'"),
        (noisy(), {"estimator": "random-effects"}, "needs a panel"),
        (quietly(noisy, 4), {}, "Too few units: 4 observations for 4 parameters"),
        (dt.load("schools"), {}, "Use dt.ray_frontier"),
    ],
)
def test_what_cannot_be_fitted_is_named(sample, options, message):
    with pytest.raises(ValueError, match=message):
        dt.stochastic_frontier(sample, **options)


@pytest.mark.parametrize("outputs", [1, 2, 5])
def test_polar_coordinates_go_both_ways(outputs):
    y = np.random.default_rng(0).integers(0, 4, (50, outputs))
    assert_allclose(dt.from_polar(*dt.to_polar(y)), y, atol=1e-12)


def test_normalizing_cures_units_and_a_zero_angle_has_no_log():
    schools = dt.load("schools")

    def fit(frame, **options):
        sample = dt.Sample(frame, inputs=schools.inputs, outputs=schools.outputs)
        return quietly(dt.ray_frontier, sample, estimator="cols", **options).table["efficiency"]

    frame = schools.frame.assign(reading=1000 * schools.frame["reading"])
    assert_allclose(fit(frame), fit(schools.frame))
    assert not np.allclose(
        fit(frame, normalize=False), fit(schools.frame, normalize=False), atol=0.01
    )
    with pytest.raises(dt.DataError, match=r"'angle 2' is zero.*angles='level'"):
        fit(frame.assign(self_esteem=frame["self_esteem"].mask(frame.index == 0, 0)), angles="log")


def test_the_councils_give_back_the_papers_elasticities_and_its_table_of_tests():
    world = dt.simulate.preset("county councils")
    fit = quietly(dt.ray_frontier, world.draw(0), **PAPERS)
    assert fit.params.index.equals(world.parameters.index)
    # Within two of the paper's standard errors.
    assert_allclose(fit.params["estimate"][1:3], [0.042, 0.970], atol=0.09)
    table = dt.likelihood_ratio(fit).table
    assert table.index.tolist() == [
        "gamma = 0",
        "no inefficiency",
        "no effects",
        "no shifters",
        "no angles",
        "constant returns",
    ]
    assert_allclose(table["critical"], [7.05, 8.76, 5.99, 5.99, 5.99, 3.84], atol=0.006)
    means = world.replace(n=3000).draw(0).frame.mean()
    assert_allclose(
        means[["cost", "beds", "operations", "admissions", "visits"]],
        [1797, 1167, 26880, 54533, 348],
        rtol=0.1,
    )


def test_the_search_moves_on_to_a_higher_peak_without_noise(monkeypatch):
    sample = dt.simulate.preset("county councils").draw(4)  # one that has several peaks
    fit = quietly(dt.ray_frontier, sample, **PAPERS)
    monkeypatch.setattr("dea_teach.stochastic.maximum._neighbours", lambda theta, data: [])
    nearest = quietly(dt.ray_frontier, sample, **PAPERS)
    assert fit.loglik > nearest.loglik + 1
    assert fit.params.loc["gamma", "estimate"] > 0.9999


def test_restricted_fits_are_those_of_the_smaller_models():
    full, simple = (
        dt.stochastic_frontier(rice(), form=form) for form in ("translog", "cobb-douglas")
    )
    frame = rice().frame
    per_hectare = dt.Sample(
        frame[["labour", "fertiliser", "rice"]].div(frame["area"], axis=0),
        inputs=["labour", "fertiliser"],
        outputs="rice",
    )
    table = dt.likelihood_ratio(full).table
    assert table.loc["cobb-douglas", "statistic"] == pytest.approx(
        2 * (full.loglik - simple.loglik), abs=1e-5
    )
    constant = dt.stochastic_frontier(per_hectare, form="translog")
    assert table.loc["constant returns", "statistic"] == pytest.approx(
        2 * (full.loglik - constant.loglik), abs=1e-5
    )
    assert table["restrictions"].to_dict() == {
        "no inefficiency": 1,
        "cobb-douglas": 6,
        "constant returns": 4,
    }
    assert tail(2.7055, 1, True) == pytest.approx(0.05, abs=1e-5)
    assert_draws(dt.plot(full), full.table[["residual", "efficiency"]])
    tests = dt.likelihood_ratio(simple)
    assert_draws(dt.plot(tests), tests.table[["statistic", "critical"]])


def test_michigan_has_an_interior_maximum():
    with pytest.warns(dt.FitWarning, match="wrong way at 22 of 2,189 observations"):
        fit = dt.ray_frontier(dt.load("michigan"), shifters="year", effects="free_lunch")
    assert not fit.troubles
    assert isinstance(fit.params, pd.DataFrame)
    assert (
        fit.params.loc["effect: free_lunch", "estimate"]
        > 3 * fit.params.loc["effect: free_lunch", "std_error"]
    )


def test_fixed_effects_have_the_variance_of_a_regression_on_dummies():
    rice = dt.load("rice")
    X = np.hstack([np.log(rice.x), pd.get_dummies(rice.frame["farm"], dtype=float)])
    (squares,) = np.linalg.lstsq(X, np.log(rice.y[:, 0]))[1]
    sigma2 = dt.stochastic_frontier(rice, estimator="fixed-effects").params["estimate"]["sigma2"]
    assert sigma2 == pytest.approx(squares / (344 - 43 - 4))
    assert round(sigma2, 4) == 0.0839


def test_random_effects_do_not_go_by_the_skew_of_pooled_residuals():
    world = World(n=30, periods=6, inputs=1, orientation="output", persistence=1, noise=0.3)
    panels = [world.draw(seed) for seed in range(12)]
    pooled = [quietly(dt.stochastic_frontier, panel).troubles for panel in panels]
    assert any("skew" in " ".join(troubles) for troubles in pooled)
    for panel in panels:
        fit = quietly(dt.stochastic_frontier, panel, estimator="random-effects")
        assert "skew" not in " ".join(fit.troubles)
