"""The crack opening load from load-displacement loops, by the subtracted displacement."""

import math
from dataclasses import dataclass, field
from itertools import pairwise, product

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError
from crackfront.common.regression import fit_linear, least_squares

_FEWEST_POINTS = 20
_OPEN_PART = 0.25
_SEGMENT = 0.1
_KNEES = np.linspace(0.02, 0.9, 177)


@dataclass(frozen=True, eq=False)
class Opening:
    """Opening loads in N by two readings of one loop; the loop's minimum load where it shows no closure.

    `knee_load` is where the subtracted displacement leaves its straight part. `offset_load` is the lowest
    load at which the compliance is within the offset of the open crack's, and NaN if the loop has too few
    points or never gets there. `subtracted` is the displacement less the open crack's line, in mm.
    """

    knee_load: float
    offset_load: float
    open_compliance: float
    load: Floats = field(repr=False)
    subtracted: Floats = field(repr=False)
    rising: Mask = field(repr=False)


def opening_load(load: ArrayLike, displacement: ArrayLike, *, offset: float = 0.02) -> Opening:
    """Read one loop, or several at one crack length, given in time order and starting anywhere.

    The open crack's compliance is the slope of the top quarter of the unloading branch. Both readings are
    made on the loading branch. A loss of compliance below `offset` (a fraction) is not taken as closure.
    """
    load, displacement = np.asarray(load, dtype=float), np.asarray(displacement, dtype=float)
    if load.shape != displacement.shape or load.ndim != 1 or not np.isfinite([load, displacement]).all():
        raise InputError("the loop has gaps", remedy="Give a load and a displacement at each point")
    if not 0 < offset <= 0.2:
        raise InputError(f"offset is {offset:g}", remedy="Give a fraction up to 0.2, such as 0.02 for 2 %")
    if not load.size or not np.ptp(load):
        raise InputError("the load does not change", remedy="Give a whole loop")
    lowest, span = float(load.min()), float(np.ptp(load))
    level = (load - lowest) / span
    rising = _rising(level)
    if rising.sum() < _FEWEST_POINTS or np.ptp(level[rising]) < 0.9:
        raise InputError(
            f"the loop has {rising.sum()} points under rising load",
            remedy=f"Give at least {_FEWEST_POINTS}, from the minimum load to the maximum",
        )
    top = level >= 1 - _OPEN_PART
    if (unloading := top & ~rising).sum() >= 5:
        top = unloading
    line = fit_linear(displacement[top], level[top])
    if not abs(line.slope) > 5 * math.sqrt(line.covariance[1, 1]):
        raise InputError("the displacement does not follow the load", remedy="Check the gauge's column")
    subtracted = displacement - line.predict(level)
    # Dividing by the slope makes the rest independent of the gauge's sign and scale.
    branch = level[rising], subtracted[rising] / line.slope
    knee, crossing = _knee(*branch, offset), _offset_crossing(*branch, offset)
    return Opening(
        lowest + span * knee, lowest + span * crossing, line.slope / span, load, subtracted, rising
    )


def _rising(level: Floats) -> Mask:
    """Rows between a valley and the next peak. A turn is the extreme of a half cycle, never noise."""
    outer = np.flatnonzero(np.abs(level - 0.5) > 0.25)
    high = level[outer] > 0.5
    halves = np.split(outer, np.flatnonzero(np.diff(high)) + 1)
    turns = [int(rows[np.abs(level[rows] - 0.5).argmax()]) for rows in halves]
    rising = np.zeros(level.size, dtype=bool)
    for start, end in pairwise([0, *turns, level.size - 1]):
        if level[end] > level[start]:
            rising[start : end + 1] = True
    return rising


def _offset_crossing(level: Floats, subtracted: Floats, offset: float) -> float:
    """Slopes of half-overlapping segments, each a tenth of the range (ASTM E647's appendix, as recalled)."""
    below: tuple[float, float] | None = None
    for centre in np.linspace(_SEGMENT / 2, 1 - _SEGMENT / 2, 19):
        inside = np.abs(level - centre) <= _SEGMENT / 2 + 1e-9
        if inside.sum() < 3 or np.ptp(level[inside]) < _SEGMENT / 4:
            return math.nan
        loss = -fit_linear(subtracted[inside], level[inside]).slope
        if loss <= offset:
            return 0.0 if below is None else float(np.interp(offset, [loss, below[1]], [centre, below[0]]))
        below = float(centre), loss
    return math.nan


def _knee(level: Floats, subtracted: Floats, offset: float) -> float:
    """Fit a line that bends below a knee, sharply, gradually or both, and perhaps above it by plasticity.

    The Bayesian information criterion picks the shape, or no knee at all.
    """

    def score(*bends: Floats) -> tuple[float, Floats]:
        sizes, fitted = least_squares(subtracted, np.ones(level.size), level, *bends)
        variance = max(float(np.mean((subtracted - fitted) ** 2)), 1e-16)
        return level.size * math.log(variance) + len(bends) * math.log(level.size), sizes[1:]

    # A knee's position is one more constant, which the shapes without one are spared.
    best, found = min(score()[0], score(level**2)[0]) - math.log(level.size), 0.0
    for knee, powers, plastic in product(_KNEES, ((1,), (2,), (1, 2)), (False, True)):
        shut, opened = np.maximum(knee - level, 0), np.maximum(level - knee, 0)
        value, (slope, *sizes) = score(*(shut**power for power in powers), *[opened**2] * plastic)
        loss = sum(size * power * knee ** (power - 1) for size, power in zip(sizes, powers, strict=False))
        # Plasticity alone also bends the branch, but leaves its foot as compliant as the open crack.
        if value < best and min(loss, loss - slope) > offset and (shut > 0).sum() >= 3:
            best, found = value, float(knee)
    return found
