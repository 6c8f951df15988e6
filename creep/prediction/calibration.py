"""What finished or running tests teach a prediction, and how well each is predicted from the others.

Each test gives three factors, by `measured.py`. A prediction takes their geometric means.
"""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, warning
from crackfront.creep.prediction.law import USUAL_PHI, CrackLaw
from crackfront.creep.prediction.life import grow
from crackfront.creep.prediction.ligament import reference_stress
from crackfront.creep.prediction.measured import Followed, Measured
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.reduction.growth_law import fit_growth_law

# Two tests cannot tell their own scatter. So the logarithm of the life is taken to have a standard deviation of 0.2,
# and this belief counts as four tests. It is a judgement: like specimens then last within a factor of 1.5.
_USUAL_SCATTER, _ITS_WEIGHT = 0.2, 4
_SLOPE_ERROR = 0.2  # of the slope of ln life over ln load
_OTHER_SPECIMEN = 2.0  # the factor in life that another kind or thickness of specimen may bring
_SIZE_EFFECT = 1 / 3  # the power of the width by which the life may stray
_LEAST_SPAN = 3.0  # of C*, to fix phi
_BEYOND_A_CAST, _DISAGREE = 10.0, 2.0


@dataclass(frozen=True, eq=False)
class Lesson:
    """One test. `given` is its plan before calibration, and a factor is NaN where it is too young to give one."""

    given: Plan
    followed: Followed
    creep: float
    growth: float
    delay: float

    @property
    def life(self) -> float:
        """Hours to the last crack length that counts."""
        return float(self.followed.test.hours_at(self.followed.reach)) if self.growth > 0 else math.nan

    def predicted_life(self, by: "Calibration") -> float:
        last = self.given.setup.specimen.crack_length + self.followed.reach
        return (
            grow(by.applied(replace(self.given, final_crack_length=last))).life
            if self.growth > 0
            else math.nan
        )


@dataclass(frozen=True, eq=False)
class Calibration:
    """`law` is the tests' own, where the case has none. `creep` is the factor taken for tests that give none."""

    lessons: Sequence[Lesson] = ()
    law: CrackLaw | None = None
    creep: float = 1.0

    def values(self, name: str) -> list[float]:
        """Of "creep", "growth" or "delay", from the tests that give it. Young tests count only if no other does."""
        giving = [lesson for lesson in self.lessons if getattr(lesson, name) > 0]
        return [getattr(lesson, name) for lesson in [each for each in giving if each.growth > 0] or giving]

    def mean(self, name: str) -> float | None:
        return _mean(self.values(name))

    def applied(self, plan: Plan) -> Plan:
        """No ligament is taken to rupture under less damage than a test has borne."""
        plan = replace(plan, law=self.law or plan.law, delay=self.mean("delay") or plan.delay)
        plan = replace(plan, endurance=max(plan.endurance, self.borne))
        if (growth := self.mean("growth")) and not self.law:
            plan = replace(
                plan, law=replace(plan.law, source=f"{plan.law.source}, with D scaled to the tests")
            )
        return plan.creeping(self.mean("creep") or self.creep).growing(growth or 1.0)

    def for_own_future(self, test: Measured, plan: Plan) -> Plan:
        """A test keeps its own creep and incubation. Its growth rate is the others', which its pace is judged by."""
        own = [replace(each, growth=math.nan) for each in self.lessons if each.followed.test is test]
        dropped: dict[str, Any] = {
            name: math.nan for name in ("creep", "delay") if replace(self, lessons=own).values(name)
        }
        others = [replace(each, **dropped) for each in self.lessons if each.followed.test is not test]
        return replace(self, lessons=own + others).applied(plan)

    @cached_property
    def borne(self) -> float:
        return max((lesson.followed.damage for lesson in self.lessons), default=0.0)

    @cached_property
    def table(self) -> pd.DataFrame:
        """A row for each test, with its life as predicted from the others, and from none."""
        return pd.DataFrame(map(self._row, self.lessons))

    def _row(self, lesson: Lesson) -> dict[str, float | str]:
        setup, others = (
            lesson.given.setup,
            replace(self, lessons=[e for e in self.lessons if e is not lesson]),
        )
        has_law = not lesson.given.law.is_range
        return {
            "specimen": setup.name,
            "load_N": setup.load,
            "creep_factor": lesson.creep,
            "growth_factor": lesson.growth,
            "incubation_factor": lesson.delay,
            "crack_length_mm": setup.specimen.crack_length + max(lesson.followed.reach, 0.0),
            "measured_life_h": lesson.life,
            "predicted_life_h": lesson.predicted_life(others) if others.values("growth") else math.nan,
            "uncalibrated_life_h": lesson.predicted_life(Calibration()) if has_law else math.nan,
        }

    @property
    def misses(self) -> list[float]:
        """The logarithm of each life over its prediction from the others."""
        rows = self.table.to_dict("records")
        return [
            math.log(e["measured_life_h"] / e["predicted_life_h"]) for e in rows if e["predicted_life_h"] > 0
        ]

    @cached_property
    def scatter(self) -> float:
        """Of the life, as a factor. A miss holds the error of the others' mean too, which is taken out."""
        misses = self.misses
        return scatter_of([miss * (1 - 1 / len(misses)) for miss in misses])

    def unforeseen(self, plan: Plan) -> float:
        """The factor in life for a reference stress beyond those tested, and for a specimen unlike any tested."""
        tested = [lesson.given for lesson in self.lessons if lesson.creep > 0 or lesson.growth > 0]
        if not tested:
            return 1.0
        own, *stresses = (
            math.log(reference_stress(e, e.setup.specimen.crack_length)) for e in (plan, *tested)
        )
        beyond = max(min(stresses) - own, own - max(stresses), 0.0) * (plan.creep_exponent + 1) * plan.law.phi
        is_new = not any(_are_alike(plan, each) for each in tested)
        resized = min(abs(math.log(plan.setup.specimen.width / e.setup.specimen.width)) for e in tested)
        return math.exp(
            math.hypot(_SLOPE_ERROR * beyond, _SIZE_EFFECT * resized, is_new * math.log(_OTHER_SPECIMEN))
        )

    def has_tested(self, plan: Plan) -> bool:
        """Whether a like specimen gave a growth rate, which then makes up for errors of the model."""
        return any(lesson.growth > 0 and _are_alike(plan, lesson.given) for lesson in self.lessons)

    def doubts(self) -> Iterator[Finding]:
        for name, key in (("creep", "the creep constants"), ("growth", "the growth law")):
            if abs(math.log(factor := self.mean(name) or 1.0)) > math.log(_BEYOND_A_CAST):
                yield warning(
                    "calibration-large",
                    f"The tests' {name} rate is {factor:.3g} times the case's, which is more than casts differ by. "
                    f"Check {key}, the temperature, the state in [analysis] and the displacement's unit.",
                )
        if self.borne > _BEYOND_A_CAST:
            yield warning(
                "calibration-large",
                f"A test has lasted {self.borne:.3g} times as long as its ligament should, so rupture is put that "
                "much later. Check rupture in [material], and the ductility.",
            )
        if self.values("growth") and not self.values("creep"):
            yield warning(
                "calibration-without-creep",
                "The tests' cracks grow with too little creep displacement to measure, so C* may not govern them. "
                "Use this prediction only near their own loads and sizes.",
            )
        if (worst := math.exp(max(map(abs, self.misses), default=0.0))) > _DISAGREE:
            yield warning(
                "tests-disagree",
                f"One test's life is a factor of {worst:.2g} from what the others predict. "
                "Check that they share one cast and temperature, and check n and phi.",
            )


