"""The peers of directional and network results: each unit's target is rebuilt from them."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt

# The samples are small so that their programs can be followed by hand.
pytestmark = pytest.mark.filterwarnings("ignore::dea_teach.FewUnitsWarning")

ROUNDING = 1e-6
NETWORK = dt.Network(second_inputs={"x1": "x1_second"}, links="z", second_outputs="q")


def shuffled_panel():
    """Fourteen units and then eleven of them, with the two years' rows mixed."""
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(rng.uniform(1, 9, (25, 6)), columns=["x1", "x2", "y", "b", "z", "q"])
    frame["x1_second"] = frame["x1"] * rng.uniform(0.2, 0.6, 25)
    frame["x1_first"] = frame["x1"] - frame["x1_second"]
    frame["unit"] = list("ABCDEFGHIJKLMN" + "ABCDEFGHIJK")
    frame["year"] = [1] * 14 + [2] * 11
    return frame.sample(frac=1, random_state=0)


def as_sample(frame, **roles):
    return dt.Sample(frame, inputs=["x1", "x2"], outputs="y", unit="unit", period="year", **roles)


def mixed(weights, frame):
    """For each row of the panel, the weighted sum of its peers' rows of the same year."""
    amounts = frame.set_index(["unit", "year"]).assign(total=1.0)
    peer_rows = zip(*map(weights.index.get_level_values, ["peer", "year"]), strict=True)
    parts = amounts.loc[list(peer_rows)].set_axis(weights.index).mul(weights, axis=0)
    return parts.groupby(["unit", "year"]).sum().loc[amounts.index].set_axis(frame.index)


def assert_sum_is_allowed(total, rts):
    if rts in ("vrs", "nirs", "fdh"):
        assert (total <= 1 + ROUNDING).all()
    if rts in ("vrs", "ndrs", "fdh"):
        assert (total >= 1 - ROUNDING).all()


@pytest.mark.parametrize("bad_outputs", [[], ["b"]])
@pytest.mark.parametrize("direction", ["own", "input", "output", "mean"])
@pytest.mark.parametrize("rts", ["crs", "vrs", "nirs", "ndrs"])
def test_a_mix_of_directional_peers_is_beta_steps_better(rts, direction, bad_outputs):
    frame = shuffled_panel()
    result = dt.directional(as_sample(frame, bad_outputs=bad_outputs), rts=rts, direction=direction)
    peers = result.peers
    has_idle_parts = bool(bad_outputs) and rts in ("vrs", "ndrs")
    assert list(peers) == (["weight", "idle_weight"] if has_idle_parts else ["weight"])
    assert (peers >= 0).all(axis=None)
    assert (peers.sum(axis=1) > 0).all()

    amounts = frame[["x1", "x2", "y", "b"]]
    steps = amounts.groupby(frame["year"]).transform("mean") if direction == "mean" else amounts
    signs = {"input": [-1, -1, 0, 0], "output": [0, 0, 1, -1]}.get(direction, [-1, -1, 1, -1])
    target = amounts + (steps * signs).mul(result.table["beta"].to_numpy(), axis=0)
    active = mixed(peers["weight"], frame)
    whole = mixed(peers.sum(axis=1), frame)
    assert (whole[["x1", "x2"]] <= target[["x1", "x2"]] + ROUNDING).all(axis=None)
    assert (active["y"] >= target["y"] - ROUNDING).all()
    assert_allclose(active[bad_outputs], target[bad_outputs], atol=ROUNDING)
    assert_sum_is_allowed(whole["total"], rts)


def test_a_plant_cuts_its_smoke_by_copying_a_peer_that_is_partly_idle():
    # A makes 2 for each unit of smoke. For B, 1 + beta = 2 (2 - 2 beta), so beta is 0.6. Then it
    # makes 1.6, which is 40% of what A makes.
    frame = pd.DataFrame({"x": [1, 1], "y": [4, 1], "b": [2, 2]}, index=["A", "B"])
    plants = dt.Sample(frame, inputs="x", outputs="y", bad_outputs="b")
    peers = dt.directional(plants, direction="output").peers.loc["B"]
    assert peers["weight"][peers["weight"] > 0].to_dict() == pytest.approx({"A": 0.4})
    assert peers["idle_weight"].sum() == pytest.approx(0.6)


def test_directional_peers_are_shaped_like_radial_peers():
    sample = as_sample(shuffled_panel())
    radial = dt.efficiency(sample, rts="crs").peers
    pd.testing.assert_frame_equal(dt.directional(sample, rts="crs").peers * 0, radial * 0)


def test_peers_come_from_the_reference_and_a_unit_without_a_beta_has_none():
    others = dt.Sample(
        pd.DataFrame({"x": [2, 4], "y": [1, 3]}, ["P", "Q"]), inputs="x", outputs="y"
    )
    shops = dt.Sample(pd.DataFrame({"x": [6, 6], "y": [2, 9]}, ["A", "B"]), inputs="x", outputs="y")
    with pytest.warns(UserWarning, match="never meets"):
        result = dt.directional(shops, direction="input", reference=others)
    assert result.peers["weight"].to_dict() == pytest.approx({("A", "P"): 0.5, ("A", "Q"): 0.5})


def test_a_peer_with_negative_amounts_is_kept():
    frame = pd.DataFrame({"x": [1, 3, 3], "y": [-4, -1, -4]}, index=["A", "B", "C"])
    firms = dt.Sample(frame, inputs="x", outputs="y", allow_negative=True)
    peers = dt.directional(firms, direction="range").peers
    assert peers.loc["C", "weight"].to_dict() == pytest.approx({"A": 0.5, "B": 0.5})


@pytest.mark.parametrize("rts", ["crs", "vrs", "nirs", "ndrs", "fdh"])
def test_the_two_mixes_of_network_peers_are_the_best_plan(rts):
    frame = shuffled_panel()
    result = dt.network_efficiency(as_sample(frame), NETWORK, rts=rts)
    assert list(result.peers) == ["first_weight", "second_weight"]
    first = mixed(result.peers["first_weight"], frame)
    second = mixed(result.peers["second_weight"], frame)

    assert_allclose(first[["x1_first", "x2"]], result.first_inputs, atol=ROUNDING)
    assert_allclose(second["x1_second"], result.second_inputs["x1"], atol=ROUNDING)
    assert_allclose(second["z"], result.links["z"], atol=ROUNDING)
    assert (first["y"] >= frame["y"] - ROUNDING).all()
    assert (first["z"] >= second["z"] - ROUNDING).all()
    assert (second["q"] >= frame["q"] - ROUNDING).all()
    shared_input = (first["x1_first"] + second["x1_second"]) / frame["x1"]
    share_needed = np.maximum(shared_input, first["x2"] / frame["x2"])
    assert_allclose(share_needed, result.table["score"], atol=ROUNDING)
    assert_sum_is_allowed(first["total"], rts)
    assert_sum_is_allowed(second["total"], rts)


def test_each_node_copies_the_unit_that_is_best_at_it():
    frame = pd.DataFrame({"x": 3, "part": [2, 1], "y": 1, "z": 1, "q": 1}, index=["A", "B"])
    network = dt.Network(second_inputs={"x": "part"}, links="z", second_outputs="q")
    result = dt.network_efficiency(dt.Sample(frame, inputs="x", outputs="y"), network)
    assert_allclose(result.peers.loc["A"].loc[["A", "B"]], [[1, 0], [0, 1]])
