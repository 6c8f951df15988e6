"""A crack front that is not straight: its shape from nine readings, and the warp that gives a mesh that shape.

Each node moves along the crack by d(z) cos^2(pi rho/2). d is the front's offset from its mean, a cubic spline through
the readings, and rho runs from 0 at the tip to 1 on the sides of the tip's block. So the wedges move as a whole, the
outline stays, and the cells remain the same in number.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note
from crackfront.specimens.specimen import Specimen

type Shape = tuple[float, ...]
"""The offsets of five readings from the mid-plane outwards, as shares of the span. A straight front has none."""

READINGS = 9
STRAIGHTEN = 'Check the readings, or set front = "straight" to take their mean'
# The warp squeezes the cells before and behind the front by up to pi/2 times its offset over the block's reach.
_MOST_LEAD, _MOST_LAG = 0.5, 0.28  # of the ligament, and of the crack
_STEEPEST = 2.0  # along the crack over across it, between two readings
_LEAST = 1e-6  # mm


def mean_length(front: float | list[float]) -> float:
    """Of nine readings from face to face, the outer two count as one (ASTM E1457, as recalled)."""
    if not isinstance(front, list):
        return front
    return (sum(front) - (front[0] + front[-1]) / 2) / (READINGS - 1)


def shape_of(readings: Sequence[float], mean: float, span: float) -> Shape:
    """The readings are evenly spaced. The model is half the specimen, so mirror pairs are averaged."""
    offsets = (np.add(readings, readings[::-1]) / 2 - mean)[len(readings) // 2 :]
    return tuple((offsets / span).round(12).tolist()) if np.abs(offsets).max() > _LEAST else ()


def symmetry_notes(readings: Sequence[float], name: str = "crack") -> list[Finding]:
    moved = float(np.abs(np.subtract(readings, readings[::-1])).max(initial=0) / 2)
    text = f"The {name} front was made symmetric about the mid-plane, which moved a reading by up to {moved:.3g} mm."
    return [note("front-made-symmetric", text)] * (moved > _LEAST)


def mean_taken(by: str) -> Finding:
    return note(
        "front-mean-taken", f"For {by}, the crack front was taken as straight, at the mean of its readings."
    )


def offsets_at(shape: Shape, heights: Any) -> Floats:
    """As shares of the span, at heights from 0 on the mid-plane to 1 at the surface or a groove's root."""
    if not shape:
        return np.zeros(np.shape(heights))
    knots = np.linspace(0, 1, len(shape))
    return scipy.interpolate.CubicSpline(knots, shape, bc_type=("clamped", "not-a-knot"))(heights)


def check_front(specimen: Specimen, shape: Shape) -> None:
    if not shape:
        return
    offsets = offsets_at(shape, np.linspace(0, 1, 65)) * specimen.span
    step, apart = np.abs(np.diff(shape)).max() * specimen.span, specimen.net_thickness / 2 / (len(shape) - 1)
    for what, size, limit in (
        ("it leads its mean by", offsets.max(), _MOST_LEAD * specimen.ligament),
        ("it lags behind its mean by", -offsets.min(), _MOST_LAG * specimen.crack_length),
        ("two neighbouring readings differ by", step, _STEEPEST * apart),
    ):
        if size > limit:
            raise InputError(
                f"the crack front is too crooked to mesh: {what} {size:.3g} mm, and the limit is {limit:.3g} mm",
                remedy=STRAIGHTEN,
            )


def warp(specimen: Specimen, shape: Shape, points: Floats, corners: Floats) -> Floats:
    """How far each point moves along x, in mm. Its z still runs from 0 to 1. `corners` are the block's."""
    tip = np.array([specimen.crack_length, 0.0])
    normals = np.diff(corners, axis=0) @ np.array([[0.0, -1.0], [1.0, 0.0]])
    normals /= ((corners[:-1] - tip) * normals).sum(axis=1, keepdims=True)
    rho = ((points[:, :2] - tip) @ normals.T).max(axis=1).clip(0, 1)
    return specimen.span * offsets_at(shape, points[:, 2]) * (1 + np.cos(np.pi * rho)) / 2


def check_layers(specimen: Specimen, shape: Shape, heights: Floats) -> None:
    """In each layer the mesh's front is a parabola, which must meet the readings to 0.5 % of the thickness."""
    gaps = []
    for height, offset in zip(np.linspace(0, 1, len(shape)), shape, strict=True):
        layer = min(int(np.searchsorted(heights, height, side="right")), len(heights) - 1)
        nodes = np.linspace(heights[layer - 1], heights[layer], 3)
        gaps.append(abs(np.polyval(np.polyfit(nodes, offsets_at(shape, nodes), 2), height) - offset))
    if (gap := max(gaps) * specimen.span) > 0.005 * specimen.thickness:
        raise InputError(
            f"the crack front is too crooked for {len(heights) - 1} layer(s) of cells, which miss a reading by "
            f"{gap:.2g} mm",
            remedy=f"Give more layers in [mesh]. {STRAIGHTEN}",
        )
