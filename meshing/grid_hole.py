"""A pin hole in a grid: rays from the hole to the rectangle round it. An interface that meets the hole is a ray."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Hole
from crackfront.meshing.sketch import Sketch

# Of the span. An interface that grazed the hole would leave cells with no corner, so the hole is then made smaller.
_GRAZING = 0.003
_ROOM = 1.07  # collar radii, from the centre to the sides of the rectangle
_MOST_COLLAR = 0.7  # of a ray


def box_round(hole: Hole, xs: Floats, ys: Floats, interfaces: Floats) -> tuple[Hole, int, int, int]:
    """The hole to draw, and its rectangle's last column, first row and last row. No interface passes it by."""
    radius, room = hole.radius, _ROOM * hole.collar_radius
    for distance in np.sort(np.abs(interfaces - hole.height))[::-1]:
        if abs(distance - radius) < _GRAZING:
            radius = distance - _GRAZING
    low = max([hole.height - room, *interfaces[interfaces < hole.height - radius]])
    high = min([hole.height + room, *interfaces[interfaces > hole.height + radius]])
    rows = np.searchsorted(ys, [low + 1e-9, high - 1e-9])
    return hole._replace(radius=radius), int(np.searchsorted(xs, room)), int(rows[0]) - 1, int(rows[1])


def add_hole(sketch: Sketch, hole: Hole, border: Sequence[int], interfaces: Floats, density: Density) -> None:
    """`border` runs round the rectangle anticlockwise, and ends where it began."""
    centre = np.array([0.0, hole.height])
    outer = np.array([sketch.position[tag] for tag in border]) - centre
    angles = _angles_on_hole(outer, hole.radius, interfaces - hole.height)
    # Every second ray runs through the middles of the cells' curved edges.
    angles, outer = _with_middles(angles), _with_middles(outer)
    inner = hole.radius * np.column_stack([np.cos(angles), np.sin(angles)])
    rays = outer - inner
    squared, outward = (rays**2).sum(axis=1), (inner * rays).sum(axis=1)
    to_collar = (np.sqrt(outward**2 + squared * (hole.collar_radius**2 - hole.radius**2)) - outward) / squared
    collar, rings = _with_middles(to_collar[::2].clip(max=_MOST_COLLAR)), max(1, round(density.wedges / 13))
    shares = [*np.linspace(0, collar, rings + 1), *np.linspace(collar, 1, rings + 1)[1:-1]]

    chains = []
    for share in shares:
        places = centre + inner + share[:, None] * rays
        chain = [sketch.point(place) for place in places[:-1:2]]
        chains.append([*chain, chain[0]])
        for ends, middle in zip(pairwise(chains[-1]), places[1::2], strict=True):
            sketch.bent_curve(*ends, middle)
    for number, pair in enumerate(pairwise([*chains, list(border)])):
        sketch.band("collar" if number < rings else "body", *pair, 1)
    sketch.name_edge("load", chains[0])


def _angles_on_hole(outer: Floats, radius: float, heights: Floats) -> Floats:
    """Rays point at the centre, but are turned so that those at the `heights` of interfaces lie level."""
    towards = np.unwrap(np.arctan2(outer[:, 1], outer[:, 0]))
    cutting = heights[np.abs(heights) < radius]
    is_level = (np.abs(outer[:, 1:] - cutting) < 1e-9).any(axis=1)
    level = np.arcsin(outer[is_level, 1] / radius)
    level = np.where(outer[is_level, 0] > 0, level, np.pi - level)
    turns = (level - towards[is_level] + np.pi) % (2 * np.pi) - np.pi
    knots = np.append(towards[is_level], [-np.pi / 2, np.pi / 2])
    return towards + np.interp(towards, knots, np.append(turns, [0.0, 0.0]), period=2 * np.pi)


def _with_middles(values: Floats) -> Floats:
    return np.insert(values, np.arange(1, len(values)), (values[1:] + values[:-1]) / 2, axis=0)
