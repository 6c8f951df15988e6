"""From the rows of one uniaxial creep test to its curve, its minimum rate and its end."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.runs import runs
from crackfront.materials.creep_curves.conditions import Condition
from crackfront.materials.creep_curves.curve import Ending
from crackfront.materials.creep_curves.minimum_rate import FEWEST_ROWS, MinimumRate, minimum_rate
from crackfront.materials.creep_curves.rupture import runs_away
from crackfront.materials.creep_curves.trace import BRIEF, Trace, stalls, without_slips
from crackfront.records.stated_end import Stated

_LONG_SPELL = 0.5  # of the time elapsed at its end: the rate may fall and rise again within it
_MUCH = 0.25  # of the test: so long a spell may be what the file's stress and temperature stand for
_MOST_LISTED = 3
_SAME_LIFE = 0.01


@dataclass(frozen=True, eq=False)
class SoundCurve:
    """`trace.rows` count within the test's own rows."""

    trace: Trace
    minimum: MinimumRate
    rupture: Ending
    findings: list[Finding]


def sound_curve(clock: Floats, strain: Floats, held: list[Condition], stated: Stated | None) -> SoundCurve:
    """What the rig logged is used first, and the curve's shape only for what is left."""
    off, unloaded = np.zeros((2, clock.size), dtype=bool)
    for condition in held:
        off |= condition.off
        unloaded |= condition.unloaded
    if (~off).sum() < min(FEWEST_ROWS, clock.size):
        raise InputError("the load or the temperature is never steady", remedy="Check those columns")
    # Time under load counts from the last row before the load is on.
    start = max(int(unloaded.argmin()) - 1, 0)
    whole = Trace(np.arange(clock.size), clock - (clock[start] if start else 0.0), strain)
    trace, slips = without_slips(whole.without(off[:-1] | off[1:]) if off.any() else whole)
    last_steady = trace.rows[-1]
    still = trace.spans(stalled := stalls(trace))
    trace = trace.without(stalled)
    if np.median(trace.strain) > trace.strain[0]:  # or else it is refused
        trace = trace[: int(trace.strain.argmax()) + 1]
    minimum = minimum_rate(trace.time, trace.strain)

    window = np.interp(minimum.window, trace.time, clock[trace.rows])
    findings = [
        each for condition in held for each in _spells(condition, clock, unloaded, trace.rows, window)
    ]
    findings += _gauge_faults(clock, slips, [span for span in still if span[1] < trace.rows[-1]])
    end = int(trace.rows[-1])
    stops_early = clock[last_steady] - clock[end] > BRIEF * np.ptp(clock[: last_steady + 1])
    if stops_early:
        text = (
            f"The strain stops rising at {clock[end]:.5g} h, as when the gauge is at the end of its travel or the "
            f"test is over. The {clock.size - 1 - end} row(s) after that were left out."
        )
        findings.append(note("strain-stops", text))

    # A spell that lasts to the end belongs to the life: the load may drop as the specimen necks.
    last = end if stops_early or end < last_steady - 1 else max(end, int(np.flatnonzero(~unloaded)[-1]))
    idle = np.diff(clock, prepend=clock[0])[start + 1 : last + 1][unloaded[start + 1 : last + 1]].sum()
    gained = strain[last] - strain[end] + trace.strain[-1] + _crept_in_spells(whole, off, end)
    final = Ending(float(whole.time[last] - idle), float(gained))
    rupture = _rupture(final, trace, minimum, stated, stops_early)
    return SoundCurve(trace, minimum, rupture, [*findings, *minimum.doubts(window)])


