"""Clustered errors and tests, against statsmodels, SciPy's densities and what must hold."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.optimize import approx_fprime
from worlds import quietly

import dea_teach as dt
from dea_teach.stochastic.clustered import Covariances, clustered_distribution

FARMS = dt.load("rice")
N_FARMS = 43

# From statsmodels 0.15.0: OLS(...).fit(cov_type="cluster") by farm, with use_correction=False.
POOLED = [0.4843099298, 0.1083644672, 0.1002306881, 0.0543278026, 0.0276635607]
WITH_A_DUMMY_FOR_EACH_FARM = [0.085646266, 0.0942492827, 0.0406759231, 0.0235688458]


def farms(frame):
    return dt.Sample(frame, inputs=FARMS.inputs, outputs="rice", unit="farm", period="year")


def clustered(sample=FARMS, **options):
    return dt.stochastic_frontier(sample, errors="clustered", **options)


def uncorrected(errors, n_parameters):
    """Standard errors of the rice farms, without the factor for a small sample."""
    return np.asarray(errors) * np.sqrt((N_FARMS - n_parameters) / N_FARMS)


def doubled():
    """The rice farms, with every row a second time."""
    frame = FARMS.frame
    return farms(pd.concat([frame, frame.assign(year=frame["year"] + 8)], ignore_index=True))


def test_least_squares_agrees_with_statsmodels():
    errors = clustered(estimator="ols").params["std_error"]
    assert_allclose(uncorrected(errors[:5], 5), POOLED, rtol=1e-7)


@pytest.mark.parametrize("estimator", ["cols", "mols"])
def test_a_lifted_line_keeps_the_errors_of_its_slopes(estimator):
    errors = quietly(clustered, estimator=estimator).params["std_error"]
    assert_allclose(uncorrected(errors[1:5], 5), POOLED[1:], rtol=1e-7)
    assert np.isnan(errors["intercept"])


def test_fixed_effects_agree_with_statsmodels():
    errors = clustered(estimator="fixed-effects").params["std_error"]
    assert_allclose(uncorrected(errors[1:5], 4), WITH_A_DUMMY_FOR_EACH_FARM, rtol=1e-7)


def half_normal_logliks(estimates, residuals):
    """Each farm's log-likelihood, from its row of residuals, if each year has a u of its own."""
    sigma2, gamma = estimates[-2:]
    skew = -np.sqrt(gamma / (1 - gamma))
    return stats.skewnorm.logpdf(residuals, skew, scale=np.sqrt(sigma2)).sum(axis=1)


def time_varying_logliks(estimates, residuals):
    """The same if a farm has one u, which is integrated out numerically."""
    eta, sigma2, gamma = estimates[-3:]
    u, weights = np.polynomial.legendre.leggauss(200)
    u = u + 1  # from 0 to 2, which is many standard deviations
    h = np.exp(eta * np.arange(7, -1, -1))
    noise = residuals[:, :, None] + h[:, None] * u
    given_u = stats.norm.pdf(noise, scale=np.sqrt(sigma2 * (1 - gamma))).prod(axis=1)
    return np.log(given_u * stats.halfnorm.pdf(u, scale=np.sqrt(sigma2 * gamma)) @ weights)


@pytest.mark.parametrize(
    ("estimator", "logliks"), [("mle", half_normal_logliks), ("time-varying", time_varying_logliks)]
)
def test_the_sandwich_is_that_of_numerical_derivatives(estimator, logliks):
    sample = farms(FARMS.frame.sort_values(["farm", "year"]))
    X = np.column_stack([np.ones(len(sample)), np.log(sample.x)])

    def by_farm(estimates):
        residuals = np.log(sample.y[:, 0]) - X @ estimates[:5]
        return logliks(estimates, residuals.reshape(N_FARMS, 8))

    def gradients(estimates):
        forward = approx_fprime(estimates, by_farm, 1e-5)
        backward = approx_fprime(estimates, by_farm, -1e-5)
        return (forward + backward) / 2

    params = clustered(estimator=estimator).params
    estimates = params["estimate"].to_numpy()
    hessian = approx_fprime(estimates, lambda at: gradients(at).sum(axis=0), 1e-6)
    influence = gradients(estimates) @ np.linalg.inv(hessian)
    expected = np.linalg.norm(influence, axis=0)
    assert_allclose(uncorrected(params["std_error"], len(params)), expected, rtol=2e-3)


