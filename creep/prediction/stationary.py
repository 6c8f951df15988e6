"""A plan's crack held stationary by finite elements, and how far the tabulated transient lies from that."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.store import stored_results
from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, without_remedy
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.prediction.correction import Correction
from crackfront.creep.prediction.curves import Curves, curves_at
from crackfront.creep.prediction.ligament import end_of
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import creep_along, displacements_along
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.density import PRESETS
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen

THETAS = np.array([0.1, 0.3, 1, 3, 10, 30])
_SOLID_MESH = replace(PRESETS["coarse"], layers=3)
_NO_C_T = "tip_yields|tip_spread|rates_unresolved"  # the flags under which a hold has none that is sound
_SOUGHT = np.append(0, np.geomspace(1e-12, 1e12, 800))  # hours


def with_hold(plan: Plan, progress: Progress = no_progress) -> Plan:
    """The plan, with its transient corrected by a stored hold of its own specimen, material and load."""
    plan = replace(plan, hold=None)
    end_of(plan)  # which refuses a load past collapse sooner, and more clearly, than the solver would
    [solved] = stored_results([hold_task(plan)], 1, progress)
    return replace(plan, hold=Correction(gaps(plan, hold_rows(solved))))


def hold_task(plan: Plan, plane_mesh: str = "normal") -> partial[dict[str, Any]]:
    """To each of `THETAS`. The coarse mesh is thrice as quick, but its C* is up to 7 % off for m = 13."""
    theta = creep_along(plan, stationary_curves(plan, _SOUGHT), _SOUGHT).theta
    hours = np.exp(np.interp(np.log(THETAS), np.log(theta[1:]), np.log(_SOUGHT[1:])))
    settings = Settings(
        plan.state,
        "incremental" if plan.whole.yields else "elastic",
        density=_SOLID_MESH if plan.state == "3d" else PRESETS[plane_mesh].for_creep(),
    )
    # Rounded, so that the store knows the task again on another machine.
    load, *times = (float(f"{value:.7g}") for value in (plan.setup.load, *hours))
    return partial(solve_transient, plan.setup.specimen, plan.whole, settings, load, times)


def solve_transient(
    specimen: Specimen,
    material: Material,
    settings: Settings,
    load: float,
    hours: list[float],
    threads: int | None = None,
) -> dict[str, Any]:
    from crackfront.analyses.response import run_analysis  # the FE stack loads only here

    response = run_analysis(specimen, material, settings, [load], hours, threads=threads, to_steady=False)
    return {"rows": response.creep.to_dict("records"), "stopped": response.stopped}


def hold_rows(solved: dict[str, Any]) -> pd.DataFrame:
    """C(t) is blank where the hold flags it."""
    if solved["stopped"]:
        raise AnalysisError(
            f"In the hold for the transient, {without_remedy(solved['stopped'])}. "
            'Lower the load, or set transient_by = "table" in [predict].'
        )
    rows = pd.DataFrame(solved["rows"])
    return rows.assign(c_t_N_per_mm_h=rows["c_t_N_per_mm_h"].mask(rows["flags"].str.contains(_NO_C_T)))


def gaps(plan: Plan, rows: pd.DataFrame) -> pd.DataFrame:
    """The prediction's errors in percent at the times of a hold's `rows`: of the opening, its creep part, and C(t)."""
    plan = replace(plan, setup=replace(plan.setup, gauge="opening", gauge_offset=None, gauge_length=None))
    time = np.append(0, rows["time_h"])
    curves = stationary_curves(plan, time)
    creep, parts = creep_along(plan, curves, time), displacements_along(plan, curves, time)

    def gap(ours: Any, column: str) -> pd.Series:
        return 100 * (np.asarray(ours)[1:] / rows[column] - 1)

    return pd.DataFrame(
        {
            "time_h": rows["time_h"],
            "theta": creep.theta[1:],
            "opening_gap_pct": gap(parts["displacement_mm"], "opening_mm"),
            "creep_gap_pct": gap(parts["creep_mm"], "opening_creep_mm"),
            "c_t_gap_pct": gap(creep.c_t, "c_t_N_per_mm_h"),
            "flags": rows["flags"],
        }
    )


def stationary_curves(plan: Plan, time: Floats) -> Curves:
    return curves_at(plan, np.full(time.size, plan.setup.specimen.crack_length))
