"""The minimum rate of a uniaxial creep curve. Time is in hours, and strain is a fraction.

The slope b of a line fitted over any window is a weighted mean of the rate there, so but for noise it is never
below the minimum rate. With s its standard error, every window thus bounds the minimum by b + k s, and the window
with the least bound is taken. A short one loses by its scatter, and a long one by its bias, as it reaches into
faster creep. k = 1.5 + sqrt(2 ln(test/window)): among many short windows, some are that low by chance.
"""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.runs import run_means
from crackfront.materials.creep_curves.stages import SLOWER, later_peak, primary_peak
from crackfront.materials.creep_curves.window_slopes import SHORTEST, Windows, least

FEWEST_ROWS = 5
_BINS = 200
# Creep changes its pace over times like the time elapsed, so a much shorter dip is no stage of creep.
_SHORTEST_OF_AGE = 0.15
# Both are set so that the uncertainty covers the truth in validation/accuracy/creep_curve_trials.py.
_SELECTION = 1.4  # the chosen slope scatters more than that of a fixed window
_UNSEEN = 0.01  # of the rate: wander so slow that it passes for creep
_UNCERTAIN, _BENT, _DIP = 0.05, 0.15, 0.2  # shares of the rate, beyond which it is warned of
_DIP_SIDES = 1.3  # times the rate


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
    in_dip: bool
    """The rate is clearly higher just before the window and just after it, as no smooth minimum is."""
    still_falling: bool
    """The record ends in primary creep, so the true minimum is lower."""
    slow_start: bool
    """A slower incubation was passed over."""
    first_tenth: float
    """The least slope over a tenth of the test or more, with any incubation."""

    def doubts(self, window: Iterable[float]) -> Iterator[Finding]:
        """`window` is in the file's hours."""
        start, end = window
        if self.still_falling:
            yield warning(
                "rate-still-falling",
                "The rate is still falling at the end of the record, so its minimum may be lower. "
                "Quote it as an upper bound, or leave this curve out.",
            )
        if self.slow_start:
            yield note("incubation", "A slower incubation before primary creep was passed over.")
        if self.error > _UNCERTAIN:
            yield warning(
                "rate-uncertain",
                f"The minimum rate is uncertain by {self.error:.0%}: the strain scatters or wanders, or has too "
                "few rows there. Quote it with that uncertainty.",
            )
        if self.bend > _BENT:
            yield warning(
                "window-not-straight",
                f"The curve is not straight from {start:.4g} to {end:.4g} h, where the rate was taken: its halves "
                f"differ by over {self.bend:.0%}. Look at the curve, and delete any rows that are disturbed.",
            )
        if self.in_dip and self.error <= _UNCERTAIN:
            yield warning(
                "rate-in-a-dip",
                f"The rate dips abruptly from {start:.4g} to {end:.4g} h, where it was taken. Check in the test's "
                "log that the load and the temperature were held. If not, give their columns with the curve.",
            )
        is_lower = self.least_tenth < (1 - _DIP) * self.rate
        if is_lower or (self.slow_start and self.first_tenth < min(self.least_tenth, SLOWER * self.rate)):
            yield warning(
                "slower-stretch",
                f"The least slope over a tenth of the test, {self.first_tenth:.3g} per hour, was taken for "
                f"{'noise' if self.first_tenth == self.least_tenth else 'an incubation'}. "
                "Look at the curve, and quote that slope if it is steady creep.",
            )


def minimum_rate(time: Floats, strain: Floats) -> MinimumRate:
    """Time must not fall. What follows the greatest strain is unloading or rupture, and is not used."""
    windows, duration = _windows(time, strain)
    slope, origin = windows.slope, time[0]
    caution = 1.5 + np.sqrt(-2 * np.log(windows.length.clip(SHORTEST, 1)))
    usable = (windows.points > 2) & (
        windows.length >= np.maximum(_SHORTEST_OF_AGE * windows.middle, SHORTEST)
    )
    peak = primary_peak(windows, caution * windows.scatter, usable)
    after_peak = usable & (windows.first >= peak)
    trough = least(slope + caution * windows.scatter, after_peak)
    error = windows.errors(slice(peak, later_peak(windows, trough)), windows.middle[trough])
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
    side = (end - start) / 2
    beside = [windows.nearest(start - side, start), windows.nearest(end, end + side)]
    return MinimumRate(
        rate=float(rate / duration),
        error=math.hypot(_SELECTION * error[best] / rate, _bias(windows, error, best) / rate, _UNSEEN),
        time=float(origin + duration * windows.middle[best]),
        strain=float(windows.strain[windows.first[best] : windows.last[best] + 1].mean()),
        window=(float(origin + duration * start), float(origin + duration * end)),
        bend=float(max(bend, 0.0) / rate),
        least_tenth=float(slope[(windows.first >= peak) & (windows.length >= 0.1)].min() / duration),
        in_dip=bool(start > 3 * side and end + side < 1 and (low[beside] > _DIP_SIDES * rate).all()),
        still_falling=bool(end > 0.9 and has_fallen and not has_risen),
        slow_start=bool((high < rate)[usable & ~after_peak].any()),
        first_tenth=float(slope[windows.length >= 0.1].min() / duration),
    )


def rate_history(time: Floats, strain: Floats) -> tuple[Floats, Floats]:
    """Times and rates to plot: the slopes over a twentieth of the test."""
    windows, duration = _windows(time, strain)
    shown = np.unique([windows.nearest(age - 0.025, age + 0.025) for age in windows.age])
    return time[0] + duration * windows.middle[shown], windows.slope[shown] / duration


def _windows(time: Floats, strain: Floats) -> tuple[Windows, float]:
    """With the duration. Rows are averaged in equal steps of the root of time, which resolve an early minimum."""
    if np.median(strain) <= strain[0]:
        raise InputError("the strain does not rise", remedy="Give a creep curve with its strain positive")
    loaded = int(strain.argmax()) + 1
    duration = float(time[loaded - 1] - time[0]) or 1.0
    age = (time[:loaded] - time[0]) / duration
    counts, age, strain = run_means(np.floor(np.sqrt(age) * _BINS).clip(max=_BINS - 1), age, strain[:loaded])
    if age.size < FEWEST_ROWS:
        raise InputError(
            f"the curve has only {age.size} separate times",
            remedy=f"A minimum rate needs {FEWEST_ROWS} or more",
        )
    return Windows(age, strain, counts), duration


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