@pytest.mark.parametrize("frontier", [dt.stochastic_frontier, dt.ray_frontier, dt.cost_frontier])
def test_clustering_changes_the_errors_and_no_estimate(frontier):
    plain = frontier(FARMS)
    robust = frontier(FARMS, errors="clustered")
    assert robust.table.equals(plain.table)
    assert robust.params["estimate"].equals(plain.params["estimate"])
    assert (robust.params["std_error"] != plain.params["std_error"]).all()
    assert robust.params["std_error"].notna().all()
    assert frontier(FARMS, **robust.settings).params.equals(robust.params)


@pytest.mark.parametrize("estimator", ["mle", "ols", "fixed-effects"])
def test_copies_of_the_rows_add_no_information(estimator):
    once = clustered(estimator=estimator).params["std_error"]
    twice = clustered(doubled(), estimator=estimator).params["std_error"]
    assert_allclose(twice, once, rtol=1e-4)


def test_copies_of_the_rows_change_no_clustered_p_value():
    kept = ~((FARMS.frame["farm"] == 30) & (FARMS.frame["year"] == 1997))  # an outlier
    options = {"form": "translog", "shifters": "age", "effects": "upland_share"}
    once = clustered(FARMS.subset(kept), **options)
    twice = clustered(doubled().subset(np.tile(kept, 2)), **options)
    assert_allclose(twice.params["std_error"], once.params["std_error"], rtol=1e-2)

    tests = dt.likelihood_ratio(once).table
    tests_of_copies = dt.likelihood_ratio(twice).table
    assert list(tests.index) == ["no effects", "no shifters", "cobb-douglas", "constant returns"]
    assert_allclose(tests_of_copies["statistic"], 2 * tests["statistic"], rtol=1e-3)
    assert_allclose(tests_of_copies["p_value"], tests["p_value"], rtol=1e-2)


@pytest.mark.parametrize(
    ("null", "parameter", "options"),
    [
        ("no shifters", "age", {"shifters": "age"}),
        ("constant inefficiency", "eta", {"estimator": "time-varying"}),
        (
            "half-normal",
            "effect: intercept",
            {"estimator": "random-effects", "distribution": "truncated-normal"},
        ),
    ],
)
def test_one_restriction_is_scaled_by_the_ratio_of_its_variances(null, parameter, options):
    robust = clustered(**options)
    plain = dt.stochastic_frontier(FARMS, **options)
    ratio = robust.params["std_error"] / plain.params["std_error"]
    critical = dt.likelihood_ratio(robust, null).table.loc[null, "critical"]
    assert critical == pytest.approx((ratio[parameter] * stats.t.ppf(0.975, N_FARMS - 1)) ** 2)


def test_the_distribution_is_near_that_of_the_weighted_sum():
    weights = np.array([1.0, 2.0, 5.0])
    covariances = Covariances(plain=np.eye(3), clustered=np.diag(weights))
    critical = clustered_distribution(np.eye(3), covariances, n_units=10**6).isf(0.05)
    sums = np.random.default_rng(0).chisquare(1, (100_000, 3)) @ weights
    assert np.mean(sums > critical) == pytest.approx(0.05, abs=0.005)


def test_a_pooled_panel_says_that_it_ignores_the_panel():
    fit = dt.stochastic_frontier(FARMS)
    for result in (fit, dt.likelihood_ratio(fit)):
        assert "ignore the panel" in repr(result)
        assert "errors='clustered'" in repr(result)


