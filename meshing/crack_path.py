"""The block along a growing crack: a grid with a column for each cell of the crack's path.

Its lowest rows run level up to the shoulder of a side groove, so that no cell rounds the shoulder off. Above that
the columns fan out.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.meshing.sketch import Sketch, growth_factor

# Each cell is longer than the last by this share over the count of wedges: ahead of the path, behind it, and upwards.
AHEAD, BEHIND, UPWARDS = 6.0, 16.0, 12.0
_FIRST_ROW = 2.0  # times as high as the first cell is long
_LEVEL_ROWS = 0.15  # of the block's height, where there is no shoulder to follow
_SHOULDERS = (
    0.005,
    0.7,
)  # of that height: a finer groove adds nothing, and a wider one has no sharp shoulder


@dataclass(frozen=True)
class CrackHistory:
    """The crack passes `lengths` in mm, a cell apart, at `times` in hours since loading.

    The times divide each cell into equal steps. The mesh's tip `leads` the crack by a share of the cell behind it.
    """

    lengths: Sequence[float]
    times: Sequence[float]
    leads: float = 0.0

    @property
    def cells(self) -> int:
        return len(self.lengths) - 1

    @property
    def steps(self) -> int:
        return (len(self.times) - 1) // self.cells

    @property
    def tips(self) -> Floats:
        sizes = np.diff(self.lengths)
        return np.asarray(self.lengths) + self.leads * np.append(_before(sizes), sizes)


@dataclass(frozen=True, eq=False)
class Path:
    """For a span of one: the mesh's tips, and the height of a groove's shoulder, or zero."""

    tips: Floats
    shoulder: float


def add_path_block(
    sketch: Sketch, path: Path, corners: Sequence[int], wedges: int, stop: float | None
) -> list[list[int]]:
    """Mesh the space within `corners`, and return the points along its right, top and left sides, anticlockwise.

    The right side has a point at the height `stop`.
    """
    (front, _), (_, top), (head, _), (back, _) = (sketch.position[tag] for tag in corners)
    tips, sizes = path.tips, np.diff(path.tips)
    if min(front - tips[-1], tips[0] - back) < 0.25 * sizes.min():
        raise AnalysisError(
            "the growing crack's cells leave no room beside its path. Lower growing_cell in [ccg]."
        )
    first_ahead, first_behind, first_row = first_cells(path)
    behind = tips[0] - _graded(first_behind, tips[0] - back, 1 + BEHIND / wedges)[:0:-1]
    ahead = tips[-1] + _graded(first_ahead, front - tips[-1], 1 + AHEAD / wedges)[1:]
    along = (np.concatenate([behind, tips, ahead]) - back) / (front - back)

    is_followed = _SHOULDERS[0] < path.shoulder / top < _SHOULDERS[1]
    level, growth = path.shoulder if is_followed else _LEVEL_ROWS * top, 1 + UPWARDS / wedges
    lower = _graded(first_row, level, growth)
    upper = _graded(growth * max(lower[-1] - lower[-2], first_row), top - level, growth)
    heights, rows = np.append(lower, level + upper[1:]), len(lower) - 1
    on_right = heights.copy()
    if stop:
        on_right[1 + np.abs(np.log(heights[1:-1] / stop)).argmin()] = stop

    right, left = (
        sketch.between(foot, end, ys / top)
        for foot, end, ys in ((corners[0], corners[1], on_right), (corners[3], corners[2], heights))
    )
    base = sketch.between(corners[3], corners[0], along)
    # The left side may lean, and only the columns behind the path lean with it.
    lean = (
        (head - back)
        * level
        / top
        * np.maximum((tips[0] - back) - along * (front - back), 0)
        / (tips[0] - back)
    )
    shoulder = [sketch.point((x, level)) for x in (back + along * (front - back) + lean)[1:-1]]
    across = [left[rows], *shoulder, right[rows]]
    roof = sketch.between(corners[2], corners[1], np.linspace(0, 1, len(along)))
    for floor, ceiling, span in ((base, across, slice(rows + 1)), (across, roof, slice(rows, None))):
        loop = [*floor, *right[span][1:], *ceiling[-2::-1], *left[span][-2::-1]]
        ends = [floor[0], floor[-1], ceiling[-1], ceiling[0]]
        sketch.patch(
            "web" if floor is base else "body", [sketch.curve(*pair) for pair in pairwise(loop)], ends
        )
    sketch.name_edge("crack_face", base[: len(behind) + 1])
    sketch.name_edge("ligament", base[len(behind) :])
    return [right, roof[::-1], left[::-1]]


def first_cells(path: Path) -> tuple[float, float, float]:
    """The lengths of the first cells ahead of the path and behind it, and the height of the first row."""
    sizes = np.diff(path.tips)
    return sizes[-1], _before(sizes), float(min(_FIRST_ROW * sizes[0], sizes.max()))


def _before(sizes: Floats) -> float:
    """The cell behind the first tip, which continues the series of those on the path."""
    return sizes[0] ** 2 / sizes[:2][-1]


def _graded(first: float, length: float, growth: float) -> Floats:
    """Places from 0 to `length`, whose gaps begin at about `first` and grow by about the factor `growth`."""
    cells = max(1, round(math.log1p(length / first * (growth - 1)) / math.log(growth)))
    places = np.cumsum(growth_factor(first, length, cells) ** np.arange(cells))
    return np.append(0.0, length * places / places[-1])
