"""Cubic splines through a few knots. SciPy's are the same, but take longer to import than a 2D solve takes."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

_MOST_REMEMBERED = 256


def spline_weights(knots: Any) -> Callable[[Any], Any]:
    """The weight of each knot's value in the not-a-knot spline through them, along a last axis.

    Up to four knots, that is their polynomial. The knots rise; beyond them the end pieces go on.
    The function can be pickled, for other processes.
    """
    knots = np.asarray(knots, dtype=float)
    if len(knots) <= 4:
        inverse = np.linalg.inv((knots[:, None] - knots.mean()) ** np.arange(len(knots)))
        return partial(_polynomial, knots.mean(), inverse)

    # The second derivatives: slopes meet at the inner knots, and third derivatives at the two outermost of them.
    sizes, values = np.diff(knots)[:, None], np.eye(len(knots))
    slopes = np.diff(values, axis=0) / sizes
    jumps = np.diff(slopes, axis=0)
    bending = (
        sizes[:-1] * (values[:-2] + 2 * values[1:-1]) + sizes[1:] * (2 * values[1:-1] + values[2:])
    ) / 6
    bends = np.linalg.solve(np.vstack([bending, jumps[[0, -1]]]), np.vstack([jumps, 0 * values[:2]]))
    return partial(_remembered, partial(_pieces, knots, bends), {})


def _remembered(weights: Callable[[Any], Any], known: dict[float, Any], at: Any) -> Any:
    """A prediction asks for the same few crack lengths and exponents thousands of times."""
    if not isinstance(at, float):
        return weights(at)
    if (found := known.get(at)) is None:
        if len(known) > _MOST_REMEMBERED:
            known.clear()
        found = known[at] = weights(at)
    return found.copy()


def _polynomial(middle: float, inverse: Any, at: Any) -> Any:
    return (np.asarray(at)[..., None] - middle) ** np.arange(len(inverse)) @ inverse


def _pieces(knots: Any, bends: Any, at: Any) -> Any:
    piece, values = knots[1:-1].searchsorted(at), np.eye(len(knots))
    size = np.asarray(knots[piece + 1] - knots[piece])[..., None]
    after = (np.asarray(at) - knots[piece])[..., None] / size
    before = 1 - after
    sag = (before**3 - before) * bends[piece] + (after**3 - after) * bends[piece + 1]
    return before * values[piece] + after * values[piece + 1] + size**2 / 6 * sag
