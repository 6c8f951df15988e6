"""Crack length against time: the growth law integrated, with incubation, up to the end of the test.

In steady creep da/dt = D C*^phi. With the transient, the law is driven by C(t), but by no more than 2 C*.

Damage must also build up ahead of the tip. With w the growth that the law alone would have given, the crack extends by
L (w/(k L))^k up to the incubation length L, and then as w does. So the rate rises smoothly from zero to the law's.
Where no test gives k, NSW's damage model bounds it: 1 if the damage is there from the start, and m + 1 if the tip
stands still until all of L has failed. Their geometric mean is the k least far from both.
"""

import math
from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.roots import root_between
from crackfront.creep.prediction.curves import Curves, curves_at
from crackfront.creep.prediction.ligament import EXHAUSTED, RUPTURE, End, end_of
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import Creep, creep_along, damage_along

_STEPS, _EVEN = 240, np.linspace(0, 1, 9)
# Shares of the growth in the incubation: in equal ratios while the transient is young, then in equal steps.
_EARLY = np.concatenate([[0.0], np.geomspace(1e-5, 0.15, 80)[:-1], np.linspace(0.15, 1, 46)])
_STEEPEST_START = 0.95  # of phi (1 - p); at 1 the growth in the first instant is boundless
_TOLERANCE, _MOST_PASSES = 1e-7, 1000
_DELAYS = (0.01, 1000.0)


@dataclass(frozen=True, eq=False)
class Course:
    """Hours and mm/h at the crack lengths of `curves`, from loading to the `end`. `delay` is k."""

    time: Floats
    growth_rate: Floats
    damage: Floats
    curves: Curves
    creep: Creep
    end: End
    delay: float

    @property
    def life(self) -> float:
        return float(self.time[-1])

    def time_at(self, extension: float) -> float:
        """NaN if the test ends first."""
        grown = self.curves.crack - self.curves.crack[0]
        return float(np.interp(extension - 1e-12, grown, self.time, right=np.nan))


def grow(plan: Plan) -> Course:
    if (start := _singularity(plan)) > _STEEPEST_START:
        raise InputError(
            f"phi (1 - p) is {start:.3g}, so primary creep would grow the crack without bound in the first instant",
            place="growth",
            remedy="Check phi and the primary term's p, or set transient = false in [predict]",
        )
    end = end_of(plan)
    course = _course(plan, end, _delay(plan, end))
    if course.damage[-1] <= plan.endurance:
        return course
    # The ligament ruptures first, which may be before the crack has stirred.
    hours = np.interp(plan.endurance, course.damage, course.time)
    time = np.append(course.time[course.time < hours], hours)
    curves = curves_at(plan, np.interp(time, course.time, course.curves.crack))
    rate, damage = (np.interp(time, course.time, each) for each in (course.growth_rate, course.damage))
    end = End(float(curves.crack[-1]), RUPTURE if plan.rupture else EXHAUSTED)
    return Course(time, rate, damage, curves, creep_along(plan, curves, time), end, course.delay)


def _delay(plan: Plan, end: End) -> float:
    wanted = plan.initiation_time
    if wanted is None or end.crack_length < plan.setup.specimen.crack_length + plan.onset:
        return plan.delay or math.sqrt(plan.creep_exponent + 1)

    def excess(log_delay: float) -> float:
        return math.log(_course(plan, end, math.exp(log_delay)).time_at(plan.onset) / wanted)

    least, most = np.log(_DELAYS)
    if excess(least) > 0 or excess(most) < 0:
        raise InputError(
            f"is {wanted:g} h, where the law alone gives {wanted * math.exp(excess(0.0)):.3g} h",
            place="predict.initiation_time",
            remedy="Give it in hours, or remove it",
        )
    return math.exp(root_between(excess, least, most, tolerance=1e-6))


def _course(plan: Plan, end: End, delay: float) -> Course:
    first, length = plan.setup.specimen.crack_length, plan.incubation_length or Plan.incubation_length
    reach = end.crack_length - first
    shares = (_EARLY if plan.transient else _EVEN) * min(reach / length, 1.0) ** (1 / delay)
    later = np.linspace(0, reach - length, _STEPS + 1)[1:] if reach > length + 1e-9 else np.empty(0)
    undelayed = np.append(delay * length * shares, delay * length + later)
    grown = np.append(length * shares**delay, length + later)
    curves = curves_at(plan, np.minimum(first + grown, end.crack_length))
    with np.errstate(divide="ignore"):
        readiness = np.append(shares ** (delay - 1), np.ones(later.size))

    # The rate depends on the times before it, so they are found by repeated substitution.
    time = undelayed
    for _ in range(_MOST_PASSES):
        creep = creep_along(plan, curves, time)
        rate = plan.law.rate(creep.driving[1:])
        time, before = _hours(undelayed, 1 / rate, 1 - _singularity(plan)), time
        if not np.isfinite(time[-1]):
            break
        if np.allclose(time, before, rtol=_TOLERANCE, atol=0):
            at_loading = 0.0 if delay > 1 else rate[0] if plan.transient else plan.law.rate(creep.c_star[0])
            rate = np.append(at_loading, rate * readiness[1:])
            return Course(time, rate, damage_along(plan, curves, creep, time), curves, creep, end, delay)
    raise AnalysisError("the growth law could not be integrated. Check the creep constants and their units.")


def _hours(growth: Floats, hours_per_mm: Floats, first_power: float) -> Floats:
    """The integral over `growth`, which starts at zero, where there is no value.

    In the first step the growth goes with time to `first_power`; the others take the logarithmic mean.
    """
    logs = np.log(hours_per_mm)
    rise = np.diff(logs)
    mean = hours_per_mm[:-1] * np.divide(np.expm1(rise), rise, out=np.ones(rise.shape), where=rise != 0)
    first = first_power * hours_per_mm[0] * (math.exp(-rise[0] / 2) if first_power == 1 else 1.0)
    return np.append(0.0, np.cumsum(np.append(first, mean) * np.diff(growth)))


def _singularity(plan: Plan) -> float:
    """The law's rate goes with time to minus this power, at first."""
    return plan.law.phi * (1 - min(term.p for term in plan.creep_terms))
