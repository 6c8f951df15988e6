"""Noise, slopes and crossings of a logged signal, for judging a record."""

from dataclasses import dataclass

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.common.scatter import robust_deviation

_KEEP_THEIR_SIDE = 0.65  # of the gaps; with noise alone it is 0.27


@dataclass(frozen=True)
class Line:
    """A least-squares line: its value at the chosen time, and its slope with the standard error."""

    value: float
    slope: float
    error: float


def line_between(time: Floats, values: Floats, start: float, end: float, at: float) -> Line | None:
    """Through the rows from `start` to `end`; None with fewer than two times."""
    rows = slice(np.searchsorted(time, start), np.searchsorted(time, end, side="right"))
    x, y = time[rows], values[rows]
    if x.size < 2 or x[0] == x[-1]:
        return None
    centred = x - x.mean()
    slope = float(centred @ y / (centred @ centred))
    variance = np.sum((y - y.mean() - slope * centred) ** 2) / max(x.size - 2, 1)
    return Line(
        float(y.mean() + slope * (at - x.mean())), slope, float(np.sqrt(variance / (centred @ centred)))
    )


def scatter(time: Floats, values: Floats) -> float:
    """The noise of one row, from the median gap to the chord of its neighbours; at least that of rounding.

    Noise puts most rows on the other side of their chord than the row before. Gaps that keep their side are the
    bend of the curve between sparse rows, and show no noise.
    """
    spans = time[2:] - time[:-2]
    if not (spans > 0).any():
        return 0.0
    share = (time[1:-1] - time[:-2]) / np.where(spans > 0, spans, 1.0)
    gaps = values[1:-1] - (1 - share) * values[:-2] - share * values[2:]
    noise = robust_deviation(gaps / np.sqrt(1 + share**2 + (1 - share) ** 2))
    is_bend = np.count_nonzero(gaps[1:] * gaps[:-1] > 0) > _KEEP_THEIR_SIDE * (gaps.size - 1)
    return max(0.0 if is_bend else noise, resolution(values) / 2)


def value_at_start(time: Floats, values: Floats) -> float:
    """The first reading without its noise: that of a line through as many rows as lie on one within that noise.

    Where the signal bends, as at the end of a test that runs away, it is the reading itself. Time may also fall.
    """
    elapsed, count = np.abs(time - time[0]), min(values.size // 30, 200)
    noise = scatter(elapsed, values)
    while count >= 3 and elapsed[count - 1] > 0:
        x, y = elapsed[:count], values[:count]
        line = line_between(x, y, 0.0, x[-1], 0.0)
        assert line is not None
        gaps = y - line.value - line.slope * x
        if abs(gaps[0]) <= 3 * noise and gaps.std() <= 1.5 * noise:
            return line.value
        count //= 2
    return float(values[0])


def resolution(values: Floats) -> float:
    """The least step of a signal that often repeats its reading; else zero."""
    steps = np.abs(np.diff(values))
    return float(steps[steps > 0].min()) if 0.1 < np.mean(steps == 0) < 1 else 0.0


def block_means(series: Floats, size: int) -> Floats:
    """The means of successive blocks of `size` rows, along the last axis. A remainder is left off."""
    count = series.shape[-1] // size
    return series[..., : count * size].reshape(*series.shape[:-1], count, size).mean(axis=-1)


def crossing_times(time: Floats, values: Floats, levels: Floats) -> Floats:
    """When the best non-falling fit, joined through the middles of its flats, reaches each level; else NaN."""
    fit = scipy.optimize.isotonic_regression(values)
    first = fit.blocks[:-1]
    middles = np.add.reduceat(time, first) / np.diff(fit.blocks)
    # A signal that stands still and then moves has left its first level only at the end of that flat.
    middles[0] = time[fit.blocks[1] - 1]
    return np.interp(levels, fit.x[first].round(9), middles, left=np.nan, right=np.nan)
