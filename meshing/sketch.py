"""Structured patches in Gmsh's plane geometry, gathered into named groups."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats


class Sketch:
    """Draws in Gmsh's `geo`; points are its tags. A curve is made once, whichever patch asks for it first."""

    def __init__(self, geo: Any, path: Any = None) -> None:
        self._geo = geo
        self.path = path
        """For a growing crack, its `Path`."""
        self.position: dict[int, Floats] = {}
        self.surfaces: dict[str, list[int]] = defaultdict(list)
        self.edges: dict[str, list[int]] = defaultdict(list)
        self.marks: dict[str, int] = {}
        self.tip_block: Floats = np.empty((0, 2))
        """The corners of the block round the tip."""
        self._curves: dict[tuple[int, int], int] = {}

    def point(self, position: ArrayLike) -> int:
        x, y = xy = np.asarray(position, dtype=float)
        tag = self._geo.addPoint(x, y, 0.0)
        self.position[tag] = xy
        return tag

    def between(self, start: int, end: int, shares: ArrayLike) -> list[int]:
        """The two ends, and new points at the given shares of the way, leaving out the shares 0 and 1."""
        origin, step = self.position[start], self.position[end] - self.position[start]
        return [start, *(self.point(origin + share * step) for share in np.asarray(shares)[1:-1]), end]

    def on_circle(self, centre: Floats, radius: float, towards: Sequence[int]) -> list[int]:
        """Where the rays from `centre` to each point cross a circle."""
        rays = [self.position[tag] - centre for tag in towards]
        return [self.point(centre + radius * ray / np.linalg.norm(ray)) for ray in rays]

    def curve(
        self, start: int, end: int, cells: int = 1, growth: float = 1.0, centre: int | None = None
    ) -> int:
        """A line, or an arc about `centre`, whose cells each are `growth` times as long as the last."""
        if (start, end) not in self._curves:
            geo = self._geo
            tag = geo.addLine(start, end) if centre is None else geo.addCircleArc(start, centre, end)
            geo.mesh.setTransfiniteCurve(tag, cells + 1, "Progression", growth)
            self._curves[start, end], self._curves[end, start] = tag, -tag
        return self._curves[start, end]

    def bent_curve(self, start: int, end: int, middle: Floats) -> None:
        """One cell's edge, through `middle`."""
        tag = self._geo.addSpline([start, self.point(middle), end])
        self._geo.mesh.setTransfiniteCurve(tag, 2)
        self._curves[start, end], self._curves[end, start] = tag, -tag

    def band(
        self, group: str, inner: Sequence[int], outer: Sequence[int], cells: int, first: float | None = None
    ) -> None:
        """Fill the space between two chains of points with strips one cell wide and `cells` long.

        The outer chain lies to the right of the inner one. Cells grow from the length `first`.
        """
        for start, end in zip(inner, outer, strict=True):
            length = float(np.linalg.norm(self.position[end] - self.position[start]))
            self.curve(start, end, cells, 1.0 if first is None else growth_factor(first, length, cells))
        for (a, d), (b, c) in zip(pairwise(inner), pairwise(outer), strict=True):
            self.patch(group, [self.curve(*ends) for ends in pairwise((a, b, c, d, a))], [a, b, c, d])

    def patch(self, group: str, curves: Sequence[int], corners: Sequence[int]) -> None:
        """Fill an anticlockwise loop with a grid between four `corners`."""
        surface = self._geo.addPlaneSurface([self._geo.addCurveLoop(curves)])
        self._geo.mesh.setTransfiniteSurface(surface, cornerTags=corners)
        self._geo.mesh.setRecombine(2, surface)
        self.surfaces[group].append(surface)

    def name_edge(self, group: str, chain: Sequence[int]) -> None:
        self.edges[group] += [abs(self._curves[ends]) for ends in pairwise(chain)]


def growth_factor(first: float, length: float, cells: int) -> float:
    """g such that first (1 + g + ... + g^(cells-1)) = length; 1 where even cells are already that small."""
    if cells == 1 or first * cells >= length:
        return 1.0
    # The positive root is the one furthest to the right.
    return float(np.roots([*[1.0] * (cells - 1), 1 - length / first]).real.max())
