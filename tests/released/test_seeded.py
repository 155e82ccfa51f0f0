"""A released call with a seed gives the numbers that it gave when it was released.

These tests show that a result has not changed. That it is right is for the other tests to show.
A case whose result has been corrected is taken out of `CASES`; its record stays as it is.
"""

import json
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt

HERE = Path(__file__).parent
RECORDS = [json.loads(path.read_text("utf-8")) for path in sorted(HERE.glob("*/seeded.json"))]

TOLERANCE = 1e-6
# A search stops near the maximum of a likelihood, and where it stops depends on the arithmetic.
LIKELIHOOD_TOLERANCE = 1e-4
BY_LIKELIHOOD = ("stochastic_frontier", "ray_frontier", "cost_frontier", "likelihood_ratio")
BY_LIKELIHOOD += ("second_stage",)

# What is recorded of a result, if it has it. Shadow prices and a network's plan are not unique.
# Peers, targets and slacks are, since the quantities here are drawn from continuous distributions.
ATTRIBUTES = """
    table peers targets slacks slack_shares exact units distances single_base by_unit by_period
    chained catching_up unmatched adjustments params elasticities loglik trials bandwidth
    evaluations frame truth parameters
""".split()  # noqa: SIM905

ORIENTATIONS = ("input", "output")
CONVEX = ("crs", "vrs", "nirs", "ndrs")

# The samples.

World = dt.simulate.World
WORLD = World(n=16, outputs=2, elasticity=0.8, fixed_input=0.2)
PANEL_WORLD = World(n=12, periods=3, progress=0.05, persistence=0.6)


def with_further_columns(sample, seed):
    """The sample's frame, with prices, a bad output, an age and two groups of unequal size."""
    rng = np.random.default_rng(seed)
    frame = sample.frame
    for column in ("w1", "w2", "p1", "p2", "smoke", "age"):
        frame[column] = rng.uniform(0.5, 1.5, len(frame))
    frame["region"] = np.where(frame["unit"] % 5 < 2, "north", "south")
    return frame


def cross_section(n=16, **roles):
    frame = with_further_columns(WORLD.replace(n=n).draw(1), seed=2)
    return dt.Sample(frame, inputs=["x1", "x2"], outputs=["y1", "y2"], unit="unit", **roles)


def panel(n=12, unbalanced=False, **roles):
    frame = with_further_columns(PANEL_WORLD.replace(n=n).draw(3), seed=4)
    if unbalanced:
        frame = frame.drop(index=[2, n + 5])
    return dt.Sample(
        frame, inputs=["x1", "x2"], outputs="y1", unit="unit", period="period", **roles
    )


def wasteful_with_age():
    """A panel whose waste is seldom near zero, so that a truncated normal has a clear maximum."""
    world = World(n=40, periods=2, inefficiency=0.0)
    frame = with_further_columns(world.draw(9), seed=10)
    waste = np.abs(np.random.default_rng(11).normal(0.5 * frame["age"] - 0.1, 0.2))
    frame["y1"] /= 1 + waste
    return dt.Sample(frame, inputs=["x1", "x2"], outputs="y1", unit="unit", period="period")


FIRMS = cross_section()
PRICED = cross_section(input_prices=["w1", "w2"], output_prices=["p1", "p2"])
SMOKING = cross_section(bad_outputs="smoke")
GROUPS = cross_section(n=30, group="region")
PRICED_GROUPS = cross_section(
    n=30, group="region", input_prices=["w1", "w2"], output_prices=["p1", "p2"]
)
AGEING = wasteful_with_age()
REFERENCE = WORLD.draw(5)
PANEL = panel()
UNBALANCED = panel(unbalanced=True)
SMOKING_PANEL = panel(bad_outputs="smoke")
GROUPS_PANEL = panel(n=20, group="region")
NODES = World(n=12, periods=2, progress=0.05, two_nodes=True).draw(6)
NUMBERS = dt.simulate.preset("exponential", n=20).draw(7)

SCHOOLS = dt.load("schools")
RICE = dt.load("rice")
RICE = RICE.subset(RICE.frame["year"] < 1994)
NOISY = World(n=100, outputs=2, orientation="output", inefficiency=0.4, noise=0.1).draw(8)

