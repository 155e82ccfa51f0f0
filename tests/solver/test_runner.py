"""The fast way, held to the plain loop, and both to the compiled simplex."""

from functools import partial

import cvxpy as cp
import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from pictures import assert_draws
from worlds import KINDS, arrays, plants, quietly

import dea_teach as dt
from dea_teach.solver.runner import loop, standard_form

envelopment = partial(dt.lp.input_envelopment, rts="vrs")


def additive(x0, y0, X, Y):
    weights = cp.Variable(len(X), nonneg=True)
    saved, gained = x0 - X.T @ weights, Y.T @ weights - y0
    worth = saved @ (1 / X.max(axis=0)) + gained @ (1 / Y.max(axis=0))
    return cp.Problem(cp.Maximize(worth), [saved >= 0, gained >= 0, cp.sum(weights) == 1])


def counted(program):
    def counting(x0, y0, X, Y):
        counting.calls += 1
        return program(x0, y0, X, Y)

    counting.calls = 0
    return counting


@pytest.mark.parametrize(
    "program", [envelopment, partial(dt.lp.output_multiplier, rts="crs"), additive]
)
@pytest.mark.parametrize("kind", KINDS)
def test_the_fast_way_gives_what_the_plain_loop_gives(kind, program, monkeypatch):
    sample, reference = (quietly(dt.Sample.from_arrays, *arrays(kind, 1, 20)) for _ in "ab")
    for against in (None, quietly(reference.subset, np.arange(20) < 8)):
        with monkeypatch.context() as patch:
            fast = quietly(dt.evaluate, sample, built := counted(program), reference=against).table
            patch.setattr(loop, "template_if_possible", lambda *_, **__: None)
            plain = quietly(dt.evaluate, sample, program, reference=against).table
        assert built.calls == 2 and "failed" not in set(fast["status"])
        assert_array_equal(fast["status"], plain["status"])
        assert_allclose(fast["score"], plain["score"], rtol=1e-7, atol=1e-8)


@pytest.mark.parametrize("leave_out", [False, True])
@pytest.mark.parametrize("kind", KINDS)
def test_the_envelopment_program_gives_the_librarys_scores(kind, leave_out):
    sample = quietly(dt.Sample.from_arrays, *arrays(kind, 2, 25))
    ours = quietly(dt.evaluate, sample, envelopment, leave_out=leave_out).table
    known = quietly(dt.efficiency, sample, leave_out=leave_out).table
    assert_array_equal(ours["status"], known["status"])
    assert_allclose(ours["score"], known["score"], rtol=1e-7)


def dividing(x0, y0, X, Y):
    return envelopment(np.ones(len(x0)), y0, X / x0, Y)


def branching(x0, y0, X, Y):
    return dt.lp.input_envelopment(x0, y0, X, Y, "vrs" if x0[0] > 0 else "crs")


def elementwise(x0, y0, X, Y):
    """With a parameter for x0, this `*` would be a matrix product."""
    return envelopment(x0 * np.ones(2), y0, X, Y)


def bounded(x0, y0, X, Y):
    weights, used = cp.Variable(len(X), nonneg=True), cp.Variable(2, bounds=[0, 2 * x0])
    theta = cp.Variable()
    limits = [X.T @ weights <= used, used <= theta * x0, Y.T @ weights >= y0, cp.sum(weights) == 1]
    return cp.Problem(cp.Minimize(theta), limits)


def conic(x0, y0, X, Y):
    usual = envelopment(x0, y0, X, Y)
    return cp.Problem(
        usual.objective, [*usual.constraints, cp.norm(usual.var_dict["weights"]) <= 2]
    )


def careless(x0, y0, X, Y):
    X *= 2
    return envelopment(2 * x0, y0, X, Y)


@pytest.mark.parametrize("program", [dividing, branching, elementwise, bounded, conic, careless])
def test_any_other_way_of_writing_it_gives_the_same_scores(program):
    sample = dt.simulate.World(n=12).draw(0)
    known = dt.efficiency(sample).table["score"]
    assert_allclose(dt.evaluate(sample, program).table["score"], known, rtol=1e-6)


