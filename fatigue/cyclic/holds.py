"""Holds at a strain limit, and the stress relaxation in them."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats

_NARROW, _WIDE = 0.01, 0.04  # bands below the tip, as shares of the strain range
# Time in the narrow band over time in the wide one: 1/4 for a triangle, 1/2 for a sine, near 1 in a hold.
_HOLD_RATIO = 0.7


@dataclass(frozen=True)
class Hold:
    """A dwell at constant strain: samples `start` to `end`, time from its start in s, stress in MPa."""

    start: int
    end: int
    time: Floats
    stress: Floats

    @property
    def duration(self) -> float:
        return float(self.time[-1])

    @property
    def stress_time_integral(self) -> float:
        """The area under the relaxation curve in MPa s, by the trapezoidal rule."""
        return float(np.trapezoid(self.stress, self.time))


def find_hold(time: Floats, strain: Floats, stress: Floats, before: int, tip: int, after: int) -> Hold | None:
    """The hold round the reversal `tip`, between the neighbouring reversals, or None where there is none."""
    window = slice(before, after + 1)
    clock, depth = time[window], np.abs(strain[window] - strain[tip])
    extent = float(depth.max())
    inside = np.flatnonzero(depth <= _NARROW * extent)
    dwell = clock[inside[-1]] - clock[inside[0]]
    # Two equal samples either side of a coarsely logged tip are no hold, unless they are far apart in time.
    if dwell <= 0 or (len(inside) < 3 and dwell < 0.4 * (clock[-1] - clock[0])):
        return None
    if _time_within(clock, depth, _NARROW * extent) < _HOLD_RATIO * _time_within(
        clock, depth, _WIDE * extent
    ):
        return None
    middle = inside[np.abs(clock[inside] - clock[inside[0]] - dwell / 2) <= 0.3 * dwell]
    held = depth[middle if middle.size else inside]
    level = float(np.median(held))
    scatter = 1.4826 * float(np.median(np.abs(held - level)))
    steady = np.flatnonzero(depth <= level + max(3 * scatter, 1e-3 * extent))
    start, end = before + int(steady[0]), before + int(steady[-1])
    if time[end] <= time[start]:
        return None
    return Hold(start, end, time[start : end + 1] - time[start], stress[start : end + 1])


def _time_within(time: Floats, depth: Floats, band: float) -> float:
    """From entering the band to leaving it, with the crossings interpolated."""
    inside = np.flatnonzero(depth <= band)

    def crossing(inner: int, outer: int) -> float:
        if not 0 <= outer < len(time):
            return float(time[inner])
        return float(np.interp(band, depth[[inner, outer]], time[[inner, outer]]))

    return crossing(inside[-1], inside[-1] + 1) - crossing(inside[0], inside[0] - 1)
