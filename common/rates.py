"""Rates from a record: the one differentiation, and the thinning that a long record needs first."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError, require_positive, suggest

Method = Literal["secant", "seven_point"]
WINDOW: dict[str, int] = {"secant": 2, "seven_point": 7}
"""Rows that one rate draws on."""

_SHORT_RECORD = 300
_FEWEST_BINS, _MOST_BINS = 20, 80
_RATE_SCATTER = 0.02
_LONGEST_BIN = 0.1


@dataclass(frozen=True, eq=False)
class Rates:
    """Rate i stands at `x[i]`, where the fitted series are `y[..., i]`; it draws on `window` rows from i."""

    x: Floats
    y: Floats
    rate: Floats
    window: int


@dataclass(frozen=True, eq=False)
class Thinned:
    """Bin means. Bin i starts at row `first_row[i]`; `increment` is None for a record left as it was."""

    x: Floats
    y: Floats
    first_row: Indices
    increment: float | None


def slope(function: Callable[[Any], Any], x: Any, step: float) -> Any:
    """The central difference of a smooth closed form."""
    return (function(x + step) - function(x - step)) / (2 * step)


def differentiate(x: ArrayLike, y: ArrayLike, method: Method = "seven_point") -> Rates:
    """dy/dx of one series, or of several stacked as rows, over a rising x with any spacing.

    "secant" is the slope between neighbours, at their midpoint. "seven_point" fits a quadratic to each
    seven successive rows and takes its value and slope at the middle one, so three rows are lost at each end.
    """
    if method not in WINDOW:
        raise InputError(f"the method {method!r} is not known", remedy=suggest(method, WINDOW))
    x, y = _checked(x, y)
    window = WINDOW[method]
    if x.size < window:
        raise InputError(
            f"{method} rates need {window} points, and there are {x.size}",
            remedy="Give more points" + (', or use the "secant" method' if x.size > 1 else ""),
        )
    if (stalled := np.diff(x) <= 0).any():
        row = int(stalled.argmax())
        raise InputError(
            f"the time or cycle count goes from {x[row]:.12g} to {x[row + 1]:.12g}",
            place=f"point {row + 2}",
            remedy="It must rise from each point to the next",
        )
    if method == "secant":
        return Rates((x[1:] + x[:-1]) / 2, (y[..., 1:] + y[..., :-1]) / 2, np.diff(y) / np.diff(x), window)
    middle = slice(window // 2, -(window // 2))
    # Centring and scaling each window keeps every digit when x is large and its steps are small.
    offsets = sliding_window_view(x, window) - x[middle, None]
    scale = np.abs(offsets).max(axis=1)
    orthogonal, triangle = np.linalg.qr((offsets / scale[:, None])[..., None] ** np.arange(3))
    weights = np.linalg.solve(triangle, orthogonal.transpose(0, 2, 1))
    changes = sliding_window_view(y, window, axis=-1) - y[..., middle, None]
    value, rate = np.einsum("nkw,...nw->k...n", weights[:, :2], changes)
    return Rates(x[middle], y[..., middle] + value, rate / scale, window)


def thin(x: ArrayLike, y: ArrayLike, increment: float | None = None) -> Thinned:
    """Average x and each series over successive bins of crack growth, in time linear in the rows.

    `y` is the crack length, or several series stacked as rows with the crack length first; x must not fall.
    Bins follow the best non-falling fit to the crack length, so noise does not pick their rows. A bin that
    spans over a tenth of x, as an incubation does, is split. With no `increment`, a short clean record is
    left as it is and any other gets 20 to 80 bins, fewer the noisier it is. Zero never thins.
    """
    from scipy.optimize import isotonic_regression  # kept out of start-up

    x, y = _checked(x, y)
    crack = np.atleast_2d(y)[0]
    if increment == 0 or x.size < 2 or x[-1] <= x[0] or (increment is None and _is_short_and_clean(crack)):
        return Thinned(x, y, np.arange(x.size), None)
    trend = isotonic_regression(crack).x
    growth = float(trend[-1] - trend[0])
    if increment is None:
        increment = growth / _bin_count(crack, trend) or 1.0
    require_positive(increment=increment)
    # The last bin takes the remainder, or it could be one noisy row.
    level = np.minimum((trend - trend[0]) // increment, max(round(growth / increment) - 1, 0))
    first = _split_long_bins(x, _starts(level))
    counts = np.diff(first, append=x.size)
    means = np.add.reduceat(y, first, axis=-1) / counts
    return Thinned(x[0] + np.add.reduceat(x - x[0], first) / counts, means, first, increment)


def _checked(x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
    x, y = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    if x.ndim != 1 or y.ndim not in (1, 2) or y.shape[-1] != x.size:
        raise InputError("the series differ in length", remedy="Give one value of each for every point")
    if not (np.isfinite(x).all() and np.isfinite(y).all()):
        raise InputError("the record has values that are not finite", remedy="Remove the blank rows")
    return x, y


def _is_short_and_clean(crack: Floats) -> bool:
    """Clean: once it has started, the crack grows in nine steps of ten. Too few rows to bin count too."""
    steps = np.diff(crack)
    growing = steps[np.argmax(steps != 0) :] > 0
    return crack.size <= 3 * _FEWEST_BINS or (crack.size <= _SHORT_RECORD and bool(growing.mean() >= 0.9))


def _bin_count(crack: Floats, trend: Floats) -> int:
    """A seven-point rate scatters by s B^1.5/(G sqrt(28 n)): n rows, noise s, B bins, growth G."""
    noise = float(np.std(np.diff(crack, 2))) / np.sqrt(6)
    reach = _RATE_SCATTER * (trend[-1] - trend[0]) * np.sqrt(28 * crack.size)
    return int(np.clip((reach / noise) ** (2 / 3), _FEWEST_BINS, _MOST_BINS)) if noise else _MOST_BINS


def _starts(labels: Floats) -> Indices:
    return np.flatnonzero(np.diff(labels, prepend=-1))


def _split_long_bins(x: Floats, first: Indices) -> Indices:
    counts = np.diff(first, append=x.size)
    spans = x[first + counts - 1] - x[first]
    parts = np.maximum(np.ceil(spans / (_LONGEST_BIN * (x[-1] - x[0]))), 1)
    owner = np.repeat(np.arange(first.size), counts)
    share = (x - x[first][owner]) / np.where(spans > 0, spans, 1)[owner]
    part = np.minimum(np.floor(share * parts[owner]), parts[owner] - 1)
    return _starts((np.cumsum(parts) - parts)[owner] + part)