def test_whole_numbers_are_allowed():
    found = dt.evaluate(plants(), partial(dt.lp.input_envelopment, rts="fdh"))
    assert_allclose(found.table["score"], dt.efficiency(plants(), rts="fdh").table["score"])


def test_variables_come_back_with_their_labels():
    found = dt.evaluate(plants(), envelopment)
    assert found.values("theta")["C"] == pytest.approx(0.5)
    assert found.values("weights").loc["C", ["A", "B"]].tolist() == pytest.approx([0.25, 0.75])
    prices = dt.evaluate(plants(), partial(dt.lp.input_multiplier, rts="crs")).values("u")
    assert prices.shape == (7, 1)
    alone = quietly(dt.evaluate, plants(), envelopment, leave_out=True).values("weights")
    assert_allclose(alone.loc["B"], [3 / 7, 0, 0, 4 / 7, 0, 0, 0])
    assert alone.loc["E"].isna().all()
    with pytest.raises(ValueError, match="Did you mean 'theta'"):
        found.values("thetta")


def test_a_panel_is_compared_period_by_period_and_can_be_drawn_and_saved(tmp_path):
    rice = dt.load("rice")
    panel = rice.subset((rice.frame["year"] < 1992) & (rice.frame.index > 2))
    found = dt.evaluate(panel, envelopment)
    assert_allclose(found.table["score"], dt.efficiency(panel).table["score"])
    assert_allclose(found.values("weights").sum(axis=1), 1)
    assert dt.evaluate(panel, **found.settings).table.equals(found.table)
    dt.save(found, tmp_path / "mine.xlsx")
    assert_draws(dt.plot(found), found.table["score"].groupby("year").mean())


def test_infeasible_and_unbounded_are_statuses_with_one_warning():
    def program(x0, y0, X, Y):
        z = cp.Variable(2, nonneg=True)
        return cp.Problem(cp.Maximize(z[0]), [(x0[0] - 4) * z[0] <= 1, z[1] <= 9.5 - y0[0]])

    with pytest.warns(
        UserWarning, match=r"1 unit \(E\): no values.*3 units \(A, B and F\)"
    ) as seen:
        table = dt.evaluate(plants(), program).table
    assert len(seen) == 1 and table.loc["C", "score"] == pytest.approx(1 / 3)
    assert table["status"][["A", "E"]].tolist() == ["unbounded", "infeasible"]


def test_an_error_in_the_program_is_the_users_own_and_names_the_unit():
    def program(x0, y0, X, Y):
        return envelopment(x0, y0, X, Y) if x0[0] != 7 else {}["mine"]

    with pytest.raises(KeyError, match="mine") as caught:
        dt.evaluate(plants(), program)
    assert caught.traceback[-1].name == "program" and caught.value.__context__ is None
    assert caught.value.__notes__ == ["This happened in your program, for unit C."]


@pytest.mark.parametrize(
    ("program", "words"),
    [
        (lambda x0, y0, X, Y: 0.5, "must return a cp.Problem"),
        (dt.lp.input_envelopment, r"function of \(x0, y0, X, Y\)"),
        (lambda x0, y0, X, Y: cp.Problem(cp.Minimize(cp.Variable() / cp.Variable())), "ratio"),
    ],
)
def test_what_is_no_program_is_explained(program, words):
    with pytest.raises((TypeError, ValueError), match=words):
        dt.evaluate(plants(), program)


def test_the_librarys_own_models_take_the_fast_way(monkeypatch):
    made, template = [], loop.template_if_possible

    def recording(*arguments, **options):
        made.append(template(*arguments, **options))
        return made[-1]

    monkeypatch.setattr(loop, "template_if_possible", recording)
    world, pharmacies = dt.load("emissions"), dt.simulate.preset("two-node pharmacies").draw(0)
    dt.sbm(world), dt.directional(world), dt.sbm(plants()), dt.directional(plants())
    dt.network_efficiency(pharmacies, pharmacies.network)
    assert len(made) == 16 and None not in made