# The cases.

CASES = {}


def case(name, function, *arguments, **options):
    """Add a case. Its name is `name` with the options, so that it reads like the call."""
    settings = [f"{key}={value}" for key, value in options.items()]
    full_name = " ".join([name, *settings])
    assert full_name not in CASES
    CASES[full_name] = partial(function, *arguments, **options)


def only_the_table(method):
    return lambda *arguments, **options: method(*arguments, **options).table


# Measures.

for orientation in ORIENTATIONS:
    for rts in CONVEX:
        case("efficiency", dt.efficiency, FIRMS, rts=rts, orientation=orientation)
    case("efficiency", only_the_table(dt.efficiency), FIRMS, rts="fdh", orientation=orientation)
    case("efficiency", dt.efficiency, FIRMS, leave_out=True, orientation=orientation)
    case("scale", dt.scale, FIRMS, orientation=orientation)
    case("aggregate", dt.aggregate, GROUPS, orientation=orientation)
    case("aggregate with prices", dt.aggregate, PRICED_GROUPS, orientation=orientation)
case("efficiency", dt.efficiency, FIRMS, solver="cvxpy")
case("efficiency against a reference", partial(dt.efficiency, reference=REFERENCE), FIRMS)
case("efficiency of a panel", dt.efficiency, UNBALANCED)
case("scale of a panel", dt.scale, PANEL, delta=0.05)
case("aggregate", dt.aggregate, GROUPS, rts="crs", shares={"x1": 0.25, "x2": 0.75})
case("aggregate of a panel", dt.aggregate, GROUPS_PANEL)

for rts in ("crs", "vrs"):
    case("cost_efficiency", dt.cost_efficiency, PRICED, rts=rts)
    case("revenue_efficiency", dt.revenue_efficiency, PRICED, rts=rts)
    case("slack_efficiency", dt.slack_efficiency, PRICED, rts=rts)
    case("sbm", dt.sbm, FIRMS, rts=rts)
    case("sbm with a bad output", dt.sbm, SMOKING, rts=rts)
    case("directional with a bad output", dt.directional, SMOKING, rts=rts)
    case("network_efficiency", dt.network_efficiency, NODES, NODES.network, rts=rts)
for orientation in ("input", "output", "both"):
    case("sbm", only_the_table(dt.sbm), FIRMS, orientation=orientation, leave_out=True)
case("sbm against a reference", only_the_table(partial(dt.sbm, reference=REFERENCE)), FIRMS)
for direction in ("own", "input", "output", "mean", "range"):
    case("directional", dt.directional, FIRMS, direction=direction)
case("directional against a reference", partial(dt.directional, reference=REFERENCE), FIRMS)


def evaluated(program, **options):
    return dt.evaluate(FIRMS, partial(getattr(dt.lp, program), rts="vrs"), **options)


for side in ORIENTATIONS:
    case("evaluate", evaluated, program=f"{side}_envelopment")
    case("evaluate", evaluated, program=f"{side}_multiplier")
case("evaluate", evaluated, program="input_envelopment", leave_out=True)


def network_index(part):
    return getattr(dt.network_malmquist(NODES, NODES.network), part)


case("malmquist", dt.malmquist, PANEL)
case("malmquist", dt.malmquist, PANEL, rts="vrs", orientation="output")
case("malmquist", dt.malmquist, PANEL, frontier="global")
case("malmquist of an unbalanced panel", dt.malmquist, UNBALANCED)
case("malmquist", dt.malmquist, SMOKING_PANEL, measure="directional")
case("malmquist", dt.malmquist, SMOKING_PANEL, measure="directional", frontier="global")
case("malmquist", dt.malmquist, SMOKING_PANEL, measure="sbm", frontier="global")
case("network_malmquist", dt.network_malmquist, NODES, NODES.network)
case("network_malmquist", network_index, part="production")
case("network_malmquist", network_index, part="standard")

# Bootstraps.

