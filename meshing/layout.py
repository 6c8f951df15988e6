"""Where a weld's layers lie, as far as the mesh must know. Needs no Gmsh."""

from dataclasses import dataclass
from typing import Any, NamedTuple, Self

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.laws import Material, band_numbers
from crackfront.meshing.outlines import outline_of
from crackfront.specimens.specimen import Specimen

_SAME_HEIGHT = 1e-4  # of the span
NEAREST = 0.002
"""Of the width: between an interface and the crack plane, the specimen's end or another interface."""
_MORE_CELLS = 1.4  # in a usual grid, beside the plain mesh


class Band(NamedTuple):
    """Heights in mm above the crack plane. Bands of one `kind` have the same laws, and kind 0 the parent's."""

    name: str
    low: float
    high: float
    kind: int


@dataclass(frozen=True)
class Layout:
    bands: tuple[Band, ...] = ()

    @classmethod
    def of(cls, material: Material) -> Self:
        kind = material.metals.index
        return cls(tuple(Band(each.name, each.low, each.high, kind(each.metal)) for each in material.layers))

    def interfaces(self, specimen: Specimen) -> Floats:
        """The distances from the crack plane, in mm, at which the laws change on either side of it."""
        edges, numbers = self._strips(specimen)
        kinds = np.array([0, *(band.kind for band in self.bands)])[numbers]
        return edges[np.diff(kinds).any(axis=0)]

    def halves(self, specimen: Specimen) -> int:
        """1 where the crack plane is a mirror of the bands, and else 2."""
        above, below = np.array([-1, *(band.kind for band in self.bands)])[self._strips(specimen)[1]]
        return 1 if (above == below).all() else 2

    def cost(self, specimen: Specimen) -> float:
        """About how many times the cells of the plain mesh it needs."""
        return self.halves(specimen) * (_MORE_CELLS if self.interfaces(specimen).size else 1.0)

    def _strips(self, specimen: Specimen) -> tuple[Floats, Any]:
        """The edges of all bands and of their mirror images; and the bands between them, above and below."""
        edges = np.abs([height for band in self.bands for height in (band.low, band.high)])
        if not edges.size:
            return edges, np.zeros((2, 1), dtype=int)
        top = half_height(specimen)
        edges = np.sort(edges[edges < top - NEAREST * specimen.width])
        edges = edges[np.diff(edges, prepend=0.0) > _SAME_HEIGHT * specimen.span]
        middles = (np.append(0.0, edges) + np.append(edges, top)) / 2
        return edges, band_numbers(self.bands, np.array([middles, -middles]))


PLAIN = Layout()


def half_height(specimen: Specimen) -> float:
    """From the crack plane to the end of the model, in mm."""
    return outline_of(specimen).frame(specimen).top * specimen.span
