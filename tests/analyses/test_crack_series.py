"""Where a series of tests is solved."""

import numpy as np

from crackfront.analyses.crack_series import crack_ratios
from crackfront.specimens.ct import CompactTension


def paths(count):
    starts = 25 + 0.03 * np.arange(count)
    return [(CompactTension(50, start, 25), start, start + 4) for start in starts.tolist()]


def test_a_long_series_shares_its_crack_lengths_and_each_test_lies_within_its_own():
    ratios = crack_ratios(paths(30), "plane_strain")
    assert len({ratio for own in ratios for ratio in own}) == 11
    for (_, first, last), own in zip(paths(30), ratios, strict=True):
        assert 50 * own[0] <= first + 1e-9 and last - 1e-9 <= 50 * own[-1] and max(np.diff(own)) <= 0.015


def test_a_short_series_is_solved_at_its_own_ends():
    for (_, first, last), own in zip(paths(3), crack_ratios(paths(3), "plane_strain"), strict=True):
        np.testing.assert_allclose([50 * own[0], 50 * own[-1]], [first, last])
