"""A finished or running test, and the model led along its measured crack.

Led so, the model needs no growth law to give the displacement, and no integration to give the law's rate. So the creep
rate, the growth rate and the incubation are each found by themselves, in that order.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.common.regression import fit_linear
from crackfront.common.roots import root_between
from crackfront.creep.prediction.curves import Curves, curves_at
from crackfront.creep.prediction.ligament import end_of
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import Creep, creep_along, damage_along, displacements_along
from crackfront.creep.record.reading import HeldRecord
from crackfront.creep.record.trends import crossing_times, scatter
from crackfront.creep.setup import Setup

_TIMES = np.append(np.geomspace(1e-8, 0.01, 60)[:-1], np.linspace(0.01, 1, 199))  # of the test
_CRACK_STEPS, _LAW_STEPS, _FEWEST = 60, 12, 10
# Of the test: before, the transient is the least sure part of the displacement, and after, the plastic part.
_JUDGED = (0.1, 0.9)
_FACTORS = (math.log(1e-8), math.log(1e8))
_SETTLED = (
    2.0  # transition times, before which the displacement says more of the transient than of the creep rate
)
_MODEL_ERROR = 0.1  # of the displacement
_ROUGHEST = 0.7  # the error of the logarithm of a creep factor that is worth having
_LEAST_STRETCH, _NOISES = 0.1, 10.0  # mm, and times the noise of the crack length, to judge a rate by


@dataclass(frozen=True, eq=False)
class Measured:
    """Hours from the end of loading, and mm. The displacement is at the setup's gauge, and has any zero."""

    setup: Setup
    hours: Floats
    crack: Floats
    displacement: Floats

    @classmethod
    def of(cls, setup: Setup, record: HeldRecord) -> Self:
        temperature = record.temperature.nominal if record.temperature else setup.temperature
        setup = replace(setup, gauge=record.gauge, temperature=temperature)
        return cls(setup, record.time - record.hold_start, record.crack_length, record.displacement)

    @cached_property
    def extension(self) -> Floats:
        """The best fit that never falls."""
        return np.maximum(
            scipy.optimize.isotonic_regression(self.crack).x - self.setup.specimen.crack_length, 0
        )

    @cached_property
    def noise(self) -> float:
        return scatter(self.hours, self.crack)

    def hours_at(self, extension: Floats | float) -> Floats:
        """NaN outside the record."""
        hours = crossing_times(
            self.hours, self.crack - self.setup.specimen.crack_length, np.asarray(extension)
        )
        return np.where(extension, hours, 0.0)

    def followed_by(self, plan: Plan) -> "Followed":
        """Up to the test's last sure crack length, or the model's end if that is sooner."""
        plan = replace(plan, setup=replace(plan.setup, gauge=self.setup.gauge), final_crack_length=None)
        first = self.setup.specimen.crack_length
        room = end_of(plan).crack_length - first
        # The last few readings have no later ones to be averaged with.
        reach = min(self.extension[-1] - 3 * self.noise, room) - 1e-8
        last = (
            self.hours[-1]
            if self.extension[-1] <= room
            else np.nan_to_num(self.hours_at(reach), nan=self.hours[-1])
        )
        by_crack = self.hours_at(np.linspace(0, max(reach, 0), _CRACK_STEPS))
        time = np.unique(np.concatenate([[0], last * _TIMES, by_crack[(by_crack > 0) & (by_crack < last)]]))
        grown = np.interp(time, np.append(0, self.hours), np.append(0, self.extension)) * (time > 0)
        return Followed(self, plan, time, curves_at(plan, first + np.minimum(grown, room)), reach)


