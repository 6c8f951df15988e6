"""Norton constants from uniaxial creep curves. Time in hours, strain as a fraction, stress in MPa.

The slope b of a line fitted over any window is a weighted mean of the rate there, so but for noise it is never
below the minimum rate. With s its standard error, every window thus bounds the minimum by b + k s, and the window
with the least bound is taken. A short one loses by its scatter, and a long one by its bias, as it reaches into
faster creep. k = 1.5 + sqrt(2 ln(test/window)): among many short windows, some are that low by chance.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError
from crackfront.common.regression import fit_linear
from crackfront.materials.laws import Norton
from crackfront.materials.window_slopes import SHORTEST, Windows, least

FEWEST_ROWS = 5
SURELY_LOADED = 1.0  # hours after the first row; loading takes minutes
_BINS = 200
# Creep changes its pace over times like the time elapsed, so a much shorter dip is no stage of creep.
_SHORTEST_OF_AGE = 0.15
# Both are set so that the uncertainty covers the truth in validation/creep_curve_trials.py.
_SELECTION = 1.4  # the chosen slope scatters more than that of a fixed window
_UNSEEN = 0.01  # of the rate: wander so slow that it passes for creep
_UNCERTAIN, _BENT, _DIP = 0.05, 0.15, 0.2  # shares of the rate, beyond which it is warned of


@dataclass(frozen=True)
class MinimumRate:
    """The flattest straight stretch of a curve: its slope, and the point and times through which it runs."""

    rate: float
    error: float
    """The standard uncertainty from noise and bias together, as a share of the rate."""
    time: float
    strain: float
    window: tuple[float, float]
    bend: float
    """The share of the rate by which the slopes of the window's halves differ, beyond their noise."""
    least_tenth: float
    """The least slope over a tenth of the test or more: the usual reading, to hold the rate against."""
    still_falling: bool
    """The record ends in primary creep, so the true minimum is lower."""
    slow_start: bool
    """A slower incubation was passed over."""

    def doubts(self) -> Iterator[str]:
        if self.still_falling:
            yield "the rate is still falling at the end of the record, so its minimum may be lower."
        if self.slow_start:
            yield "a slower incubation before primary creep was passed over."
        if self.error > _UNCERTAIN:
            yield (
                f"the minimum rate is uncertain by {self.error:.0%}: the strain scatters or wanders, or has too "
                "few rows there. Look at the curve."
            )
        if self.bend > _BENT:
            yield (
                f"the curve is not straight from {self.window[0]:.4g} to {self.window[1]:.4g} h, where the rate "
                f"was taken: its halves differ by over {self.bend:.0%}. Look at the curve."
            )
        if self.least_tenth < (1 - _DIP) * self.rate:
            yield f"the least slope over a tenth of the test, {self.least_tenth:.3g} per hour, was taken for noise."


@dataclass(frozen=True, eq=False)
class CreepCurve:
    """One test at a steady stress. The temperature is in kelvin, where the file states it."""

    name: str
    stress: float
    temperature: float | None
    time: Floats
    strain: Floats
    minimum: MinimumRate
    rows_left_out: int
    creep_alone: bool
    """The strain's heading says that it is creep strain."""


@dataclass(frozen=True)
class NortonFit:
    """The 95 % bounds of n are NaN when it was given, or with two curves."""

    law: Norton
    n_bounds: tuple[float, float]


def minimum_rate(time: Floats, strain: Floats) -> MinimumRate:
    """Time must not fall. What follows the greatest strain is unloading or rupture, and is not used."""
    windows, duration = _windows(time, strain)
    slope, origin = windows.slope, time[0]
    caution = 1.5 + np.sqrt(-2 * np.log(windows.length.clip(SHORTEST, 1)))
    usable = (windows.points > 2) & (
        windows.length >= np.maximum(_SHORTEST_OF_AGE * windows.middle, SHORTEST)
    )
    peak = _primary_peak(windows, caution * windows.scatter, usable)
    after_peak = usable & (windows.first >= peak)
    error = windows.errors(peak, windows.middle[least(slope + caution * windows.scatter, after_peak)])
    low, high = slope - caution * error, slope + caution * error
    best = least(high, after_peak)
    rate, start, end = slope[best], windows.start[best], windows.end[best]
    if rate <= 0:
        raise InputError(
            f"the strain stands still or falls from {origin + duration * start:.4g} to {origin + duration * end:.4g} h",
            remedy="Remove interruptions and extensometer resets from the record",
        )

    early, late = windows.nearest(start, (start + end) / 2), windows.nearest((start + end) / 2, end)
    bend = abs(slope[late] - slope[early]) - 3 * np.hypot(error[early], error[late])
    # A straight curve has no minimum to miss, so the rate must also have been higher not long before.
    before = windows.nearest(start - 0.25, start)
    has_fallen = slope[before] - rate > max(0.02 * rate, 2 * np.hypot(error[before], error[best]))
    has_risen = (low > rate)[after_peak & (windows.start >= windows.middle[best])].any()
    return MinimumRate(
        rate=float(rate / duration),
        error=math.hypot(_SELECTION * error[best] / rate, _bias(windows, error, best) / rate, _UNSEEN),
        time=float(origin + duration * windows.middle[best]),
        strain=float(windows.strain[windows.first[best] : windows.last[best] + 1].mean()),
        window=(float(origin + duration * start), float(origin + duration * end)),
        bend=float(max(bend, 0.0) / rate),
        least_tenth=float(slope[(windows.first >= peak) & (windows.length >= 0.1)].min() / duration),
        still_falling=bool(end > 0.9 and has_fallen and not has_risen),
        slow_start=bool((high < rate)[usable & ~after_peak].any()),
    )


