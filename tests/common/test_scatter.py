"""Each measure of noise gives back the standard deviation that the noise was drawn with."""

import numpy as np
import pytest

from crackfront.common.runs import run_means
from crackfront.common.scatter import chord_scatter, noise, robust_deviation


def test_outliers_do_not_swell_the_deviation():
    gaps = np.random.default_rng(1).normal(0, 0.3, 20_000)
    gaps[::200] = 1e3
    assert robust_deviation(gaps) == pytest.approx(0.3, rel=0.03)


def test_noise_is_told_from_a_smooth_signal_at_any_spacing():
    random = np.random.default_rng(2)
    time = np.cumsum(random.lognormal(0, 2, 40_000))
    scatter = random.normal(0, 0.3, time.size)
    assert chord_scatter(time, 5 * time + scatter) == pytest.approx(0.3, rel=0.02)
    assert noise(np.arange(time.size) ** 2.0 + scatter) == pytest.approx(0.3, rel=0.02)


def test_means_of_rows_show_the_noise_of_one_row():
    random = np.random.default_rng(3)
    labels = np.repeat(np.arange(20_000.0), random.integers(1, 20, 20_000))
    time = np.arange(labels.size, dtype=float)
    rows, time, values = run_means(labels, time, 5 * time + random.normal(0, 0.3, labels.size))
    assert rows.sum() == labels.size
    assert chord_scatter(time, values, rows) == pytest.approx(0.3, rel=0.03)