ESTIMATES = {
    "scores": lambda: dt.efficiency(FIRMS),
    "output scores": lambda: dt.efficiency(FIRMS, rts="crs", orientation="output"),
    "a panel's scores": lambda: dt.efficiency(UNBALANCED),
    "slack": lambda: dt.slack_efficiency(PRICED),
    "scale": lambda: dt.scale(FIRMS),
    "a panel's scale": lambda: dt.scale(PANEL, orientation="output"),
    "indices": lambda: dt.malmquist(PANEL),
    "unbalanced indices": lambda: dt.malmquist(UNBALANCED, rts="vrs", orientation="output"),
    "groups": lambda: dt.aggregate(GROUPS),
    "priced groups": lambda: dt.aggregate(PRICED_GROUPS, rts="crs", orientation="output"),
    "a panel's groups": lambda: dt.aggregate(GROUPS_PANEL),
}


def resampled(of, **options):
    return dt.bootstrap(ESTIMATES[of](), n_resamples=39, rng=0, **options)


def another_interval(of, kind):
    return resampled(of).with_interval(kind, confidence_level=0.8).table[["lower", "upper"]]


for estimate in ("scores", "output scores", "a panel's scores"):
    for method in ("smoothed", "subsampling", "naive", "cautious"):
        case("bootstrap", resampled, of=estimate, method=method)
for method in ("smoothed", "jitter", "cautious"):
    case("bootstrap", resampled, of="slack", method=method)
for estimate in ("scale", "a panel's scale"):
    for method in ("unconditional", "cautious"):
        case("bootstrap", resampled, of=estimate, method=method)
for estimate in ("indices", "unbalanced indices"):
    for method in ("smoothed", "smoothed-1996", "naive", "unconditional", "cautious"):
        case("bootstrap", resampled, of=estimate, method=method)
for estimate in ("groups", "priced groups", "a panel's groups"):
    case("bootstrap", resampled, of=estimate)
for estimate in ("scores", "slack", "indices"):
    case("bootstrap", resampled, of=estimate, bandwidth=0.2)
case("bootstrap", resampled, of="scores", method="subsampling", kappa=0.8)
case("bootstrap", resampled, of="scores", method="cautious", kappa=0.8, confidence_level=0.8)
case("bootstrap", resampled, of="scores", method="naive", interval="percentile")
case("bootstrap", resampled, of="groups", kappa={"north": 0.8, "south": 0.6})
case("stars", lambda: resampled("indices").stars())

OTHER_INTERVALS = {
    "scores": ("shifted", "symmetric"),
    "slack": ("basic", "shifted"),
    "scale": ("bc", "bca"),
    "indices": ("percentile", "shifted", "symmetric", "bc"),
    "groups": ("shifted", "symmetric"),
}
for estimate, kinds in OTHER_INTERVALS.items():
    for kind in kinds:
        case("with_interval", another_interval, of=estimate, kind=kind)

bootstrap_t = partial(dt.bootstrap_t, NUMBERS, np.std, n_resamples=99, n_inner=25, rng=0)
for variance in ("ols", "jackknife", "double"):
    case("bootstrap_t", bootstrap_t, variance=variance)
for kind in ("basic", "percentile", "shifted", "symmetric", "bc", "bca"):
    case("bootstrap_t", bootstrap_t, interval=kind)
for alternative in ("greater", "less"):
    case("bootstrap_t", bootstrap_t, alternative=alternative)

# Tests, limit theorems and the second stage.


def local_returns(of, method):
    return dt.local_returns_test(resampled(of, method=method), level=0.1)


def shuffled_groups(of):
    return dt.compare_groups(ESTIMATES[of](), n_resamples=199, rng=0)


def resampled_groups(of):
    return dt.compare_groups(resampled(of), "south", "north")


def asymptotic(of, **options):
    return dt.asymptotic(ESTIMATES[of](), n_splits=3, rng=0, **options)


def second_stage(sample, orientation, effects):
    scores = dt.efficiency(sample, rts="crs", orientation=orientation)
    # A panel's default has been corrected. The released numbers are those of this method.
    return dt.second_stage(scores, effects=effects, method="bootstrap", n_resamples=39, rng=0)


returns_test = partial(dt.returns_to_scale_test, n_resamples=39, rng=0)
for method in ("smoothed", "cautious"):
    case("returns_to_scale_test", returns_test, GROUPS, method=method)
    case(
        "returns_to_scale_test",
        returns_test,
        GROUPS,
        method=method,
        null="nirs",
        orientation="output",
    )