def asks_for_a_zero(x0, y0, X, Y):
    return dt.lp.input_envelopment(x0, y0, X, Y, "vrs" if y0[1] else "crs")


def looks_for_its_own_row(x0, y0, X, Y):
    others = ~(x0 == X).all(axis=1)
    return dt.lp.input_envelopment(x0, y0, X[others], Y[others], "crs")


def hides_that_it_looked(x0, y0, X, Y):
    try:
        is_zero = float(y0[1]) == 0
    except Exception:
        is_zero = False
    return dt.lp.input_envelopment(x0, y0, X, Y, "crs" if is_zero else "vrs")


def reads_the_text(x0, y0, X, Y):
    return dt.lp.input_envelopment(x0, y0, X, Y, "crs" if f"{y0[1]}" == "0.0" else "vrs")


def sorts(x0, y0, X, Y):
    return dt.lp.input_envelopment(x0, y0, X, Y, "vrs" if min(y0) > 0 else "crs")


def passes_it_to_numpy(x0, y0, X, Y):
    return dt.lp.input_envelopment(x0, y0, X, Y, "vrs" if np.count_nonzero(y0) == 2 else "crs")


def with_own_parameter(x0, y0, X, Y):
    growth = cp.Parameter(2, value=[0.1, -0.1])  # it sums to zero
    return dt.lp.input_envelopment(x0, y0 + growth, X, Y, "crs")


def divides_by_own_parameter(x0, y0, X, Y):
    problem = dt.lp.input_envelopment(x0, y0, X, Y, "crs")
    objective = problem.objective.expr / cp.Parameter(pos=True, value=4.0)
    return cp.Problem(cp.Minimize(objective), problem.constraints)


@pytest.mark.filterwarnings("ignore:You are solving a parameterized problem that is not DPP")
@pytest.mark.parametrize(
    "program",
    [
        asks_for_a_zero,
        looks_for_its_own_row,
        hides_that_it_looked,
        reads_the_text,
        sorts,
        passes_it_to_numpy,
        with_own_parameter,
        divides_by_own_parameter,
    ],
)
def test_each_unit_gets_the_program_that_its_own_numbers_make(program):
    rng = np.random.default_rng(0)
    X, Y = rng.uniform(1, 9, (2, 9, 2))
    Y[[3, 5], 1] = 0  # neither the first unit nor the last
    known = [program(x0, y0, X, Y).solve(solver="HIGHS") for x0, y0 in zip(X, Y, strict=True)]
    assert_allclose(
        dt.evaluate(quietly(dt.Sample.from_arrays, X, Y), program).table["score"], known
    )


@pytest.mark.parametrize("program", [dividing, elementwise, careless])
def test_arithmetic_on_a_units_numbers_keeps_the_fast_way(program):
    dt.evaluate(dt.simulate.World(n=12).draw(0), built := counted(program))
    assert built.calls == 2


@pytest.mark.parametrize("program", [envelopment, additive, conic])
def test_it_still_answers_if_cvxpys_standard_form_cannot_be_read(program, monkeypatch):
    sample = dt.simulate.World(n=12).draw(0)
    known = dt.evaluate(sample, program).table

    def changed(*arguments, **options):
        raise KeyError("param_prob")

    monkeypatch.setattr(standard_form.StandardForm, "__init__", changed)
    table = dt.evaluate(sample, program).table
    assert set(table["status"]) == {"ok"}
    assert_allclose(table["score"], known["score"], atol=1e-6)


def test_a_nan_in_the_program_is_explained():
    def program(x0, y0, X, Y):
        return envelopment(x0, y0 * np.nan, X, Y)

    with pytest.raises(ValueError, match="holds a NaN"):
        dt.evaluate(plants(), program)
