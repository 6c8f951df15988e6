"""A welded specimen, as the reduction and the prediction of its test take it."""

from dataclasses import dataclass

from crackfront.common.errors import InputError
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import PARENT, Material
from crackfront.meshing.layout import Layout, half_height


@dataclass(frozen=True)
class Weld:
    """`material` has each metal's own tensile curve, and `steady` the Norton laws of their minimum rates."""

    material: Material
    steady: Material

    def is_symmetric(self, setup: Setup) -> bool:
        return Layout.of(self.material).halves(setup.specimen) == 1

    def check(self, setup: Setup) -> None:
        if not all(metal.creep for metal in self.steady.metals):
            raise InputError(
                "a weld's η depends on how fast each metal creeps, and creep_exponent does not say that",
                place="material",
                remedy="Add norton or creep_curves to [material], and to each layer that differs",
            )
        check_gauge(setup, self.material)


def check_gauge(setup: Setup, material: Material) -> None:
    """A plate's own stretch is taken off as that of parent metal, so its gauge must span all the layers."""
    reach = max((abs(edge) for layer in material.layers for edge in (layer.low, layer.high)), default=0.0)
    spanned = (setup.gauge_length or 2 * setup.specimen.width) / 2
    if setup.measured.spans_plate and min(reach, half_height(setup.specimen)) > spanned:
        raise InputError(
            f"the layers of {setup.name} reach beyond its gauge, which is taken to span {2 * spanned:g} mm",
            place="test.displacement",
            remedy='Use a record of the crack\'s opening, with displacement = "mouth". Or check gauge_length',
        )


def crack_place(material: Material) -> str:
    """The name of the metal that the crack lies in, or of the two that it lies between."""
    names = [PARENT, *(layer.name for layer in material.layers)]
    return "/".join(dict.fromkeys(names[region] for region in material.regions_at_crack))
