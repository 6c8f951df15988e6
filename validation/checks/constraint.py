"""The T-stress, the small-scale yielding field and Q."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.meshing.density import Density
from crackfront.solvers.settings import Plasticity, Settings
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen, State
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.models import (
    CCT,
    CT,
    ELASTIC,
    PLANE_STATES,
    POWER_LAW,
    describe,
    stand_in_steel,
)

_HRR = {
    3: (5.507, 1.941),
    5: (5.024, 2.217),
    10: (4.540, 2.497),
}  # I_n, and the opening stress straight ahead
_SMALL_TIP = Density(wedges=16, rings=22, outer_rings=8, tip_size=1e-4, layers=1)


def _solve(
    specimen: Specimen, material: Material, settings: Settings, loads: Sequence[float] = (1e3,)
) -> pd.DataFrame:
    from crackfront.analyses.response import run_analysis

    return run_analysis(specimen, material, settings, loads, constraint=True).table


def _biaxiality(specimen: Specimen, state: State, **settings: Any) -> float:
    row = _solve(specimen, ELASTIC, Settings(state, "elastic", **settings)).iloc[0]
    return (
        row.T_stress_MPa
        * math.sqrt(math.pi * specimen.crack_length)
        / (row.K_MPa_sqrt_m * SQRT_MM_PER_SQRT_M)
    )


def _opening_stress(material: Material, theory: Plasticity = "deformation", **layer: Any) -> float:
    """At 2 J/sigma_0 in plane strain, over sigma_0."""
    from crackfront.analyses.boundary_layer import BoundaryLayer, small_scale_stress

    stress = small_scale_stress(BoundaryLayer(material, "plane_strain", theory, **layer))
    return stress / (material.reference_stress or math.nan)


def _known_t() -> Iterator[Comparison]:
    from crackfront.analyses.boundary_layer import BoundaryLayer
    from crackfront.postprocess.domain_integral import DomainIntegral
    from crackfront.postprocess.t_stress import unit_t_stress

    for state in PLANE_STATES:
        plate = CentreCracked(100, 1, 5)
        t_stress = _solve(plate, ELASTIC, Settings(state, "elastic"), [100 * 5 * 80])["T_stress_MPa"][0]
        yield Comparison(f"{describe(plate, state)}, T under 80 MPa", "T = -s", -80, t_stress, 0.01)
        for applied in (-100.0, 50.0):
            layer = BoundaryLayer(POWER_LAW, state, "elastic", t_stress=applied)
            with replace(layer, resolution=replace(layer.resolution, outer_growth=1.6)).loaded() as loading:
                found = loading.load * unit_t_stress(loading, DomainIntegral(loading.model))[0]
            case = f"boundary layer, {state.replace('_', ' ')}, T"
            yield Comparison(case, "the T on its rim", applied, found, 0.01)


def _biaxialities() -> Iterator[Comparison]:
    """The references have two digits, to the nearest 0.05."""
    for specimen, recalled in ((CT, 0.55), (CCT, -1.05)):
        case = f"{describe(specimen, 'plane_strain')}, T sqrt(pi a)/K"
        found = _biaxiality(specimen, "plane_strain")
        yield Comparison(case, "handbook values, as recalled", recalled, found, 0.025, absolute=True)


def _t_in_3d() -> Iterator[Comparison]:
    """On the free crack face s_xx = E' (e_xx + nu e_zz), which tends to T at the tip. It needs no integral."""
    from crackfront.meshing.build import build_mesh
    from crackfront.postprocess.domain_integral import DomainIntegral
    from crackfront.postprocess.t_stress import unit_t_stress
    from crackfront.solvers.loading import Loading

    mesh = build_mesh(CT, 3, Density(wedges=12, rings=12, outer_rings=3, tip_size=0.002, layers=8))
    with Loading(mesh, ELASTIC, Settings("3d", "elastic", tolerance=1e-6)) as loading:
        found = unit_t_stress(loading, DomainIntegral(loading.model))[0]
        moved = loading.model.gather(loading.elastic_displacement, loading.model.owned_nodes)
    face = mesh.facet_nodes("crack_face")
    face = face[np.argsort(mesh.ring[face])]
    # From 0.7 to 3.5 mm. Much nearer the tip than a layer is thick, the mesh does not resolve e_zz point by point.
    face = face[np.isin(mesh.ring[face], range(7, 11))]
    middle, above = (face[mesh.layer[face] == layer] for layer in (0, 0.5))
    behind, stretch = CT.crack_length - mesh.points[middle, 0], moved[above, 2] / mesh.points[above, 2]
    strain = -np.diff(moved[middle, 0]) / np.diff(behind) + ELASTIC.poisson * (stretch[1:] + stretch[:-1]) / 2
    at_tip = (
        np.polyfit((behind[1:] + behind[:-1]) / 2, strain, 1)[1] * ELASTIC.modulus / (1 - ELASTIC.poisson**2)
    )
    source = "the stress along the crack face"
    yield Comparison(
        "C(T) a/W 0.5, 3D, T at mid-thickness under 1 kN", source, 1e3 * at_tip, 1e3 * found, 0.02
    )


