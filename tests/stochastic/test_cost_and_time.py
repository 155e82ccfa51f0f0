import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, optimize, stats
from worlds import quietly

import dea_teach as dt
from dea_teach.stochastic.estimators import ESTIMATORS
from dea_teach.stochastic.likelihood import Regression, expected_efficiency, log_likelihood


def costs(n=60, periods=4, eta=0.0, seed=0):
    """Cost is output ** 0.8 × wage ** 0.3 × rent ** 0.7, times waste and luck."""
    rng = np.random.default_rng(seed)
    unit, year = np.indices((n, periods)).reshape(2, -1)
    output, wage, rent = rng.lognormal(0, 0.6, (3, n * periods))
    waste = np.abs(rng.normal(0, 0.3, n))[unit] * np.exp(eta * (periods - 1 - year))
    cost = output**0.8 * wage**0.3 * rent**0.7 * np.exp(waste + rng.normal(0, 0.05, n * periods))
    columns = {"unit": unit, "year": year, "output": output, "wage": wage, "rent": rent}
    return pd.DataFrame(columns).assign(
        cost=cost, staff=0.3 * cost / wage, space=0.7 * cost / rent, waste=waste
    )


def priced(frame, order=1):
    names = {"inputs": ["staff", "space"][::order], "input_prices": ["wage", "rent"][::order]}
    return dt.Sample(frame, outputs="output", unit="unit", period="year", **names)


@pytest.mark.parametrize("estimator", ESTIMATORS)
def test_a_cost_frontier_is_the_production_frontier_of_one_over_cost(estimator):
    frame = costs().eval("thrift = 1 / cost")
    labels = {"unit": "unit", "period": "year"}
    ours = quietly(
        dt.cost_frontier,
        dt.Sample(frame, inputs="cost", outputs=["output", "wage", "rent"], **labels),
        estimator=estimator,
    )
    mirror = quietly(
        dt.stochastic_frontier,
        dt.Sample(frame, inputs=["output", "wage", "rent"], outputs="thrift", **labels),
        estimator=estimator,
    )
    assert_allclose(ours.table["efficiency"], mirror.table["efficiency"], atol=1e-5)
    assert_allclose(ours.table["residual"], -mirror.table["residual"], atol=1e-5)
    assert_allclose(ours.params["estimate"][:4], -mirror.params["estimate"][:4], atol=1e-5)


@pytest.mark.parametrize("form", ["cobb-douglas", "translog"])
def test_prices_are_relative_so_neither_their_order_nor_inflation_matters(form):
    frame = costs()
    dear = frame.assign(
        wage=frame["wage"] * 2.0 ** frame["year"], rent=frame["rent"] * 2.0 ** frame["year"]
    )
    usual, turned, inflated = (
        dt.cost_frontier(s, form=form) for s in (priced(frame), priced(frame, -1), priced(dear))
    )
    for other in (turned, inflated, dt.cost_frontier(priced(frame), cost="cost", form=form)):
        assert_allclose(other.table["efficiency"], usual.table["efficiency"], atol=1e-5)
    assert usual.elasticities["scale"].mean() == pytest.approx(1 / 0.8, abs=0.06)


@pytest.mark.parametrize(
    ("inputs", "cost"),
    [("cost", None), ("cost", "cost"), (["wage", "rent"], "cost"), (["staff", "space"], "cost")],
)
def test_prices_need_no_quantities(inputs, cost):
    frame = costs()
    sample = dt.Sample(frame, inputs=inputs, outputs="output")
    fit = dt.cost_frontier(sample, cost=cost, prices=["wage", "rent"])
    assert_allclose(fit.params, dt.cost_frontier(priced(frame)).params, rtol=1e-4, atol=1e-7)
    assert dt.cost_frontier(sample, **fit.settings).params.equals(fit.params)


@pytest.mark.parametrize(
    ("roles", "prices", "left_out"),
    [
        ({"inputs": ["wage", "rent"]}, [], "'wage' and 'rent'"),
        ({"inputs": ["cost", "wage"]}, [], "'wage'"),
        ({"inputs": ["wage", "rent"]}, ["wage"], "'rent'"),
        ({"inputs": ["staff", "space"], "input_prices": ["wage", "rent"]}, ["wage"], "'rent'"),
    ],
)
def test_a_column_that_the_frontier_leaves_out_is_named(roles, prices, left_out):
    sample = dt.Sample(costs(), outputs="output", **roles)
    with pytest.warns(UserWarning, match=f"leaves out {left_out}"):
        dt.cost_frontier(sample, cost="cost", prices=prices, estimator="ols")


