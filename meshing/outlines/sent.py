"""The upper half of a SEN(T)."""

from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Frame
from crackfront.meshing.outlines.strip import add_strip, strip_cells, strip_frame
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock
from crackfront.specimens.sent import EdgeCrackedTension

cells = strip_cells


def frame(specimen: EdgeCrackedTension) -> Frame:
    return strip_frame(specimen.crack_ratio, specimen.half_height / specimen.span, {"load": "top"})


def draw(sketch: Sketch, specimen: EdgeCrackedTension, density: Density) -> TipBlock:
    strip = add_strip(sketch, specimen.crack_ratio, frame(specimen), density)
    sketch.name_edge("load", strip.end)
    return strip.block
