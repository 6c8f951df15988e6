"""A quarter of a CCT."""

from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Frame
from crackfront.meshing.outlines.strip import add_strip, strip_cells, strip_frame
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock
from crackfront.specimens.cct import CentreCracked

cells = strip_cells


def frame(specimen: CentreCracked) -> Frame:
    return strip_frame(
        specimen.crack_ratio, specimen.half_height / specimen.span, {"load": "top", "centre": "left"}
    )


def draw(sketch: Sketch, specimen: CentreCracked, density: Density) -> TipBlock:
    strip = add_strip(sketch, specimen.crack_ratio, frame(specimen), density)
    sketch.name_edge("load", strip.end)
    sketch.name_edge("centre", [strip.end[-1], *strip.block.sides[2]])
    return strip.block
