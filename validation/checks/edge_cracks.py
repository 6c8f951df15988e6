"""The finite element models of SEN(B), SEN(T) and DEN(T): K, CalculiX, energy and limit loads."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackfront.materials.constitutive.laws import Hardening, Material
from crackfront.meshing.density import FOR_TABLES, PRESETS
from crackfront.specimens.dent import DoubleEdgeCracked
from crackfront.specimens.senb import EdgeCrackedBend
from crackfront.specimens.sent import EdgeCrackedTension
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen, State
from crackfront.validation.check import Check, Comparison, Kind, Known
from crackfront.validation.checks.models import (
    CLAMPED,
    DENT,
    EDGE_CRACKED,
    ELASTIC,
    MODULUS,
    PINNED,
    POISSON,
    POWER_LAW,
    SENB,
    data_table,
    describe,
    respond,
    solve_one,
    stand_in_steel,
)
from crackfront.validation.checks.plasticity import against_calculix, energy_release

_SHEAR = 2 / math.sqrt(3)  # twice the shear yield stress over the tensile
_SRAWLEY = "Srawley's form runs high for a short crack: it tends to 1.99, and the exact solution to 1.90"
_TADA = "Tada's DEN(T) polynomial is high at middle depths. His tangent form and CalculiX agree with ours"
_KNOWN_K = {
    ("Srawley", 0.2): Known(-1.25, _SRAWLEY),
    **{
        ("Tada's polynomial", x): Known(size, _TADA) for x, size in ((0.2, -1.05), (0.35, -1.5), (0.5, -1.25))
    },
}


def _handbook_factors(x: float) -> Iterator[tuple[Specimen, str, float]]:
    """K B sqrt(W)/P, with W the width that one tip crosses."""
    y, root = math.pi * x / 2, math.sqrt(math.pi * x)
    tangent = math.sqrt(math.tan(y) / y)
    bracket = 1.99 - x * (1 - x) * (2.15 - 3.93 * x + 2.7 * x**2)
    yield SENB, "Srawley", 4 * 3 * math.sqrt(x) * bracket / (2 * (1 + 2 * x) * (1 - x) ** 1.5)
    yield PINNED, "Tada", root * tangent * (0.752 + 2.02 * x + 0.37 * (1 - math.sin(y)) ** 3) / math.cos(y)
    polynomial = 1.122 - 0.561 * x - 0.205 * x**2 + 0.471 * x**3 - 0.190 * x**4
    yield DENT, "Tada's polynomial", root / 2 * polynomial / math.sqrt(1 - x)
    yield DENT, "Tada's tangent form, as recalled", root / 2 * tangent * (1 + 0.122 * math.cos(y) ** 4)


def _handbook_k() -> Iterator[Comparison]:
    for ratio in (0.2, 0.35, 0.5, 0.7):
        for base, source, factor in _handbook_factors(ratio):
            specimen, known = base.with_crack(ratio * base.span), _KNOWN_K.get((source, ratio))
            k = solve_one(specimen, ELASTIC, "plane_stress", 1.0, density="coarse").K_MPa_sqrt_m
            ours = k * SQRT_MM_PER_SQRT_M * specimen.thickness * math.sqrt(specimen.span)
            name = f"{describe(specimen, 'plane_stress')}, K"
            yield Comparison(name, source, factor, ours, 0.002 if known else 0.01, known=known)


def _grid_models() -> Iterator[Comparison]:
    """Our solves and our formulas, each against CalculiX."""
    source, modulus = "CalculiX 2.20, with a mesh and loads of its own", 1 / (1 - POISSON**2)
    for row in data_table("calculix/grid.csv").itertuples():
        ratio, length = row.a_over_W, row.length_over_W
        specimen = {
            "senb": EdgeCrackedBend(1, ratio, 1, support_span=length),
            "pinned": EdgeCrackedTension(1, ratio, 1, height=length),
            "clamped": EdgeCrackedTension(1, ratio, 1, height=length, ends="clamped"),
            "dent": DoubleEdgeCracked(2, ratio, 1, height=length),
        }[row.shape]
        solved = solve_one(specimen, Material(1.0, POISSON), "plane_strain", 1.0, density="coarse")
        stretch = specimen.uncracked_stretch(lambda stress: stress / modulus, "plane_stress", 1.0)
        # The bend bar's formulas are the standards', which are good to little over 1 %.
        loose = 0.015 if row.shape == "senb" else 0.005
        for label, theirs, ours, formula in (
            ("K", row.K, solved.K_MPa_sqrt_m * SQRT_MM_PER_SQRT_M, specimen.stress_intensity(1.0)),
            ("mouth", row.mouth, solved.mouth_opening_mm, specimen.opening_compliance(modulus)),
            (
                "load point",
                row.load_point,
                solved.load_point_mm,
                specimen.crack_compliance(modulus) + stretch,
            ),
        ):
            name = f"{describe(specimen, 'plane_strain')}, {label}"
            yield Comparison(name, source, theirs, ours, 0.005)
            yield Comparison(f"{name} by formula", source, theirs, formula, loose)


def _exported_decks() -> Iterator[Comparison]:
    for model, rows in data_table("calculix/edge_cracks.csv").groupby("model", sort=False):
        specimen, state = EDGE_CRACKED[str(model)]
        material, density = (ELASTIC, "coarse") if state == "3d" else (stand_in_steel(), "normal")
        ours = respond(specimen, material, state, list(rows["load_N"]), density=density).table
        yield from against_calculix(describe(specimen, state), rows, ours, 0.01)


def _energy() -> Iterator[Comparison]:
    yield from energy_release(SENB, "plane_strain", "coarse")
    yield from energy_release(PINNED, "plane_stress", "coarse")
    yield from energy_release(CLAMPED, "plane_strain", "coarse")
    yield from energy_release(DENT, "plane_strain", "coarse")


def _slip_line_loads() -> Iterator[tuple[Specimen, State, str, float]]:
    """Over the yield stress, the net section's area, and in bending b/S too."""
    yield SENB.with_crack(7.2), "plane_strain", "Ewing, for a flat of b/8", 1.287 * _SHEAR * 0.64 / 4
    # The hinge bulges against the flat, which raises the load by about b/S: so a long bar, and a deep crack.
    long_bar = replace(SENB, support_span=400, crack_length=16)
    yield long_bar, "plane_strain", "Green and Hunter, pure bending", 1.2606 * _SHEAR * 0.2 / 20
    yield SENB.with_crack(4), "plane_stress", "Ford and Lianis, pure bending", 1.072 * 0.8 / 4
    offset = 0.794 - 0.4
    bent = 1.702 * _SHEAR * (math.sqrt(offset**2 + 0.5876 * 0.4**2) - offset) / 0.4
    yield PINNED.with_crack(12), "plane_strain", "Rice; Shiratori and Dodd", bent
    offset = _SHEAR * 0.5 - (_SHEAR - 1) / 2
    yield PINNED, "plane_stress", "Ewing and Richards", (math.sqrt(offset**2 + _SHEAR / 4) - offset) / 0.5
    yield CLAMPED, "plane_strain", "a 45 degree band", _SHEAR
    yield DENT, "plane_strain", "McClintock; Ewing", _SHEAR * (1 + math.log(1.5))
    yield DENT.with_crack(18), "plane_strain", "Prandtl", _SHEAR * (1 + math.pi / 2)
    yield DENT, "plane_stress", "Hill", _SHEAR


