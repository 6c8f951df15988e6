"""A crack signal that falls early in the hold, as a potential does while contacts and temperature settle."""

from dataclasses import dataclass

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.creep.record.trends import block_means, scatter

_LEAST_FALL = 0.005  # mm
_FITTED_GROWTH = 0.4  # mm
_FEWEST_ROWS = 10
_MOST_POINTS = 300
_STARTS = np.array([0.0, 0.5, 0.7, 0.8, 0.9])  # of the fitted time


@dataclass(frozen=True, eq=False)
class Settling:
    """`excess` is what the signal holds beside the crack, in each row. It is spent by the time `until`.

    `hidden` is the growth that the fit puts before the signal's least value. All are in mm or hours.
    """

    excess: Floats
    until: float
    hidden: float


def find_settling(time: Floats, length: Floats) -> Settling | None:
    """Fit c + A exp(-t/tau) + growth to the start of an apparent crack length that falls.

    The growth is a line plus parabolas that start at several times, none with a negative factor, so it may
    follow an incubation. Growth that goes on beneath the fall is thus kept, which taking the least value for the
    start would lose. With too few rows, the least value is taken.
    """
    if (found := _early_minimum(time, length)) is None:
        return None
    lowest, least = found
    elapsed = time - time[0]
    grown = int(np.flatnonzero(length <= least + _FITTED_GROWTH)[-1])
    end = max(grown + 1, int(np.searchsorted(elapsed, 3 * elapsed[lowest])))
    if end < _FEWEST_ROWS:
        return Settling(np.where(time < time[lowest], length - least, 0.0), float(time[lowest]), 0.0)
    x, y = block_means(np.stack([elapsed[:end], length[:end]]), 1 + end // _MOST_POINTS)

    def growth(at: Floats) -> Floats:
        return np.column_stack([at / x[-1], np.maximum(at[:, None] / x[-1] - _STARTS, 0) ** 2])

    def fit(log_tau: float) -> tuple[Floats, float]:
        design = np.column_stack([np.exp(-x / np.exp(log_tau)), growth(x)])
        return scipy.optimize.nnls(design - design.mean(axis=0), y - y.mean())

    # A slower decay than this could trade places with the growth.
    grid = np.log(elapsed[lowest]) + np.linspace(-5, 0.5, 23)
    best = int(np.clip(np.argmin([fit(each)[1] for each in grid]), 1, grid.size - 2))
    log_tau = scipy.optimize.minimize_scalar(lambda each: fit(each)[1], bounds=grid[[best - 1, best + 1]]).x
    (size, *rates), tau = fit(log_tau)[0], float(np.exp(log_tau))
    hidden = float(growth(elapsed[[lowest]])[0] @ rates)
    return Settling(size * np.exp(-elapsed / tau), float(time[0]) + 3 * tau, hidden)


def _early_minimum(time: Floats, length: Floats) -> tuple[int, float] | None:
    """The row at which the fall is all but over, and the least value, by the block means that show it best."""
    noise, best, found = max(scatter(time, length), _LEAST_FALL / 100), 5.0, None
    for size in (2**power for power in range(max(int(np.log2(time.size / 16)), 0) + 1)):
        means = block_means(length, size)
        lowest = int(means.argmin())
        fall = means[0] - means[lowest]
        sureness = fall / (noise * np.sqrt(2 / size))
        # A later fall below the start, after growth, is a reset and no settling.
        if fall > _LEAST_FALL and sureness > best and means[: lowest + 1].max() < means[0] + fall:
            over = int(np.argmax(means <= means[lowest] + 0.02 * fall))
            best, found = sureness, (over * size + size // 2, float(means[lowest]))
    return found if found and time[found[0]] > time[0] else None
