import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from crackfront.common.errors import InputError
from crackfront.common.rates import differentiate, thin


@given(
    steps=st.lists(st.integers(1, 20_000), min_size=7, max_size=30),
    start=st.sampled_from([0, 10**6, 10**10]),
    method=st.sampled_from(["secant", "seven_point"]),
)
def test_rates_are_exact_on_a_quadratic(steps, start, method):
    x = start + np.cumsum(steps, dtype=float)
    found = differentiate(x, 9 + 1e-4 * (x - start) + 1e-9 * (x - start) ** 2, method)
    assert_allclose(found.rate, 1e-4 + 2e-9 * (found.x - start), rtol=1e-8)


def test_several_series_match_numpy_polyfit():
    random = np.random.default_rng(1)
    x, series = np.cumsum(random.uniform(1, 5, 12)), random.normal(size=(2, 12))
    found = differentiate(x, series)
    _, slope, value = np.polyfit(x[2:9] - x[5], series[:, 2:9].T, 2)
    assert found.x[2] == x[5]
    assert_allclose([found.y[:, 2], found.rate[:, 2]], [value, slope])


@pytest.mark.parametrize(
    ("x", "message"),
    [([1, 2, 3], "need 7 points, and there are 3"), ([1, 2, 3, 3, 4, 5, 6], "point 4: .* from 3 to 3")],
)
def test_unusable_points_are_refused(x, message):
    with pytest.raises(InputError, match=message):
        differentiate(x, x)


@pytest.mark.parametrize(
    ("rows", "noise", "scatter"), [(200_000, 0.02, 0.02), (20_000, 0, 0.02), (2000, 0.02, 0.1)]
)
def test_thinning_recovers_the_rate_after_a_long_incubation(rows, noise, scatter):
    time = np.linspace(0, 1000, rows)
    exact = 25 + 0.3 * np.expm1(np.maximum(time - 700, 0) / 100)
    measured = np.round(exact + np.random.default_rng(2).normal(0, noise, rows), 2)
    thinned = thin(time, [measured, 2 * time])
    found = differentiate(thinned.x, thinned.y)
    growing = found.y[0] > 25.5
    assert 20 <= thinned.x.size <= 90
    assert_allclose(found.rate[0, growing], 0.003 * np.exp((found.x[growing] - 700) / 100), rtol=scatter)
    assert_allclose(found.rate[1], 2)
    assert (thinned.x < 700).sum() >= 6


def test_a_short_clean_record_is_left_alone_unless_asked():
    x = np.arange(200.0)
    crack = 10 + 0.05 * np.maximum(x - 80, 0)
    assert thin(x, crack).increment is None
    assert_array_equal(thin(x, crack).y, crack)
    assert_allclose(np.diff(thin(x, crack, 0.5).y[-8:-1]), 0.5, atol=0.05)


def test_a_long_record_without_growth_is_binned_by_time():
    assert thin(np.arange(1000.0), np.full(1000, 25.0)).x.size == 10
