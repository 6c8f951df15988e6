"""A quarter of a CCT."""

import numpy as np

from crackfront.meshing.density import Density
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock, add_tip_block
from crackfront.specimens.cct import CentreCracked


def draw(sketch: Sketch, specimen: CentreCracked, density: Density) -> TipBlock:
    """A tip block tall enough to hold the 45 degree slip band, and a shank up to the loaded end."""
    crack, end = specimen.crack_ratio, specimen.half_height / specimen.span
    waist = min(float(np.hypot(1.25 * (1 - crack), 0.7 * crack)), 0.8 * end)
    corners = [sketch.point(xy) for xy in ((1, 0), (1, waist), (0, waist), (0, 0))]
    block = add_tip_block(sketch, np.array([crack, 0.0]), corners, density)
    base = block.sides[1]
    grip = [sketch.point((sketch.position[tag][0], end)) for tag in base]
    sketch.band("body", base, grip, density.side_cells + 2, 0.7 / (len(base) - 1))
    sketch.name_edge("load", grip)
    sketch.name_edge("centre", [grip[-1], *block.sides[2]])
    sketch.marks |= {"opening": corners[-1], "mouth": corners[-1]}
    return block


def cells(density: Density) -> int:
    return density.wedges // 3 * (density.side_cells + 2)
