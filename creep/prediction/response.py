"""The creep of a specimen along any history of crack length against time, from loading at time zero.

Each creep term hardens by its own strain e at the reference stress: e^(1/p) grows by (A s^n)^(1/p) each hour. Its
age is the time in which the present stress would have given that strain. Then

    J_creep = J(1 h) age^p,    C* = p J(1 h) age^(p - 1),    d(displacement) = displacement(1 h)/e(1 h) de,

which is exact for a stationary crack in a solid of one term, once the stress has settled. The terms are added.
"""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.creep.prediction.curves import Curves, FirstHour, plastic_displacement
from crackfront.creep.prediction.ligament import reference_stress
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.transient import Crept
from crackfront.materials.constitutive.creep_strain import Isochronous

_INSTANT = 1e-100  # hours: the age at loading, at which the terms still have a ratio


@dataclass(frozen=True, eq=False)
class Creep:
    """C* and C(t) in N/(mm h), J in N/mm, and how far each term has crept."""

    c_star: Floats
    c_t: Floats
    j: Floats
    terms: list[Crept]

    @property
    def driving(self) -> Floats:
        """What the growth law takes. It is fitted after the transition time, and C(t) before that has no bound."""
        return np.minimum(self.c_t, 2 * self.c_star)

    @property
    def theta(self) -> Floats:
        """t/t_T for Norton's law."""
        return np.sum([each.theta for each in self.terms], axis=0)


def creep_along(plan: Plan, curves: Curves, time: Floats) -> Creep:
    """At time zero, C* is infinite with a primary term, and so is C(t) with the transient."""
    c_star, j = np.zeros((2, time.size))
    terms = []
    for first in curves.creep:
        age, p = _age(first, time), first.term.p
        with np.errstate(divide="ignore"):
            c_star += p * first.j * age ** (p - 1)
        hours = np.maximum(age, _INSTANT) ** p
        j += first.j * hours
        terms.append(Crept(first.term, first.j * hours / curves.elastic_j, first.strain * hours))
    steady = Creep(c_star, c_star, j, terms)
    if not plan.transient:
        return steady
    factor = curves.transient.tip_factor(terms) * (plan.hold.tip_factor(steady.theta) if plan.hold else 1.0)
    return replace(steady, c_t=np.where(time > 0, c_star * factor, np.inf))


def damage_along(plan: Plan, curves: Curves, creep: Creep, time: Floats) -> Floats:
    """At the reference stress: the sum of dt/life or, with no rupture law, the creep strain over the ductility."""
    stress = reference_stress(plan, curves.crack)
    if plan.rupture:
        return _running_integral(1 / plan.rupture.life(stress), time)
    strains = [each.strain * (stress / curves.stress) ** each.term.n for each in creep.terms]
    return np.sum(strains, axis=0) / (plan.ductility or np.inf)


def creep_displacement(plan: Plan, curves: Curves, creep: Creep) -> Floats:
    """At the setup's gauge, in mm."""
    crept = np.sum(
        [
            _running_integral(first.displacement / first.strain, each.strain)
            for first, each in zip(curves.creep, creep.terms, strict=True)
        ],
        axis=0,
    )
    if not plan.transient:
        return crept
    share = curves.transient.extra_displacement(creep.terms, plan.setup.measured.on_load_line)
    # None at loading; and stress that has been shed stays so.
    crept += np.maximum.accumulate(np.append(0.0, (curves.elastic * share)[1:]))
    return plan.hold.corrected_creep(creep.theta, crept) if plan.hold else crept


def displacements_along(plan: Plan, curves: Curves, time: Floats) -> pd.DataFrame:
    """The whole at the setup's gauge and its three parts, in mm. A gauge length's own stretch is in the whole."""
    plastic = plastic_displacement(plan, curves.crack)
    crept = creep_displacement(plan, curves, creep_along(plan, curves, time))
    whole = curves.elastic + plastic + crept
    if plan.setup.gauge_length:
        whole = whole + [_stretch(plan, hours) for hours in time]
    parts = {"displacement_mm": whole, "elastic_mm": curves.elastic, "plastic_mm": plastic, "creep_mm": crept}
    return pd.DataFrame(parts)


def _running_integral(values: Floats, over: Floats) -> Floats:
    return np.append(0.0, np.cumsum((values[1:] + values[:-1]) / 2 * np.diff(over)))


def _age(first: FirstHour, time: Floats) -> Floats:
    """In logarithms, since the stress is raised to n/p."""
    pace = np.log(first.strain) / first.term.p
    with np.errstate(divide="ignore"):
        steps = np.logaddexp(pace[1:], pace[:-1]) + np.log(np.diff(time) / 2)
    return np.append(0.0, np.exp(np.logaddexp.accumulate(steps) - pace[1:]))


def _stretch(plan: Plan, hours: float) -> float:
    """Of the gauge length with no crack, in parent metal."""
    curve = Isochronous(plan.whole, hours)

    def strain(stress: float) -> float:
        return stress / plan.whole.modulus + curve.plastic_strain(stress) + curve.creep_strain(stress)

    return float(plan.setup.plate_stretch(strain))
