"""Finding the part of a record that lies under the steady load."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError
from crackfront.creep.record.trends import line_between, scatter
from crackfront.records.glitches import SHORT_RECORD

LOAD_TOLERANCE = 0.02
PRELOAD = 0.1
"""The share of the test load that may hold the load train straight during a soak."""
_RAMP_WINDOW = 0.02
"""The share of the record's duration that a loading ramp may take."""
_LEAST_HELD = 0.25  # of the time; with less, the case names the wrong load
_KNEE = 10.0
"""How many times as fast as the creep after it the displacement must rise, to count as loading."""
_KNEE_AFTER_REST = 2.0
_AT_REST = 0.25  # of the rate after loading


@dataclass(frozen=True, eq=False)
class Hold:
    """The rows under load. Times are in hours.

    Force was first applied at `force_applied`, and the time under load counts from `start`. `changed` are the
    later times at which the load was seen to be another. `doubt` is a warning, if there is one.
    """

    rows: Mask
    force_applied: float
    start: float
    basis: str
    changed: Floats = field(default_factory=lambda: np.empty(0))
    doubt: str = ""

    def starting_at(self, time: Floats, start: float, at_load: Mask) -> "Hold":
        """With the user's own start. The ramp that was found is kept if it ends about then."""
        if start >= time[-1]:
            raise InputError(
                f"hold_start is {start:g} h, and the record ends at {time[-1]:g} h",
                remedy="Give the time in hours at which the full load was reached",
            )
        own_ramp = not self.rows[0] and self.force_applied < start <= 2 * self.start - self.force_applied
        applied = self.force_applied if own_ramp else start
        rows, changed = at_load & (time >= start), self.changed[self.changed > start]
        return Hold(rows, applied, start, "given as hold_start", changed)


def hold_from_load(time: Floats, measured: Floats, load: float) -> Hold:
    """The rows within 2 % of the test load: no soak, ramp, excursion or final unloading."""
    gap = np.abs(measured - load)
    rows = gap <= LOAD_TOLERANCE * load
    # By time, not rows: a ramp is often logged far faster than the hold.
    spent = np.diff(time, append=time[-1]) * (np.maximum.accumulate(measured) > (PRELOAD + 0.01) * load)
    if spent[rows].sum() <= _LEAST_HELD * spent.sum():
        spent = spent if spent.any() else np.ones(time.size)
        order = np.argsort(measured)
        usual = measured[order][np.searchsorted(np.cumsum(spent[order]), spent.sum() / 2)]
        raise InputError(
            f"the load is {usual:g} N for most of the record, and {load:g} N in the case",
            remedy="Give the load that was held, in N, and check the unit of the load column",
        )
    first, noise = int(rows.argmax()), min(scatter(time, measured), LOAD_TOLERANCE * load / 2)
    # A lone reading within the scatter of the load cell is no change of load.
    lasting = (
        np.abs(scipy.ndimage.median_filter(measured, 7, mode="nearest") - load)
        if time.size > SHORT_RECORD
        else gap
    )
    changed = ~rows & ((lasting > LOAD_TOLERANCE * load) | (gap > min(5 * noise, PRELOAD * load)))
    foot = int(np.flatnonzero(measured[:first] <= (PRELOAD + 0.01) * load).max(initial=0))
    while foot and measured[foot] - measured[foot - 1] > max(3 * noise, 1e-3 * load):
        foot -= 1
    applied = float(time[foot]) if first else 0.0
    return Hold(rows, applied, _loaded_at(time, first), "found from the load", time[first:][changed[first:]])


