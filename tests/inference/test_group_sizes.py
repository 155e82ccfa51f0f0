"""A comparison of groups says how many units it rests on, and a panel's years add none."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt

SIZES = ["first_units", "second_units"]


def units(**sizes):
    kinds = np.repeat(list(sizes), list(sizes.values()))
    x, y = np.random.default_rng(0).uniform(1, 2, (2, len(kinds)))
    return pd.DataFrame({"unit": range(len(kinds)), "x": x, "y": y, "kind": kinds})


def aggregate(*years):
    roles = {"inputs": "x", "outputs": "y", "unit": "unit", "group": "kind"}
    if len(years) == 1:
        return dt.aggregate(dt.Sample(years[0], **roles))
    frame = pd.concat([rows.assign(year=year) for year, rows in enumerate(years)])
    return dt.aggregate(dt.Sample(frame, period="year", **roles))


def test_the_sizes_follow_the_order_in_which_the_groups_are_named():
    result = aggregate(units(A=31, B=35, C=6))
    shuffled = dt.compare_groups(result, "B", "A", n_resamples=19, rng=0)
    resampled = dt.compare_groups(dt.bootstrap(result, n_resamples=50, rng=0), "B", "A")
    assert shuffled.table[SIZES].to_numpy().tolist() == [[35, 31]] * 2
    assert resampled.table[SIZES].to_numpy().tolist() == [[35, 31]] * 2


def test_a_group_of_nine_is_tiny_however_many_years_it_is_seen():
    frame = units(A=10, B=9)
    with pytest.warns(dt.FewUnitsWarning, match="Group 'B' has only 9 units") as caught:
        test = dt.compare_groups(aggregate(frame, frame, frame), n_resamples=19, rng=0)
    assert len(caught) == 1
    assert test.table.loc["mean", SIZES].tolist() == [10, 9]
    assert "Group 'B' has only 9 units" in repr(test)


def test_the_ratio_counts_each_periods_own_units():
    frame = units(A=31, B=35)
    boot = dt.bootstrap(aggregate(frame, frame[:-7]), n_resamples=50, rng=0)
    with pytest.warns(dt.FewUnitsWarning, match="Group 'B' has only 28 units"):
        table = dt.compare_groups(boot).table
    assert table.xs("mean", level="measure")[SIZES].to_numpy().tolist() == [[31, 35], [31, 28]]


@pytest.mark.parametrize("interval", [dt.asymptotic, dt.bootstrap])
def test_a_copy_of_a_year_does_not_narrow_that_years_intervals(interval):
    frame = units(A=12, B=14)
    # In a single block of resamples, the first year's draws come first in both calls.
    options = {"n_resamples": 50} if interval is dt.bootstrap else {}
    alone = interval(aggregate(frame), rng=0, **options).table
    twice = interval(aggregate(frame, frame), rng=0, **options).table
    assert_allclose(twice.loc[0, ["lower", "upper"]], alone[["lower", "upper"]])
