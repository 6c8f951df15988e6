"""Turning points of a noisy or serrated signal."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import median_filter

from crackfront.common.arrays import Floats, Indices

STRAIN_GATE = 0.3  # share of the typical strain range that counts as a reversal; serrations are smaller
STRESS_GATE = 0.4  # share of the whole stress span that counts as a reversal
_INNER = 0.8  # share of the range round it below which a loop within a branch is no cycle
_AROUND = 12  # turning points that span a whole cycle, even with four inner loops on a branch
_DENSE_BRANCH = 8  # samples to a branch above which one stray sample cannot be a real reversal


def turning_points(signal: Floats, gate: float) -> Indices:
    """Alternating maxima and minima that lie more than `gate` apart.

    The first and last are only the extremes of an unfinished excursion, and may be no reversal.
    """
    moving = np.flatnonzero(np.diff(signal))
    if not moving.size:
        return np.array([], dtype=int)
    rising = signal[moving + 1] > signal[moving]
    candidates = np.concatenate([[0], moving[:-1][rising[1:] != rising[:-1]] + 1, [moving[-1] + 1]])
    values = signal[candidates].tolist()
    found, direction, high, low = [], 0, 0, 0
    for index, value in enumerate(values):
        if value > values[high]:
            high = index
        if value < values[low]:
            low = index
        if direction >= 0 and values[high] - value > gate:
            found.append(high)
            direction, low = -1, index
        elif direction <= 0 and value - values[low] > gate:
            found.append(low)
            direction, high = 1, index
    if found:
        found.append(high if direction > 0 else low)
    return candidates[found]


def without_strays(signal: Floats) -> Floats:
    """The signal with single stray samples levelled, unless it is so coarse that they may be its peaks."""
    turns = turning_points(signal, STRESS_GATE * float(np.ptp(np.percentile(signal, [1, 99]))))
    if len(turns) < 2 or np.median(np.diff(turns)) < _DENSE_BRANCH:
        return signal
    around = median_filter(signal, 3, mode="nearest")
    ranges = np.ptp(sliding_window_view(around[turns], min(_AROUND, len(turns))), axis=1)
    stray = np.abs(signal - around) > 0.25 * np.median(ranges)
    return np.where(stray, around, signal)


def tips(strain: Floats, counter: Floats | None, typical: float) -> Indices:
    """The turning points of the strain that bound its cycles. `typical` is the record's usual strain range."""
    return _without_inner_loops(strain, turning_points(strain, STRAIN_GATE * typical), counter, typical)


def typical_strain_range(strain: Floats, stress: Floats, counter: Floats | None) -> float:
    """The median strain range of a cycle, with the cycles told by stress.

    The span of the strain itself would be misled by a mean strain, or by the jump at fracture.
    """
    turns = turning_points(stress, STRESS_GATE * float(np.ptp(stress)))
    turns = _without_inner_loops(strain, turns, counter, 0.0)
    if len(turns) < 4:
        return float(np.ptp(strain))
    ranges = [np.ptp(strain[start : end + 1]) for start, end in zip(turns[1:], turns[3:], strict=False)]
    return float(np.median(ranges))


def _without_inner_loops(strain: Floats, turns: Indices, counter: Floats | None, typical: float) -> Indices:
    """Drop each pair of turns where a branch goes back and then carries on, as rainflow counting finds them.

    Where the counter steps once for each pair of turns, all are cycles. Otherwise a pair must be well under
    the range both before and after it, so that a block of smaller cycles stays.
    """
    if len(turns) < 4 or (
        counter is not None and abs(len(turns) - 2 * np.count_nonzero(np.diff(counter))) <= 4
    ):
        return turns
    windows = sliding_window_view(np.pad(strain[turns], _AROUND, mode="edge"), _AROUND + 1)
    # The lesser of the greatest fall and the greatest rise, which ratcheting does not widen.
    swings = np.minimum(
        *((np.maximum.accumulate(way, axis=1) - way).max(axis=1) for way in (windows, -windows))
    )
    usual = typical or np.median(swings)
    for cut_short in (swings[:_AROUND], swings[-_AROUND:]):
        np.maximum(cut_short, usual, out=cut_short)
    around = np.minimum(swings[:-_AROUND], swings[_AROUND:])
    while True:
        ranges = np.abs(np.diff(strain[turns]))
        own = ranges[1:-1]
        inner = 1 + np.flatnonzero((own <= ranges[:-2]) & (own < ranges[2:]) & (own < _INNER * around[1:-2]))
        if not inner.size:
            return turns
        turns, around = (np.delete(values, [inner, inner + 1]) for values in (turns, around))
