"""Sudden changes in a displacement, and which of them mark a change of load.

A change of load moves the gauge at once and alters its rate for as long as it lasts. A slip only moves it.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crackfront.common.arrays import Floats
from crackfront.creep.record.trends import block_means, line_between, resolution

_SIDE = 6  # points on each side of a change
_MOST_POINTS = 2000
_BETTER = 3.0
_SIGNIFICANT = 45.0  # variances
_LEAST_STEP = 0.02  # of the elastic displacement, and so of the load
_LEAST_RATE_CHANGE = 1.2  # what 2 % of load does at a creep exponent of 9
_REACH = 0.04  # of the duration


@dataclass(frozen=True)
class Change:
    """It lies between the times `start` and `end`. `step` is in mm, and the rates beside it in mm/h."""

    start: float
    end: float
    step: float
    before: float
    after: float
    alters_rate: bool

    @property
    def time(self) -> float:
        return (self.start + self.end) / 2

    @property
    def upward(self) -> bool:
        return self.after > self.before if self.alters_rate else self.step > 0


def sudden_changes(time: Floats, values: Floats, jumps: Floats, elastic: float) -> list[Change]:
    """The known `jumps`, and the steps and kinks that noise hides from row to row. Time must rise."""
    after = np.searchsorted(time, jumps)
    places = list(zip(time[after - 1].tolist(), time[after].tolist(), strict=True))
    size, rounding = 1 + time.size // _MOST_POINTS, resolution(values)
    while time.size // size > 3 * _SIDE:
        x, y = block_means(np.stack([time, values]), size)
        for point in _breaks(x, y, rounding):
            reach = time[np.clip([(point - _SIDE) * size, (point + _SIDE + 1) * size], 0, time.size - 1)]
            if not any(reach[0] < end and start < reach[1] for start, end in places):
                places.append((float(x[point - 1]), float(x[point + 1])))
        size *= 2
    places.sort()
    edges = [time[0], *(edge for place in places for edge in place), time[-1]]
    changes = [_measured(time, values, *edges[2 * i : 2 * i + 4]) for i in range(len(places))]
    return [
        change
        for change in changes
        if change.alters_rate
        or abs(change.step) > _LEAST_STEP * elastic
        or ((change.start < jumps) & (jumps < change.end)).any()
    ]


def other_loads(changes: list[Change], elastic: float) -> list[tuple[float, float]]:
    """The spells at another load: from a change to the one that undoes it, or for ever if none does.

    The record is taken to start at the test load. A change that is never undone must show both marks.
    """
    spells, rest = [], list(changes)
    while rest:
        change = rest.pop(0)
        back = next((other for other in rest if other.upward != change.upward), None)
        if back and (change.alters_rate or back.alters_rate or 0.5 < -back.step / (change.step or 1) < 3):
            spells.append((change.start, back.end))
            rest = rest[rest.index(back) + 1 :]
        elif change.alters_rate and change.step * (1 if change.upward else -1) > _LEAST_STEP * elastic:
            return [*spells, (change.start, np.inf)]
    return spells


def _breaks(x: Floats, y: Floats, rounding: float) -> list[int]:
    """The points beside which two lines fit far better than one cubic, which has as many constants."""
    sides = np.delete(np.arange(2 * _SIDE + 1), _SIDE)  # the point itself may straddle the change
    xs, ys = (sliding_window_view(each, 2 * _SIDE + 1)[:, sides] for each in (x, y))
    xs = (xs - x[_SIDE:-_SIDE, None]) / (xs[:, -1:] - xs[:, :1])
    ys, late = ys - ys[:, :1], xs > 0

    def unexplained(*columns: Floats) -> Floats:
        basis = np.linalg.qr(np.stack(columns, axis=-1))[0]
        return np.sum((ys - np.einsum("nij,nkj,nk->ni", basis, basis, ys, optimize=True)) ** 2, axis=1)

    smooth, broken = unexplained(xs**0, xs, xs**2, xs**3), unexplained(xs**0, xs, late * 1.0, late * xs)
    variance = max(np.median(np.minimum(smooth, broken)) / (sides.size - 4), rounding**2 / 12, 1e-14)
    gain = np.where(smooth > _BETTER * broken, (smooth - broken) / variance, 0.0)
    found = np.flatnonzero(gain > _SIGNIFICANT)
    return (_SIDE + found[np.argsort(-(smooth / (broken + variance))[found])]).tolist()


def _measured(time: Floats, values: Floats, first: float, start: float, end: float, last: float) -> Change:
    """By a line on each side, which reaches no further than the next change."""
    reach, middle = _REACH * (time[-1] - time[0]), (start + end) / 2
    rows = np.clip(np.searchsorted(time, [start, end]) + np.array([-4, 3]), 0, time.size - 1)
    before = line_between(time, values, max(first, min(start - reach, time[rows[0]])), start, middle)
    after = line_between(time, values, end, min(last, max(end + reach, time[rows[1]])), middle)
    if before is None or after is None:
        return Change(start, end, float(np.diff(np.interp([start, end], time, values))[0]), 0.0, 0.0, False)
    slower, faster = sorted((before.slope, after.slope))
    alters = faster - slower > max((_LEAST_RATE_CHANGE - 1) * slower, 3 * np.hypot(before.error, after.error))
    return Change(start, end, after.value - before.value, before.slope, after.slope, bool(alters))
