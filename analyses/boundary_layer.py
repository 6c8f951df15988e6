"""The boundary layer model: a disc round the tip, with the tractions of the K and T fields on its rim,

    s_ij = K f_ij(theta)/sqrt(2 pi r) + T d_ix d_jx.

While the plastic zone is small beside the disc, J = K^2/E' and the field depends on r sigma_0/J alone. So one solve,
at J = sigma_0/2 in N/mm, gives the stress at r = 2 J/sigma_0 for every J, and has it 1 mm from the tip.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import cast

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.meshing.build import build_mesh
from crackfront.meshing.density import PRESETS
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.meshing.outlines.boundary_layer import Disc, with_rings_at
from crackfront.postprocess.opening_stress import OpeningStress
from crackfront.solvers.loading import Loading
from crackfront.solvers.settings import Plasticity, Settings
from crackfront.solvers.stepping import Stepper
from crackfront.specimens.specimen import Specimen, State, effective_modulus

_LINEAR_SHARE = 0.005  # the most plastic strain at the rim, as a share of the elastic strain
_LARGEST_DISC = 1e9  # mm; the tip stands at this x, so rounding would spoil the wedges of a larger one


@dataclass(frozen=True)
class Resolution:
    """The defaults give the opening stress to 0.015 sigma_0."""

    wedges: int = 10
    wedge_radius: float = 0.09
    """In units of 2 J/sigma_0."""
    inner_growth: float = 2.0
    """Of the radius from ring to ring, out to (K/flow stress)^2/(2 pi), which is about the plastic zone."""
    outer_growth: float = 6.0
    rim_stress: float = 0.04
    """As a share of the flow stress."""
    step_load: float = 1.25
    """As a share of the last load. The steps of flow theory are 0.3 of this, and then 0.1 of it."""
    tolerance: float = 1.0
    """Newton's last correction has at most the energy of this many sigma_0 over a square of side 2 J/sigma_0."""


@dataclass(frozen=True)
class BoundaryLayer:
    """`stiffening` multiplies the elastic moduli, as in a plane model of a grooved specimen. `t_stress` is in MPa,
    and rises in step with K."""

    material: Material
    state: State
    plasticity: Plasticity
    stiffening: float = 1.0
    t_stress: float = 0.0
    resolution: Resolution = Resolution()

    @property
    def k(self) -> float:
        """In MPa sqrt(mm)."""
        material = self.material
        modulus = effective_modulus(material.modulus * self.stiffening, material.poisson, self.state)
        return math.sqrt(modulus * self._sigma_0 / 2)

    @contextmanager
    def loaded(self) -> Iterator[Loading]:
        """The model at its full K and T."""
        fineness, radii = self.resolution, self._ring_radii()
        radius = float(radii[-1])
        # About the force across the ligament, by which Newton judges the balance.
        load = self.k * math.sqrt(radius)
        disc = cast("Specimen", Disc(radius, self.stiffening, fineness.step_load * load))
        density = replace(PRESETS["coarse"], wedges=fineness.wedges, rings=len(radii) - 1, tip_size=1e-5)
        mesh = with_rings_at(build_mesh(disc, 2, density), radii)
        mesh = replace(mesh, unit_forces=_rim_forces(mesh, self.k, self.t_stress) / load)
        # The whole disc holds an energy of about load^2/E', nearly all of it far from the tip.
        settings = Settings(self.state, self.plasticity, tolerance=fineness.tolerance * self._sigma_0 / load)
        with Loading(mesh, self.material, settings, threads=1) as loading:
            for _ in Stepper(loading).advance(load):
                pass
            yield loading

    @property
    def _sigma_0(self) -> float:
        return cast("float", self.material.reference_stress)

    def _ring_radii(self) -> Floats:
        fineness, flow = self.resolution, self._stress_at(1.0)
        rim_stress = min(fineness.rim_stress * flow, self._stress_at(_LINEAR_SHARE))
        zone, rim = ((self.k / stress) ** 2 / (2 * math.pi) for stress in (flow, rim_stress))
        if rim > _LARGEST_DISC:
            raise AnalysisError("the material has next to no linear range")
        radii = [0.0, fineness.wedge_radius]
        while radii[-1] < max(rim, 100.0):
            radii.append(
                radii[-1] * (fineness.inner_growth if radii[-1] < max(zone, 2.0) else fineness.outer_growth)
            )
        return np.array(radii)

    def _stress_at(self, share: float) -> float:
        """Where the plastic strain first reaches this share of the elastic strain."""
        law, modulus = self.material.plastic, self.material.modulus * self.stiffening
        if law is None:
            return self._sigma_0
        if isinstance(law, RambergOsgood):
            decades = math.log10(share / (law.alpha * self.stiffening)) / max(law.n - 1, 1e-9)
            return law.sigma_0 * 10 ** min(max(decades, -9.0), 1.0)
        shares = np.maximum.accumulate(law.plastic_strain * modulus / law.stress)
        return float(np.interp(share, shares, law.stress))


@one_model_at_a_time
def small_scale_stress(layer: BoundaryLayer, threads: int | None = None) -> float:
    """The opening stress at 2 J/sigma_0, in MPa."""
    with layer.loaded() as loading:
        return float(OpeningStress(loading).at(np.ones(2))[0])


def _rim_forces(mesh: SpecimenMesh, k: float, t_stress: float) -> Floats:
    """The nodal forces of both halves of the disc, by four Gauss points on each edge."""
    edges = mesh.facet_groups["load"]  # the two ends, then the middle; anticlockwise
    place, weights = np.polynomial.legendre.leggauss(4)
    shapes = np.array([place * (place - 1) / 2, place * (place + 1) / 2, 1 - place**2])
    slopes = np.array([place - 0.5, place + 0.5, -2 * place])
    nodes = mesh.points[edges] - (mesh.specimen.crack_length, 0.0)
    (x, y), (dx, dy) = (np.einsum("eni,ng->ieg", nodes, basis) for basis in (shapes, slopes))
    half = np.arctan2(y, x) / 2
    scale = k * np.cos(half) / np.sqrt(2 * math.pi * np.hypot(x, y))
    split, xy = scale * np.sin(half) * np.sin(3 * half), scale * np.sin(half) * np.cos(3 * half)
    xx, yy = scale - split + t_stress, scale + split
    forces = np.zeros_like(mesh.points)
    np.add.at(
        forces, edges, np.einsum("ieg,ng,g->eni", [xx * dy - xy * dx, xy * dy - yy * dx], shapes, weights)
    )
    return 2 * forces
