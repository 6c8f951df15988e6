"""The critical cycle of Rie and Stuewe: where a curve leaves its straight second stage."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import median_filter

from crackfront.common.arrays import Floats
from crackfront.common.regression import least_squares
from crackfront.common.scatter import robust_deviation

_FIRST_STAGE = 0.15  # share of the life left out as early hardening or softening
_EARLIEST_KNEE = 0.3
_DEEPEST_DROP = 0.25  # further down, the curve follows the last ligament and says nothing of the knee
_LEAST_DROP = 0.03
_POWERS = (1.0, 1.25, 1.5, 1.75, 2.0, 2.25, 2.5, 3.0)
_AS_GOOD = 4.0  # in BIC: about two standard errors
FEWEST_POINTS = 7
_MOST_POINTS = 2000


@dataclass(frozen=True)
class Knee:
    """The knee, and the second stage's curve, carried on past it, at `stage_cycle`."""

    cycle: int
    stage_cycle: Floats
    stage_value: Floats


def find_knee(cycle: Floats, values: Floats, *, failed: bool = False, rising: bool = False) -> Knee | None:
    """Fit y = a + b N [+ d ln N] - c (N - N_cr)^p for N > N_cr, with p from 1 (a corner) to 3 (a slow end).

    Give the rows up to failure, with `failed` if the last one is it; `rising` is for crack length. The
    logarithm, for a second stage that still hardens or softens, is kept only where it earns its place (BIC).
    Of fits that are as good as the best, the one with the latest knee is taken.
    A knee needs a fall of 3 % and four times the scatter, both below the knee and below the second stage.
    """
    known = np.isfinite(values)
    cycle, values = np.asarray(cycle[known], dtype=float), _without_outliers(values[known])
    if len(cycle) < FEWEST_POINTS:
        return None
    far_gone = failed
    if rising:
        scale, values = float(np.abs(values).max()), -values
    else:
        halfway = np.interp(cycle / 2, cycle, values)
        scale = float(halfway[-1])
        far_gone |= bool(values[-1] < 0.9 * scale)
        fallen = (values < (1 - _DEEPEST_DROP) * halfway) & (cycle > 0.5 * cycle[-1])
        stop = int(fallen.argmax()) + 1 if fallen.any() else len(cycle)
        cycle, values = cycle[:stop], values[:stop]
    start = min(int(np.searchsorted(cycle, _FIRST_STAGE * cycle[-1])), len(cycle) - FEWEST_POINTS)
    if start < 0 or scale <= 0:
        return None
    cycle, values = _thinned(cycle[start:]), _thinned(values[start:])
    # A test that stops early must have run mostly in the second stage, or its hardening peak would pass.
    earliest = (_EARLIEST_KNEE if far_gone else 0.5) * cycle[-1]
    # The last point may be the break itself, which is no part of the bend unless there is no other.
    knee = _fit(cycle[:-1], values[:-1], earliest, scale)
    if knee is None and failed:
        knee = _fit(cycle, values, earliest, scale)
    return Knee(knee.cycle, knee.stage_cycle, -knee.stage_value) if knee and rising else knee


def knee_before_plateau(cycle: Floats, stress: Floats) -> Knee | None:
    """The knee of a stress that drops by a tenth or more and then holds, as when the crack turns lengthwise.

    That is the third of Rie's three endings. The long plateau would pass for the second stage.
    """
    level = median_filter(stress, 11, mode="nearest")
    ceiling = np.maximum.accumulate(level[::-1])[::-1]
    dropped = (ceiling < 0.9 * np.interp(0.75 * cycle, cycle, level)) & (cycle > _FIRST_STAGE * cycle[-1])
    stop = int(dropped.argmax()) + 1
    return find_knee(cycle[:stop], stress[:stop]) if dropped.any() else None