def test_other_fits_do_not_say_so():
    one_year = FARMS.subset(FARMS.frame["year"] == 1990)
    fits = [
        clustered(),
        dt.stochastic_frontier(FARMS, estimator="random-effects"),
        quietly(dt.stochastic_frontier, one_year),
    ]
    for fit in fits:
        assert "ignore the panel" not in repr(fit)
        assert "ignore the panel" not in repr(dt.likelihood_ratio(fit))


def test_a_clustered_fit_gives_students_t_and_a_caveat_for_few_units():
    words = " ".join(repr(clustered()).split())
    assert "With 43 units, a 95% interval reaches 2.02" in words
    assert "can still be too small" in words
    assert "can still reject too often" in repr(dt.likelihood_ratio(clustered()))


def test_clustered_effects_say_that_their_intervals_fall_short():
    frame = dt.load("michigan").frame.query("year >= 1997")
    districts = dt.Sample(
        frame, inputs="spending", outputs="pass_grade_4", unit="district", period="year"
    )
    assert "88%" in repr(clustered(districts, effects="free_lunch"))
    assert "88%" not in repr(clustered())


def test_a_fit_on_an_edge_has_no_clustered_errors_and_no_clustered_tests():
    with pytest.warns(UserWarning, match="No standard errors"):
        fit = clustered(distribution="truncated-normal")
    assert fit.params["std_error"].isna().all()
    assert "clustered" not in repr(fit)
    with pytest.raises(dt.DataError, match="regular maximum"):
        dt.likelihood_ratio(fit)


def test_the_wrong_skew_gives_the_clustered_errors_of_least_squares():
    upside_down = farms(FARMS.frame.assign(rice=1 / FARMS.frame["rice"]))
    with pytest.warns(match="slopes the wrong way"), pytest.warns(match="wrong skew"):
        errors = clustered(upside_down).params["std_error"]
    assert_allclose(uncorrected(errors[:5], 5), POOLED, rtol=1e-7)


def test_a_null_on_the_edge_has_no_clustered_test():
    with pytest.raises(ValueError, match="no clustered test"):
        dt.likelihood_ratio(clustered(estimator="random-effects"), "no inefficiency")


def test_a_pooled_half_normal_has_a_stricter_test_of_no_inefficiency_by_name():
    by_name = dt.likelihood_ratio(clustered(), "no inefficiency").table.iloc[0]
    plain = dt.likelihood_ratio(dt.stochastic_frontier(FARMS), "no inefficiency").table.iloc[0]
    assert by_name["statistic"] == pytest.approx(plain["statistic"])
    assert by_name["critical"] > plain["critical"]
    assert "no inefficiency" not in dt.likelihood_ratio(clustered()).table.index


def test_what_cannot_be_clustered_is_refused():
    frame = FARMS.frame
    with pytest.raises(ValueError, match="errors"):
        dt.stochastic_frontier(FARMS, errors="robust")
    with pytest.raises(dt.DataError, match="needs a panel"):
        clustered(dt.load("electricity"))
    with pytest.raises(dt.DataError, match="needs a panel"):
        clustered(FARMS.subset(frame["year"] == 1990))
    with pytest.raises(dt.DataError, match="at least 10"):
        clustered(quietly(FARMS.subset, frame["farm"] <= 9))
    with pytest.raises(dt.DataError, match="17 units for 17"):
        clustered(FARMS.subset(frame["farm"] <= 17), form="translog")


@pytest.mark.parametrize("role", ["shifters", "effects"])
def test_a_coefficient_that_rests_on_one_unit_is_refused(role):
    sample = farms(FARMS.frame.assign(island=FARMS.frame["farm"] == 7))
    with pytest.raises(dt.DataError, match="unit 7 alone"):
        clustered(sample, **{role: "island"})


def test_under_fixed_effects_a_shifter_must_change_in_several_units():
    frame = FARMS.frame
    irrigated = (frame["farm"] < 7) | ((frame["farm"] == 7) & (frame["year"] > 1993))
    sample = farms(frame.assign(irrigated=irrigated))
    with pytest.raises(dt.DataError, match="unit 7 alone"):
        clustered(sample, shifters="irrigated", estimator="fixed-effects")
