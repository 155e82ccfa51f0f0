"""How fast scoring is, as ratios from one run on one core:  python benchmarks/speed.py"""

import os

for pool in ("OMP", "OPENBLAS", "MKL"):
    os.environ[f"{pool}_NUM_THREADS"] = "1"
os.environ["DEA_TEACH_PROGRESS"] = "0"

import timeit
import tracemalloc
import warnings
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from time import process_time

import cvxpy as cp
import highspy
import numpy as np

import dea_teach as dt
from dea_teach.inference.rates import KAPPA, draw_subsamples
from dea_teach.solver.runner import run
from dea_teach.solver.technology import Technology


def world(n: int, p: int, q: int) -> dt.Sample:
    """Simulated units under a smooth frontier, with half-normal inefficiency."""
    rng = np.random.default_rng(0)
    x = rng.uniform(1, 10, (n, p))
    direction = rng.uniform(0.1, 1, (n, q))
    length = np.prod(x ** (0.8 / p), axis=1) * np.exp(-np.abs(rng.normal(0, 0.3, n)))
    return dt.Sample.from_arrays(
        x, direction * (length / np.linalg.norm(direction, axis=1))[:, None]
    )


def warm_highs(X: np.ndarray, Y: np.ndarray, scored: tuple = (), vrs: bool = True) -> np.ndarray:
    """Input scores from one HiGHS model, changed in place so that it keeps its basis."""
    (n, p), q, free = X.shape, Y.shape[1], highspy.kHighsInf
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "presolve": "off", "threads": 1}.items():
        highs.setOptionValue(option, value)
    highs.addVars(n + 1, np.zeros(n + 1), np.full(n + 1, free))
    highs.changeColCost(n, 1.0)
    bounds = [(-free, 0.0)] * p + [(0.0, free)] * q + [(1.0, 1.0)] * vrs
    x, y = scored or (X, Y)
    for row, (low, high) in zip([*X.T, *Y.T, np.ones(n)], bounds, strict=False):
        highs.addRow(low, high, n, np.arange(n, dtype=np.int32), row)
    scores = np.empty(len(x))
    for k in range(len(x)):
        for i in range(p):
            highs.changeCoeff(i, n, -x[k, i])
        for r in range(q):
            highs.changeRowBounds(p + r, y[k, r], free)
        highs.run()
        scores[k] = highs.getObjectiveValue()
    return scores


def with_parameters(X: np.ndarray, Y: np.ndarray) -> np.ndarray:
    """Input scores from one cvxpy problem, whose parameters are the unit."""
    x0, y0 = cp.Parameter(X.shape[1]), cp.Parameter(Y.shape[1])
    problem, scores = dt.lp.input_envelopment(x0, y0, X, Y, "vrs"), []
    for x0.value, y0.value in zip(X, Y, strict=True):
        scores.append(problem.solve(solver="HIGHS"))
    return np.array(scores)


def deapack(sample: dt.Sample) -> np.ndarray:
    from deapack import BCC, DEAData

    data = DEAData.from_frame(sample.frame, inputs=sample.inputs, outputs=sample.outputs)
    return BCC(compute_slacks=False).fit(data).summary()["score"].to_numpy()


def taking_turns(*jobs: Callable[[], object], rounds: int = 5) -> list[float]:
    """Each job's mean time. Turns spread the machine's slow moments over all of them."""
    for job in jobs:
        job()
    return np.mean([[timeit.timeit(job, number=1) for job in jobs] for _ in range(rounds)], axis=0)


def solvers() -> None:
    sample = world(100, 2, 2)
    jobs = {
        "dt.efficiency": lambda: dt.efficiency(sample).table["score"].to_numpy(),
        "highspy, warm": lambda: warm_highs(sample.x, sample.y),
        "cvxpy with parameters": lambda: with_parameters(sample.x, sample.y),
    }
    if find_spec("deapack"):
        jobs["DEAPack"] = lambda: deapack(sample)
    else:
        print("To include DEAPack:  pip install DEAPack")
    times, known = taking_turns(*jobs.values(), rounds=10), jobs["dt.efficiency"]()
    print("One call for 100 units, VRS")
    for (name, job), time in zip(jobs.items(), times, strict=True):
        print(
            f"  {name}: {time * 1e4:,.0f} µs a unit, {time / times[0]:.0f} times ours; "
            f"widest gap {np.abs(job() - known).max():.0e}"
        )


