"""Turning points of a noisy or serrated signal."""

import numpy as np
from scipy.ndimage import median_filter

from crackfront.common.arrays import Floats, Indices

STRAIN_GATE = 0.3  # share of the typical strain range that counts as a reversal; serrations are smaller
STRESS_GATE = 0.4  # share of the whole stress span that counts as a reversal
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
    stray = np.abs(signal - around) > 0.25 * np.median(np.abs(np.diff(around[turns])))
    return np.where(stray, around, signal)


def typical_strain_range(strain: Floats, stress: Floats) -> float:
    """The median strain range of a cycle, with the cycles told by stress.

    The span of the strain itself would be misled by a mean strain, or by the jump at fracture.
    """
    turns = turning_points(stress, STRESS_GATE * float(np.ptp(stress)))
    if len(turns) < 4:
        return float(np.ptp(strain))
    ranges = [np.ptp(strain[start : end + 1]) for start, end in zip(turns[1:], turns[3:], strict=False)]
    return float(np.median(ranges))
