"""Norton constants from uniaxial creep curves. Time in hours, strain as a fraction, stress in MPa."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.regression import fit_linear
from crackfront.materials.laws import Norton

FEWEST_ROWS = 5
_TIME_BINS = 200
_WINDOW_SHARES = (0.05, 0.1, 0.2, 0.4)
_WANTED_ERROR = 0.003


@dataclass(frozen=True)
class MinimumRate:
    """The flattest straight stretch of a curve: its slope, and the point and times through which it runs.

    `error` is the slope's standard error as a share of it. `still_falling` means that the record ends
    in primary creep, so that the true minimum is lower; `slow_start` that a slower incubation was passed over.
    """

    rate: float
    error: float
    time: float
    strain: float
    window: tuple[float, float]
    still_falling: bool
    slow_start: bool


@dataclass(frozen=True, eq=False)
class CreepCurve:
    """One test at a steady stress. The temperature is in kelvin, where the file states it."""

    name: str
    stress: float
    temperature: float | None
    time: Floats
    strain: Floats
    minimum: MinimumRate


@dataclass(frozen=True)
class NortonFit:
    """The 95 % bounds of n are NaN when it was given, or with two curves."""

    law: Norton
    n_bounds: tuple[float, float]


def minimum_rate(time: Floats, strain: Floats) -> MinimumRate:
    """The least slope of a straight line slid along the curve; time must not fall.

    Rows are first averaged in 200 equal steps of time, so dense early logging has no extra weight. The
    window is the shortest of 5, 10, 20 and 40 % of those points that fixes the slope to 0.3 %: a shorter one
    would find a dip in the noise, a longer one would reach into primary or tertiary creep.
    """
    if np.median(strain) <= strain[0]:
        raise InputError("the strain does not rise", remedy="Give a creep curve with its strain positive")
    loaded = int(strain.argmax()) + 1  # what follows the peak is unloading or rupture
    time, strain = _binned(time[:loaded], strain[:loaded])
    if time.size < FEWEST_ROWS:
        raise InputError(
            f"the curve has only {time.size} separate times",
            remedy=f"A minimum rate needs {FEWEST_ROWS} or more",
        )
    sizes = sorted({max(3, round(share * time.size)) for share in _WINDOW_SHARES})
    rising = [found for size in sizes if (found := _flattest(time, strain, size)).rate > 0]
    if not rising:
        raise InputError(
            "the strain stands still or falls over a long stretch",
            remedy="Remove interruptions and extensometer resets from the record",
        )
    precise = [found for found in rising if found.error <= _WANTED_ERROR]
    return precise[0] if precise else min(rising, key=lambda found: found.error)


def fit_norton(stress: ArrayLike, rate: ArrayLike, exponent: float | None = None) -> NortonFit:
    """Least squares of log rate on log stress; with `exponent` given, of A alone."""
    log_stress, log_rate = np.log(stress), np.log(rate)
    if exponent is not None:
        coefficient = float(np.exp(np.mean(log_rate - exponent * log_stress)))
        return NortonFit(Norton(coefficient, exponent), (np.nan, np.nan))
    line = fit_linear(log_rate, log_stress)
    if not 1 - 1e-9 <= line.slope <= 100:
        raise InputError(
            f"the minimum rates give a creep exponent of {line.slope:.3g}",
            remedy="Check that each curve has its own stress, and that all share one temperature",
        )
    low, high = line.bounds()[1]
    return NortonFit(Norton(float(np.exp(line.intercept)), max(line.slope, 1.0)), (float(low), float(high)))


def _binned(time: Floats, strain: Floats) -> tuple[Floats, Floats]:
    steps = np.floor((time - time[0]) / ((time[-1] - time[0]) or 1.0) * _TIME_BINS)
    first = np.flatnonzero(np.diff(steps, prepend=-1))
    counts = np.diff(first, append=time.size)
    return np.add.reduceat(time, first) / counts, np.add.reduceat(strain, first) / counts


def _flattest(time: Floats, strain: Floats, size: int) -> MinimumRate:
    windows = [slice(first, first + size) for first in range(time.size - size + 1)]
    lines = [fit_linear(strain[window], time[window]) for window in windows]
    slopes = np.array([line.slope for line in lines])
    peak = _primary_peak(slopes, np.sqrt([line.covariance[1, 1] for line in lines]))
    best = peak + int(slopes[peak:].argmin())
    line, times = lines[best], time[windows[best]]
    error = float(np.sqrt(line.covariance[1, 1]) / abs(line.slope)) if line.slope else np.inf
    # A straight curve has no minimum to miss, so the rate must also have been higher just before.
    falling = best >= len(lines) - 1 - size // 2 and lines[max(best - size, 0)].slope > 1.02 * line.slope
    middle = float(times.mean()), float(strain[windows[best]].mean())
    return MinimumRate(
        line.slope, error, *middle, (float(times[0]), float(times[-1])), falling, best != slopes.argmin()
    )


def _primary_peak(slopes: Floats, errors: Floats) -> int:
    """Where primary creep is fastest, if the rate later falls clearly below it; else 0.

    Some alloys creep slowly at first and then enter primary creep. That incubation is no steady rate.
    """
    peak = int(slopes[: slopes.size // 4 + 1].argmax())
    trough = peak + int(slopes[peak:].argmin())
    clear = max(0.1 * slopes[peak], 6 * np.hypot(errors[peak], errors[trough]))
    return peak if slopes[peak] - slopes[trough] > clear else 0
