"""The block layout of each specimen, drawn for a span of one."""

from itertools import pairwise

import numpy as np

from crackfront.meshing.density import Density
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock, add_tip_block
from crackfront.specimens.specimen import CentreCracked, CompactTension, Specimen

_COLLAR_RADIUS = 0.165


def draw(sketch: Sketch, specimen: Specimen, density: Density) -> TipBlock:
    if isinstance(specimen, CentreCracked):
        return _draw_centre_cracked(sketch, specimen, density)
    return _draw_compact_tension(sketch, specimen.crack_ratio, density)


def _draw_compact_tension(sketch: Sketch, crack: float, density: Density) -> TipBlock:
    """A tip block, and rays about the pin hole. The line between them leans to clear the hole."""
    top, front = CompactTension.HALF_HEIGHT, -CompactTension.FRONT_FACE
    foot = sketch.point((0.12 * crack + 0.5 * crack**3 + 0.04, 0))
    head = sketch.point((0.36 + 0.1 * crack**2, top))
    corners = [sketch.point((1, 0)), sketch.point((1, top)), head, foot]
    block = add_tip_block(sketch, np.array([crack, 0.0]), corners, density)

    mouth, load_line, shoulder = sketch.point((front, 0)), sketch.point((0, 0)), sketch.point((front, top))
    full, half = (np.linspace(0, 1, cells + 1) for cells in (density.side_cells, density.face_cells))
    face = [*sketch.between(mouth, load_line, half), *sketch.between(load_line, foot, half)[1:]]
    border = [
        *face,
        *block.sides[2][-2::-1],
        *sketch.between(head, shoulder, full)[1:],
        *sketch.between(shoulder, mouth, full)[1:-1],
    ]
    centre = sketch.point((0, CompactTension.HOLE_OFFSET))
    hole, collar = (
        _closed(sketch.on_circle(sketch.position[centre], radius, border))
        for radius in (CompactTension.HOLE_RADIUS, _COLLAR_RADIUS)
    )
    for start, end in (*pairwise(hole), *pairwise(collar)):
        sketch.curve(start, end, centre=centre)
    sketch.band("collar", hole, collar, density.collar_rings)
    collar_cell = (_COLLAR_RADIUS - CompactTension.HOLE_RADIUS) / density.collar_rings
    sketch.band("body", collar, _closed(border), density.pin_rings, 1.8 * collar_cell)
    sketch.name_edge("load", hole)
    sketch.name_edge("crack_face", face)
    sketch.marks |= {"opening": load_line, "mouth": mouth}
    return block


def _draw_centre_cracked(sketch: Sketch, specimen: CentreCracked, density: Density) -> TipBlock:
    """A tip block tall enough to hold the 45 degree slip band, and a shank up to the loaded end."""
    crack, end = specimen.crack_ratio, specimen.half_height / specimen.span
    waist = min(float(np.hypot(1.25 * (1 - crack), 0.7 * crack)), 0.8 * end)
    corners = [sketch.point(xy) for xy in ((1, 0), (1, waist), (0, waist), (0, 0))]
    block = add_tip_block(sketch, np.array([crack, 0.0]), corners, density)
    base = block.sides[1]
    grip = [sketch.point((sketch.position[tag][0], end)) for tag in base]
    sketch.band("body", base, grip, density.shank_cells, 0.7 / (len(base) - 1))
    sketch.name_edge("load", grip)
    sketch.name_edge("centre", [grip[-1], *block.sides[2]])
    sketch.marks |= {"opening": corners[-1], "mouth": corners[-1]}
    return block


def _closed(chain: list[int]) -> list[int]:
    return [*chain, chain[0]]
