"""Residual stress ahead of a crack in a finite CCT, and K_res, by finite elements."""

import math
from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.build import build_mesh
from crackfront.postprocess.domain_integral import DomainIntegral
from crackfront.solvers.initial_stress import CrackLine, InitialStress, release
from crackfront.solvers.loading import Loading
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen

# Under given tractions neither the stress nor K of an elastic plate depends on these constants.
_ELASTIC = Material(modulus=200_000.0)


@dataclass(frozen=True, eq=False)
class Redistribution:
    """K_res in MPa sqrt(m), and the stress along the weld in MPa at positions on the ligament in mm.

    `mean_stress` is the ligament's net force per area, which is zero for an initial stress in equilibrium.
    """

    k_res: float
    position: Floats
    stress: Floats
    mean_stress: float


@one_model_at_a_time
def redistribute(specimen: Specimen, initial_stress: InitialStress) -> Redistribution:
    """Elastic plane stress, with no load. The faces do not touch, as those of a saw cut do not."""
    mesh = build_mesh(replace(specimen, side_groove=0.0), density="normal")
    with Loading(mesh, _ELASTIC, Settings(state="plane_stress", plasticity="elastic")) as plate:
        displacement = release(plate, initial_stress)
        k_res = _signed_k(plate, displacement, initial_stress)
        ligament = CrackLine.of(mesh, "ligament", samples=4)
        stress = initial_stress(ligament.position) + _traction(plate, displacement, ligament)
    mean = float(np.average(stress, weights=ligament.length))
    return Redistribution(k_res / SQRT_MM_PER_SQRT_M, ligament.position.ravel(), stress.ravel(), mean)


def _signed_k(plate: Loading, released: Floats, initial_stress: InitialStress) -> float:
    """J gives only K^2. With the field of an end load added and taken away, it gives 4 K_res K_load/E.

    The initial stress adds a term to the domain integral: -2 int s0 q du_y/dx dx along the crack face.
    """
    model, mesh = plate.model, plate.model.mesh
    integral, face = DomainIntegral(model), CrackLine.of(mesh, "crack_face")
    advance = face.sample(np.clip(len(mesh.ring_radii) - 1 - mesh.ring, 0, 1))
    pressure = (initial_stress(face.position) * advance).ravel()

    def domain_part(displacement: Floats) -> float:
        strain = model.strain(displacement)
        stress = plate.elastic_points.try_strain(strain)
        return integral.evaluate(displacement, stress, np.einsum("pi,pi->p", stress, strain) / 2).mean

    def face_part(displacement: Floats) -> float:
        lift = np.zeros(len(mesh.points))
        lift[model.owned_nodes] = displacement[1::2]
        # The last step, down to zero, is the opening of the blunted tip.
        steps = np.diff(face.sample(lift).ravel(), append=0.0)
        return -float(steps @ (pressure + np.append(pressure[1:], pressure[-1])))

    # Of like size, so that the difference loses no digits.
    loaded = plate.elastic_displacement * mesh.specimen.width * mesh.specimen.thickness
    loaded = loaded * (float(np.abs(initial_stress(face.position)).max()) or 1.0)
    mixed = domain_part(released + loaded) - domain_part(released - loaded) + 2 * face_part(loaded)
    return mixed / 4 * math.sqrt(_ELASTIC.modulus / domain_part(loaded))


def _traction(plate: Loading, displacement: Floats, ligament: CrackLine) -> Floats:
    """The change of stress on the ligament: the piecewise quadratic that gives the nodal reactions."""
    model = plate.model
    stress = plate.elastic_points.try_strain(model.strain(displacement))
    nodes, local = np.unique(ligament.nodes, return_inverse=True)
    reactions = np.zeros(nodes.size)
    for index, node in enumerate(nodes):
        lift = np.outer(model.owned_nodes == node, [0.0, 1.0]).ravel()
        reactions[index] = model.integrate(np.einsum("pi,pi->p", stress, model.strain(lift))) / model.copies
    mass = np.zeros((nodes.size, nodes.size))
    blocks = np.einsum("is,js,es->eij", ligament.shapes, ligament.shapes, ligament.length)
    np.add.at(mass, (local[:, :, None], local[:, None, :]), blocks)
    return np.linalg.solve(mass, -reactions)[local] @ ligament.shapes
