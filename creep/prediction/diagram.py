"""The time-dependent failure assessment diagram (TDFAD), as recalled, and the initiation time that it implies.

On the isochronous curve at time t, with s02 its 0.2 % inelastic stress, Lr = s_ref/s02 and e_ref the strain at s_ref,

    Kr = [E e_ref/s_ref + Lr^2 s_ref/(2 E e_ref)]^(-1/2).

The crack has not yet grown by the onset while K/Kmat_c(t) < Kr and s_ref is below the cut-off: the flow stress or,
if lower, the stress whose creep strain at t is the ductility. The crack is taken at its first length.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving, load_each
from crackfront.common.errors import AnalysisError
from crackfront.common.roots import root_between
from crackfront.creep.prediction.forecast import Forecast
from crackfront.creep.prediction.ligament import flow_stress, reference_stress
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.reduction.toughness import Toughness, toughness_slope
from crackfront.creep.yielding import yielded
from crackfront.materials.creep_strain import Isochronous
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, effective_modulus

HOURS = (1e-3, 1e8)  # the range searched
_PATH = np.geomspace(1e-3, 10, 41)  # of the time at which the diagram is drawn
_CURVE_POINTS = 120
_FE_LOAD_RATIOS = np.arange(0.2, 1.51, 0.1)


@dataclass(frozen=True, eq=False)
class Diagram:
    """`curve` holds Lr and Kr at `hours`, and `path` the specimen's against time, with the limit at each.

    `initiation_time` is 0 if the specimen is outside from the start, and NaN if it never leaves.
    """

    toughness: Toughness
    initiation_time: float
    hours: float
    curve: pd.DataFrame
    path: pd.DataFrame


def assess(plan: Plan, toughness: Toughness) -> Diagram:
    found = initiation_time(plan, toughness)
    hours = float(np.clip(np.nan_to_num(found, nan=HOURS[1]), *HOURS))
    times = hours * _PATH
    path = pd.DataFrame([_point(plan, toughness, time) for time in times], columns=["Lr", "Kr", "Kr_limit"])
    path.insert(0, "time_h", times)
    return Diagram(toughness, found, hours, curve_at(plan, hours), path)


def initiation_time(plan: Plan, toughness: Toughness) -> float:
    def excess(log_hours: float) -> float:
        _, reached, limit = _point(plan, toughness, math.exp(log_hours))
        return reached - limit

    first, last = np.log(HOURS)
    if excess(first) >= 0:
        return 0.0
    return math.exp(root_between(excess, first, last, tolerance=1e-6)) if excess(last) > 0 else math.nan


def curve_at(plan: Plan, hours: float) -> pd.DataFrame:
    """Up to the cut-off, where it drops to zero."""
    curve = Isochronous(plan.material, hours)
    proof, highest = curve.proof_stress, flow_stress(plan.material)
    if plan.ductility is not None and curve.creep_strain(highest) > plan.ductility:
        highest = root_between(lambda stress: curve.creep_strain(stress) - plan.ductility, 0, highest)
    stress = highest * np.linspace(1e-3, 1, _CURVE_POINTS) ** 1.5
    return pd.DataFrame(
        {"Lr": np.append(stress, highest) / proof, "Kr": [*_limit(curve, stress, proof), 0.0]}
    )


def by_finite_elements(plan: Plan, hours: float, solving: Solving) -> pd.DataFrame:
    """sqrt(J_elastic/J) of the specimen with the isochronous curve for its flow curve, and the diagram's gap."""
    curve, specimen = Isochronous(plan.material, hours), plan.setup.specimen
    proof, stress = curve.proof_stress, reference_stress(plan, specimen.crack_length)
    ratios = _FE_LOAD_RATIOS[curve_at(plan, hours)["Lr"].max() >= _FE_LOAD_RATIOS]
    material = replace(plan.material, plastic=curve.tabulated(), creep=None, primary=None, sigma_0=None)
    wanted = [(specimen, float(plan.setup.load * ratio * proof / stress)) for ratio in ratios]
    solved = load_each(wanted, material, plan.state, solving) if wanted else []
    rows = [
        (ratio, math.sqrt(row["J_elastic_N_per_mm"] / row["J_N_per_mm"]))
        for ratio, row in zip(ratios, solved, strict=True)
        if not isinstance(row, str)
    ]
    if not rows:
        raise AnalysisError(f"finite elements reached no point of the diagram at {hours:.3g} h.")
    table = pd.DataFrame(rows, columns=["Lr", "Kr_fe"])
    table["Kr"] = _limit(curve, table["Lr"].to_numpy() * proof, proof)
    return table.assign(gap_pct=100 * (table["Kr"] / table["Kr_fe"] - 1))


def implied_toughness(predicted: Forecast) -> Toughness:
    """For want of a measured one: sqrt(E' J) of the predicted test at initiation, or at its end if that is first."""
    plan, course = predicted.plan, predicted.course
    hours = float(np.nanmin([predicted.initiation_time, course.life]))
    plastic = yielded(plan.setup, plan.material, plan.state, course.curves.crack[0]).j
    j = course.curves.elastic_j[0] + plastic + np.interp(hours, course.time, course.creep.j)
    modulus = effective_modulus(plan.material.modulus, plan.material.poisson, plan.state)
    slope = toughness_slope(plan.law.phi)
    size = math.sqrt(modulus * j) / SQRT_MM_PER_SQRT_M * hours**slope
    return Toughness(size, slope, "implied by the growth law", is_implied=True)


def _point(plan: Plan, toughness: Toughness, hours: float) -> tuple[float, float, float]:
    """Lr, Kr, and the diagram's Kr at that Lr."""
    curve, specimen = Isochronous(plan.material, hours), plan.setup.specimen
    stress, proof = reference_stress(plan, specimen.crack_length), curve.proof_stress
    is_cut_off = stress > flow_stress(plan.material) or curve.creep_strain(stress) > (
        plan.ductility or math.inf
    )
    k = specimen.stress_intensity(plan.setup.load) / SQRT_MM_PER_SQRT_M
    return stress / proof, k / toughness(hours), 0.0 if is_cut_off else float(_limit(curve, stress, proof))


def _limit(curve: Isochronous, stress: Any, proof: float) -> Any:
    softening = curve.strain(stress) / curve.elastic_strain(stress)
    return (softening + (stress / proof) ** 2 / (2 * softening)) ** -0.5