def _spells(
    condition: Condition, clock: Floats, unloaded: Mask, kept: Indices, window: Floats
) -> Iterator[Finding]:
    """A spell moves the result only if the minimum may lie within it."""
    spells = [(first, end - 1) for first, end in runs(condition.off)]
    steps = np.diff(clock, prepend=clock[0])
    remedy = "Check the test's log, and leave this curve out if in doubt."
    for count, (first, last) in enumerate(spells):
        # Creep pauses while the load is off, so those rows hide no minimum, whatever the furnace does.
        rows = first + np.flatnonzero(~unloaded[first : last + 1])
        hours, (start, end) = steps[rows].sum(), clock[[first, last]]
        is_paused = hours < (end - start) / 2 or not rows.size
        if is_paused and (first == 0 or last == clock.size - 1):
            continue  # before and after the test
        gaps = condition.gaps[slice(first, last + 1) if is_paused else rows]
        usual = condition.said(float(np.quantile(gaps, 0.25 if np.median(gaps) < 0 else 0.75)))
        text = f"{usual} from {start:.5g} to {end:.5g} h. Those rows were left out."
        is_near = window[0] - hours / 2 < end and start < window[1] + hours / 2
        is_long = hours > max(_LONG_SPELL * (end - clock[0]), BRIEF * np.ptp(clock))
        if (is_near and is_long) or hours > _MUCH * steps[~unloaded].sum():
            yield warning("conditions-not-held", f"{text} The minimum rate may lie among them. {remedy}")
        elif count < _MOST_LISTED:
            more = len(spells) - _MOST_LISTED if count == _MOST_LISTED - 1 else 0
            yield note("spell-left-out", text + f" So were those of {more} later spell(s)." * bool(more))
    used = kept[(clock[kept] >= window[0]) & (clock[kept] <= window[1])]
    if abs(gap := float(condition.gaps[used].mean())) > condition.limit:
        text = f"{condition.said(gap)} from {window[0]:.5g} to {window[1]:.5g} h, where the rate was taken."
        yield warning("conditions-not-held", f"{text} {remedy}")


def _gauge_faults(
    clock: Floats, slips: list[tuple[int, int]], still: list[tuple[int, int]]
) -> Iterator[Finding]:
    if slips:
        listed = ", ".join(f"{clock[list(span)].mean():.5g}" for span in slips)
        yield note("strain-jumps", f"The strain jumps at {listed} h. The curve was joined up there.")
    for first, last in still:
        yield warning(
            "strain-stands-still",
            f"The strain stands still from {clock[first]:.5g} to {clock[last]:.5g} h, and no column shows why. Those "
            "rows were left out. Check in the test's log that the gauge stuck, or that the load or the heat was off.",
        )


def _crept_in_spells(whole: Trace, off: Mask, end: int) -> float:
    """The strain that closing up took out, and that the specimen still has."""
    inner = [(first - 1, after) for first, after in runs(off) if first and after <= end]
    return float(sum(max(whole.strain[after] - whole.strain[before], 0.0) for before, after in inner))


def _rupture(
    final: Ending, trace: Trace, minimum: MinimumRate, stated: Stated | None, stops_early: bool
) -> Ending:
    """`final` has the time and the strain of the last sound row."""
    if stated and not stated.broke:
        return Ending(finding=note("unbroken", f"The specimen did not break, by {stated.entry}."))
    if stated and stated.life and abs(stated.life / final.time - 1) > _SAME_LIFE:
        text = f"The rupture life is that of {stated.entry}. The strain was logged for {final.time:.5g} h."
        return Ending(stated.life, is_stated=True, finding=note("life-from-header", text))
    if stated and (stated.life or not stops_early):
        return final
    if runs_away(trace, minimum.rate):
        text = "It was taken to have broken, as its rate runs away. If not, add the line 'Status: stopped'."
        return final if stated else replace(final, finding=note("rupture-by-shape", text))
    tenth = np.ptp(trace.time) / 10
    last_rate = (trace.strain[-1] - np.interp(trace.time[-1] - tenth, trace.time, trace.strain)) / tenth
    if not stated and last_rate < 2 * minimum.rate:
        return Ending()
    text = "Neither its header nor its curve shows a rupture life. If it broke, add the line 'Rupture time: ... h'."
    return Ending(finding=note("no-rupture", text))
