"""The block round the crack tip: straight rays, crossed by rings that grow from the tip."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.meshing.crack_path import add_path_block
from crackfront.meshing.density import Density
from crackfront.meshing.sketch import Sketch, growth_factor

# Gmsh would mesh a point as triangles and merge coincident nodes, so the web starts at a tiny keyhole
# whose nodes are moved onto the tip afterwards.
KEYHOLE = 0.02
# The web's reach as a share of the way to the right, top and left sides. Its outer rings are long, so it stops
# short of the middle of the ligament, where a C(T) hinges.
_WEB_SHARES = (0.3, 0.65, 0.65)


@dataclass(frozen=True)
class TipBlock:
    ring_radii: Floats
    """From the keyhole to the rim of the web; a growing crack has no rings."""
    sides: list[list[int]]
    """The points along the right, top and left sides, anticlockwise."""
    contours: Floats | None = None
    """In a grid, how far each further ring reaches from the tip: a row each for ahead, behind and upwards."""


def add_tip_block(
    sketch: Sketch,
    tip: Floats,
    corners: Sequence[int],
    density: Density,
    stop: tuple[int, float] | None = None,
) -> TipBlock:
    """Mesh the quadrilateral that has the tip on its base. `corners` start at the end of the ligament.

    A `stop` says that so many cells of the right side, which must be upright, end at that height.
    """
    sketch.marks["anchor"], sketch.tip_block = corners[0], np.array([sketch.position[tag] for tag in corners])
    if sketch.path:
        return TipBlock(
            np.zeros(1), add_path_block(sketch, sketch.path, corners, density.wedges, stop and stop[1])
        )
    flank = density.wedges // 3
    counts = (density.wedges - 2 * flank, flank, flank)
    sides: list[list[int]] = []
    for (start, end), count in zip(pairwise(corners), counts, strict=True):
        first, last = sketch.position[start] - tip, sketch.position[end] - tip
        sides.append(sketch.between(start, end, _shares_along(first, last, count, None if sides else stop)))
    border = [*sides[0], *sides[1][1:], *sides[2][1:]]
    radius = web_radius(tip, sketch.tip_block)
    sizes = radius, density.tip_size * radius, density.rings, density.outer_rings
    return TipBlock(add_web(sketch, tip, border, *sizes), sides)


def web_radius(tip: Floats, corners: Floats) -> float:
    """A soft minimum over the block's sides, so that the mesh has no kink as a function of the crack length."""
    clearances = [
        _cross(first, last) / np.linalg.norm(last - first) for first, last in pairwise(corners - tip)
    ]
    return float(np.sum(np.multiply(clearances, _WEB_SHARES) ** -6) ** (-1 / 6))


def add_web(
    sketch: Sketch,
    tip: Floats,
    border: Sequence[int],
    radius: float,
    wedge: float,
    rings: int,
    outer_rings: int,
) -> Floats:
    """Mesh from the tip to the points of `border`, which begin on the ligament. Returns the radii of the rings."""
    start_radius = KEYHOLE * wedge
    growth = growth_factor(wedge, radius - start_radius, rings)
    sizes = growth ** np.arange(rings)
    sizes *= (radius - start_radius) / sizes.sum()

    keyhole, rim = sketch.on_circle(tip, start_radius, border), sketch.on_circle(tip, radius, border)
    sketch.band("web", keyhole, rim, rings, wedge)
    sketch.band("body", rim, border, outer_rings, 0.7 * sizes[-1])
    sketch.name_edge("ligament", [keyhole[0], rim[0], border[0]])
    sketch.name_edge("crack_face", [keyhole[-1], rim[-1], border[-1]])
    return start_radius + np.concatenate([[0.0], np.cumsum(sizes)])


def _shares_along(first: Floats, last: Floats, count: int, stop: tuple[int, float] | None) -> Floats:
    """Divide the side from `first` to `last` into cells whose lengths go with their distance from the tip."""
    side = last - first
    start, end = (corner @ side / _cross(first, last) for corner in (first, last))
    steps = np.linspace(np.arcsinh(start), np.arcsinh(end), count + 1)
    if stop:
        cells, height = stop
        power = np.log(np.arcsinh(height / first[0]) / steps[-1]) / np.log(cells / count)
        steps = steps[-1] * np.linspace(0, 1, count + 1) ** power
    return (np.sinh(steps) - start) / (end - start)


def _cross(u: Floats, v: Floats) -> Floats:
    return u[0] * v[1] - u[1] * v[0]
