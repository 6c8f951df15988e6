"""What GE/EPRI leaves out between small-scale and full yielding, and the rows where that counts.

Its effective crack gives every specimen the same plastic zone at one K, and damps that zone as P nears P0, where the
fully plastic term is to take over. At a high n that term is still next to nothing there, while the real zone is
already crossing the ligament, soonest in a plate. `creep/yielding.py` has each specimen's own zone.
"""

import math

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.setup import Setup
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import Specimen, State

FLAG = "estimate_off"
_APART = 0.1  # the 15 % to be caught, less the usual error of the refined values
_REFINED = {
    "J_N_per_mm": "J_refined_N_per_mm",
    "opening_mm": "opening_refined_mm",
    "crack_displacement_mm": "crack_displacement_refined_mm",
}


def with_refined(
    table: pd.DataFrame, specimen: Specimen, material: Material, state: State, functions: HFunctions
) -> pd.DataFrame:
    """With the refined values, and `FLAG` where GE/EPRI's are far from them. A plane state takes the shipped table."""
    rows = [_refined(specimen, material, state, functions, load) for load in table["load_N"]]
    table = table.join(pd.DataFrame(rows, columns=list(_REFINED.values())))
    is_off = (_gaps(table).abs() > _APART).any(axis=1)
    return table.assign(flags=(table["flags"] + np.where(is_off, f" {FLAG}", "")).str.strip())


def refined_doubts(table: pd.DataFrame) -> list[Finding]:
    if table["J_refined_N_per_mm"].isna().any():
        return [
            note(
                "estimate-unchecked",
                "There are no refined values, as the shipped h table does not cover this case. Near P0 and at a "
                "high n, GE/EPRI can be low by half: check it with `crackfront solve`.",
            )
        ]
    off = table[table["flags"].str.contains(FLAG)]
    if off.empty:
        return []
    worst = max(_gaps(off).stack().dropna(), key=abs)
    return [
        warning(
            "estimate-off",
            f"At {len(off)} of {len(table)} loads, from {off['load_N'].min():.5g} N, GE/EPRI's J or displacement is "
            f"up to {abs(worst):.0%} {'low' if worst < 0 else 'high'}. Use J_refined_N_per_mm and the other "
            "refined columns, which allow for this specimen's own plastic zone, or `crackfront solve`.",
        )
    ]


def _gaps(table: pd.DataFrame) -> pd.DataFrame:
    return table[list(_REFINED)] / table[list(_REFINED.values())].to_numpy() - 1


def _refined(
    specimen: Specimen, material: Material, state: State, functions: HFunctions, load: float
) -> list[float]:
    """J, the opening and the load-line displacement."""
    if load == 0:
        return [0.0] * len(_REFINED)
    displacements = []
    for gauge in ("opening", "load_line"):
        setup = Setup(name="", specimen=specimen, load=load, gauge=gauge, solid_functions=functions)
        try:
            plastic = yielded(setup, material, state, specimen.crack_length)
        except InputError:  # a span or height that only the user's own table has
            return [math.nan] * len(_REFINED)
        elastic = elastic_parts(setup, material, state, np.array(specimen.crack_length))
        displacements.append(float(measured(setup, elastic) + plastic.measured))
    return [float(elastic.j + plastic.j), *displacements]
