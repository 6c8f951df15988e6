"""Stationary holds drawn at random: some to calibrate the predicted transient on, and others to judge it by."""

import math
from dataclasses import replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from crackfront.analyses.store import stored_results
from crackfront.common.machine.processes import usable_cores
from crackfront.creep.prediction.law import CrackLaw
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.stationary import hold_rows, hold_task
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import (
    PROOF_STRAIN,
    Hardening,
    Material,
    Norton,
    Primary,
    RambergOsgood,
)
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.dent import DoubleEdgeCracked
from crackfront.specimens.senb import EdgeCrackedBend
from crackfront.specimens.sent import EdgeCrackedTension
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import stand_in_steel

Family = Literal["plane", "solid", "heavy"]

CALIBRATION, JUDGEMENT = 0, 1  # seeds
_CREEP_LAWS = ("Norton", "primary", "both")
_MODULUS, _PROOF = 160000.0, 150.0
_CURVES = ("ss316_500C_hardening.csv", "ss316_700C_hardening.csv")


def held(specimen: Specimen, state: State, material: Material, stress: float) -> Plan:
    """At that reference stress, and with the gauge on the opening."""
    load = float(specimen.reference_load(stress, state))
    setup = Setup(name="hold", specimen=specimen, load=load, gauge="opening")
    return Plan(setup=setup, material=material, state=state, law=CrackLaw(0.0, 1.0, "of a stationary crack"))


def drawn_hold(seed: int, family: Family, index: int) -> Plan:
    """The creep laws take turns, and so do elastic and plastic loading, to 0.3 to 1.1 times the proof stress.

    A "solid" is a C(T) in 3D. A "heavy" hold is plane, and starts from 0.3 to 3 % of plastic strain.
    """
    random = np.random.default_rng([seed, index, get_args(Family).index(family)])
    specimen = drawn_solid(random) if family == "solid" else drawn_plane(random)
    state: State = "3d" if family == "solid" else "plane_strain" if random.random() < 0.6 else "plane_stress"
    plastic = _plastic(random) if index % 2 or family == "heavy" else None
    stress = (plastic.proof_stress if isinstance(plastic, Hardening) else _PROOF) * random.uniform(0.3, 1.1)
    if plastic and family == "heavy":
        curve = plastic.tabulated(_MODULUS) if isinstance(plastic, RambergOsgood) else plastic
        stress = float(np.interp(log_uniform(random, 0.003, 0.03), curve.plastic_strain, curve.stress))
    norton, primary = _creep(random, _CREEP_LAWS[index % 3], stress)
    material = Material(_MODULUS, random.uniform(0.27, 0.33), plastic, norton, primary=primary)
    return held(specimen, state, material, stress)


def solved_holds(seed: int, counts: dict[Family, int]) -> list[tuple[Family, Plan, pd.DataFrame]]:
    """Each with its rows by finite elements on a coarse mesh, which are stored."""
    drawn = [
        (family, drawn_hold(seed, family, index)) for family in counts for index in range(counts[family])
    ]
    solved = stored_results([hold_task(plan, "coarse") for _, plan in drawn], usable_cores())
    return [(family, plan, hold_rows(hold)) for (family, plan), hold in zip(drawn, solved, strict=True)]


def drawn_plane(random: np.random.Generator) -> Specimen:
    """A third are C(T)s."""
    crack = random.uniform(0.25, 0.7)
    shapes = [
        CentreCracked(100.0, 50 * crack, 10.0),
        DoubleEdgeCracked(50.0, 25 * crack, 10.0),
        EdgeCrackedBend(25.0, 25 * crack, 10.0, support_span=25 * random.uniform(3.5, 6)),
        EdgeCrackedTension(25.0, 25 * crack, 10.0),
        EdgeCrackedTension(25.0, 25 * crack, 10.0, height=25 * random.uniform(3, 12), ends="clamped"),
    ]
    compact = CompactTension(50.0, 50 * random.uniform(0.42, 0.75), 25.0)
    return compact if random.random() < 1 / 3 else shapes[random.integers(len(shapes))]


def drawn_solid(random: np.random.Generator) -> Specimen:
    plain = CompactTension(50.0, 50 * random.uniform(0.45, 0.7), 50 * log_uniform(random, 0.15, 0.8))
    return replace(plain, side_groove=random.uniform(0.1, 0.25)) if random.random() < 0.6 else plain


def _plastic(random: np.random.Generator) -> Hardening | RambergOsgood | None:
    if random.random() < 0.5:
        return stand_in_steel(_CURVES[random.integers(2)]).plastic
    return RambergOsgood(_PROOF, PROOF_STRAIN * _MODULUS / _PROOF, log_uniform(random, 3, 12))


def _creep(random: np.random.Generator, law: str, stress: float) -> tuple[Norton | None, Primary | None]:
    """With both terms, they are equal at a creep strain of 0.03 to 3 times the elastic one."""
    m, n, p = log_uniform(random, 3, 14), log_uniform(random, 2, 9), random.uniform(0.25, 0.7)
    strain = stress / _MODULUS * log_uniform(random, 0.03, 3)
    hours = 100.0
    norton, primary = Norton(strain / (hours * stress**m), m), Primary(strain / (hours**p * stress**n), n, p)
    return (None if law == "primary" else norton), (None if law == "Norton" else primary)


def log_uniform(random: np.random.Generator, least: float, most: float) -> float:
    return math.exp(random.uniform(math.log(least), math.log(most)))