def _uniform_stress() -> Iterator[Comparison]:
    """s_xx and s_zz alone leave the crack faces free, so T = s_xx however much the front is stretched."""
    from crackfront.meshing.build import build_mesh
    from crackfront.postprocess.domain_integral import DomainIntegral
    from crackfront.postprocess.t_stress import unit_t_stress
    from crackfront.solvers.loading import Loading

    mesh = build_mesh(replace(CT, side_groove=0.2), 3, Density(12, 8, 2, 0.02, 2))
    stress = np.array([-60.0, 0.0, 90.0])
    strain = ((1 + ELASTIC.poisson) * stress - ELASTIC.poisson * stress.sum()) / ELASTIC.modulus
    with Loading(mesh, ELASTIC, Settings("3d", "elastic")) as loading:
        loading.elastic_displacement = (mesh.points[loading.model.owned_nodes] * strain).ravel()
        loading.elastic_points.try_strain(loading.model.strain(loading.elastic_displacement))
        found = unit_t_stress(loading, DomainIntegral(loading.model))
    for height, t_stress in zip(mesh.front_positions[:-1], found, strict=False):
        yield Comparison(f"grooved C(T), 3D, T at z = {height:.2g} mm", "T = s_xx", stress[0], t_stress, 0.01)


def _near_tip() -> Iterator[Comparison]:
    """The HRR field is the limit at the tip of a solid with no elastic change of volume, which it neglects."""
    for n, (i_n, angular) in _HRR.items():
        # A stiff solid has 2 J/sigma_0 deep within its plastic zone.
        material = Material(1e8, 0.49, RambergOsgood(400, 1, n))
        hrr = (material.modulus / 400 / (2 * i_n)) ** (1 / (n + 1)) * angular
        case = f"n = {n}, opening stress/sigma_0"
        yield Comparison(case, "Hutchinson, Rice and Rosengren", hrr, _opening_stress(material), 0.02)
    perfect = Material(1e7, 0.49, Hardening(np.array([400.0]), np.zeros(1)))
    prandtl = (2 + math.pi) / math.sqrt(3)
    yield Comparison(
        "no hardening, opening stress/sigma_0", "Prandtl", prandtl, _opening_stress(perfect), 0.02
    )


def _q_against_t() -> Iterator[Comparison]:
    """O'Dowd and Shih's fit for n = 10. Their material is linear up to sigma_0 and a power law beyond, with
    E = 500 sigma_0. They used finite strain, and the fit's own error is not known, hence the tolerance."""
    stress = 400 * np.geomspace(1, 2, 60)
    material = Material(2e5, 0.3, Hardening(stress, (400 * (stress / 400) ** 10 - stress) / 2e5), sigma_0=400)
    reference = _opening_stress(material, "incremental")
    for share in (-0.75, -0.5, -0.25, 0.5):
        q = _opening_stress(material, "incremental", t_stress=400 * share) - reference
        fit, source = 0.76 * share - 0.52 * share**2, "O'Dowd and Shih, as recalled"
        yield Comparison(f"n = 10, Q at T = {share:g} sigma_0", source, fit, q, 0.1, absolute=True)


def _q_at_low_load() -> Iterator[Comparison]:
    """In small-scale yielding a specimen is a boundary layer model with its own T."""
    density = replace(_SMALL_TIP, rings=26, tip_size=2e-5)
    for specimen in (CT, CCT):
        load = 0.2 * specimen.reference_load(142, "plane_strain")
        row = _solve(
            specimen, POWER_LAW, Settings("plane_strain", "deformation", density=density), [load]
        ).iloc[0]
        q = _opening_stress(POWER_LAW, t_stress=row.T_stress_MPa) - _opening_stress(POWER_LAW)
        source = "a boundary layer model with its T"
        yield Comparison(f"{specimen.label} at 0.2 P0, Q", source, q, row.Q, 0.02, absolute=True)


def _q_on_the_presets() -> Iterator[Comparison]:
    """The worst of the loads at which a preset gives a Q."""
    theories: tuple[tuple[Material, Plasticity], ...] = (
        (POWER_LAW, "deformation"),
        (stand_in_steel(), "incremental"),
    )
    for specimen, (material, theory) in zip((CCT, CT), theories, strict=True):
        loads = (np.arange(0.5, 1.35, 0.1) * specimen.reference_load(142, "plane_strain")).tolist()
        finest, *presets = (
            _solve(specimen, material, Settings("plane_strain", theory, density=density), loads)["Q"]
            for density in (replace(_SMALL_TIP, wedges=24, outer_rings=12), "coarse", "normal", "fine")
        )
        for name, q in zip(("coarse", "normal", "fine"), presets, strict=True):
            worst = (q - finest).abs().idxmax()
            case = f"{specimen.label}, {theory}, Q on the {name} mesh"
            yield Comparison(
                case, "a tip 15 times finer than fine", finest[worst], q[worst], 0.03, absolute=True
            )


CHECKS = (
    Check("known T-stress", _known_t, Kind.CLOSED_FORM, needs_fe=True),
    Check("T of a stretched front", _uniform_stress, Kind.CLOSED_FORM, needs_fe=True),
    Check("biaxiality", _biaxialities, Kind.PUBLISHED, needs_fe=True),
    Check("T-stress in 3D", _t_in_3d, Kind.CONSISTENCY, needs_fe=True),
    Check("small-scale yielding", _near_tip, Kind.CLOSED_FORM, needs_fe=True),
    Check("Q against T", _q_against_t, Kind.PUBLISHED, needs_fe=True),
    Check("Q at low load", _q_at_low_load, Kind.CONSISTENCY, needs_fe=True),
    Check("Q on the mesh presets", _q_on_the_presets, Kind.CONSISTENCY, needs_fe=True),
)
