"""J against energy, the limit load, a published C(T) and stored CalculiX results, in 2D and 3D."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import pandas as pd

from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.meshing.density import PRESETS
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import Specimen, State, specimen_types
from crackfront.validation.check import Check, Comparison, Kind
from crackfront.validation.checks.models import (
    CCT,
    CT,
    MODULUS,
    POWER_LAW,
    data_table,
    describe,
    respond,
    solve_one,
    stand_in_steel,
)

_CALCULIX = "CalculiX 2.20 on another mesh"
_MODEL = ["specimen", "width_mm", "crack_length_mm", "thickness_mm", "side_groove", "state", "plasticity"]


def against_calculix(
    model: str, theirs: pd.DataFrame, ours: pd.DataFrame, tolerance: float
) -> Iterator[Comparison]:
    """J and both displacements, at each load."""
    for reference, row in zip(theirs.to_dict("records"), ours.to_dict("records"), strict=True):
        for column, label in (
            ("J_N_per_mm", "J"),
            ("opening_mm", "opening"),
            ("load_point_mm", "load point"),
        ):
            name = f"{model}, {row['load_N']:.0f} N, {label}"
            yield Comparison(name, _CALCULIX, reference[column], row[column], tolerance)


def _calculix(*, in_3d: bool, theory: str, file: str = "calculix/loading.csv") -> Iterator[Comparison]:
    """The 3D references are from coarse meshes, so they are met on the coarse preset."""
    table = data_table(file)
    table = table[((table["state"] == "3d") == in_3d) & (table["plasticity"] == theory)]
    tolerance = 0.03 if in_3d else 0.02 if theory == "incremental" else 0.01
    for (kind, *sizes, state, _), rows in table.groupby(_MODEL, sort=False):
        specimen, first = specimen_types()[kind](*sizes), rows.iloc[0]
        material = Material(first.E_MPa, first.nu)
        if theory == "deformation":
            material = replace(material, plastic=RambergOsgood(first.sigma_0_MPa, first.alpha, first.n))
        elif theory == "incremental":
            material = replace(material, plastic=stand_in_steel(first.hardening_file).plastic)
        ours = respond(
            specimen, material, state, list(rows["load_N"]), density="coarse" if in_3d else "normal"
        ).table
        yield from against_calculix(describe(specimen, state), rows, ours, tolerance)
        if theory == "deformation" and not in_3d:
            name = f"{describe(specimen, state)}, spread of J over domains (%)"
            yield Comparison(
                name,
                "path independence",
                0.0,
                ours["J_spread_pct"].max(),
                0.5,
                absolute=True,
                kind=Kind.CONSISTENCY,
            )


def _published_ct() -> Iterator[Comparison]:
    """Their load points are elastic, and so is the collar of our pin hole."""
    table = data_table("ct_j.csv")
    first = table.iloc[0]
    specimen = CompactTension(first.width_mm, first.crack_length_mm, first.thickness_mm)
    material = Material(first.E_MPa, 0.3, Hardening(*data_table("kolednik_hardening.csv").to_numpy().T))
    levels = list(table["load_point_mm"])
    ours = respond(specimen, material, "plane_strain", levels, control="load_point", pin_strength=1e3).table
    for level, theirs, j in zip(levels, table["J_N_per_mm"], ours["J_N_per_mm"], strict=True):
        name = f"{describe(specimen, 'plane_strain')}, J at {level:g} mm"
        yield Comparison(name, "Kolednik et al. (2014)", theirs, j, 0.01)


def energy_release(specimen: Specimen, state: State, density: str) -> Iterator[Comparison]:
    """J = dU*/dA at fixed load, with the complementary energy U* integrated from the load-point record alone."""
    load, step = 1.1 * specimen.reference_load(142, state), 0.005 * specimen.span
    nodes, weights = np.polynomial.legendre.leggauss(4)
    energies = []
    for change in (-step, step):
        cracked = specimen.with_crack(specimen.crack_length + change)
        record = respond(cracked, POWER_LAW, state, list(load * (nodes + 1) / 2), density=density).table
        energies.append(load / 2 * weights @ record["load_point_mm"])
    release = (energies[1] - energies[0]) / (2 * step * specimen.tips * specimen.net_thickness)
    j = solve_one(specimen, POWER_LAW, state, load, density=density).J_N_per_mm
    yield Comparison(
        f"{describe(specimen, state)}, J", "the energy difference between two crack lengths", release, j, 0.01
    )


def _energy_release_2d() -> Iterator[Comparison]:
    yield from energy_release(CT, "plane_strain", "normal")
    yield from energy_release(replace(CT, side_groove=0.2), "plane_stress", "normal")
    yield from energy_release(CCT, "plane_stress", "normal")


def _limit_loads() -> Iterator[Comparison]:
    material = Material(MODULUS, plastic=Hardening(np.array([200.0]), np.array([0.0])))
    net_section = 2 * CCT.ligament * CCT.thickness * 200
    cases: tuple[tuple[State, float], ...] = (("plane_strain", 2 / math.sqrt(3)), ("plane_stress", 1.0))
    for state, factor in cases:
        load = solve_one(CCT, material, state, 1.5, control="load_point").load_N
        yield Comparison(
            f"{describe(CCT, state)}, limit load", "slip-line theory", factor * net_section, load, 0.03
        )


def _restrained_layer() -> Iterator[Comparison]:
    one_layer, steel = replace(PRESETS["coarse"], layers=1), stand_in_steel()
    for specimen in (CT, CCT):
        load = 1.2 * specimen.reference_load(142, "plane_strain")
        # Rows a step apart, so that both models take the same steps although their P0 differ.
        loads = list(np.linspace(0, load, 21)[1:])
        plane = respond(specimen, steel, "plane_strain", loads, density=one_layer).table.iloc[-1]
        solid = respond(specimen, steel, "3d", loads, density=one_layer, restrain_sides=True).table.iloc[-1]
        for column, label in (("J_N_per_mm", "J"), ("opening_mm", "opening")):
            name = f"{specimen.label}, one layer restrained in z, {label}"
            yield Comparison(name, "the plane strain model", plane[column], solid[column], 1e-4)


CHECKS = (
    *(
        Check(
            f"CalculiX, {label}, {theory}",
            partial(_calculix, in_3d=label == "3D", theory=theory),
            Kind.ANOTHER_CODE,
            needs_fe=True,
        )
        for label in ("2D", "3D")
        for theory in ("elastic", "deformation", "incremental")
    ),
    Check(
        "CalculiX, 3D CCT",
        partial(_calculix, in_3d=True, theory="incremental", file="calculix/cct_3d.csv"),
        Kind.ANOTHER_CODE,
        needs_fe=True,
    ),
    Check("published C(T)", _published_ct, Kind.PUBLISHED, needs_fe=True),
    Check("J as energy release, 2D", _energy_release_2d, Kind.CONSISTENCY, needs_fe=True),
    Check(
        "J as energy release, 3D",
        partial(energy_release, replace(CT, side_groove=0.2), "3d", "coarse"),
        Kind.CONSISTENCY,
        needs_fe=True,
    ),
    Check("limit loads", _limit_loads, Kind.CLOSED_FORM, needs_fe=True),
    Check("3D against plane strain", _restrained_layer, Kind.CONSISTENCY, needs_fe=True),
)