@pytest.mark.parametrize(
    ("inputs", "prices", "words"),
    [
        ("cost", ["wages", "rent"], "Did you mean 'wage'"),
        ("cost", ["wage", "wage"], "named in prices= and again in prices="),
        ("cost", ["wage", "output"], "named in outputs= and again in prices="),
        ("cost", ["wage", "year"], "'year' is zero.*Prices must be above zero"),
        ("wage", ["wage", "rent"], "'wage' is a price, so the cost is not known"),
        (["wage", "rent"], ["wage", "rent"], "Name its column with cost="),
    ],
)
def test_prices_that_cannot_be_used_are_explained(inputs, prices, words):
    with pytest.raises(dt.DataError, match=words):
        dt.cost_frontier(dt.Sample(costs(), inputs=inputs, outputs="output"), prices=prices)


def test_a_frontier_that_bends_in_output_has_the_true_elasticities():
    frame = costs(n=400, periods=1)
    log_output = np.log(frame["output"])
    frame["cost"] *= np.exp(0.3 * log_output**2 / 2)
    fit = dt.cost_frontier(priced(frame), cost="cost", form="translog-outputs")
    errors = fit.elasticities["output"].to_numpy() - (0.8 + 0.3 * log_output)
    assert errors.abs().mean() < 0.05
    tests = dt.likelihood_ratio(fit).table.loc[["cobb-douglas", "constant returns"]]
    assert tests["restrictions"].tolist() == [1, 2]
    assert tests["rejected"].all()


def test_a_square_passed_as_a_shifter_fits_the_same_and_warns_of_its_elasticities():
    frame = dt.load("electricity").frame
    frame["square"] = np.log(frame["output"]) ** 2 / 2
    sample = dt.Sample(frame, inputs="cost", outputs="output")
    prices = ["labour_price", "capital_price", "fuel_price"]
    bent = dt.cost_frontier(sample, prices=prices, form="translog-outputs")
    shifted = dt.cost_frontier(sample, prices=prices, shifters="square")
    assert_allclose(bent.params, shifted.params, rtol=1e-5)
    assert bent.elasticities["scale"].median() == pytest.approx(1.07, abs=0.005)
    with pytest.warns(UserWarning, match="'square' is a square.*elasticities are wrong"):
        assert shifted.elasticities["scale"].nunique() == 1
    with pytest.warns(UserWarning, match="'constant returns' is wrong"):
        dt.likelihood_ratio(shifted, "constant returns")


def test_a_known_decay_and_known_slopes_come_back():
    frame = costs(n=150, eta=0.2)
    fit = dt.cost_frontier(priced(frame), estimator="time-varying")
    truth = pd.Series({"log(output)": 0.8, "log(wage / rent)": 0.3, "eta": 0.2})
    found = fit.params.loc[truth.index]
    assert ((found["estimate"] - truth).abs() < 3 * found["std_error"]).all()
    assert np.abs(fit.table["efficiency"].to_numpy() - np.exp(-frame["waste"])).mean() < 0.03
    assert (
        dt.likelihood_ratio(fit)
        .table.loc[["constant inefficiency", "constant returns"], "rejected"]
        .all()
    )
    flat = dt.cost_frontier(
        priced(frame.assign(output=frame["output"] ** 0.8)), estimator="time-varying"
    )
    assert not dt.likelihood_ratio(flat, "constant returns", level=0.001).table["rejected"].any()
    shuffled = dt.cost_frontier(
        priced(frame.sample(frac=1, random_state=0)), estimator="time-varying"
    )
    assert shuffled.loglik == pytest.approx(fit.loglik)


def test_unequally_spaced_years_count_by_the_time_between_them():
    frame = costs(n=150, periods=8, eta=0.15).eval("year = year + 2000")
    some_years = priced(frame.query("year in [2000, 2002, 2004, 2007]"))
    with pytest.warns(UserWarning, match="unequally spaced.*from 2004 to 2007 is 3 steps"):
        fit = dt.cost_frontier(some_years, estimator="time-varying")
    eta = fit.params.loc["eta"]
    assert abs(eta["estimate"] - 0.15) < 3 * eta["std_error"] < 0.02