def rate_history(time: Floats, strain: Floats) -> tuple[Floats, Floats]:
    """Times and rates to plot: the slopes over a twentieth of the test."""
    windows, duration = _windows(time, strain)
    shown = np.unique([windows.nearest(age - 0.025, age + 0.025) for age in windows.age])
    return time[0] + duration * windows.middle[shown], windows.slope[shown] / duration


def fit_norton(stress: ArrayLike, rate: ArrayLike, exponent: float | None = None) -> NortonFit:
    """Least squares of log rate on log stress; with `exponent` given, of A alone."""
    log_stress, log_rate = np.log(stress), np.log(rate)
    if exponent is not None:
        coefficient = float(np.exp(np.mean(log_rate - exponent * log_stress)))
        return NortonFit(Norton(coefficient, exponent), (np.nan, np.nan))
    line = fit_linear(log_rate, log_stress)
    if not 1 - 1e-9 <= line.slope <= 100:
        raise InputError(
            f"the minimum rates give a creep exponent of {line.slope:.3g}",
            remedy="Check that each curve has its own stress, and that all share one temperature",
        )
    low, high = line.bounds()[1]
    return NortonFit(Norton(float(np.exp(line.intercept)), max(line.slope, 1.0)), (float(low), float(high)))


def _windows(time: Floats, strain: Floats) -> tuple[Windows, float]:
    """With the duration. Rows are averaged in equal steps of the root of time, which resolve an early minimum."""
    if np.median(strain) <= strain[0]:
        raise InputError("the strain does not rise", remedy="Give a creep curve with its strain positive")
    loaded = int(strain.argmax()) + 1
    duration = float(time[loaded - 1] - time[0]) or 1.0
    age = (time[:loaded] - time[0]) / duration
    first = np.flatnonzero(np.diff(np.minimum(np.floor(np.sqrt(age) * _BINS), _BINS - 1), prepend=-1))
    if first.size < FEWEST_ROWS:
        raise InputError(
            f"the curve has only {first.size} separate times",
            remedy=f"A minimum rate needs {FEWEST_ROWS} or more",
        )
    counts = np.diff(first, append=loaded).astype(float)
    age, strain = (np.add.reduceat(values, first) / counts for values in (age, strain[:loaded]))
    return Windows(age, strain, counts), duration


def _primary_peak(windows: Windows, margin: Floats, usable: Mask) -> int:
    """The point at which primary creep is fastest, if the rate later stays clearly below it; else 0.

    Some alloys creep slowly at first and then enter primary creep. That incubation is no steady rate.
    """
    low, high = windows.slope - margin, windows.slope + margin
    peak = least(-low, usable & (windows.middle <= 0.25))
    later = usable & (windows.first >= windows.last[peak]) & (windows.length >= 0.2)
    return int(windows.first[peak]) if (high[later] < 0.9 * low[peak]).any() else 0


def _bias(windows: Windows, error: Floats, best: int) -> float:
    """By how much the window's slope exceeds the minimum. Round a smooth one, that goes as its length squared."""
    slope, length, first, last = windows.slope, windows.length, windows.first[best], windows.last[best]
    if windows.points[best] <= FEWEST_ROWS:
        # Too few rows to show the shape: the rate may change between them as it does from one to the next.
        steps = slope[(windows.points == 2) & (windows.last >= first) & (windows.first <= last)]
        return float(np.ptp(steps) / 3)
    narrow = windows.nearest(windows.start[best] + length[best] / 5, windows.end[best] - length[best] / 5)
    inner = (slope[best] - slope[narrow] - error[narrow]) / (1 - 0.6**2)
    longer = (windows.first <= first) & (windows.last >= last) & (length >= 1.3 * length[best])
    if not longer.any():
        return max(inner, 0.0)
    # A longer window shows the bias with less noise, but overstates it where a flat stretch ends abruptly.
    wide = least(slope, longer)
    outer = (slope[wide] - slope[best]) / ((length[wide] / length[best]) ** 2 - 1)
    return float(np.clip(outer, 0.0, max(inner, 2 * windows.scatter[best])))