case("returns_to_scale_test", returns_test, GROUPS, bandwidth=0.2)
for estimate in ("scale", "a panel's scale"):
    for method in ("unconditional", "cautious"):
        case("local_returns_test", local_returns, of=estimate, method=method)
for estimate in ("groups", "priced groups", "a panel's groups"):
    case("compare_groups by shuffling", shuffled_groups, of=estimate)
    case("compare_groups of a bootstrap", resampled_groups, of=estimate)
    case("asymptotic", asymptotic, of=estimate)
case("asymptotic", asymptotic, of="groups", recentre=True, confidence_level=0.9)
case("asymptotic", asymptotic, of="indices")

case("second_stage", second_stage, SCHOOLS, orientation="output", effects="program")
case("second_stage", second_stage, AGEING, orientation="input", effects=["age", "region"])

# Stochastic frontiers.


def likelihood_ratio(frontier, sample, **options):
    return dt.likelihood_ratio(frontier(sample, **options))


ESTIMATORS = ("mle", "ols", "cols", "mols", "fixed-effects", "random-effects", "time-varying")
for estimator in ESTIMATORS:
    case("stochastic_frontier", dt.stochastic_frontier, RICE, estimator=estimator)
case("stochastic_frontier", dt.stochastic_frontier, RICE, form="translog", shifters="year")
case(
    "stochastic_frontier",
    dt.stochastic_frontier,
    RICE,
    distribution="truncated-normal",
    estimator="random-effects",
)
case("stochastic_frontier", dt.stochastic_frontier, RICE, effects="upland_share")
case("ray_frontier", dt.ray_frontier, NOISY)
case("ray_frontier", dt.ray_frontier, NOISY, angles="log", normalize=False)
case("ray_frontier", dt.ray_frontier, NOISY, form="translog", estimator="cols")
for estimator in ("mle", "mols", "time-varying"):
    case("cost_frontier", dt.cost_frontier, RICE, form="cobb-douglas", estimator=estimator)
case("cost_frontier", dt.cost_frontier, RICE, form="translog")

of_production = partial(likelihood_ratio, dt.stochastic_frontier, RICE)
case("likelihood_ratio", of_production, form="translog", shifters="year")
case("likelihood_ratio", of_production, effects="upland_share")
case("likelihood_ratio", of_production, estimator="time-varying")
case("likelihood_ratio of a ray", likelihood_ratio, dt.ray_frontier, NOISY)
case("likelihood_ratio of costs", likelihood_ratio, dt.cost_frontier, RICE, form="cobb-douglas")


def polar_and_back():
    length, angles = dt.to_polar(SCHOOLS.y[:5])
    return pd.DataFrame(np.column_stack([length, angles, dt.from_polar(length, angles)]))


case("to_polar and from_polar", polar_and_back)

# Simulated worlds, and coverage.


def drawn(**settings):
    return World(n=9, **settings).draw(0)


def preset_sample(preset, **changes):
    return dt.simulate.preset(preset, **changes).draw(0)


def preset_numbers(preset):
    world = dt.simulate.preset(preset, n=8)
    return pd.DataFrame({"draw": world.draw(0), **world.truth})


case("World", drawn)
case("World", drawn, orientation="output", noise=0.1, zeros=0.3, size_range=3, inefficiency=0.5)
case("World", drawn, periods=3, progress=0.05, catch_up=0.2, persistence=0.5, fixed_input=0.3)
case("World", drawn, two_nodes=True, elasticity=0.8, inputs={"staff": 20, "space": 300})
case("preset", preset_sample, preset="pharmacies", n=4, periods=2)
for preset in ("eye departments", "two-node pharmacies", "county councils"):
    case("preset", preset_sample, preset=preset, n=6)
for example in (1, 2, 3):
    case("preset", preset_sample, preset=f"two groups {example}", n=4)
for preset in ("symmetric mixture", "skew mixture", "exponential", "uniform"):
    case("preset", preset_numbers, preset=preset)


