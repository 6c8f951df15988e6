"""The constraint of specimens under their test loads, from stored plane solves."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

from crackfront.analyses.store import stored_results
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.machine.processes import has_fe_stack
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.density import Density
from crackfront.solvers.settings import Settings, usual_theory
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen, State

# A creep test's J is small, so the wedges must be.
_DENSITY = Density(wedges=16, rings=18, outer_rings=6, tip_size=1e-4, layers=1)
_LOAD_SHARES = (0.375, 0.5, 0.625, 0.75, 0.875, 1.0)  # flow theory's steps in the boundary layer model
_BLANK = dict.fromkeys(("T_stress_MPa", "biaxiality", "J_N_per_mm", "Q"), math.nan)


def constraint_of(specimen: Specimen, load: float, material: Material, state: State) -> dict[str, Any]:
    """T, the biaxiality T sqrt(pi a)/K, J, Q, and a `note` on what is blank."""
    if not has_fe_stack():
        return _BLANK | {"note": "T and Q need dolfinx, which is not installed."}
    task = partial(solve_constraint, specimen, load, material.without("creep", "primary"), state)
    try:
        return stored_results([task])[0]
    except (AnalysisError, InputError) as error:
        return _BLANK | {"note": f"There is no T or Q: {error}"}


def solve_constraint(
    specimen: Specimen, load: float, material: Material, state: State, threads: int | None = None
) -> dict[str, Any]:
    from crackfront.analyses.response import run_analysis  # the FE stack loads only here

    settings = Settings(state, usual_theory(material), density=_DENSITY)
    loads = [share * load for share in (_LOAD_SHARES if settings.plasticity == "incremental" else (1.0,))]
    response = run_analysis(specimen, material, settings, loads, threads=threads, constraint=True)
    row = response.table.iloc[-1].to_dict() if len(response.table) else None
    if response.stopped or row is None:
        elastic = replace(settings, plasticity="elastic")
        response = run_analysis(specimen, material, elastic, [load], threads=threads, constraint=True)
        row = response.table.iloc[0].to_dict()
        row["J_N_per_mm"] = math.nan
        note = "There is no Q: the plane model does not reach this load."
    else:
        note = f"There is no Q: {response.why_no_q[-1][0]}." if math.isnan(row["Q"]) else ""
    k = row["K_MPa_sqrt_m"] * SQRT_MM_PER_SQRT_M
    row["biaxiality"] = row["T_stress_MPa"] * math.sqrt(math.pi * specimen.crack_length) / k
    return {name: float(row[name]) for name in _BLANK} | {"note": note}
