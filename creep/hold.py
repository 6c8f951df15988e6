"""Finding the part of a record that lies under the steady load."""

from dataclasses import dataclass, field

import numpy as np

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError

LOAD_TOLERANCE = 0.02
_UNLOADED = 0.9  # of the test load; a smaller dip is scatter of the load cell
_RAMP_WINDOW = 0.02
"""The share of the test's duration in which a loading ramp is sought."""
_KNEE = 10.0
"""How many times as fast as the creep after it the displacement must rise, to count as loading."""


@dataclass(frozen=True, eq=False)
class Hold:
    """The rows under load, and the time in hours from which the time under load is counted.

    `unloaded` are the times at which the load was seen to be off.
    """

    rows: Mask
    start: float
    basis: str
    unloaded: Floats = field(default_factory=lambda: np.empty(0))


def hold_from_start(time: Floats, start: float) -> Hold:
    if start >= time[-1]:
        raise InputError(
            f"hold_start is {start:g} h, and the record ends at {time[-1]:g} h",
            remedy="Give the time in hours at which the full load was reached",
        )
    return Hold(time >= start, start, "given as hold_start")


def hold_from_load(time: Floats, measured: Floats, load: float, start: float | None = None) -> Hold:
    """The rows within 2 % of the test load: no ramp, interruption or final unloading."""
    rows = np.abs(measured - load) <= LOAD_TOLERANCE * load
    # By time, not rows: a ramp is often logged far faster than the hold.
    spent = np.diff(time, append=time[-1])
    if spent[rows].sum() <= spent.sum() / 2:
        order = np.argsort(measured)
        usual = measured[order][np.searchsorted(np.cumsum(spent[order]), spent.sum() / 2)]
        raise InputError(
            f"the load is {usual:g} N for most of the record, and {load:g} N in the case",
            remedy="Give the load that was held, in N, and check the unit of the load column",
        )
    unloaded = time[measured < _UNLOADED * load]
    if start is not None:
        given = hold_from_start(time, start)
        return Hold(rows & given.rows, start, given.basis, unloaded)
    return Hold(rows, _loaded_at(time, int(rows.argmax())), "found from the load", unloaded)


def hold_from_displacement(time: Floats, displacement: Floats, elastic_displacement: float) -> Hold:
    """The rows after a loading ramp, if the record starts with one.

    A ramp is an early rise by half the elastic displacement or more that ends in a sharp knee. The knee is
    the row furthest above the chord of the early rows.
    """
    early = int(np.searchsorted(time, time[0] + _RAMP_WINDOW * (time[-1] - time[0])))
    end = min(max(early, 2), time.size - 1)
    elapsed, rise = time[: end + 1] - time[0], displacement[: end + 1] - displacement[0]
    knee = int(np.argmax(rise * elapsed[end] - rise[end] * elapsed))
    # An idle spell before loading is no part of the ramp.
    foot = int(np.flatnonzero(rise[: knee + 1] <= 0.05 * abs(rise[knee]))[-1])
    ramp, after = elapsed[knee] - elapsed[foot], elapsed[end] - elapsed[knee]
    sharp = rise[knee] * after > _KNEE * (rise[end] - rise[knee]) * ramp
    if rise[knee] < elastic_displacement / 2 or not sharp:
        return Hold(np.ones(time.size, dtype=bool), 0.0, "no loading ramp found")
    return Hold(np.arange(time.size) >= knee, _loaded_at(time, knee), "found from the displacement")


def first_step_may_load(time: Floats, displacement: Floats, elastic_displacement: float) -> bool:
    """Whether the first step outruns the second by half the elastic displacement, and by half its own size.

    In a sparse record, loading and primary creep look alike.
    """
    if time.size < 3 or time[2] == time[1]:
        return False
    (first, second), (early, late) = np.diff(displacement[:3]), np.diff(time[:3])
    return bool(first - second * early / late > max(elastic_displacement, first) / 2)


def _loaded_at(time: Floats, first: int) -> float:
    """Loading ended after the row before the first held one; a sparse record says no more than that."""
    return float(time[first - 1]) if first else 0.0
