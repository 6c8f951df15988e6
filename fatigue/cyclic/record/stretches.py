"""The cycles in a stretch of record that was logged without a break, wherever in a cycle it begins and ends.

A logger starts and stops when its counter turns, which may be on a ramp, at a tip or in a hold. So each end of
the stretch is carried on by the same part of the nearest cycle. For a single logged cycle that joins its end to
its beginning, and the tip or hold that the counter cut in two is whole again.
"""

from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.fatigue.cyclic.record.reversals import tips
from crackfront.fatigue.cyclic.record.signals import Signals, Span

# Shares of the strain range, or of the stress range.
_REACHED = 0.05  # a stretch that stops this close to a tip, or within a sample of it, has reached it
_WIDEST_CHORD = 0.15  # a loop may be closed across this much
_SAME_PLACE = 0.03
_AT_REST = 0.1  # of the largest stress


def stretch_cycles(stretch: Signals, typical: float) -> list[Span]:
    """Each pair of successive strain reversals is a cycle. `typical` is the record's usual strain range."""
    strain = stretch.strain
    turns = tips(strain, stretch.cycle, typical).tolist()
    if len(turns) < 3:
        return []
    starts_at_tip = _reaches_tip(strain, turns[:3], typical) and not starts_at_rest(stretch)
    ends_at_tip = _reaches_tip(strain, turns[:-4:-1], typical)
    reached = len(turns) - (not ends_at_tip)
    # A tip at the very start was not seen coming, so it leads only where a cycle would otherwise be lost.
    whole = abs(strain[-1] - strain[0]) < _WIDEST_CHORD * typical
    lead = 0 if starts_at_tip and reached % 2 == 0 and (whole or strain[turns[0]] > strain[turns[1]]) else 1
    leads = list(range(lead, reached - 1, 2))
    order: Indices = np.arange(len(strain))
    if leads and leads[-1] + 2 == reached:
        closed = _closed(stretch, turns, leads[-1], typical)
        if closed is None:
            leads.pop()
        else:
            order, turns = closed
    if not leads:
        return []
    before: Indices = order[:0]
    if lead == 0 or not (starts_at_tip or starts_at_rest(stretch)):
        before = _missed_approach(strain, order[turns[lead + 1] : turns[lead + 2] + 1])
    signals = _joined(stretch, before, order)
    turns = [turn + len(before) for turn in turns]
    return [Span(signals, turns[at - 1] if at > 1 else 0, *turns[at : at + 3]) for at in leads]


def starts_at_rest(stretch: Signals) -> bool:
    return bool(abs(stretch.stress[0]) < _AT_REST * np.abs(stretch.stress).max())


def _reaches_tip(strain: Floats, turns: list[int], typical: float) -> bool:
    """Whether the outermost of three turning points is a tip, and not just where the log stops."""
    outer, inner, alike = strain[turns]
    step = abs(outer - strain[turns[0] + np.sign(turns[1] - turns[0])])
    near = np.clip(step, _REACHED * typical, _WIDEST_CHORD * typical)
    reach = abs(outer - inner)
    return bool(abs(reach - typical) < near or (abs(outer - alike) < near and reach > 0.7 * typical))


def _closed(
    stretch: Signals, turns: list[int], lead: int, typical: float
) -> tuple[Indices, list[int]] | None:
    """The samples, and turning points among them, with the last cycle carried on to its own first tip."""
    strain, stress = stretch.strain, stretch.stress
    first, second = turns[lead : lead + 2]
    at_tip = lead + 2 == len(turns)
    back = lead - 1 - at_tip
    earlier = np.arange(turns[back] if back > 0 else 0, first + 1)
    gaps = np.abs(strain[earlier] - strain[-1]) / typical
    if at_tip:
        # In a hold only the stress and the clock tell how far the cycle has got.
        misses = gaps + np.abs(stress[earlier] - stress[-1]) / (np.ptp(stress[earlier[0] :]) or 1.0)
        alike = np.flatnonzero(misses <= misses.min() + _SAME_PLACE)
        best = alike[0]
        if stretch.time is not None and lead >= 2:
            now, then = (_halfway(strain, *turns[at : at + 2]) for at in (lead, lead - 2))
            due = stretch.time[-1] - (stretch.time[now] - stretch.time[then])
            best = min(alike[np.abs(stretch.time[earlier[alike]] - due).argmin()] + 1, len(earlier) - 1)
    else:
        best = np.where(earlier >= turns[max(lead - 1, 0)], gaps, np.inf).argmin() if lead else gaps.argmin()
    if gaps[best] > _WIDEST_CHORD:
        return None
    order = np.concatenate([np.arange(len(strain)), earlier[best:]])
    outward = np.sign(strain[second] - strain[first]) * strain[order[second:]]
    return order, [*turns[: lead + 1], second + int(outward.argmax()), len(order) - 1]


def _halfway(strain: Floats, start: int, stop: int) -> int:
    """The middle of a branch, which unlike its tips is sharp in time."""
    return start + int(np.abs(strain[start : stop + 1] - (strain[start] + strain[stop]) / 2).argmin())


def _missed_approach(strain: Floats, branch: Indices) -> Indices:
    """The part of a later branch that lies before the strain at which the log began."""
    onward = np.sign(strain[branch[-1]] - strain[branch[0]]) * (strain[branch] - strain[0])
    return branch[: int((onward >= 0).argmax())] if onward.max() >= 0 else branch


def _joined(stretch: Signals, before: Indices, order: Indices) -> Signals:
    """The samples in this order, on a clock that runs on across the joins and is true for the logged ones."""
    order = np.concatenate([before, order])
    joined = stretch.at(order)
    if joined.time is None:
        return joined
    steps, seams = np.diff(joined.time), np.flatnonzero(np.diff(order) != 1)
    steps[seams] = 0
    for seam in seams.tolist():
        beside = steps[[max(seam - 1, 0), min(seam + 1, len(steps) - 1)]]
        moved = abs(joined.strain[seam + 1] - joined.strain[seam]) / np.ptp(joined.strain)
        if moved or joined.stress[seam + 1] != joined.stress[seam]:  # or else one sample was logged twice
            steps[seam] = beside.min() if moved > 0.005 else beside.max()  # a hold is logged more slowly
    time = np.concatenate([[0], np.cumsum(steps)])
    return replace(joined, time=time - time[len(before)] + joined.time[len(before)])
