"""The slopes of a creep curve over all its windows, and their standard errors. Age is time as a share of the test.

Noise has three parts, each measured on the curve itself: the scatter of single rows, a drift like a random walk,
and wander such as temperature cycles. Without the last two, a dip in them would pass for a precise, low rate.
"""

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Mask

SHORTEST = 0.01  # of the test
_MEDIAN_SQUARE = 0.455  # of a standard normal number
_ROUND_OFF = 1e-7  # of the whole strain: the least noise, so that an exact line gets the longest window


class Windows:
    """Every run of points, from index `first` to `last`. Each point is the mean of `counts` rows."""

    def __init__(self, age: Floats, strain: Floats, counts: Floats) -> None:
        self.age, self.strain = age, strain
        self.first, self.last = np.triu_indices(age.size, 1)
        self.points = self.last - self.first + 1
        self.start, self.end = age[self.first], age[self.last]
        self.length = self.end - self.start
        self.middle = self._sums(age) / self.points
        self._spread = np.maximum(self._sums(age**2) - self.middle * self._sums(age), self.length**2 / 2)
        self.slope = self._slopes(strain)
        self._noise = _row_variance(age, strain, counts) / counts
        zeroth, first, second = (self._sums(self._noise * age**power) for power in range(3))
        self.scatter = (
            np.abs(second - 2 * self.middle * first + self.middle**2 * zeroth) ** 0.5 / self._spread
        )
        """The standard error of each slope, were the rows independent."""

    def errors(self, stage: slice, trough: float) -> Floats:
        """Standard errors from all noise, for a rate that over the points of `stage` falls to the age `trough`."""
        # A random walk that gains the variance q in unit time gives a slope the variance 6 q/(5 length).
        drift = 1.2 * _walk_variance(self.age, self.strain, self._noise) / self.length
        return np.sqrt(self.scatter**2 + np.maximum(drift, self._wander(stage, trough)))

    def nearest(self, start: float, end: float) -> int:
        return int((np.abs(self.start - start) + np.abs(self.end - end)).argmin())

    def _sums(self, values: Floats) -> Floats:
        running = np.concatenate([[0.0], np.cumsum(values)])
        return running[self.last + 1] - running[self.first]

    def _slopes(self, strain: Floats) -> Floats:
        return (self._sums(self.age * strain) - self.middle * self._sums(strain)) / self._spread

    def _wander(self, stage: slice, trough: float) -> Floats:
        """The variance of slope, beyond the scatter, in what a rate that falls and then rises cannot explain."""
        age, residual = self.age[stage], np.zeros_like(self.strain)
        fitted = _falling_then_rising(age, self.strain[stage], trough)
        residual[stage] = self.strain[stage] - fitted
        # Only the slower half of the test counts: where the rate changes fast, the fit swallows the noise too.
        rates = np.diff(fitted) / np.diff(age)
        usual = np.quantile(rates, 0.5, weights=np.diff(age), method="inverted_cdf")
        slow = stage.start + np.flatnonzero(rates <= usual + 1e-3 * abs(usual))
        within = (self.first >= slow[0]) & (self.last <= slow[-1] + 1) & (self.points > 2)
        excess = self._slopes(residual) ** 2 - self.scatter**2
        wander = np.zeros_like(excess)
        for length in np.geomspace(SHORTEST, 0.32, 11):
            alike = within & (np.abs(np.log(self.length / length)) < 0.2)
            if alike.any():
                # A swing of strain tilts a longer window less, in proportion.
                wander = np.maximum(wander, excess[alike].mean() * np.minimum(length / self.length, 1) ** 2)
        return wander


def least(values: Floats, among: Mask) -> int:
    return int(np.where(among, values, np.inf).argmin())


def _differences(age: Floats, size: int) -> Floats:
    """Rows of weights for fourth divided differences of means of `size` points. No cubic shows in them."""
    offset = np.arange(age.size) - np.arange(age.size - size + 1)[:, None]
    means = ((offset >= 0) & (offset < size)) / size
    fives = np.arange(len(means) - 4 * size)[:, None] + size * np.arange(5)
    ages = (means @ age)[fives]
    weights = 1 / (ages[:, :, None] - ages[:, None, :] + np.eye(5)).prod(axis=2)
    return np.einsum("ij,ijk->ik", weights, means[fives])


def _row_variance(age: Floats, strain: Floats, counts: Floats) -> Floats:
    """At each point: that of the whole record, or that of its neighbours where they scatter more."""
    weights = _differences(age, 1)
    squares = (weights @ strain) ** 2 / (weights**2 @ (1 / counts))
    usual = squares[squares <= 25 * np.median(squares)]  # the rest are the curve's own sharp ends
    whole = usual.mean() * (1 + 4 / usual.size)  # raised as Student's t is, since few rows fix it poorly
    near = np.pad(
        scipy.ndimage.median_filter(squares, size=min(41, squares.size), mode="mirror"), 2, mode="edge"
    )
    return np.maximum(near / _MEDIAN_SQUARE, max(whole, (_ROUND_OFF * np.ptp(strain)) ** 2))


def _walk_variance(age: Floats, strain: Floats, noise: Floats) -> float:
    """What a random walk gains over the test, from differences of means that exceed twice their scatter."""
    size = age.size // 50
    if size < 2:
        return 0.0
    weights = _differences(age, size)
    per_walk = np.cumsum(weights, axis=1)[:, :-1] ** 2 @ np.diff(age)
    excess = (weights @ strain) ** 2 / _MEDIAN_SQUARE - 2 * weights**2 @ noise
    return max(float(np.median(excess / per_walk)), 0.0)


def _falling_then_rising(age: Floats, strain: Floats, trough: float) -> Floats:
    """The least-squares strain whose rate never rises before `trough`, and never falls after it."""
    offset = age[:, None] - age[1:-1]
    kinks = np.where(age[1:-1] < trough, np.minimum(offset, 0), np.maximum(offset, 0))
    line = np.column_stack([np.ones_like(age), age])
    kinks, bent = (values - line @ np.linalg.lstsq(line, values)[0] for values in (kinks, strain))
    kinks /= np.linalg.norm(kinks, axis=0)
    return strain - bent + kinks @ scipy.optimize.nnls(kinks, bent, maxiter=50 * age.size)[0]
