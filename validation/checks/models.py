"""The specimens, materials and solves that the finite element checks share."""

from collections.abc import Sequence
from importlib import resources
from typing import Any

import pandas as pd

from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.postprocess.results import Response
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.dent import DoubleEdgeCracked
from crackfront.specimens.senb import EdgeCrackedBend
from crackfront.specimens.sent import EdgeCrackedTension
from crackfront.specimens.specimen import Specimen, State

CT = CompactTension(50, 25, 25)
CCT = CentreCracked(100, 25, 5)
SENB = EdgeCrackedBend(20, 10, 10)
PINNED = EdgeCrackedTension(20, 10, 10)
CLAMPED = EdgeCrackedTension(20, 10, 10, ends="clamped")
DENT = DoubleEdgeCracked(40, 10, 10)
EDGE_CRACKED: dict[str, tuple[Specimen, State]] = {
    "senb": (SENB, "plane_strain"),
    "senb, long": (EdgeCrackedBend(30, 9, 5, support_span=180), "plane_stress"),
    "pinned": (PINNED.with_crack(7), "plane_strain"),
    "clamped": (CLAMPED.with_crack(12), "plane_strain"),
    "clamped, short": (EdgeCrackedTension(30, 9, 5, height=120, ends="clamped"), "plane_stress"),
    "dent": (DENT.with_crack(14), "plane_strain"),
    "senb, grooved": (EdgeCrackedBend(20, 10, 10, 0.2), "3d"),
    "clamped, grooved": (EdgeCrackedTension(20, 10, 10, 0.2, ends="clamped"), "3d"),
    "dent, grooved": (DoubleEdgeCracked(40, 10, 10, 0.2), "3d"),
}
"""Those of data/calculix/edge_cracks.csv."""
MODULUS, POISSON = 160_000.0, 0.3
ELASTIC = Material(MODULUS, POISSON)
POWER_LAW = Material(MODULUS, POISSON, RambergOsgood(142, 2.25, 4.68))
PLANE_STATES: tuple[State, ...] = ("plane_strain", "plane_stress")


def data_table(name: str) -> pd.DataFrame:
    with resources.files("crackfront.validation.data").joinpath(name).open("rb") as stream:
        return pd.read_csv(stream)


def stand_in_steel(name: str = "ss316_500C_hardening.csv") -> Material:
    return Material(MODULUS, POISSON, Hardening(*data_table(name).to_numpy().T), sigma_0=142.0)


def respond(
    specimen: Specimen, material: Material, state: State, levels: Sequence[float], **options: Any
) -> Response:
    """Deformation plasticity for Ramberg-Osgood constants, and incremental for a table."""
    from crackfront.analyses.response import solve_response

    theory = "deformation" if isinstance(material.plastic, RambergOsgood) else "incremental"
    return solve_response(specimen, material, state, levels, options.pop("plasticity", theory), **options)


def solve_one(
    specimen: Specimen, material: Material, state: State, level: float, **options: Any
) -> pd.Series:
    return respond(specimen, material, state, [level], **options).table.iloc[0]


def describe(specimen: Specimen, state: str) -> str:
    grooves = f", {specimen.side_groove:.0%} grooves" if specimen.side_groove else ""
    length = f" {specimen.proportion:g} W long," if specimen.proportion else ""
    return f"{specimen.name}{length} a/W {specimen.crack_ratio:.3g}{grooves}, {state.replace('_', ' ')}"
