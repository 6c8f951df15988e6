"""The same model as a CalculiX deck."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.export import abaqus_mesh, abaqus_set
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.solvers.calculix_material import DeckMaterial, DeckMetal
from crackfront.solvers.discretisation import Discretisation, clamped, restrained
from crackfront.solvers.settings import Settings

_ELEMENTS = {"plane_strain": "CPE8R", "plane_stress": "CPS8R", "3d": "C3D20R"}
# CalculiX makes a plane element one brick thick, which is in plane stress only if it is thin beside the cell.
_SHEET = 1e-4  # of the span
_FIRST_SHARE = 1e-5  # of a step, for its first increment: CalculiX allows none under 1e-6
_STEP_GROWTH = 1e3  # the most from a step's start to its end, which leaves room to cut an increment back
# A hold's first increment, in relaxation times of the tip. The stress update of CalculiX gives up at about 1e5.
_USUAL_START, _LONGEST_START = 10.0, 1e3
_SHORTEST_RELAXATION = 1e-29  # CalculiX does not creep in an increment under 1e-30
# The increments are set here. A usual CETOL would refuse them, for the large strain at the tip alone.
_VISCO = "*VISCO, CETOL=1e3"
_NO_OUTPUT = ["*NODE PRINT, NSET=ALL_NODES, FREQUENCY=0", "U", "*EL PRINT, ELSET=ALL_CELLS, FREQUENCY=0", "S"]


def calculix_deck(
    mesh: SpecimenMesh,
    material: Material,
    settings: Settings,
    loads: Sequence[float],
    hold_times: Sequence[float] = (),
    hold_increments: int = 200,
) -> str:
    """Small-strain steps that print their results at each load, and then at each time of a hold.

    The hold adds no plastic strain. `analyses.creep_hold.yielding_in_hold` tells whether ours does.
    """
    if settings.control != "load":
        raise InputError(
            "a CalculiX deck cannot hold displacement control",
            remedy="Solve the case, and give the loads that it finds as loads",
        )
    metal, model = DeckMaterial(material, settings, bool(hold_times)), Discretisation(mesh)
    thickness = _SHEET * mesh.specimen.span if settings.state == "plane_stress" else 1.0
    forces = model.gather(model.unit_load, model.owned_nodes) * thickness / (model.copies * metal.unit)
    lines = [f"** {text}" for text in metal.findings] + _sections(mesh, metal, settings, thickness)
    lines += ["*BOUNDARY", *(f"{node}, {axis}, {axis}" for node, axis in np.argwhere(restrained(mesh)) + 1)]
    if len(tied := np.argwhere(sides := clamped(mesh))):
        (first, axis), signs = tied[0], sides[*tied.T] * sides[*tied[0]]
        total = forces[*tied.T] @ signs
        forces[*tied.T] = 0.0
        forces[first, axis] = total
        lines += [
            "*EQUATION",
            *(
                f"2\n{n + 1}, {axis + 1}, 1., {first + 1}, {axis + 1}, {-sign:.0f}."
                for n, sign in zip(tied[1:, 0], signs[1:], strict=True)
            ),
        ]
    output = ["*NODE PRINT, NSET=ALL_NODES, FREQUENCY=100000", "U"]
    output += ["*EL PRINT, ELSET=ALL_CELLS, FREQUENCY=100000", "S, PEEQ" if metal.yields else "S"]
    stress = min((each.material.reference_stress or 0.0 for each in metal.metals if each.table), default=None)
    reference_load = mesh.specimen.reference_load(stress, settings.state) if stress else math.inf
    lines += _load_steps(loads, reference_load, forces, output)
    if hold_times:
        relaxation = min(
            _relaxation_time(mesh, metal.metals[region], max(loads)) for region in material.regions_at_crack
        )
        lines += _hold_steps(metal, hold_times, relaxation, hold_increments, output)
    return abaqus_mesh(mesh, _ELEMENTS[settings.state]) + "\n".join(lines) + "\n"


def _sections(mesh: SpecimenMesh, metal: DeckMaterial, settings: Settings, thickness: float) -> list[str]:
    """As in `Loading`, side grooves stiffen a plane model. An elastic pin is a collar of its own material."""
    specimen, is_plane = mesh.specimen, mesh.dimension == 2
    stiffening, regions = (
        specimen.thickness / specimen.net_thickness if is_plane else 1.0,
        metal.material.regions_at(mesh.cell_heights),
    )
    in_pin = np.isin(np.arange(len(regions)), mesh.cell_groups.get("collar", [])) & (
        settings.pin_strength != 1
    )
    lines = []
    for region, own in enumerate(metal.metals):
        elastic = metal.elastic_cards(own, stiffening)
        parts = (
            (own.name, ~in_pin, metal.inelastic_cards(own)),
            (own.name.replace("METAL", "PIN"), in_pin, list[str]()),
        )
        for name, where, inelastic in parts:
            if len(cells := np.flatnonzero(where & (regions == region))):
                lines += [
                    f"*MATERIAL, NAME={name}",
                    *elastic,
                    *inelastic,
                    *abaqus_set("ELSET", f"of_{name}", cells),
                ]
                lines += [
                    f"*SOLID SECTION, ELSET=OF_{name}, MATERIAL={name}",
                    *[f"{thickness:.10g}"] * is_plane,
                ]
    return lines


def _load_steps(
    loads: Sequence[float], reference_load: float, forces: Floats, output: list[str]
) -> Iterator[str]:
    """In increments of about 0.1 P0."""
    for before, load in pairwise(sorted({0.0, *loads})):
        share = min(1 / max(round((load - before) / reference_load / 0.1), 1) + 1e-9, 1)
        yield from (
            "*STEP, NLGEOM=NO, INC=1000",
            "*STATIC",
            f"{share:.10f}, 1., 1e-5, {share:.10f}",
            "*CLOAD",
        )
        yield from (f"{n + 1}, {i + 1}, {load * forces[n, i]:.12e}" for n, i in np.argwhere(forces))
        yield from (*output, "*END STEP")


def _relaxation_time(mesh: SpecimenMesh, metal: DeckMetal, load: float) -> float:
    """On the deck's clock, in which the Gauss points nearest the tip lose 1/n of the stress that K gives them."""
    radius, law = 0.2 * mesh.ring_radii[1], metal.creep
    assert law
    stress = metal.stress_for(mesh.specimen.stress_intensity(load) / math.sqrt(2 * math.pi * radius))
    relaxation = stress / (metal.material.modulus * law.n * law.rate(stress))
    if relaxation < _SHORTEST_RELAXATION:
        raise InputError(
            f"the crack tip starts at about {stress:,.0f} MPa, and creeps too fast there for CalculiX",
            remedy="Raise tip_size in [mesh]",
        )
    return float(relaxation)


def _hold_steps(
    metal: DeckMaterial, hold_times: Sequence[float], relaxation: float, increments: int, output: list[str]
) -> Iterator[str]:
    """Backward Euler, so many increments. Steps that print nothing lead up to a time that is too far for one."""
    change = metal.end_of_yielding
    for since, hours in pairwise(sorted({0.0, *hold_times})):
        clock, ends = since**metal.p, [hours**metal.p]
        while ends[0] > max(_LONGEST_START * relaxation / _FIRST_SHARE, _STEP_GROWTH * clock):
            ends.insert(0, ends[0] / _STEP_GROWTH)
        yield f"** The hold from {since:g} to {hours:g} h"
        for start, end in pairwise([clock, *ends]):
            span, is_wanted = end - start, end == ends[-1]
            longest = span / increments if is_wanted else span
            opening = min(max(_FIRST_SHARE * span, start / 10, _USUAL_START * relaxation), longest)
            yield from ("*STEP, NLGEOM=NO, INC=100000", _VISCO)
            yield f"{opening:.6e}, {span:.10e}, {span * 2e-6:.6e}, {longest:.6e}"
            yield from (*change, *(output if is_wanted else _NO_OUTPUT), "*END STEP")
            change = []
