"""The blocks that plates and bars share: x runs from 0 to 1 across them, and y along them."""

from dataclasses import dataclass

import numpy as np

from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Frame
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock, add_tip_block


@dataclass(frozen=True)
class Strip:
    block: TipBlock
    end: list[int]
    """The points along the far end, from x = 1 to x = 0."""


def strip_frame(
    crack: float, end: float, edges: dict[str, str], reach: tuple[float, float] = (1.25, 0.7)
) -> Frame:
    """The block's height follows the ligament and the crack by `reach`: by default, room for a 45 degree slip band."""
    waist = min(float(np.hypot(reach[0] * (1 - crack), reach[1] * crack)), 0.8 * end)
    return Frame(end, [(1.0, 0.0), (1.0, waist), (0.0, waist), (0.0, 0.0)], edges)


def add_strip(
    sketch: Sketch, crack: float, frame: Frame, density: Density, stop: tuple[int, float] | None = None
) -> Strip:
    """A tip block, and a shank up to the frame's top."""
    corners = [sketch.point(xy) for xy in frame.tip_block]
    block = add_tip_block(sketch, np.array([crack, 0.0]), corners, density, stop)
    base = block.sides[1]
    far = [sketch.point((sketch.position[tag][0], frame.top)) for tag in base]
    sketch.band("body", base, far, density.side_cells + 2, 0.7 / (len(base) - 1))
    sketch.marks |= {"opening": corners[-1], "mouth": corners[-1]}
    return Strip(block, far)


def strip_cells(density: Density) -> int:
    return density.wedges // 3 * (density.side_cells + 2)
