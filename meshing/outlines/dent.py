"""A quarter of a DEN(T), from a cracked edge to the centre line."""

from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Frame
from crackfront.meshing.outlines.strip import add_strip, strip_cells, strip_frame
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock
from crackfront.specimens.dent import DoubleEdgeCracked

cells = strip_cells


def frame(specimen: DoubleEdgeCracked) -> Frame:
    return strip_frame(
        specimen.crack_ratio, specimen.half_height / specimen.span, {"load": "top", "centre": "right"}
    )


def draw(sketch: Sketch, specimen: DoubleEdgeCracked, density: Density) -> TipBlock:
    strip = add_strip(sketch, specimen.crack_ratio, frame(specimen), density)
    sketch.name_edge("load", strip.end)
    sketch.name_edge("centre", [*strip.block.sides[0], strip.end[0]])
    return strip.block
