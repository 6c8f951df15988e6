"""The [[layer]] tables: bands of other metals, parallel to the crack."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Annotated, Any, Self

import pydantic

from crackfront.cases.material import CaseMaterial, MaterialSection
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.materials.constitutive.laws import Layer, Material
from crackfront.meshing.layout import NEAREST, Band, Layout, half_height
from crackfront.specimens.specimen import Specimen

_THINNEST = 0.01  # of the width
_PLACE = {"name", "low", "high"}
_CREEP = {"norton", "primary", "creep_curves", "rupture"}
_STRENGTHS = {"proof_stress", "tensile_strength", "uniform_strain"}
_ELASTIC = {"modulus", "poisson"}


class LayerSection(MaterialSection):
    """A band of another metal, parallel to the crack, such as weld metal or a heat-affected zone. It takes any
    key of `[material]`. What it leaves out is the parent's, and the parent fills the rest of the specimen."""

    name: Annotated[str, pydantic.Field(min_length=1)]
    """The layer's name in the results."""
    low: float = pydantic.Field(alias="from")
    """[mm] The distance of its lower edge from the crack plane. Below that plane it is negative."""
    high: float = pydantic.Field(alias="to")
    """[mm] The distance of its upper edge. A layer may reach past the end of the specimen."""

    def _faults(self) -> list[tuple[object, str, str]]:
        """Those of its material show only once the parent has completed it."""
        problem = f"'{self.name}' runs from {self.low:g} to {self.high:g} mm"
        return [(self.low >= self.high, problem, "Give the lower edge as from, and the upper edge as to")]

    @property
    def own_keys(self) -> dict[str, Any]:
        return {key: getattr(self, key) for key in sorted(self.model_fields_set - _PLACE)}

    def metal(self, parent: MaterialSection, built: CaseMaterial) -> CaseMaterial:
        """`built` is the parent's, whose creep curves are not fitted again."""
        own = self.own_keys
        if own.keys() <= _CREEP:
            found = replace(built, notes=[], findings=[], creep_fit=None, rupture=None)
            creeping = _checked({"modulus": built.material.modulus} | own).build()
            found = replace(found, notes=creeping.notes, findings=creeping.findings)
        else:
            keys = self._inherited(parent) | own
            if "curve" not in keys:
                keys.setdefault("modulus", built.material.modulus)
            if "proof_stress" in own and "tensile_strength" not in keys and built.material.plastic:
                raise InputError(
                    "has proof_stress alone, which gives no plastic law", remedy="Add tensile_strength"
                )
            found = creeping = _checked(keys).build()
        laws = {
            field: getattr((creeping if own.keys() & {key, "creep_curves"} else built).material, field)
            for key, field in (("norton", "creep"), ("primary", "primary"))
        }
        return replace(
            found,
            material=replace(found.material, **laws),
            creep_fit=(creeping if own.keys() & {"norton", "creep_curves"} else built).creep_fit,
            rupture=creeping.rupture or built.rupture,
        )

    def _inherited(self, parent: MaterialSection) -> dict[str, Any]:
        """A plastic law of its own takes the place of the parent's, and of all that tells how to read that."""
        kept, own = parent.model_fields_set - _CREEP, self.model_fields_set
        if own & {"curve", "hardening"}:
            kept &= _ELASTIC | {"fit", "fit_objective"}
        elif "ramberg_osgood" in own:
            kept &= _ELASTIC
        elif own & _STRENGTHS:
            kept &= _ELASTIC | _STRENGTHS
        return {key: getattr(parent, key) for key in kept}


def _checked(keys: dict[str, Any]) -> MaterialSection:
    section = MaterialSection.model_construct(**keys)
    for faulty, problem, remedy in section._faults():
        if faulty:
            raise InputError(problem, remedy=remedy)
    return section


@dataclass(frozen=True)
class Layered:
    """A parent and its layers, with their files read."""

    parent: CaseMaterial
    parts: Sequence[tuple[LayerSection, CaseMaterial]] = ()

    @classmethod
    def of(
        cls,
        section: MaterialSection,
        parent: CaseMaterial,
        layers: Sequence[LayerSection],
        place: str = "layer",
    ) -> Self:
        parts = []
        for number, layer in enumerate(layers, 1):
            try:
                parts.append((layer, layer.metal(section, parent)))
            except InputError as error:
                if error.file is not None:
                    raise
                raise InputError(error.problem, place=f"{place}[{number}]", remedy=error.remedy) from None
        return cls(parent, parts)

    def material(self, laws: Callable[[CaseMaterial], Material] = lambda each: each.material) -> Material:
        layers = (Layer(own.name, own.low, own.high, laws(metal)) for own, metal in self.parts)
        return replace(laws(self.parent), layers=tuple(layers))

    @property
    def metals(self) -> list[CaseMaterial]:
        return [self.parent, *(metal for _, metal in self.parts)]

    @property
    def notes(self) -> list[str]:
        """The layers' own."""
        return [
            f"{own.name}: {text}"
            for own, metal in self.parts
            for text in metal.notes
            if text not in self.parent.notes
        ]

    def findings(
        self, of: Callable[[CaseMaterial], list[Finding]] = lambda each: each.findings
    ) -> list[Finding]:
        """The layers' own."""
        return [
            each.about(own.name)
            for own, metal in self.parts
            for each in of(metal)
            if each not in of(self.parent)
        ]


def layout_of(layers: Sequence[LayerSection]) -> Layout:
    """With no file read: layers that have the same keys are of one metal."""
    keys = [layer.own_keys for layer in layers]
    return Layout(
        tuple(Band(each.name, each.low, each.high, 1 + keys.index(each.own_keys)) for each in layers)
    )


def check_layers(layers: Sequence[LayerSection], specimen: Specimen, place: str = "layer") -> None:
    for number, problem, remedy in _faults(layers, specimen):
        name = layers[number].name
        raise InputError(f"'{name}' {problem}", place=f"{place}[{number + 1}]", remedy=remedy)


def _faults(layers: Sequence[LayerSection], specimen: Specimen) -> Iterator[tuple[int, str, str]]:
    top, thinnest, nearest = half_height(specimen), _THINNEST * specimen.width, NEAREST * specimen.width
    for number, layer in enumerate(layers):
        inside = min(layer.high, top) - max(layer.low, -top)
        if inside <= 0:
            problem = f"lies outside the specimen, which reaches {top:g} mm to either side of the crack"
            yield number, problem, "Give from and to in mm from the crack plane"
        if inside < thinnest * (1 - 1e-9):
            problem = f"is {inside:.3g} mm thick within the specimen, which is too thin to mesh"
            yield number, problem, f"Give {thinnest:.3g} mm or more, which is {_THINNEST:g} of the width"
        for edge in (layer.low, layer.high):
            if 0 < abs(edge) < nearest * (1 - 1e-9):
                problem = f"ends {abs(edge):.3g} mm from the crack plane, which is too near to mesh"
                yield number, problem, f"End it at 0, or {nearest:.3g} mm or more from there"
    for (_, one), (number, other) in combinations(enumerate(layers), 2):
        gap = max(one.low, other.low) - min(one.high, other.high)
        if one.name == other.name and one.own_keys != other.own_keys:
            yield number, "is the name of another layer with other keys", "Give each metal a name of its own"
        if gap < 0:
            yield number, f"overlaps '{one.name}' by {-gap:.3g} mm", "Let one end where the other begins"
        if 0 < gap < nearest * (1 - 1e-9):
            problem = (
                f"leaves only {gap:.3g} mm of parent metal beside '{one.name}', which is too thin to mesh"
            )
            yield number, problem, "Let one end where the other begins"
