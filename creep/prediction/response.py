"""The creep of a specimen along any history of crack length against time, from loading at time zero.

Each creep term hardens by its own strain e at the reference stress: e^(1/p) grows by (A s^n)^(1/p) each hour. Its
age is the time in which the present stress would have given that strain. Then

    J_creep = J(1 h) age^p,    C* = p J(1 h) age^(p - 1),    d(displacement) = displacement(1 h)/e(1 h) de,

which is exact for a stationary crack in a solid of one term, once the stress has settled. The terms are added.
"""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from crackfront.common.arrays import Floats
from crackfront.creep.prediction import transient
from crackfront.creep.prediction.curves import Curves, FirstHour, plastic_displacement
from crackfront.creep.prediction.plan import Plan
from crackfront.materials.creep_strain import Isochronous
from crackfront.specimens.specimen import effective_modulus


@dataclass(frozen=True, eq=False)
class Creep:
    """C* and C(t) in N/(mm h), J in N/mm, and the reference creep strain of each term.

    `exponent` is the terms' stress exponents, weighted by their J, and `theta` the transient's clock.
    """

    c_star: Floats
    c_t: Floats
    j: Floats
    strains: list[Floats]
    exponent: Floats
    theta: Floats


def creep_along(plan: Plan, curves: Curves, time: Floats) -> Creep:
    """At time zero, C* is infinite with a primary term, and so is C(t) after elastic loading."""
    c_star, j, weighted = np.zeros((3, time.size))
    strains = []
    for first in curves.creep:
        age, p = _age(first, time), first.term.p
        with np.errstate(divide="ignore"):
            c_star += p * first.j * age ** (p - 1)
        j += first.j * age**p
        weighted += first.j * age**p * first.term.n
        strains.append(first.strain * age**p)
    exponent = np.divide(weighted, j, out=np.full_like(j, plan.creep_terms[-1].n), where=j > 0)
    theta = (exponent + 1) * j / curves.elastic_j
    c_t = c_star
    if plan.transient:
        c_t = c_star * transient.tip_factor(theta, exponent, curves.constraint, curves.first_yielding)
    return Creep(c_star, c_t, j, strains, exponent, theta)


def displacements_along(plan: Plan, curves: Curves, time: Floats) -> pd.DataFrame:
    """The whole at the setup's gauge and its three parts, in mm. A gauge length's own stretch is in the whole."""
    setup, crack, creep = plan.setup, curves.crack, creep_along(plan, curves, time)
    plastic = plastic_displacement(plan, crack)
    crept = sum(
        cumulative_trapezoid(first.displacement / first.strain, strain, initial=0)
        for first, strain in zip(curves.creep, creep.strains, strict=True)
    )
    if plan.transient:
        length = transient.zone_length(setup.specimen, plan.state, crack)
        opening = curves.elastic_slope * transient.zone_extension(creep.theta, creep.exponent, length)
        # Stress that has been shed stays so, however far the growing crack yields later.
        crept = crept + np.maximum.accumulate(transient.beyond_yielding(opening, plastic))
    whole = curves.elastic + plastic + crept
    if setup.gauge_length:
        whole = whole + [_stretch(plan, hours) for hours in time]
    parts = {"displacement_mm": whole, "elastic_mm": curves.elastic, "plastic_mm": plastic, "creep_mm": crept}
    return pd.DataFrame(parts)


def _age(first: FirstHour, time: Floats) -> Floats:
    """In logarithms, since the stress is raised to n/p."""
    pace = np.log(first.strain) / first.term.p
    with np.errstate(divide="ignore"):
        steps = np.logaddexp(pace[1:], pace[:-1]) + np.log(np.diff(time) / 2)
    return np.append(0.0, np.exp(np.logaddexp.accumulate(steps) - pace[1:]))


def _stretch(plan: Plan, hours: float) -> float:
    """Of the gauge length with no crack: elastic by E', and the rest by the flow law."""
    setup, specimen, curve = plan.setup, plan.setup.specimen, Isochronous(plan.material, hours)
    state = (
        "plane_stress" if plan.state == "3d" else plan.state
    )  # far from the crack, a plate is free to thin
    modulus = effective_modulus(plan.material.modulus, plan.material.poisson, state)
    elastic = setup.load * (setup.gauge_length or 0.0) / (modulus * specimen.width * specimen.thickness)

    def flow(stress: float) -> float:
        return curve.plastic_strain(stress) + curve.creep_strain(stress)

    return elastic + float(specimen.uncracked_stretch(flow, plan.state, setup.load, setup.gauge_length))
