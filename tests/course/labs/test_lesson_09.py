"""What the steps of lesson 9's labs claim."""

import numpy as np
import pytest
from pointing import drag, shown, values

import dea_teach as dt
from dea_teach.course.lessons.earlier_runs import EarlierRuns
from dea_teach.course.lessons.testing_returns_to_scale import slopes


def facts_after(lab, step):
    shown(lab, step)
    return lab._guide._state


def test_a_bent_frontier_takes_the_statistic_out_of_the_pile_to_the_left():
    lab = dt.labs.null_distribution()
    straight = lab.draw(elasticity=1.0, sample=1).facts
    assert straight["critical"] < straight["statistic"] < 1
    for elasticity in np.arange(0.6, 0.96, 0.05):
        bent = lab.draw(elasticity, sample=1).facts
        assert bent["statistic"] < straight["statistic"]
        assert bent["is_rejected"] == (bent["statistic"] < bent["critical"])


def test_the_end_of_the_frontier_lands_under_the_pointer():
    lab = dt.labs.null_distribution()
    (ring,) = lab._image.grips
    drag(lab, 0, ring.x, ring.y + 0.3)
    assert values(lab)["elasticity"] < 1
    assert lab._image.grips[0].y == pytest.approx(ring.y + 0.3, abs=0.01)


def test_eight_variables_break_both_tests_and_caution_costs_power():
    lab = dt.labs.size_and_power()
    smoothed = lab._guide._state
    assert facts_after(lab, 1).size >= 0.5 > smoothed.size
    more_firms = facts_after(lab, 2)
    assert more_firms.size >= 0.5
    assert 0.1 < facts_after(lab, 3).size < more_firms.size
    cautious = facts_after(lab, 4)
    assert cautious.size <= 0.05 < smoothed.size
    assert cautious.power < smoothed.power

    runs = {spot.text.partition("\n")[0] for spot in lab._image.spots}
    assert len(runs) == 5, "The opening run and each step's are all on the picture."


def test_a_new_run_takes_the_place_of_the_one_least_lately_seen():
    runs = EarlierRuns(most=2)
    runs.add("first")
    runs.add("second")
    assert runs.add("first") == ["first", "second"]
    assert runs.add("third") == ["first", "third"]


def test_the_band_is_narrow_in_the_middle_and_open_among_the_smallest():
    lab = dt.labs.elasticity_band()
    opening = lab._guide._state
    middle = facts_after(lab, 1)
    assert 0.95 < middle.lower < 1 < middle.upper < 1.05
    for rank in (1, 2, 3):
        smallest = lab.draw(rank, 0.95, "input").facts
        assert smallest["n_out_of_reach"] > slopes.N_DRAWN / 2
        assert smallest["upper"] == np.inf
    assert facts_after(lab, 3).n_decreasing < opening.n_decreasing / 4


@pytest.mark.parametrize("orientation", ["input", "output"])
def test_the_drawn_frontier_has_the_slope_that_the_elasticity_says(orientation):
    estimates = slopes.bootstrapped(orientation).result.table["elasticity_lower"]
    for row in slopes.rows_by_size()[::30]:
        productivity = 1 + slopes.sections(row, orientation).whole[slopes.UNCHANGED + 1]
        assert (1.01 * productivity - 1) / 0.01 == pytest.approx(estimates.iloc[row], abs=1e-6)
