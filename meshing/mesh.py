"""A finished specimen mesh, as plain arrays."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.materials.constitutive.laws import band_numbers
from crackfront.meshing.front import Shape, offsets_at
from crackfront.meshing.groove import half_thickness
from crackfront.meshing.layout import PLAIN, Layout
from crackfront.specimens.specimen import Specimen


@dataclass(frozen=True, eq=False)
class SpecimenMesh:
    """Quad8 or hex20 cells in Gmsh's node order, in mm.

    The model is the part y >= 0 of the specimen, in 3D also z >= 0, and with two tips one side of the centre
    line. The crack lies on y = 0 and runs along x; x = 0 is the load line of a C(T), the centre of a CCT, and the
    cracked edge of the others. A weld that is not symmetric about the crack has both `halves`.
    """

    specimen: Specimen
    points: Floats
    cells: Indices
    reference_nodes: Floats
    """Where each node of a cell stands in the unit square or cube."""
    cell_groups: dict[str, Indices]
    """Cell numbers: web, body, and the collar round a pin hole."""
    facet_groups: dict[str, Indices]
    """Nodes of each facet: ligament, crack_face, load, and any centre or support; in 3D mid_plane and side."""
    marked_nodes: dict[str, int]
    """On the mid-plane: opening, mouth, and anchor (the far end of the ligament). With both halves, also
    near_tip on the crack face, and for each such node its image, as mouth_below."""
    ring: Floats
    """For each node, how many rings of the web lie between it and the tip."""
    layer: Floats
    """For each node, how many layers lie between it and the mid-plane; zero in 2D."""
    ring_radii: Floats
    front_positions: Floats
    """z of the layer boundaries on the crack front; in 2D, the two ends of the half front."""
    unit_forces: Floats | None = None
    """The force on each node under a load of 1 N, for a model that is not loaded as a specimen is."""
    front: Shape = ()
    layout: Layout = PLAIN
    halves: int = 1

    @property
    def cell_heights(self) -> Floats:
        """Of each cell's middle above the crack plane."""
        return self.points[self.cells, 1].mean(axis=1)

    @property
    def cell_bands(self) -> Indices:
        """The number of each cell's band in `layout`, from 1. The parent metal has 0."""
        return band_numbers(self.layout.bands, self.cell_heights)

    @property
    def dimension(self) -> int:
        return self.points.shape[1]

    @property
    def front_lengths(self) -> Floats:
        """The crack length at each of `front_positions`."""
        offsets = offsets_at(self.front, self.front_positions / self.front_positions[-1])
        return self.specimen.crack_length + self.specimen.span * offsets

    def from_front(self, points: Floats) -> Floats:
        """x and y of points, from the crack front in their own layer."""
        offsets = points[:, :2] - (self.specimen.crack_length, 0.0)
        if self.front:
            heights = points[:, 2] / half_thickness(self.specimen, points[:, 1])
            offsets[:, 0] -= self.specimen.span * offsets_at(self.front, heights)
        return offsets

    def facet_nodes(self, group: str) -> Indices:
        return np.unique(self.facet_groups[group])

    def __repr__(self) -> str:
        kind = "8-node quadrilaterals" if self.dimension == 2 else "20-node bricks"
        text = f"{self.specimen.label} mesh: {len(self.cells):,} {kind}, {len(self.points):,} nodes"
        bands = [f"{band.name} from {band.low:g} to {band.high:g} mm" for band in self.layout.bands]
        return ", ".join([text, *["both halves"] * (self.halves == 2), *bands])
