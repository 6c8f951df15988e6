"""Elastic K and compliance against the handbooks, and convergence with the mesh."""

import math
from collections.abc import Iterator

from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, effective_modulus
from crackfront.validation.check import Check, Comparison, Kind, Known
from crackfront.validation.checks.models import (
    CCT,
    CT,
    ELASTIC,
    MODULUS,
    POISSON,
    POWER_LAW,
    describe,
    solve_one,
)

_PLANE_STRAIN_MODULUS = effective_modulus(MODULUS, POISSON, "plane_strain")


def _benchmarks() -> Iterator[Comparison]:
    row = solve_one(CT, ELASTIC, "plane_strain", 1.0)
    factor = row.K_MPa_sqrt_m * SQRT_MM_PER_SQRT_M * CT.thickness * math.sqrt(CT.width)
    yield Comparison("C(T) a/W 0.5, K B sqrt(W)/P", "Srawley", 9.659, factor, 0.01)
    compliance = _PLANE_STRAIN_MODULUS * CT.thickness * row.opening_mm
    yield Comparison("C(T) a/W 0.5, E' B v/P", "Saxena and Hudak", 36.99, compliance, 0.01)
    row = solve_one(CentreCracked(40, 10, 1, height=40), ELASTIC, "plane_strain", 40.0)
    factor = row.K_MPa_sqrt_m * SQRT_MM_PER_SQRT_M / math.sqrt(math.pi * 10)
    yield Comparison(
        "square CCT a/w 0.5, K/(s sqrt(pi a))", "NAFEMS (Abaqus gets 1.334)", 1.325, factor, 0.01
    )


def _handbook_range() -> Iterator[Comparison]:
    source = "the handbook expressions of Srawley, Saxena and Hudak, Feddersen, and Tada"
    specimens = [CompactTension(25.4, 25.4 * ratio, 12.7) for ratio in (0.2, 0.45, 0.7, 0.85, 0.95)]
    for specimen in (
        *specimens,
        *(CentreCracked(152.4, 76.2 * ratio, 2.54) for ratio in (0.1, 0.4, 0.7, 0.8)),
    ):
        row, name = solve_one(specimen, ELASTIC, "plane_stress", 1e3), describe(specimen, "plane_stress")
        k = specimen.stress_intensity(1e3) / SQRT_MM_PER_SQRT_M
        yield Comparison(f"{name}, K", source, k, row.K_MPa_sqrt_m, 0.01)
        known = (
            Known(-1.1, "The opening of a C(T) at a/W 0.95, where the handbook's fit ends")
            if specimen.crack_ratio > 0.9
            else None
        )
        yield Comparison(
            f"{name}, opening",
            source,
            1e3 * specimen.opening_compliance(MODULUS),
            row.opening_mm,
            0.002 if known else 0.01,
            known=known,
        )
        if isinstance(specimen, CentreCracked):
            uncracked = 1e3 * 2 * specimen.half_height / (specimen.width * specimen.thickness * MODULUS)
            due_to_crack = 1e3 * specimen.crack_compliance(MODULUS)
            yield Comparison(
                f"{name}, stretch due to the crack", source, due_to_crack, row.load_point_mm - uncracked, 0.01
            )


def _convergence() -> Iterator[Comparison]:
    for specimen in (CT, CCT):
        load = 1.2 * specimen.reference_load(142, "plane_strain")
        fine = solve_one(specimen, POWER_LAW, "plane_strain", load, density="fine").J_N_per_mm
        for density, tolerance in (("coarse", 0.01), ("normal", 0.002)):
            j = solve_one(specimen, POWER_LAW, "plane_strain", load, density=density).J_N_per_mm
            yield Comparison(
                f"{specimen.label} at 1.2 P0, J on the {density} mesh", "the fine mesh", fine, j, tolerance
            )


CHECKS = (
    Check("standard values", _benchmarks, Kind.PUBLISHED, needs_fe=True),
    Check("over crack lengths", _handbook_range, Kind.PUBLISHED, needs_fe=True),
    Check("mesh convergence", _convergence, Kind.CONSISTENCY, needs_fe=True),
)
