"""The picture of a cautious bootstrap of scale."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose

import dea_teach as dt

CURVED = dt.simulate.World(n=60, inputs=1, outputs=1, elasticity=0.7)


def cautious(sample):
    with warnings.catch_warnings(action="ignore"):
        return dt.bootstrap(dt.scale(sample), method="cautious", n_resamples=39, rng=0)


def labelled(artists, label):
    (artist,) = [artist for artist in artists if artist.get_label() == label]
    return artist


def test_the_band_is_each_units_interval_at_its_size():
    boot = cautious(CURVED.draw(0))
    intervals = boot.elasticity.assign(size=boot.sample.y[:, 0])
    picture = dt.plot(boot)
    ax = picture.axes[1]

    def is_in_band(size, elasticity):
        paths = labelled(ax.collections, "interval").get_paths()
        return any(path.contains_point((size, elasticity)) for path in paths)

    bounded = intervals[(intervals["status"] == "ok") & (intervals["upper"] < 2)]
    assert len(bounded) > 20
    for unit in bounded.itertuples():
        assert is_in_band(unit.size, unit.lower + 1e-6)
        assert is_in_band(unit.size, unit.upper - 1e-6)
        assert not is_in_band(unit.size, unit.lower - 1e-6)
        assert not is_in_band(unit.size, unit.upper + 1e-6)

    too_large = intervals.loc[intervals["upper"] < 1, "size"]
    assert len(too_large) > 0
    assert_allclose(labelled(ax.lines, "interval below 1").get_xdata(), np.sort(too_large))
    assert f"below 1 in {len(too_large)}." in picture.caption


@pytest.mark.parametrize("periods", [2, 4])
def test_a_panel_has_a_band_for_each_period_with_room_to_read_it(periods):
    picture = dt.plot(cautious(CURVED.replace(n=20, periods=periods).draw(0)), highlight=3)
    bands = picture.axes[1:]
    titles = [f"Elasticity, {period}" for period in range(1, periods + 1)]
    assert [ax.get_title("left") for ax in bands] == titles
    assert len({ax.get_xlim() for ax in picture.axes}) == 1
    assert all(ax.get_position().width > 0.2 for ax in bands)