def bootstrap_of(method, **options):
    return lambda sample, rng: dt.bootstrap(method(sample, **options), n_resamples=19, rng=rng)


def ratio_of_groups(sample, rng):
    return dt.compare_groups(bootstrap_of(dt.aggregate, orientation="output")(sample, rng))


def mean_index(sample, rng):
    return dt.asymptotic(dt.malmquist(sample), n_splits=2, rng=rng)


def variance_interval(numbers, rng):
    return dt.bootstrap_t(numbers, np.var, n_resamples=99, rng=rng)


def priced_slack(sample):
    frame = sample.frame.assign(w1=1.0, w2=2.0)
    prices = ["w1", "w2"]
    priced = dt.Sample(frame, inputs=["x1", "x2"], outputs="y1", unit="unit", input_prices=prices)
    return dt.slack_efficiency(priced)


SMALL_WORLD = World(n=12, elasticity=0.8, fixed_input=0.2)
TWO_PERIODS = PANEL_WORLD.replace(periods=2)
TWO_GROUPS = dt.simulate.preset("two groups 1", n=12)
UNIFORM = dt.simulate.preset("uniform")
coverage = partial(dt.coverage, n_trials=2, rng=0)
case("coverage of scores", coverage, SMALL_WORLD, bootstrap_of(dt.efficiency))
case("coverage of slack", coverage, SMALL_WORLD, bootstrap_of(priced_slack))
case("coverage of scale", coverage, SMALL_WORLD, bootstrap_of(dt.scale, orientation="output"))
case("coverage of indices", coverage, TWO_PERIODS, bootstrap_of(dt.malmquist))
case("coverage of a mean index", coverage, TWO_PERIODS, mean_index)
case("coverage of a ratio of groups", coverage, TWO_GROUPS, ratio_of_groups)
case("coverage of a statistic", coverage, UNIFORM, variance_interval, truth="variance")

# Recording and comparing.


def tables_of(result):
    if isinstance(result, pd.DataFrame):
        return {"table": result}
    tables = {}
    for attribute in ATTRIBUTES:
        if attribute == "single_base" and getattr(result, "frontier", None) == "global":
            continue
        value = getattr(result, attribute, None)
        if isinstance(value, pd.DataFrame | pd.Series):
            tables[attribute] = pd.DataFrame(value)
        elif isinstance(value, int | float):
            tables[attribute] = pd.DataFrame({attribute: [value]})
    if hasattr(result, "replicates"):
        tables["last replicate"] = result.replicates.tail(1).T.set_axis(["value"], axis=1)
    return tables


def plain(value):
    """A number to eight digits, and anything else as text."""
    if isinstance(value, float):
        return float(f"{value:.8g}")
    return value if isinstance(value, int) else str(value)


def outcome(name):
    """The labels and the columns of each of a case's tables, as lists."""
    with warnings.catch_warnings(action="ignore", category=UserWarning):
        tables = tables_of(CASES[name]())
    columns = {}
    for attribute, table in tables.items():
        labels = table.index.to_frame().astype(str).to_numpy()
        columns[f"{attribute} rows"] = [" ".join(label) for label in labels]
        for heading, column in table.items():
            columns[f"{attribute}: {heading}"] = [plain(value) for value in column.tolist()]
    return columns


@pytest.mark.parametrize("name", CASES)
def test_a_seeded_result_is_as_it_was_released(name):
    released = [record[name] for record in RECORDS if name in record]
    assert released, "No release has a record of this case."
    tolerance = LIKELIHOOD_TOLERANCE if name.startswith(BY_LIKELIHOOD) else TOLERANCE
    today = outcome(name)
    for columns in released:
        for heading, values in columns.items():
            if any(isinstance(value, str) for value in values):
                assert list(map(str, today[heading])) == list(map(str, values)), heading
            else:
                assert_allclose(today[heading], values, tolerance, tolerance, err_msg=heading)


def write_record(path):
    """One case to a line."""
    lines = [
        f"{json.dumps(name)}:{json.dumps(outcome(name), separators=(',', ':'))}" for name in CASES
    ]
    with path.open("x", encoding="utf-8") as file:
        file.write("{\n" + ",\n".join(lines) + "\n}\n")
