"""Spikes and jumps in a logged signal, which averaging would turn into smooth and wrong rates.

Both are sized against the usual change between rows, which is the noise, the resolution or the steady rise,
whichever rules. A short record cannot tell them from its own shape, and is left alone.
"""

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Indices
from crackfront.common.findings import Finding, note
from crackfront.records.record import Record
from crackfront.records.tidying import by_share

SHORT_RECORD = 60  # rows
_STANDS_OUT = 10.0
_NEIGHBOURS = 3
_LEAST_JUMP = 0.002  # of the signal's range: about 6 % of the change over one thinned step
_MOST_JUMPS = 5  # a signal with more moves in steps, as one read by eye does


def without_spikes(values: Floats) -> Floats:
    """The signal with each excursion of up to three rows replaced by the running median.

    The running median of a rising signal is that signal, so no steepness is taken for a spike.
    """
    if values.size <= SHORT_RECORD:
        return values
    median = scipy.ndimage.median_filter(values, size=2 * _NEIGHBOURS + 1, mode="nearest")
    return np.where(np.abs(values - median) > _STANDS_OUT * _usual_change(values), median, values)


def despiked_note(signal: str, record: Record, rows: Indices) -> list[Finding]:
    """The message, if any, for the rows of a record that `without_spikes` changed."""
    if not rows.size:
        return []
    replaced = note(
        "spikes-replaced",
        f"{rows.size} spike(s) in the {signal}, the first at {record.line(rows[0])}, were replaced by the "
        "median of their neighbours.",
    )
    return [by_share(replaced, rows.size, len(record))]


def jump_times(time: Floats, values: Floats) -> Floats:
    """Where the signal steps ten times as fast as on either side, as at a slip or a reset. Time must rise."""
    if values.size <= SHORT_RECORD:
        return np.empty(0)
    usual, change = _usual_change(values), np.abs(np.diff(values))
    # Primary creep may start with a step, so the first change is never a jump.
    rows = 1 + np.flatnonzero(change[1:] > max(_STANDS_OUT * usual, _LEAST_JUMP * np.ptp(values)))

    def rate(first: Indices, last: Indices) -> Floats:
        spent = np.where(last > first, time[last] - time[first], np.inf)
        return (np.abs(values[last] - values[first]) + usual) / spent

    before = rate(np.maximum(rows - _NEIGHBOURS, 0), rows)
    after = rate(rows + 1, np.minimum(rows + 1 + _NEIGHBOURS, values.size - 1))
    rows = rows[rate(rows, rows + 1) > _STANDS_OUT * np.maximum(before, after)]
    return (time[rows] + time[rows + 1]) / 2 if rows.size <= _MOST_JUMPS else np.empty(0)


def _usual_change(values: Floats) -> float:
    changes = np.abs(np.diff(values))
    return float(np.median(changes[changes > 0])) if changes.any() else 0.0