def megabytes(sample: dt.Sample) -> float:
    """The peak of what is allocated. numba's arrays go through Python's allocator, and count."""
    tracemalloc.start()
    dt.efficiency(sample)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def race(name: str, ours: Callable[[int], object], theirs: Callable[[], object]) -> None:
    """`ours` runs so many resamples; `theirs` solves the programs of one. They take turns."""
    own, rival = taking_turns(lambda: ours(500), lambda: [theirs() for _ in range(10)], rounds=8)
    own, rival = own * 4, rival * 200
    print(
        f"{name}, 2,000 resamples: {own:.1f} s; highspy would take {rival:.0f} s, "
        f"{rival / own:.0f} times as long"
    )


def bootstraps() -> None:
    sample = world(100, 2, 2)
    scores = dt.efficiency(sample)
    race(
        "100 units, VRS",
        lambda count: dt.bootstrap(scores, n_resamples=count, rng=0),
        lambda: warm_highs(sample.x, sample.y),
    )
    one, two = taking_turns(
        *(partial(dt.bootstrap, scores, rng=0, n_jobs=cores) for cores in (1, 2)), rounds=5
    )
    print(f"  on two cores: {one / two:.2f} times as fast")
    tracemalloc.start()
    for count in (2000, 20_000):
        tracemalloc.reset_peak()
        dt.bootstrap(scores, n_resamples=count, rng=0)
        print(
            f"  {count:,} resamples: peak {tracemalloc.get_traced_memory()[1] / 1e6:.0f} MB, of "
            f"which replicates {count * 800 / 1e6:.0f} MB"
        )
    tracemalloc.stop()

    panel = dt.simulate.preset("pharmacies").draw(rng=0)
    indices, x, y = dt.malmquist(panel), panel.x.reshape(10, 42, 4), panel.y.reshape(10, 42, 4)

    def every_step() -> None:
        for t in range(9):
            both = x[t : t + 2].reshape(84, 4), y[t : t + 2].reshape(84, 4)
            for frontier in (t, t + 1):
                warm_highs(x[frontier], y[frontier], both, vrs=False)

    race(
        "42 pharmacies, 10 years",
        lambda count: dt.bootstrap(indices, n_resamples=count, rng=0),
        every_step,
    )
    for example in (1, 2, 3):
        firms = dt.simulate.preset(f"two groups {example}").draw(rng=0)
        groups, drawn = dt.aggregate(firms), np.random.default_rng(0).integers(200, size=50)
        race(
            f"Two groups, example {example}",
            lambda count, groups=groups: dt.bootstrap(groups, n_resamples=count, rng=0),
            lambda x=firms.x[drawn], y=firms.y[drawn]: warm_highs(x, y),
        )


def seconds_of_work(job: Callable[[], object]) -> float:
    """The processor's time for one call, which other work on the machine hardly changes."""
    return timeit.timeit(job, timer=process_time, number=1)


def race_a_loop(name: str, result: dt.Result, against: Callable[[np.ndarray], object]) -> None:
    """`against` scores all units against the peers in the rows that it is given."""
    n = len(result.table)
    subsamples = draw_subsamples(np.random.default_rng(0), n, KAPPA, 10)
    dt.bootstrap(result, n_resamples=2)  # compiles
    against(subsamples[0])
    with warnings.catch_warnings(action="ignore"):
        loop = 50 * seconds_of_work(lambda: [against(drawn) for drawn in subsamples])
    ours = seconds_of_work(lambda: dt.bootstrap(result, n_resamples=500, rng=0))
    print(f"  {name}: {ours:.2f} s, {loop / ours:.1f} times as fast as the loop")