def hold_from_displacement(time: Floats, displacement: Floats, crack: Floats, elastic: float) -> Hold:
    """The rows after loading, which is the last ramp before the specimen is seen to creep.

    So a heat-up, a soak and a trial loading are passed over, and a later slip or reloading is not taken for the
    start. `crack` is the crack signal in any unit, and `elastic` the elastic displacement under the load.
    """
    held, since = Hold(np.ones(time.size, dtype=bool), 0.0, 0.0, "no loading ramp found"), 0
    duration = time[-1] - time[0]
    for foot, knee, sharpness in _ramps(time, displacement, elastic):
        waited = time[foot] - time[since]
        creeps = grows = False
        if waited > _RAMP_WINDOW * duration / 4:
            level = np.median(displacement[since : foot + 1][: max((foot - since) // 4, 1)])
            span = min(waited / 2, duration / 10)
            creeps, grows = (_moves(time, each, foot, knee, span) for each in (displacement, np.abs(crack)))
            unloaded = np.diff(displacement[since : foot + 1]).min() < -elastic / 4
            if unloaded and displacement[since:foot].max() > level and waited > _RAMP_WINDOW * duration:
                break
        small = displacement[knee] - displacement[foot] < 0.8 * elastic
        if creeps and (grows or since or small):
            break
        if sharpness < (_KNEE_AFTER_REST if foot - since > 1 and not creeps else _KNEE):
            continue
        rows, since = np.arange(time.size) >= knee, knee
        held = Hold(rows, float(time[foot]), _loaded_at(time, knee), "found from the displacement")
        if creeps:
            held = replace(
                held,
                doubt=f"The rise of the displacement at {time[foot]:.6g} h was taken for the loading, though "
                "the gauge moves before it. If the load was on already, give hold_start in [test].",
            )
    return held


def first_step_may_load(time: Floats, displacement: Floats, elastic_displacement: float) -> bool:
    """Whether the first step outruns the second by half the elastic displacement, and by half its own size.

    In a sparse record, loading and primary creep look alike.
    """
    if time.size < 3 or time[2] == time[1]:
        return False
    (first, second), (early, late) = np.diff(displacement[:3]), np.diff(time[:3])
    return bool(first - second * early / late > max(elastic_displacement, first) / 2)


def _ramps(time: Floats, displacement: Floats, elastic: float) -> Iterator[tuple[int, int, float]]:
    """Each quick rise by half the elastic displacement: its first and last row, and its rate over that after it.

    The knee is the row furthest above the chord of a window. The foot is where the rate first reaches a tenth
    of that in the ramp's upper half.
    """
    window, last = _RAMP_WINDOW * (time[-1] - time[0]), time.size - 1
    reach = np.minimum(np.maximum(np.searchsorted(time, time + window / 2), np.arange(time.size) + 1), last)
    rising = np.flatnonzero(displacement[reach] - displacement >= elastic / 2)
    least = 4 * scatter(time, displacement)
    row = 0
    while (place := np.searchsorted(rising, row)) < rising.size:
        first = int(rising[place])
        end = min(max(int(np.searchsorted(time, time[reach[first]] + window)), reach[first] + 1), last)
        elapsed, rise = (each[first : end + 1] - each[first] for each in (time, displacement))
        knee = int(np.argmax(rise * elapsed[-1] - rise[-1] * elapsed))
        middle = int(np.flatnonzero(rise[:knee] <= rise[knee] / 2).max(initial=0))
        lean = (rise * (elapsed[knee] - elapsed[middle]) - (rise[knee] - rise[middle]) * elapsed / _KNEE)[
            : knee + 1
        ]
        foot = int(np.argmin(lean))
        height, ramp = rise[knee] - rise[foot], elapsed[knee] - elapsed[foot]
        if height >= max(elastic / 2, least) and (after := elapsed[-1] - elapsed[knee]) > 0:
            creep = max((rise[-1] - rise[knee]) * ramp, 1e-12)
            yield first + foot, first + knee, float(height * after / creep)
        row = max(first + knee, int(reach[first]), first + 1)


def _moves(time: Floats, values: Floats, foot: int, knee: int, span: float) -> bool:
    """Whether a signal rises before a ramp, beyond its noise, at a fair share of its rate after it."""
    start = min(time[foot] - span, time[max(foot - 2, 0)])
    end = max(time[knee] + span, time[min(knee + 2, time.size - 1)])
    before = line_between(time, values, start, time[foot], start)
    after = line_between(time, values, time[knee], end, end)
    return bool(before and after and before.slope > max(3 * before.error, _AT_REST * abs(after.slope)))


def _loaded_at(time: Floats, first: int) -> float:
    """Loading ended after the row before the first held one; a sparse record says no more than that."""
    return float(time[first - 1]) if first else 0.0
