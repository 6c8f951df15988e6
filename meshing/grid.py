"""The section of a welded specimen: a grid of level rows, so that each interface is a line of cell edges.

Two rectangles are left out of the grid. One holds the web round the tip, and reaches no further than the nearest
interface. The other holds a pin hole.
"""

import math
from collections.abc import Sequence
from functools import cache
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.meshing.crack_path import AHEAD, BEHIND, UPWARDS, Path, first_cells
from crackfront.meshing.density import J_DOMAINS, Density
from crackfront.meshing.grid_hole import add_hole, box_round
from crackfront.meshing.outlines.frame import Frame
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock, add_web, web_radius

# Each over the count of wedges. The share by which a cell is longer than the last: ahead, behind and upwards.
_GROWTH = (11.0, 20.0, 12.0)
_LONGEST = (2.2, 2.7, 2.4)  # the longest cell: ahead in ligaments, and behind and upwards in spans
_ENOUGH_WEDGES = 16
_AT_HOLE = 0.1  # of the span: longer cells cannot follow a pin hole close to an interface
_SHANK = 0.3  # beyond the plain mesh's tip block, rows may grow by this share of their distance from it
_BLOCK, _WEB = 0.5, 0.7  # the most that the block is of the plain web's radius, and what its web is of it
_CLEAR = 1.5  # a block that does not end at an interface stays this factor short of it
_ONE_ROW = 0.005  # of the span: a thicker strip has two rows or more
_FINEST_GROOVE = 0.004  # of the span. A finer one adds nothing


def draw_grid(
    sketch: Sketch, frame: Frame, tip: float, density: Density, interfaces: Floats, shoulder: float
) -> TipBlock:
    """For a span of one. `shoulder` is the height of a side groove's."""
    stops = list(interfaces)
    for height in (frame.flat, shoulder * (shoulder > _FINEST_GROOVE)):
        if 0 < height < frame.top and np.abs(np.subtract(stops, height)).min() > 1e-6:
            stops.append(height)
    sketch.tip_block, stops = np.array(frame.tip_block), sorted(stops)
    reach = web_radius(np.array([tip, 0.0]), sketch.tip_block)
    if sketch.path:
        inner, low = sketch.path.tips, np.array([0.0])
        firsts, growths = _along_path(sketch.path)
    else:
        size = stops[0] if stops[0] <= _BLOCK * reach else min(_BLOCK * reach, stops[0] / _CLEAR)
        flank = round(density.wedges / 4)
        inner = tip + size * _fanned(-1.0, density.wedges - 2 * flank)
        low = size * _fanned(0.0, flank)
        firsts, growths = [1.3 * (low[-1] - low[-2])] * 3, _GROWTH
    # Level rows converge sooner than a web does, so a fine mesh needs less than its share of them.
    fineness = min(density.wedges, math.sqrt(_ENOUGH_WEDGES * density.wedges))
    growth, longest = np.array(growths) / fineness, np.multiply(_LONGEST, (1 - tip, 1, 1)) / fineness
    if frame.hole:
        longest[1:] = longest[1:].clip(max=_AT_HOLE)
    ahead = _spaced([1 - inner[-1]], firsts[0], growth[0], longest[0])
    behind = _spaced(sorted({inner[0], inner[0] - frame.left}), firsts[1], growth[1], longest[1])
    ends = [stop - low[-1] for stop in (*stops, frame.top) if stop > low[-1] + 1e-9]
    above = _spaced(ends, firsts[2], growth[2], longest[2], frame.tip_block[1][1], _ONE_ROW)
    grid = _Grid(
        sketch, np.r_[inner[0] - behind[::-1], inner, inner[-1] + ahead], np.r_[low, low[-1] + above]
    )

    first, last, floor = len(behind), len(behind) + len(inner) - 1, len(low) - 1
    grid.fill(0, first, 0, floor)
    grid.fill(last, grid.right, 0, floor)
    grid.fill_above(floor, frame, interfaces, density)
    grid.name_edges(frame, first, first if sketch.path else last)
    if sketch.path:
        return TipBlock(np.zeros(1), [])
    border = [
        *grid.column(last, 0, floor),
        *grid.row(floor, first, last)[-2::-1],
        *grid.column(first, 0, floor)[-2::-1],
    ]
    radii = add_web(sketch, np.array([tip, 0.0]), border, *_web_sizes(density, reach, _WEB * low[-1]))
    # J's outer domains are rectangles of the grid, which cross the nearer interfaces.
    count = min(int((low[-1] + each < 1.2 * reach).sum()) for each in (ahead, behind, above))
    contours = low[-1] + np.array([np.append(0.0, each[:count]) for each in (ahead, behind, above)])
    return TipBlock(radii, [], contours)