@dataclass(frozen=True, eq=False)
class Followed:
    """The `plan` at the test's own `time` and crack lengths. Its growth counts up to `reach` mm."""

    test: Measured
    plan: Plan
    time: Floats
    curves: Curves
    reach: float

    @cached_property
    def creep(self) -> Creep:
        return creep_along(self.plan, self.curves, self.time)

    @property
    def damage(self) -> float:
        return float(damage_along(self.plan, self.curves, self.creep, self.time)[-1])

    def creep_factor(self) -> float:
        """How much faster the test creeps than the plan. NaN if it is too young, or noise or growth hides its creep.

        A faster cast is the same one on a faster clock. The factor makes the measured displacement, less the elastic
        and plastic parts, rise as the model's creep does.
        """
        test, time = self.test, self.time
        rows = np.isin(time, time[-1] * _TIMES[(_JUDGED[0] <= _TIMES) & (_JUDGED[1] >= _TIMES)])
        measured = np.interp(time, test.hours, test.displacement, left=np.nan)
        rows &= np.isfinite(measured)
        if (measured := measured[rows]).size < _FEWEST or np.ptp(measured) == 0:
            return math.nan
        plastic = displacements_along(self.plan, self.curves, time)["plastic_mm"].to_numpy()
        crept = measured - (self.curves.elastic + plastic)[rows]
        unyielding = replace(self.plan, material=replace(self.plan.material, plastic=None))

        def modelled(log_factor: float) -> Floats:
            parts = displacements_along(unyielding, self.curves, time * math.exp(log_factor))
            return (parts["displacement_mm"] - parts["elastic_mm"]).to_numpy()[rows]

        def rise(values: Floats) -> float:
            return fit_linear(values, time[rows]).slope * float(np.ptp(time[rows]))

        def excess(log_factor: float) -> float:
            return math.log(max(rise(modelled(log_factor)) / rise(crept), 1e-300))

        if not (rise(crept) > 0 and excess(_FACTORS[0]) < 0 < excess(_FACTORS[1])):
            return math.nan
        found, read = root_between(excess, *_FACTORS, tolerance=1e-4), np.isfinite(test.displacement)
        readings = np.clip(np.count_nonzero(test.hours <= time[-1]), 1, measured.size)
        noise = 2 * scatter(test.hours[read], test.displacement[read]) * math.sqrt(12 / readings)  # of a rise
        if math.hypot(_MODEL_ERROR * rise(measured), noise) > _ROUGHEST * excess(found + 1) * rise(crept):
            return math.nan
        if (
            self.plan.transient
            and creep_along(self.plan, self.curves, time * math.exp(found)).theta[-1] < _SETTLED
        ):
            return math.nan
        # What the noise explains is no ground to change the constants.
        return math.exp(found) if abs(excess(0.0)) * rise(crept) > noise else 1.0

    def pace(self, since: float) -> float:
        """The law's time over the measured one, from `since` mm of growth on. NaN if there is too little of that."""
        since = max(since, self.test.extension[0] + 1e-8)
        if self.reach - since < max(_LEAST_STRETCH, _NOISES * self.test.noise):
            return math.nan
        levels = np.linspace(since, self.reach, 4 * _CRACK_STEPS)
        hours = self.test.hours_at(levels)
        rate = self.plan.law.rate(self._driving_at(hours))
        return float(np.trapezoid(1 / rate, levels) / (hours[-1] - hours[0] or math.nan))

    def delay(self) -> float:
        """The k of `life.py`: the law's growth until the incubation ends, over that length. NaN if it has not."""
        length = self.plan.incubation_length
        if not 0 < length <= self.reach or not (hours := self.test.hours_at(length)) > 0:
            return math.nan
        time = np.append(self.time[(self.time > 0) & (self.time < hours)], hours)
        return float(np.trapezoid(time * self.plan.law.rate(self._driving_at(time)), np.log(time)) / length)

    def rates(self) -> pd.DataFrame:
        """The measured rate against C*, in steps from the end of the incubation.

        The model's C* is scaled to the creep measured in each step, or its errors along the test would tilt the law.
        """
        start, step = self.plan.incubation_length, max(_LEAST_STRETCH, _NOISES * self.test.noise)
        levels = np.linspace(start, self.reach, 1 + int(np.clip((self.reach - start) / step, 0, _LAW_STEPS)))
        hours, parts = self.test.hours_at(levels), displacements_along(self.plan, self.curves, self.time)
        moved = np.diff(np.interp(hours, self.test.hours, self.test.displacement))
        whole, crept = (
            np.diff(np.interp(hours, self.time, parts[key])) for key in ("displacement_mm", "creep_mm")
        )
        c_star, measured = (
            self._driving_at(self.test.hours_at((levels[1:] + levels[:-1]) / 2)),
            moved - whole + crept,
        )
        creeps = measured > self.plan.limits.min_creep_share * np.abs(moved)
        with np.errstate(divide="ignore", invalid="ignore"):
            rate = np.diff(levels) / np.diff(hours)
            if creeps.any():
                c_star = np.where(creeps, c_star * measured / crept, np.nan)
        valid = np.isfinite(rate * c_star)
        return pd.DataFrame({"da_dt_mm_per_h": rate, "c_star_N_per_mm_h": c_star, "valid": valid})

    def _driving_at(self, hours: Floats) -> Floats:
        return np.exp(np.interp(hours, self.time[1:], np.log(self.creep.driving[1:])))
