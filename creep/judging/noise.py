"""The standard uncertainty of each measured rate, from the record's own noise."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crackfront.common.arrays import Floats
from crackfront.common.rates import WINDOW, Method, differentiate
from crackfront.common.scatter import robust_deviation
from crackfront.creep.record.growth import Growth
from crackfront.creep.record.trends import scatter

_SPAN = 5  # points: the fewest that a cubic does not pass through
_FEWEST_POINTS = 12


def rate_noise(test: Growth, method: Method) -> tuple[Floats, Floats]:
    """Of da/dt and of the total displacement rate, in mm/h.

    A thinned point is a mean of rows. Its noise is the larger of what the rows' scatter leaves in that mean, and what
    the points show about a cubic through their neighbours. The second holds slow noise, such as a furnace's cycle.
    """
    record, time, window = test.record, test.points["time_h"].to_numpy(), WINDOW[method]
    edges = np.searchsorted(record.time, (time[1:] + time[:-1]) / 2)
    shares = np.diff(edges, prepend=0, append=record.time.size).clip(min=1) ** -0.5
    # A rate is linear in its points, and draws on one tooth of each comb.
    combs = shares * (np.arange(time.size) % window == np.arange(window)[:, None])
    per_noise = np.linalg.norm(differentiate(time, combs, method).rate, axis=0)
    crack, gauge = (
        max(scatter(record.time, rows), _about_cubics(time, test.points[name].to_numpy(), shares))
        for name, rows in (("crack_length_mm", record.crack_length), ("displacement_mm", record.displacement))
    )
    return crack * per_noise, gauge * per_noise


def _about_cubics(time: Floats, values: Floats, shares: Floats) -> float:
    """The noise of one row that would explain the median fourth divided difference of the points."""
    if time.size < _FEWEST_POINTS:
        return 0.0
    times = sliding_window_view(time, _SPAN)
    weights = 1 / (times[:, :, None] - times[:, None, :] + np.eye(_SPAN)).prod(axis=2)
    differences = (weights * sliding_window_view(values, _SPAN)).sum(axis=1)
    spreads = np.linalg.norm(weights * sliding_window_view(shares, _SPAN), axis=1)
    return robust_deviation(differences / spreads)
