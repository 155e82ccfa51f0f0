"""The check-up finds what was planted, is silent otherwise, and names only the checks it made."""

import numpy as np
import pandas as pd
import pytest

import dea_teach as dt
from dea_teach.course.workbench.diagnostics import check_up_in_words
from dea_teach.course.workbench.heaps import heaps


def clinics(n=40, seed=0):
    rng = np.random.default_rng(seed)
    nurses = rng.uniform(20, 80, n)
    beds = rng.uniform(20, 80, n)
    visits = 15 * np.sqrt(nurses * beds) * rng.uniform(0.7, 1, n)
    names = [f"Clinic {number}" for number in range(n)]
    return pd.DataFrame({"nurses": nurses, "beds": beds, "visits": visits}, index=names)


def checked(frame, **roles):
    return check_up_in_words(dt.Sample(frame, inputs=["nurses", "beds"], outputs="visits", **roles))


def without_marks(column, decimals):
    """The column to so many decimals, with the mark gone from every other cell."""
    cells = [f"{value:.{decimals}f}" for value in column]
    cells[::2] = [cell.replace(".", "") for cell in cells[::2]]
    return [float(cell) for cell in cells]


def test_a_clean_cross_section_is_told_only_of_the_checks_that_were_made():
    check_up = checked(clinics())
    (remark,) = check_up.remarks
    assert check_up.cautions == []
    assert "no outlier" in remark
    assert "gaps" not in remark


def test_an_outlier_is_found_beside_bad_outputs():
    frame = clinics().assign(complaints=np.linspace(10, 20, 40))
    frame.loc["Clinic 7", "visits"] *= 10
    (remark,) = checked(frame, bad_outputs="complaints").remarks
    assert remark.startswith("Possible outliers")
    assert "Clinic 7" in remark


def test_with_losses_it_says_that_outliers_were_not_sought():
    frame = clinics()
    frame.loc["Clinic 7", "visits"] = -40
    nothing_found, not_sought = checked(frame, allow_negative=True).remarks
    assert "outlier" not in nothing_found
    assert not_sought.startswith("Outliers were not sought")


@pytest.mark.parametrize(("multiple", "decimals"), [(1, 9), (3, 9), (2.5, 0), (0.037, 3)])
def test_an_output_that_copies_an_input_is_a_caution(multiple, decimals):
    frame = clinics()
    frame["visits"] = (multiple * frame["nurses"]).round(decimals)
    (caution,) = checked(frame).cautions
    assert f"'visits' is a multiple of the input 'nurses': about {multiple} times" in caution


def test_an_output_that_only_follows_an_input_closely_is_no_copy():
    frame = clinics()
    frame["visits"] = 3 * frame["nurses"] * np.linspace(0.95, 1, 40)
    assert checked(frame).cautions == []


@pytest.mark.parametrize("decimals", [1, 2, 3, 6])
@pytest.mark.parametrize("name", ["beds", "visits", "price"])
def test_lost_decimal_marks_are_a_caution(name, decimals):
    frame = clinics().assign(price=np.sqrt(np.arange(50, 90)))
    frame[name] = without_marks(frame[name], decimals)
    (caution,) = checked(frame, output_prices="price").cautions
    assert f"{name!r} fall in two heaps" in caution


def test_a_stray_value_is_named_though_it_makes_no_unit_look_good():
    frame = clinics()
    frame.loc["Clinic 3", "nurses"] = 33_000
    (caution,) = checked(frame).cautions
    assert "Clinic 3 (33,000)" in caution


def test_small_and_huge_units_are_no_slip():
    frame = clinics()
    frame.iloc[::2] *= 5000
    assert checked(frame).cautions == []


def test_too_few_units_is_a_caution():
    with pytest.warns(dt.FewUnitsWarning):
        check_up = checked(clinics(n=8))
    (caution,) = check_up.cautions
    assert caution.startswith("Too few units: 8")


@pytest.mark.parametrize("name", dt.datasets().index)
def test_no_bundled_data_set_gets_a_caution_or_has_a_stray(name):
    sample = dt.load(name)
    assert check_up_in_words(sample).cautions == []
    assert list(heaps(sample)) == []


@pytest.mark.parametrize("size_range", [2, 10, 100])
@pytest.mark.parametrize("zeros", [0, 0.2])
def test_no_simulated_world_gets_a_caution(size_range, zeros):
    world = dt.simulate.World(n=20, outputs=2, size_range=size_range, zeros=zeros, noise=0.1)
    for seed in range(10):
        assert check_up_in_words(world.draw(seed)).cautions == []


@pytest.mark.parametrize("n", [12, 40, 300])
@pytest.mark.parametrize(("of_size", "of_column"), [(2, 0.5), (3, 1), (0, 2)])
def test_skewed_columns_have_no_heaps(n, of_size, of_column):
    rng = np.random.default_rng(0)
    for _ in range(20):
        logs = rng.normal(5, of_size, (n, 1)) + rng.normal(0, of_column, (n, 3))
        amounts = np.maximum(np.exp(logs).round(1), 0.1)
        assert list(heaps(dt.Sample.from_arrays(amounts[:, :2], amounts[:, 2]))) == []
