"""A creep curve without the steps that are no creep at the test's load and temperature.

Every fault is mended the same way: its rows are cut out, and the curve is closed up in time and in strain. The
slope over any window is then still a mean of rates that were measured. No strain is made up for the hours cut out.
"""

from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.runs import runs
from crackfront.common.scatter import chord_scatter
from crackfront.records.glitches import SHORT_RECORD

_FEWEST_ROWS = 15  # to tell a fault from the curve's own shape
_MOST_FAULTS = 5  # of one kind: more are the way that this gauge moves
_STANDS_OUT = 8.0  # standard deviations
_LEAST_SLIP, _BAND = 0.002, 0.01  # of the strain gained in half the test
_ABRUPT = 5.0  # the factor between the rate in a fault and that on either side
_INSTANT = 1e-9  # hours
BRIEF = 0.02  # of the test
SURELY_LOADED = 1.0  # hours after the first row; loading takes minutes


@dataclass(frozen=True, eq=False)
class Trace:
    """`rows` are those of the file that are kept, and `time` is their time without the hours cut out."""

    rows: Indices
    time: Floats
    strain: Floats

    def __getitem__(self, kept: slice | Mask) -> "Trace":
        return Trace(self.rows[kept], self.time[kept], self.strain[kept])

    def spans(self, faulty: Mask) -> list[tuple[int, int]]:
        """The file's rows before and after each run of `faulty` steps."""
        return [(int(self.rows[first]), int(self.rows[last])) for first, last in runs(faulty)]

    def without(self, faulty: Mask) -> "Trace":
        """Closed up over the `faulty` steps, of which there is one between each row and the next."""
        time, strain, kept = self.time.copy(), self.strain.copy(), np.ones(self.time.size, dtype=bool)
        found, reach = runs(faulty), int(np.clip(time.size // 50, 2, 20))
        for index, (first, last) in enumerate(found):
            kept[first + (first > 0) : last + (last == time.size - 1)] = False
            if first == 0 or last == time.size - 1:
                continue
            time[last:] -= max(time[last] - time[first] - (time[last + 1] - time[last]), 0.0)
            # Two lines of one slope, so that the scatter of one row does not leave a step.
            stop = found[index + 1][0] if index + 1 < len(found) else time.size - 1
            before = np.flatnonzero(kept[: first + 1])[-reach:]
            near = np.r_[before, last : min(last + reach, stop + 1)]
            terms = np.column_stack([near >= last, np.ones(near.size), time[near] - time[first]])
            strain[last:] -= np.linalg.lstsq(terms, strain[near])[0][0]
        return replace(self, time=time, strain=strain)[kept]


def row_scatter(trace: Trace) -> float:
    """The standard deviation of a row, which is at least that of its rounding."""
    time, strain = trace.time, trace.strain
    if time.size < 3:
        return 0.0
    steps = np.abs(np.diff(strain))
    resolution = steps[steps > 0].min() if 0 < np.count_nonzero(steps) < 0.98 * steps.size else 0.0
    return float(max(chord_scatter(time, strain), resolution / 12**0.5))


def without_slips(trace: Trace) -> tuple[Trace, list[tuple[int, int]]]:
    """Also the rows round each slip or reset of the gauge: a fall, or an abrupt rise, over a few rows."""
    found: list[tuple[int, int]] = []
    span = 1
    while trace.time.size >= max(_FEWEST_ROWS, 6 * span) and span <= max(8, trace.time.size // 100):
        slips = _slips(trace, span)
        if 0 < len(runs(slips)) <= _MOST_FAULTS:
            found += trace.spans(slips)
            trace = trace.without(slips)
        span *= 2
    return trace, sorted(found)


def _slips(trace: Trace, span: int) -> Mask:
    """The steps within any `span` of them whose rate lies far outside those of the spans on either side."""
    time, strain = trace.time, trace.strain

    def over(steps: int) -> tuple[Floats, Floats]:
        return np.maximum(time[steps:] - time[:-steps], _INSTANT), strain[steps:] - strain[:-steps]

    # The sides are longer, and start a span away, since the slip may be longer than the span.
    (hours, gain), (side_hours, side_gain) = over(span), over(span + 2)
    start = np.arange(gain.size)
    sides = np.array([start - 2 * span - 2, start + 2 * span]).clip(0, side_gain.size - 1)
    before, after = (side_gain / side_hours)[sides]
    slower, faster = np.minimum(before, after) * hours, np.maximum(before, after) * hours
    # Wander, such as daily cycles, shows in the usual departure over this span.
    usual = np.quantile(np.abs(gain - (slower + faster) / 2), 0.75) / 1.15
    noise = _STANDS_OUT * max(usual, 2**0.5 * row_scatter(trace))
    # Across a gap in the logging, the noise of the sides is carried far.
    least = np.maximum(
        noise * (hours / side_hours[sides].min(axis=0)).clip(1), _LEAST_SLIP * _half_gain(trace)
    )
    falls = gain < np.minimum(slower - least, 0.5 * slower)
    rises = (gain > np.maximum(faster + least, _ABRUPT * faster)) & (time.size > SHORT_RECORD)
    # A rise at the very start is loading, and one at the very end is rupture.
    brief, end = BRIEF * np.ptp(time), time[np.argmax(strain >= strain.max() - noise)]
    rises &= (time[:-span] > time[0] + min(SURELY_LOADED, brief)) & (np.abs(time[span:] - end) > brief)
    found = (falls | rises) & (start > 0) & (start < gain.size - 1)
    return np.convolve(found, np.ones(span)) > 0


def stalls(trace: Trace) -> Mask:
    """The steps in which the strain stands still, or falls and has yet to recover, having risen just before.

    There the greatest strain so far takes several times as long to gain a small band as it does on either side.
    Creep slows gradually. A gauge at the end of its travel, a stuck one, or an unloaded specimen stops at once.
    """
    time, top = trace.time, np.maximum.accumulate(trace.strain)
    faulty = np.zeros(time.size - 1, dtype=bool)
    band = max(_STANDS_OUT * row_scatter(trace), _BAND * _half_gain(trace))
    if time.size < _FEWEST_ROWS or not band:
        return faulty
    low, start, end, high = (np.interp(top + bands * band, top, time) for bands in (-3, -1e-6, 1, 4))
    beside = np.maximum(start - low, high - end) / 3
    last = np.searchsorted(time, end).clip(max=time.size - 1)
    is_long = (end - time > np.maximum(_ABRUPT * beside, BRIEF * np.ptp(time))) & (
        last - np.arange(time.size) > 2
    )
    stalled = np.flatnonzero(is_long & (top - 3 * band > top[0]))
    changes = np.bincount(stalled, minlength=time.size) - np.bincount(last[stalled], minlength=time.size)
    found = np.cumsum(changes)[:-1] > 0
    return found if len(runs(found)) <= _MOST_FAULTS else faulty


def _half_gain(trace: Trace) -> float:
    """A scale of strain that tertiary creep does not swell."""
    return float(np.ptp(trace.strain[trace.time <= trace.time[0] + np.ptp(trace.time) / 2]))
