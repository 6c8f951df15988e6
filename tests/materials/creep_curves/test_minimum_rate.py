import numpy as np
import pandas as pd
import pytest

from crackfront.materials.creep_curves.minimum_rate import minimum_rate
from crackfront.materials.creep_curves.window_slopes import Windows
from crackfront.validation.accuracy.creep_curve_trials import MISHAPS, outcomes


@pytest.fixture(scope="module")
def shares():
    return pd.DataFrame({mishap: outcomes(range(2000, 2025), mishap) for mishap in MISHAPS})


def test_clean_curves_are_right_and_get_no_warning(shares):
    assert shares["clean"]["right, silent"] == 1


def test_rates_are_within_a_tenth_or_warned_of(shares):
    assert shares.loc["wrong, silent"].mean() <= 0.025
    assert shares.loc["right, silent"].mean() >= 0.65


def test_the_uncertainty_covers_the_truth_about_as_often_as_it_claims(shares):
    covered = shares.drop(columns="clean").mean(axis="columns")
    assert 0.6 <= covered["within u"] <= 0.85
    assert covered["within 2u"] >= 0.9


@pytest.mark.parametrize("kind", ["s-shaped", "furnace", "load sag", "unloaded", "saturated", "slip"])
def test_a_flaw_that_the_record_shows_is_mended_quietly(kind):
    found = outcomes(range(2000, 2020), kind)
    assert found["right, silent"] >= 0.8 and found["wrong, silent"] <= 0.05


@pytest.mark.parametrize("kind", ["stopped", "unlogged stop"])
def test_a_flaw_that_may_hide_the_minimum_is_warned_of(kind):
    assert outcomes(range(2000, 2020), kind)["wrong, silent"] == 0


def test_window_slopes_and_their_scatter_are_those_of_least_squares():
    rng = np.random.default_rng(0)
    age = np.sort(rng.random(200))
    strain = 0.01 * age + rng.normal(0, 1e-4, age.size)
    windows = Windows(age, strain, np.ones(age.size))
    index = windows.nearest(age[40], age[160])
    line, covariance = np.polyfit(age[40:161], strain[40:161], 1, cov=True)
    assert windows.slope[index] == pytest.approx(line[0])
    assert windows.scatter[index] == pytest.approx(covariance[0, 0] ** 0.5, rel=0.25)


def test_the_dips_of_a_temperature_cycle_are_no_minimum():
    time = np.linspace(0, 200, 2000)
    strain = 5e-5 * time + 1e-4 * np.sin(2 * np.pi * time / 24)  # the rate swings by half
    assert minimum_rate(time, strain).rate == pytest.approx(5e-5, rel=0.05)


@pytest.mark.parametrize("rows", [8, 30, 1000])
def test_primary_creep_alone_is_told_from_a_straight_line(rows):
    time = np.linspace(0, 100, rows)
    assert minimum_rate(time, 1e-3 * time**0.6).still_falling
    assert list(minimum_rate(time, 1e-4 * time).doubts((0, 100))) == []


def test_a_window_that_is_not_straight_says_so():
    time = np.linspace(0, 100, 2000)
    rate = 1e-5 * (1 + np.where(time < 80, 0.02 * (80 - time), 2 * (time - 80)))
    rate[(time > 70) & (time < 74)] = 0  # a pause, shorter than any window that late
    assert any("not straight" in text for text in minimum_rate(time, 0.05 * rate.cumsum()).doubts((0, 100)))