def _along_path(path: Path) -> tuple[list[float], tuple[float, ...]]:
    """The first cells and their growth, as in the plain mesh of a growing crack."""
    return list(first_cells(path)), (AHEAD, BEHIND, UPWARDS)


def _fanned(start: float, cells: int) -> Floats:
    """From `start` to 1, along a side at a distance of 1 from the tip. Cells go with their distance from it."""
    return np.sinh(np.linspace(math.asinh(start), math.asinh(1.0), cells + 1))


def _web_sizes(density: Density, plain_radius: float, radius: float) -> tuple[float, float, int, int]:
    """Radius, wedge, rings and outer rings. The wedges and the growth of the rings are those of the plain web."""
    growth = density.tip_size ** (-1 / density.rings)
    wedge = min(density.tip_size * plain_radius, radius / growth ** (J_DOMAINS + 1))
    rings = max(round(math.log(radius / wedge, growth)), J_DOMAINS + 1)
    return radius, wedge, rings, max(1, round(density.wedges / 16))


def _spaced(
    ends: Sequence[float],
    first: float,
    growth: float,
    longest: float,
    shank: float = math.inf,
    one_cell: float = math.inf,
) -> Floats:
    """Places after 0 that include the `ends`. Cells grow from `first` by the share `growth`, up to `longest`."""
    fine = np.append(0.0, np.geomspace(first / 10, max(ends[-1], first), 400))
    size = np.minimum(
        first + math.log1p(growth) * (fine - first / 2), longest + _SHANK * (fine - shank).clip(0)
    )
    count = np.append(0.0, np.cumsum(np.diff(fine) * 2 / (size[1:] + size[:-1])))
    places = []
    for start, end in pairwise([0.0, *ends]):
        before, after = np.interp([start, end], fine, count)
        cells = max(round(after - before), 1 + (end - start > one_cell))
        places += [*np.interp(np.linspace(before, after, cells + 1)[1:-1], count, fine), end]
    return np.array(places)


class _Grid:
    """Points by the numbers of their column and row, made as they are asked for."""

    def __init__(self, sketch: Sketch, xs: Floats, ys: Floats) -> None:
        self._sketch, self._xs, self._ys = sketch, xs, ys
        self.right, self.top = len(xs) - 1, len(ys) - 1
        self._point = cache(lambda column, row: sketch.point((xs[column], ys[row])))

    def row(self, row: int, first: int, last: int) -> list[int]:
        return [self._point(column, row) for column in range(first, last + 1)]

    def column(self, column: int, first: int, last: int) -> list[int]:
        return [self._point(column, row) for row in range(first, last + 1)]

    def loop(self, left: int, right: int, low: int, high: int) -> list[int]:
        """Round a rectangle anticlockwise, from its lower left corner back to it."""
        lower, upper = self.row(low, left, right), self.row(high, left, right)
        return [
            *lower,
            *self.column(right, low, high)[1:],
            *upper[-2::-1],
            *self.column(left, low, high)[-2::-1],
        ]

    def fill(self, left: int, right: int, low: int, high: int) -> None:
        if left < right and low < high:
            curves = [self._sketch.curve(*ends) for ends in pairwise(self.loop(left, right, low, high))]
            corners = [(left, low), (right, low), (right, high), (left, high)]
            self._sketch.patch("body", curves, [self._point(*corner) for corner in corners])

    def fill_above(self, floor: int, frame: Frame, interfaces: Floats, density: Density) -> None:
        if frame.hole is None:
            return self.fill(0, self.right, floor, self.top)
        hole, right, low, high = box_round(frame.hole, self._xs, self._ys, interfaces)
        self.fill(0, self.right, floor, low)
        self.fill(right, self.right, low, high)
        self.fill(0, self.right, high, self.top)
        add_hole(self._sketch, hole, self.loop(0, right, low, high), interfaces, density)

    def name_edges(self, frame: Frame, face_end: int, ligament_start: int) -> None:
        sketch, on_flat = self._sketch, int(np.abs(self._ys - frame.flat).argmin())
        sides = {"left": self.column(0, 0, self.top), "right": self.column(self.right, 0, self.top)}
        sides |= {"top": self.row(self.top, 0, self.right), "flat": sides["right"][: on_flat + 1]}
        for name, side in frame.edges.items():
            sketch.name_edge(name, sides[side])
        sketch.name_edge("crack_face", self.row(0, 0, face_end))
        sketch.name_edge("ligament", self.row(0, ligament_start, self.right))
        columns = {"anchor": self.right, "opening": int(np.abs(self._xs).argmin()), "mouth": 0}
        sketch.marks |= {name: self._point(column, 0) for name, column in columns.items()}
