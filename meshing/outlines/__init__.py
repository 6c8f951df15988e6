"""The block layout of each specimen, for a span of one, in a module named by its `kind`.

`draw` lays blocks round `add_tip_block`. It names the `opening` and `mouth` points, and what the specimen's
loads and restraints act on. `cells` counts those outside the tip block, and needs no Gmsh. `frame` describes
the same outline to the grid of a welded specimen.
"""

import importlib
from typing import Any

from crackfront.meshing.density import Density
from crackfront.specimens.specimen import Specimen


def outline_of(specimen: Specimen) -> Any:
    return importlib.import_module(f"{__name__}.{specimen.kind}")


def cell_count(specimen: Specimen, density: Density, dimension: int) -> int:
    section = density.wedges * (density.rings + density.outer_rings) + outline_of(specimen).cells(density)
    return section * (density.layers if dimension == 3 else 1)
