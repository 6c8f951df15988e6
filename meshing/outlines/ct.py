"""The upper half of a C(T)."""

from itertools import pairwise

import numpy as np

from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Frame, Hole
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock, add_tip_block
from crackfront.specimens.ct import CompactTension

_COLLAR_RADIUS = 0.165


def frame(specimen: CompactTension) -> Frame:
    """The tip block's left side leans to clear the hole."""
    crack, top = specimen.crack_ratio, specimen.HALF_HEIGHT
    block = [
        (1.0, 0.0),
        (1.0, top),
        (0.36 + 0.1 * crack**2, top),
        (0.12 * crack + 0.5 * crack**3 + 0.04, 0.0),
    ]
    hole = Hole(specimen.HOLE_OFFSET, specimen.HOLE_RADIUS, _COLLAR_RADIUS)
    return Frame(top, block, left=-specimen.FRONT_FACE, hole=hole)


def draw(sketch: Sketch, specimen: CompactTension, density: Density) -> TipBlock:
    """A tip block, and rays about the pin hole."""
    crack, top, front = specimen.crack_ratio, specimen.HALF_HEIGHT, -specimen.FRONT_FACE
    side_cells, face_cells, collar_rings, pin_rings = _counts(density)
    places = frame(specimen).tip_block
    foot, head = sketch.point(places[3]), sketch.point(places[2])
    corners = [*map(sketch.point, places[:2]), head, foot]
    block = add_tip_block(sketch, np.array([crack, 0.0]), corners, density)

    mouth, load_line, shoulder = sketch.point((front, 0)), sketch.point((0, 0)), sketch.point((front, top))
    full, half = (np.linspace(0, 1, cells + 1) for cells in (side_cells, face_cells))
    face = [*sketch.between(mouth, load_line, half), *sketch.between(load_line, foot, half)[1:]]
    border = [
        *face,
        *block.sides[2][-2::-1],
        *sketch.between(head, shoulder, full)[1:],
        *sketch.between(shoulder, mouth, full)[1:-1],
    ]
    centre = sketch.point((0, specimen.HOLE_OFFSET))
    hole, collar = (
        _closed(sketch.on_circle(sketch.position[centre], radius, border))
        for radius in (specimen.HOLE_RADIUS, _COLLAR_RADIUS)
    )
    for start, end in (*pairwise(hole), *pairwise(collar)):
        sketch.curve(start, end, centre=centre)
    sketch.band("collar", hole, collar, collar_rings)
    collar_cell = (_COLLAR_RADIUS - specimen.HOLE_RADIUS) / collar_rings
    sketch.band("body", collar, _closed(border), pin_rings, 1.8 * collar_cell)
    sketch.name_edge("load", hole)
    sketch.name_edge("crack_face", face)
    sketch.marks |= {"opening": load_line, "mouth": mouth}
    return block


def cells(density: Density) -> int:
    side_cells, face_cells, collar_rings, pin_rings = _counts(density)
    return (density.wedges // 3 + 2 * (side_cells + face_cells)) * (collar_rings + pin_rings)


def _counts(density: Density) -> tuple[int, int, int, int]:
    """Cells along the top and front of the hole's block, and along its crack face on each side of the load
    line; rings in the collar, and from there to the block's edge."""
    side = density.side_cells
    return side, (side + 1) // 2, max(1, round(density.wedges / 13)), max(2, round(density.wedges / 7))


def _closed(chain: list[int]) -> list[int]:
    return [*chain, chain[0]]
