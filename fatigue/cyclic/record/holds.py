"""Holds: at constant strain, where the stress relaxes, and at constant stress, where the strain creeps."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.runs import run_edges
from crackfront.common.scatter import robust_deviation

_NARROW, _WIDE = 0.01, 0.04  # bands below the tip, as shares of the range
# Time in the narrow band over time in the wide one: 1/4 for a triangle, 1/2 for a sine, near 1 in a hold.
_HOLD_RATIO = 0.7
_STILL_RAMPING = (
    0.7  # share of the ramp's strain rate above which a level stress is only a flat top of the loop
)
_SHORTEST_DWELL = 0.5  # of the ramp's time; the slow end of a sine takes up to a third
_LEAST_CREEP = 0.003  # of the strain range


@dataclass(frozen=True)
class Hold:
    """Samples `start` to `end`, time from the start in s, stress in MPa, and the strain that it `gained`."""

    start: int
    end: int
    time: Floats
    stress: Floats
    gained: float

    @property
    def duration(self) -> float:
        return float(self.time[-1])

    @property
    def stress_time_integral(self) -> float:
        """The area under the relaxation curve in MPa s, by the trapezoidal rule."""
        return float(np.trapezoid(self.stress, self.time))

    @property
    def least_integral(self) -> float:
        """The area if the stress fell at once after each sample. Relaxation lies between that and the chords."""
        return float(self.stress[1:] @ np.diff(self.time))

    def creep_strain(self, modulus: float, sign: int) -> float:
        """The strain gained, and the elastic strain that relaxation turned into creep. `sign` is -1 in compression."""
        stress = sign * self.stress
        return float(sign * self.gained + (stress.max() - stress[-1]) / modulus)


def find_hold(time: Floats, strain: Floats, stress: Floats, before: int, tip: int, after: int) -> Hold | None:
    """The hold round the reversal `tip`, between the neighbouring reversals, or None where there is none.

    A dwell at constant stress that runs on into a hold at constant strain is one hold.
    """
    sign = np.sign(strain[tip] - strain[before])
    held = _at_constant_strain(time, strain, before, tip, after)
    dwell = _at_constant_stress(time, sign * strain, sign * stress, before, tip, after)
    if dwell and held and held[0] <= dwell[1] + 1:
        dwell = dwell[0], max(dwell[1], held[1])
    found = max(filter(None, (dwell, held)), key=lambda ends: time[ends[1]] - time[ends[0]], default=None)
    if found is None:
        return None
    start, end = found
    gained = float(strain[end] - strain[start]) if found is dwell else 0.0
    return Hold(start, end, time[start : end + 1] - time[start], stress[start : end + 1], gained)


def _at_constant_stress(
    time: Floats, strain: Floats, stress: Floats, before: int, tip: int, after: int
) -> tuple[int, int] | None:
    """The first and last sample of the longest spell of level stress and slow creep. Both rise to the tip."""
    rise = slice(before, tip + 1)
    low, high = stress[rise].min(), stress[rise].max()
    upper = before + 1 + np.flatnonzero(stress[before + 1 : tip + 1] > (low + high) / 2)
    if not upper.size:
        return None
    # The level at which most time is spent, which an overshoot at the change of control does not move.
    upper = upper[stress[upper].argsort()]
    seconds = (time[upper] - time[upper - 1]).cumsum()
    level = stress[upper[seconds.searchsorted(seconds[-1] / 2)]]
    near = np.abs(stress[before : after + 1] - level) <= _NARROW * (high - low)
    near |= np.convolve(near, np.ones(5))[2:-2] >= 3  # noise does not end a spell
    runs = before + np.column_stack(run_edges(near)) - np.array([0, 1])
    start, end = runs[np.diff(time[runs]).argmax()].tolist()
    extent = strain[start] - strain[before]
    left = before + int(
        np.flatnonzero(strain[before : start + 1] <= strain[before] + _WIDE * abs(extent))[-1]
    )
    if extent <= 0 or time[start] <= time[left] or time[end] <= time[start]:
        return None
    ramp = slice(left, start + 1)
    # Under stress control the strain is fastest at the end of the ramp.
    spans = (time[start] - time[left]) * np.array([1, 0.1])
    rate = ((strain[start] - np.interp(time[start] - spans, time[ramp], strain[ramp])) / spans).max()
    start += int((strain[start : end + 1] - _STILL_RAMPING * rate * time[start : end + 1]).argmax())
    duration = time[end] - time[start]
    crept = strain[end] - np.interp(
        time[start] + duration / 4, time[start : end + 1], strain[start : end + 1]
    )
    if duration < _SHORTEST_DWELL * (time[start] - time[left]) or crept < _LEAST_CREEP * extent:
        return None
    return start, end


def _at_constant_strain(
    time: Floats, strain: Floats, before: int, tip: int, after: int
) -> tuple[int, int] | None:
    """The first and last sample at the strain of the tip, if more time passes there than a turn takes."""
    window = slice(before, after + 1)
    clock, depth = time[window], np.abs(strain[window] - strain[tip])
    extent = float(depth.max())
    inside = np.flatnonzero(depth <= _NARROW * extent)
    dwell = clock[inside[-1]] - clock[inside[0]]
    # Two equal samples either side of a coarsely logged tip are no hold, unless they are far apart in time.
    if dwell <= 0 or (len(inside) < 3 and dwell < min(0.4 * np.ptp(clock), 3 * np.median(np.diff(clock)))):
        return None
    if _time_within(clock, depth, _NARROW * extent) < _HOLD_RATIO * _time_within(
        clock, depth, _WIDE * extent
    ):
        return None
    middle = inside[np.abs(clock[inside] - clock[inside[0]] - dwell / 2) <= 0.3 * dwell]
    held = depth[middle if middle.size else inside]
    level = float(np.median(held))
    scatter = robust_deviation(held - level)
    steady = np.flatnonzero(depth <= level + max(3 * scatter, 1e-3 * extent))
    start, end = before + int(steady[0]), before + int(steady[-1])
    return (start, end) if time[end] > time[start] else None


def _time_within(time: Floats, depth: Floats, band: float) -> float:
    """From entering the band to leaving it, with the crossings interpolated."""
    inside = np.flatnonzero(depth <= band)

    def crossing(inner: int, outer: int) -> float:
        if not 0 <= outer < len(time):
            return float(time[inner])
        return float(np.interp(band, depth[[inner, outer]], time[[inner, outer]]))

    return crossing(inside[-1], inside[-1] + 1) - crossing(inside[0], inside[0] - 1)
