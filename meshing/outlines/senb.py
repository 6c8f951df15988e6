"""Half of a SEN(B), from the crack to the section over one support."""

from dataclasses import replace

from crackfront.meshing.density import Density
from crackfront.meshing.outlines.frame import Frame
from crackfront.meshing.outlines.strip import add_strip, strip_cells, strip_frame
from crackfront.meshing.sketch import Sketch
from crackfront.meshing.web import TipBlock
from crackfront.specimens.senb import EdgeCrackedBend

# The hinge lies within half a ligament of the crack plane, and its pivot needs short cells along the ligament.
_HINGE_REACH, _MORE_RINGS = (0.6, 0.35), 1.5


def frame(specimen: EdgeCrackedBend) -> Frame:
    edges = {"load": "flat", "support": "top"}
    plain = strip_frame(specimen.crack_ratio, specimen.proportion / 2, edges, _HINGE_REACH)
    return replace(plain, flat=specimen.flat_share / 2)


def draw(sketch: Sketch, specimen: EdgeCrackedBend, density: Density) -> TipBlock:
    on_flat, flat = max(1, density.wedges // 12), specimen.flat_share / 2
    strip = add_strip(
        sketch,
        specimen.crack_ratio,
        frame(specimen),
        replace(density, outer_rings=density.outer_rings + _added_rings(density)),
        (on_flat, flat),
    )
    sketch.name_edge(
        "load", [tag for tag in strip.block.sides[0] if sketch.position[tag][1] < flat * (1 + 1e-9)]
    )
    sketch.name_edge("support", strip.end)
    return strip.block


def cells(density: Density) -> int:
    return strip_cells(density) + density.wedges * _added_rings(density)


def _added_rings(density: Density) -> int:
    return int((_MORE_RINGS - 1) * density.outer_rings)