@pytest.mark.parametrize(
    "periods",
    [
        [1990, 1995, 2005, 2010],
        ["2019Q4", "2020Q1", "2020Q3", "2020Q4"],
        pd.to_datetime(["2000-12-31", "2001-12-31", "2003-12-31", "2004-12-31"]),
        ["wave 1", "wave 2", "wave 4", "wave 5"],
        [0.1, 0.2, 0.4, 0.5],
    ],
)
def test_a_missing_period_counts_however_the_periods_are_written(periods):
    frame = costs(n=20, periods=5, eta=0.2).query("year != 2")
    renamed = frame.assign(year=frame["year"].map(dict(zip([0, 1, 3, 4], periods, strict=True))))
    with pytest.warns(UserWarning, match="is 2 steps"):
        fit = dt.cost_frontier(priced(renamed), estimator="time-varying")
    numbered = quietly(dt.cost_frontier, priced(frame), estimator="time-varying")
    assert_allclose(fit.params, numbered.params, rtol=1e-4)


def test_equally_spaced_periods_lie_one_step_apart():
    frame = costs(n=20, eta=0.2)
    yearly = dt.cost_frontier(priced(frame), estimator="time-varying")
    census = dt.cost_frontier(
        priced(frame.eval("year = 1990 + 5 * year")), estimator="time-varying"
    )
    assert census.params.equals(yearly.params)


def test_a_malmquist_index_warns_of_unequally_spaced_years_too():
    frame = costs(n=12, periods=8).eval("year = year + 2000")
    with pytest.warns(UserWarning, match="jump from 2004 to 2007"):
        dt.malmquist(priced(frame.query("year in [2000, 2002, 2004, 2007]")))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"estimator": "true-fixed-effects"}, "is not offered.*are other models"),
        ({"estimator": "True random effects"}, "is not offered.*are other models"),
        ({"estimator": "time-invariant"}, "must be 'mle'"),
        ({"estimator": "gls"}, "must be 'mle'"),
        ({"distribution": "log-normal"}, "must be 'half-normal'"),
    ],
)
def test_a_model_that_is_not_offered_is_not_taken_for_a_misspelling(options, words):
    with pytest.raises(ValueError, match=words) as error:
        dt.cost_frontier(priced(costs()), **options)
    assert "Did you mean" not in str(error.value)


def test_a_misspelt_estimator_gets_a_guess():
    with pytest.raises(ValueError, match="Did you mean 'fixed-effects'"):
        dt.cost_frontier(priced(costs()), estimator="fixed_effects")


def test_the_time_varying_likelihood_against_integration_and_its_gradient():
    y, lag = np.array([-0.5, -0.1, 0.05, -0.3, -0.2]), np.array([3.0, 1, 0, 2, 0])
    data = Regression(y, np.ones((5, 1)), np.ones((2, 1)), np.array([0, 0, 0, 1, 1]), lag)
    theta = np.array([0.1, 0.2, 0.15, np.log(0.3), np.log(0.2)])

    def mass(rows, h=0.0):
        def density(u):
            noise = stats.norm.pdf(y[rows] - 0.1 + np.exp(0.15 * lag[rows]) * u, 0, 0.2).prod()
            return np.exp(-h * u) * noise * stats.norm.pdf(u, 0.2, 0.3) / stats.norm.cdf(0.2 / 0.3)

        return integrate.quad(density, 0, 5)[0]

    value, gradient = log_likelihood(theta, data)
    assert value == pytest.approx(np.log(mass([0, 1, 2]) * mass([3, 4])))
    assert expected_efficiency(theta, data)[3] == pytest.approx(
        mass([3, 4], np.exp(0.3)) / mass([3, 4])
    )
    assert_allclose(
        gradient, optimize.approx_fprime(theta, lambda t: log_likelihood(t, data)[0]), atol=1e-5
    )


def test_a_cost_passed_as_an_output_is_asked_about():
    frame = costs(n=300, periods=1)
    with pytest.warns(UserWarning, match=r"Is the output a cost\? Then use dt.cost_frontier"):
        dt.stochastic_frontier(dt.Sample(frame, inputs=["output", "wage", "rent"], outputs="cost"))
    with pytest.warns(match="lowers cost"), pytest.warns(match="long tail points down"):
        dt.cost_frontier(
            dt.Sample(
                frame.eval("cost = 1 / cost"), inputs="cost", outputs=["output", "wage", "rent"]
            )
        )


def test_what_a_cost_frontier_cannot_use_is_explained():
    unpriced = dt.Sample(costs(), inputs=["staff", "space"], outputs="output")
    for options, words in [
        ({}, "Name its column with cost="),
        ({"cost": "costs"}, "Did you mean 'cost'"),
        ({"cost": "output"}, "named in outputs= and again in cost="),
        ({"cost": "year"}, "'year' is zero for unit 0"),
        ({"cost": "cost", "estimator": "time-varying"}, "needs a panel"),
    ]:
        with pytest.raises(dt.DataError, match=words):
            dt.cost_frontier(unpriced, **options)