def calibrate(tests: Iterable[tuple[Plan, Measured]]) -> Calibration:
    """From each test with the plan of its own specimen and load."""
    pairs = [(replace(plan, initiation_time=None), test) for plan, test in tests]
    creeps = [test.followed_by(plan).creep_factor() for plan, test in pairs]
    usual_creep = _mean([factor for factor in creeps if factor > 0]) or 1.0
    followed = [
        test.followed_by(plan.creeping(factor if factor > 0 else usual_creep))
        for (plan, test), factor in zip(pairs, creeps, strict=True)
    ]
    law = _law_of(followed) if pairs and pairs[0][0].law.is_range else None
    followed = [replace(each, plan=replace(each.plan, law=law or each.plan.law)) for each in followed]
    paces = [each.pace(each.plan.incubation_length) for each in followed]
    usual = _mean([pace for pace in paces if pace > 0]) or 1.0
    lessons = [
        Lesson(plan, each, creep, pace, each.delay() * (pace if pace > 0 else usual))
        for (plan, _), each, creep, pace in zip(pairs, followed, creeps, paces, strict=True)
    ]
    return Calibration(lessons, law, usual_creep)


def scatter_of(logs: Sequence[float]) -> float:
    """The factor from the true mean within which 95 % of specimens lie, by a sample and the usual scatter."""
    freedom = _ITS_WEIGHT + max(len(logs) - 1, 0)
    squares = _ITS_WEIGHT * _USUAL_SCATTER**2 + (len(logs) * np.var(logs) if len(logs) else 0.0)
    student = np.polyval([2.56, 2.82, 2.37, 1.96], 1 / freedom)  # by its series, as SciPy is slow to import
    return math.exp(student * math.sqrt(squares / freedom))


def _law_of(followed: Sequence[Followed]) -> CrackLaw | None:
    """Through the tests' rates, with NSW's phi where they do not fix one. None if no crack has grown enough."""
    nsw, rates = followed[0].plan.law, pd.concat([each.rates() for each in followed])
    paces = [pace for each in followed if (pace := each.pace(each.plan.incubation_length)) > 0]
    if not (level := _mean(paces)):
        return None
    line = fit_growth_law(rates)
    ends = line.c_star_range if line else None
    if line and ends and ends[1] > _LEAST_SPAN * ends[0] and USUAL_PHI[0] <= line.phi <= USUAL_PHI[1]:
        return CrackLaw(line.D, line.phi, "fitted to the tests", ends)
    return CrackLaw(nsw.D * level, nsw.phi, "fitted to the tests with NSW's phi", ends)


def _are_alike(one: Plan, other: Plan) -> bool:
    first, second = one.setup.specimen, other.setup.specimen
    sections = [(each.thickness / each.width, 1 - each.side_groove) for each in (first, second)]
    return first.family == second.family and np.allclose(sections[0], sections[1], rtol=0.1)


def _mean(factors: Sequence[float]) -> float | None:
    return math.exp(np.mean(np.log(factors))) if factors else None
