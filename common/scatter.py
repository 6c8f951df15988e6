"""The noise of a logged signal, and whether what a fit leaves over is noise alone."""

import numpy as np

from crackfront.common.arrays import Floats

_MEDIAN_SIZE = 0.6745  # of a standard normal number


def robust_deviation(gaps: Floats) -> float:
    """The standard deviation of normal `gaps` about zero, from their median size, which outliers do not swell."""
    return float(np.median(np.abs(gaps)) / _MEDIAN_SIZE)


def chord_scatter(time: Floats, values: Floats, rows: Floats | None = None) -> float:
    """The standard deviation of one row, from how far each point lies off the chord through its neighbours.

    Takes three points or more. Where each is a mean of several rows, `rows` counts them.
    """
    rows = np.ones(time.size) if rows is None else rows
    share = np.diff(time)[:-1] / np.maximum(time[2:] - time[:-2], 1e-300)
    gaps = values[1:-1] - (1 - share) * values[:-2] - share * values[2:]
    variance = 1 / rows[1:-1] + (1 - share) ** 2 / rows[:-2] + share**2 / rows[2:]
    return robust_deviation(gaps / np.sqrt(variance))


def noise(values: Floats) -> float:
    """Standard deviation of white noise on a smooth signal, from the median third difference."""
    values = values[np.isfinite(values)]
    if len(values) < 20:
        return 0.0
    return robust_deviation(np.diff(values, 3)) / 20**0.5  # a third difference has 20 times the variance


def is_noise(residuals: Floats, scatter: float) -> bool:
    """Whether no run of 1, 2, 4... residuals has a larger mean than white noise of that deviation would give.

    The largest of N normal values is about sqrt(2 ln N) deviations. Unlike the rms, this sees a short misfit.
    """
    totals = np.cumsum(np.append(0.0, residuals))
    limit = scatter * (np.sqrt(2 * np.log(len(residuals))) + 1)
    runs = 2 ** np.arange(int(np.log2(len(residuals))) + 1)
    return all(abs(totals[run:] - totals[:-run]).max() <= limit * run**0.5 for run in runs)