def _limit_loads() -> Iterator[Comparison]:
    material = Material(MODULUS, plastic=Hardening(np.array([200.0]), np.array([0.0])))
    for specimen, state, source, factor in _slip_line_loads():
        expected = factor * 200 * specimen.tips * specimen.ligament * specimen.thickness
        # Eight times the elastic movement at that load, the shank's included, is well on the plateau.
        elastic = specimen.crack_compliance(MODULUS) + specimen.uncracked_stretch(
            lambda s: s / MODULUS, state, 1.0
        )
        row = solve_one(
            specimen,
            material,
            state,
            8 * expected * elastic,
            control="load_point",
            plasticity="deformation",
            density=FOR_TABLES,
        )
        yield Comparison(
            f"{describe(specimen, state)}, limit load", f"{source}, as recalled", expected, row.load_N, 0.03
        )


def _restrained_layer() -> Iterator[Comparison]:
    one_layer = replace(PRESETS["coarse"], layers=1)
    for specimen in (SENB, CLAMPED):
        load = specimen.reference_load(142, "plane_strain")
        plane = solve_one(specimen, POWER_LAW, "plane_strain", load, density=one_layer)
        solid = solve_one(specimen, POWER_LAW, "3d", load, density=one_layer, restrain_sides=True)
        for column, label in (("J_N_per_mm", "J"), ("load_point_mm", "load point")):
            name = f"{specimen.name}, one layer restrained in z, {label}"
            yield Comparison(name, "the plane strain model", plane[column], solid[column], 1e-3)


CHECKS = (
    Check("K", _handbook_k, Kind.PUBLISHED, needs_fe=True),
    Check("CalculiX, own models", _grid_models, Kind.ANOTHER_CODE, needs_fe=True),
    Check("CalculiX, exported decks", _exported_decks, Kind.ANOTHER_CODE, needs_fe=True),
    Check("J as energy release", _energy, Kind.CONSISTENCY, needs_fe=True),
    Check("limit loads", _limit_loads, Kind.CLOSED_FORM, needs_fe=True),
    Check("3D against plane strain", _restrained_layer, Kind.CONSISTENCY, needs_fe=True),
)