def other_scores(n: int) -> None:
    """The last three have no `reference=`, so their loop runs their program for each subsample."""
    print(f"Bootstraps of {n} units, VRS, 500 resamples")
    plain = world(n, 2, 2)
    x = plain.x
    y = plain.y
    prices = np.ones((n, 2))
    sample = dt.Sample(
        plain.frame.assign(w1=1.0, w2=1.0, p1=1.0, p2=1.0),
        inputs=plain.inputs,
        outputs=plain.outputs,
        input_prices=["w1", "w2"],
        output_prices=["p1", "p2"],
    )

    def by_reference(method: Callable[..., dt.Result], drawn: np.ndarray) -> object:
        with warnings.catch_warnings(action="ignore"):
            return method(sample, reference=sample.subset(np.isin(np.arange(n), drawn)))

    def costs(drawn: np.ndarray) -> object:
        program = partial(dt.lp.min_cost, rts="vrs")
        return run(program, [prices, y], [x[drawn], y[drawn]], keep=False)

    def revenues(drawn: np.ndarray) -> object:
        program = partial(dt.lp.max_revenue, rts="vrs")
        return run(program, [x, prices], [x[drawn], y[drawn]], keep=False)

    def compiled_costs(drawn: np.ndarray) -> object:
        technology = Technology(x[drawn], y[drawn], "vrs")
        is_reached = ~np.isnan(technology.radial(x, y, "input").score)
        demands = np.where(is_reached[:, None], y, np.nan)
        return technology.best_mix(np.full_like(x, np.inf), demands, prices, 0 * prices)

    def networks(drawn: np.ndarray) -> object:
        none = y[:, :0]
        links, final = np.hsplit(y, 2)
        peers = [side[drawn] for side in (x, 0 * x, none, links, final)]
        return run(partial(dt.lp.two_nodes, rts="vrs"), [x, none, final], peers, keep=False)

    stages = dt.Network(links="y1", second_outputs="y2")
    race_a_loop("sbm", dt.sbm(sample), partial(by_reference, dt.sbm))
    race_a_loop("directional", dt.directional(sample), partial(by_reference, dt.directional))
    race_a_loop("cost", dt.cost_efficiency(sample), costs)
    race_a_loop("cost, if the loop is compiled", dt.cost_efficiency(sample), compiled_costs)
    race_a_loop("revenue", dt.revenue_efficiency(sample), revenues)
    race_a_loop("network", dt.network_efficiency(sample, stages, rts="vrs"), networks)


def large_samples(p: int, q: int) -> None:
    print(f"VRS, input orientation, {p} inputs and {q} outputs")
    small, sample, large = (world(n, p, q) for n in (1000, 5000, 10_000))
    scores, part = dt.efficiency(sample).table["score"], (sample.x[:1000], sample.y[:1000])
    ours, theirs = taking_turns(
        lambda: dt.efficiency(sample), lambda: warm_highs(sample.x, sample.y, part)
    )
    gap = np.abs(scores[:1000] - warm_highs(sample.x, sample.y, part)).max()
    print(
        f"  5,000 units, {(scores == 1).sum():,} efficient: {ours:.3f} s; highspy would take "
        f"{5 * theirs:.0f} s, {5 * theirs / ours:.0f} times as long; widest gap {gap:.0e}"
    )
    times = taking_turns(lambda: dt.efficiency(small), lambda: dt.efficiency(large), rounds=10)
    for name, (few, many), unit in [
        ("time", times, "s"),
        ("memory", map(megabytes, (small, large)), "MB"),
    ]:
        print(
            f"  10,000 units against 1,000: {many / few:.1f} times the {name} "
            f"({many:.3f} and {few:.3f} {unit})"
        )


def own_model() -> None:
    def program(x0, y0, X, Y):
        weights, saved = cp.Variable(len(X), nonneg=True), cp.Variable(X.shape[1], nonneg=True)
        limits = [X.T @ weights <= x0 - cp.multiply(x0, saved), Y.T @ weights >= y0]
        return cp.Problem(cp.Minimize(1 - cp.mean(saved)), [*limits, cp.sum(weights) == 1])

    x, y = (sample := world(300, 2, 2)).x, sample.y
    jobs = (
        lambda: dt.evaluate(sample, program).table["score"],
        lambda: [program(x[k], y[k], x, y).solve(solver="HIGHS") for k in range(len(x))],
    )
    ours, plain = taking_turns(*jobs)
    gap = np.abs(jobs[0]() - jobs[1]()).max()
    print(
        f"A program of one's own, 300 units: {ours:.2f} s, {plain / ours:.0f} times a plain loop; "
        f"widest gap {gap:.0e}"
    )
    for n in (31, 100):
        panel = dt.simulate.preset("two-node pharmacies", n=n).draw(rng=0)
        (time,) = taking_turns(partial(dt.network_malmquist, panel, panel.network))
        print(f"The network index of {n} pharmacies: {time:.2f} s")


def main() -> None:
    solvers()
    own_model()
    bootstraps()
    other_scores(60)
    other_scores(400)
    large_samples(2, 2)
    large_samples(4, 4)


if __name__ == "__main__":
    main()