def find_cusp_cycle(cycle: Floats, depth: Floats) -> int | None:
    """The cycle from which the cusp stays deeper than in mid-test, by 0.5 % and four times its scatter."""
    known = np.isfinite(depth)
    cycle, depth = cycle[known], depth[known]
    sound = depth[(cycle >= 0.1 * cycle.max(initial=0)) & (cycle <= 0.5 * cycle.max(initial=0))]
    if len(sound) < 2:
        return None
    usual = np.median(sound)
    limit = usual + max(0.005, 4 * robust_deviation(sound - usual))
    onset = np.flatnonzero(median_filter(depth, 5, mode="nearest") <= limit)[-1] + 1
    return int(cycle[onset]) if onset < len(cycle) - 1 else None


def _fit(cycle: Floats, values: Floats, earliest: float, scale: float) -> Knee | None:
    count = len(cycle)
    x = cycle / cycle[-1]
    low = max(earliest / cycle[-1], x[2])
    if low > x[-2]:
        return None
    straight = np.column_stack([np.ones(count), x])
    stages = [straight, np.column_stack([straight, np.log(x)])] if count >= 12 else [straight]
    floor = count * (1e-6 * scale) ** 2  # exact data must not be ranked by rounding error
    fits = []
    for stage in stages:
        for power in _POWERS:
            error, onset = _best_onset(x, values, stage, power, low)
            fits.append((count * np.log(error + floor) + stage.shape[1] * np.log(count), onset, power, stage))
    # A flatter bend that starts earlier fits scatter almost as well, and claims a fall that cannot be seen.
    least = min(fit[0] for fit in fits)
    _, onset, power, stage = max((fit for fit in fits if fit[0] <= least + _AS_GOOD), key=lambda fit: fit[1])
    coefficients, fitted = least_squares(values, stage, np.maximum(x - onset, 0) ** power)
    carried_on = stage @ coefficients[:-1]
    scatter = float(np.std((values - fitted)[x <= onset]))
    fall = min(carried_on[-1], np.interp(onset, x, carried_on)) - fitted[-1]
    if onset <= low or fall < max(_LEAST_DROP * scale, 4 * scatter):
        return None
    return Knee(round(onset * cycle[-1]), cycle, carried_on)


def _best_onset(x: Floats, y: Floats, stage: Floats, power: float, low: float) -> tuple[float, float]:
    """The least squared error and its onset, by a grid that closes in on the best onset."""
    basis = np.linalg.qr(stage)[0]
    rest = y - basis @ (basis.T @ y)
    high = x[-2]
    for _ in range(3):
        onsets = np.linspace(high, low, 41)  # from the end, so that a tie goes to the latest
        bends, first = np.zeros((len(onsets), len(x))), np.argmax(x > low)
        past = x[first:] - onsets[:, None]
        np.power(past, power, out=bends[:, first:], where=past > 0)
        bends -= (bends @ basis) @ basis.T
        bends *= (bends @ rest / np.vecdot(bends, bends))[:, None]
        bends -= rest
        errors = np.vecdot(bends, bends)
        best = int(np.argmax(errors <= errors.min() * (1 + 1e-9) + 1e-20 * (rest @ rest)))
        high, low = onsets[max(best - 1, 0)], onsets[min(best + 1, 40)]
    return float(errors[best]), float(onsets[best])


def _without_outliers(values: Floats) -> Floats:
    """Rows far from their neighbours' median, as after a pause of the test, take that median."""
    if len(values) < FEWEST_POINTS:
        return values
    around = median_filter(values, 5 if len(values) < 100 else 11, mode="nearest")
    scatter = robust_deviation(np.diff(values, 2)) / np.sqrt(6)
    return np.where(np.abs(values - around) > 4 * scatter, around, values)


def _thinned(values: Floats) -> Floats:
    """Means of equal blocks, for a long test; the last rows stay single, since a break may be sudden."""
    size = len(values) // _MOST_POINTS + 1
    blocks = max(len(values) - 200, 0) // size
    return np.concatenate(
        [values[: blocks * size].reshape(blocks, size).mean(axis=1), values[blocks * size :]]
    )
