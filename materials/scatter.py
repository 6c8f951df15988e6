"""The noise of a logged signal, and whether what a fit leaves over is noise alone."""

import numpy as np

from crackfront.common.arrays import Floats


def noise(values: Floats) -> float:
    """Standard deviation of white noise on a smooth signal, from the median third difference."""
    values = values[np.isfinite(values)]
    if len(values) < 20:
        return 0.0
    # A third difference has 20 times the variance, and the median of |x| is 0.6745 deviations.
    return float(np.median(np.abs(np.diff(values, 3))) / (0.6745 * 20**0.5))


def is_noise(residuals: Floats, scatter: float) -> bool:
    """Whether no run of 1, 2, 4... residuals has a larger mean than white noise of that deviation would give.

    The largest of N normal values is about sqrt(2 ln N) deviations. Unlike the rms, this sees a short misfit.
    """
    totals = np.cumsum(np.append(0.0, residuals))
    limit = scatter * (np.sqrt(2 * np.log(len(residuals))) + 1)
    runs = 2 ** np.arange(int(np.log2(len(residuals))) + 1)
    return all(abs(totals[run:] - totals[:-run]).max() <= limit * run**0.5 for run in runs)
