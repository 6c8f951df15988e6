"""The time-dependent failure assessment diagram (TDFAD), as recalled, and the initiation time that it implies.

On the isochronous curve at time t, s02 is the stress at 0.2 % of inelastic strain, and e is that strain at s_ref:

    Lr = s_ref/s02,    Kr = [S + Lr^2/(2 S)]^(-1/2),    S = 1 + g E e/s_ref.

The usual diagram has g = 1, which doubles a C(T)'s inelastic J. Here g is the h table's, at the curve's own exponent.
The crack, at its first length, has not yet grown by the onset while K/Kmat_c(t) < Kr and the ligament holds.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving, load_each
from crackfront.common.errors import AnalysisError
from crackfront.common.roots import root_between
from crackfront.creep.gauge_parts import elastic_parts
from crackfront.creep.prediction.forecast import Forecast
from crackfront.creep.prediction.ligament import flow_stress, one_metal_stress, reference_stress
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import creep_displacement
from crackfront.creep.reduction.toughness import Toughness, toughness_slope
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.creep_strain import Isochronous
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.specimens.epri import plastic_parts
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, effective_modulus

HOURS = (1e-3, 1e8)  # the range searched
_PATH = np.geomspace(1e-3, 10, 41)  # of the time at which the diagram is drawn
_CURVE_POINTS = 120
_SPREAD = 1.1  # of the stress, to either side, over which the curve's exponent is taken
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
    proof, highest = curve.proof_stress, _cut_off(plan, curve)
    stress = highest * np.linspace(1e-3, 1, _CURVE_POINTS) ** 1.5
    return pd.DataFrame(
        {"Lr": np.append(stress, highest) / proof, "Kr": [*_limit(plan, curve, stress, proof), 0.0]}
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
    table["Kr"] = _limit(plan, curve, table["Lr"].to_numpy() * proof, proof)
    return table.assign(gap_pct=100 * (table["Kr"] / table["Kr_fe"] - 1))


def implied_toughness(predicted: Forecast) -> Toughness:
    """For want of a measured one: sqrt(E' J) of the predicted test at initiation, or at its end if that is first."""
    plan, course = predicted.plan, predicted.course
    hours = float(np.nanmin([predicted.initiation_time, course.life]))
    first = course.curves.crack[0]
    plastic = yielded(plan.setup, plan.yielding_as(first), plan.state, first).j
    # The creep zone adds to J as it does to the displacement, by which a toughness is measured.
    whole, settled = (
        creep_displacement(e, course.curves, course.creep) for e in (plan, replace(plan, transient=False))
    )
    crept = np.interp(hours, course.time[1:], (course.creep.j * whole)[1:] / settled[1:])
    j = course.curves.elastic_j[0] + plastic + crept
    modulus = effective_modulus(plan.material.modulus, plan.material.poisson, plan.state)
    slope = toughness_slope(plan.law.phi)
    size = math.sqrt(modulus * j) / SQRT_MM_PER_SQRT_M * hours**slope
    return Toughness(size, slope, "implied by the growth law", is_implied=True)


def _point(plan: Plan, toughness: Toughness, hours: float) -> tuple[float, float, float]:
    """Lr, Kr, and the diagram's Kr at that Lr."""
    curve, specimen = Isochronous(plan.material, hours), plan.setup.specimen
    stress, proof = reference_stress(plan, specimen.crack_length), curve.proof_stress
    k = specimen.stress_intensity(plan.setup.load) / SQRT_MM_PER_SQRT_M
    limit = float(_limit(plan, curve, stress, proof)) if stress <= _cut_off(plan, curve) else 0.0
    return stress / proof, k / toughness(hours), limit


def _cut_off(plan: Plan, curve: Isochronous) -> float:
    """The flow stress or, if lower, the stress that ruptures the ligament in the curve's time."""
    first = plan.setup.specimen.crack_length
    flow = flow_stress(plan.yielding_as(first)) * plan.creep_stress_factor(first)
    most = plan.endurance * (plan.ductility or math.inf)
    if plan.rupture:
        return min(flow, (plan.endurance * plan.rupture.B / curve.hours) ** (1 / plan.rupture.nu))
    return (
        root_between(lambda s: curve.creep_strain(s) - most, 0, flow)
        if curve.creep_strain(flow) > most
        else flow
    )


def _limit(plan: Plan, curve: Isochronous, stress: Any, proof: float) -> Any:
    strains = (stress * _SPREAD**side for side in (-1, 0, 1))
    below, at, above = (curve.plastic_strain(each) + curve.creep_strain(each) for each in strains)
    exponent = np.clip(np.log(above / below) / (2 * math.log(_SPREAD)), *plan.table.exponents[[0, -1]])
    knots = np.unique(np.geomspace(exponent.min(), exponent.max(), 6))
    g = np.interp(exponent, knots, [_g(plan, n) for n in knots])
    softening = 1 + g * at / curve.elastic_strain(stress)
    return (softening + (stress / proof) ** 2 / (2 * softening)) ** -0.5


def _g(plan: Plan, exponent: float) -> float:
    """The plastic over the elastic J, for a power law whose two strains are equal at the reference stress."""
    setup, material, crack = plan.setup, plan.material, np.array(plan.setup.specimen.crack_length)
    law = RambergOsgood(one_metal_stress(plan, crack), 1.0, exponent)
    plastic = plastic_parts(setup.specimen, law, material.modulus, plan.state, setup.load, table=plan.table)
    return plastic.j / elastic_parts(setup, material, plan.state, crack).j
