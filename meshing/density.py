"""What can be meshed, and how finely. Needs no Gmsh, so a case can be checked anywhere."""

import math
from dataclasses import dataclass, replace

from crackfront.common.errors import InputError, suggest
from crackfront.specimens.specimen import Specimen

J_DOMAINS = 4
_CREEP_REFINEMENT = 30


@dataclass(frozen=True)
class Density:
    """Cell counts of the section's symmetric part. They do not depend on the crack length,
    so results are smooth in it."""

    wedges: int
    """Round the tip, over 180 degrees."""
    rings: int
    """In the circular web."""
    outer_rings: int
    """From the web to the edge of the tip block."""
    tip_size: float
    """Radius of the wedges as a share of the web's."""
    layers: int
    """Over half the thickness, in 3D."""
    follow_groove: bool = False
    """In 3D, bend the cells to the shoulder of a groove."""

    def __post_init__(self) -> None:
        for name, least in (("wedges", 8), ("rings", J_DOMAINS + 2), ("outer_rings", 2), ("layers", 1)):
            if getattr(self, name) < least:
                raise InputError(f"{name} is {getattr(self, name)}", remedy=f"Give {least} or more")
        if not 1e-5 <= self.tip_size <= 1 / self.rings:
            raise InputError(f"tip_size is {self.tip_size:g}", remedy=f"Give 1e-5 to {1 / self.rings:.2g}")

    @property
    def side_cells(self) -> int:
        """Along a side of a block away from the tip."""
        return max(3, round(self.wedges / 4))

    def for_creep(self) -> "Density":
        """With more rings inside the first: C(t) needs a few of them within the young creep zone."""
        growth = self.tip_size ** (-1 / self.rings)
        added = round(math.log(_CREEP_REFINEMENT, growth))
        return replace(self, rings=self.rings + added, tip_size=self.tip_size / _CREEP_REFINEMENT)


PRESETS = {
    "coarse": Density(wedges=16, rings=8, outer_rings=6, tip_size=0.015, layers=5),
    "normal": Density(wedges=27, rings=13, outer_rings=11, tip_size=0.0033, layers=10),
    "fine": Density(wedges=39, rings=18, outer_rings=24, tip_size=0.0015, layers=12),
}
# Displacements, mean J and their slopes need few cells near the tip, and a groove that is followed. This is the
# cheapest mesh of validation/accuracy/solid_convergence.py that is good to 1.5 % in slope.
FOR_SLOPES = Density(wedges=16, rings=6, outer_rings=6, tip_size=0.03, layers=5, follow_groove=True)
# A power law's J and displacements need the normal preset's rays, but few of its rings.
FOR_TABLES = Density(wedges=27, rings=8, outer_rings=11, tip_size=0.015, layers=1)


def preset(density: Density | str) -> Density:
    if isinstance(density, Density):
        return density
    if density not in PRESETS:
        raise InputError(f"there is no mesh preset '{density}'", remedy=suggest(density, PRESETS))
    return PRESETS[density]


def check_meshable(specimen: Specimen) -> None:
    low, high = specimen.mesh_range
    if not low <= round(specimen.crack_ratio, 9) <= high:
        raise InputError(
            f"a {specimen.label} is meshed for crack ratios {low:g} to {high:g}, not {specimen.crack_ratio:.3g}",
            place="specimen.crack_length",
            remedy=f"Give {low * specimen.span:.4g} to {high * specimen.span:.4g} mm",
        )
