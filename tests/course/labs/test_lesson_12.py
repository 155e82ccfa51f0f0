"""What the steps of lesson 12's labs say holds wherever they accept the goal."""

import numpy as np
import pytest
from pointing import shown

import dea_teach as dt


def test_doubling_both_outputs_doubles_only_the_length():
    assert "The length is 10.00. The angle is 53°" in shown(dt.labs.length_and_angle(), 1)


@pytest.mark.parametrize("tilt", [-0.3, 0, 0.1, 0.5])
def test_without_the_square_the_frontier_slopes_upward_as_a_spiral_does(tilt):
    """On r = exp(tilt × θ), the tangent is parallel to an axis at arctan(|tilt|) from the other."""
    share = dt.labs.output_set().draw(tilt, 0).facts["upward_share"]
    assert share == pytest.approx(np.arctan(abs(tilt)) / (np.pi / 2), abs=1 / 180)


@pytest.mark.parametrize("tilt", [-0.5, 0, 0.3])
@pytest.mark.parametrize("bend", [-1, 0.95, 1.1, 1.75])
def test_the_set_is_called_convex_if_its_drawn_frontier_always_turns_left(tilt, bend):
    picture = dt.labs.output_set().draw(tilt, bend)
    dx, dy = np.diff(picture.axes[1].lines[0].get_xydata(), axis=0).T
    turns_left = dx[:-1] * dy[1:] > dy[:-1] * dx[1:]
    assert picture.facts["is_convex"] == turns_left.all() == (bend < 1)


def test_normalizing_cures_the_units_and_not_the_order():
    lab = dt.labs.units_and_order()
    assert "moves by up to" in shown(lab, 1)
    assert "No school's efficiency moves" in shown(lab, 2)
    for first in ("mathematics", "self_esteem"):
        assert lab.draw(100, first, True).facts["largest_move"] > 1


def test_shares_cure_the_order_and_not_the_units():
    lab = dt.labs.units_and_order()
    assert "No school's efficiency moves" in shown(lab, 4)
    assert lab.draw(100, "self_esteem", True, "shares").facts["largest_move"] < 1e-6
    assert lab.draw(100, "reading", False, "shares").facts["largest_move"] > 1


def test_two_stories_of_the_reform_give_the_same_output():
    lab = dt.labs.two_effects()
    assert "frontier by -16%, mean efficiency by +41%, and output by +17%" in shown(lab, 1)
    assert "frontier by +0%, mean efficiency by +17%, and output by +17%" in shown(lab, 2)
