"""A record laid over the prediction for its own specimen and load, and the life that is left.

Once the crack grows, the life left is the prediction's from the present crack length on. It is also given at the
record's own pace, which is that of the later half of the growth since the incubation.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.creep.prediction.curves import curves_at
from crackfront.creep.prediction.life import Course, grow
from crackfront.creep.prediction.measured import Measured
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import displacements_along
from crackfront.creep.record.reading import HeldRecord

_AT_THE_END = 0.01  # mm
_OFF_PACE = 2.0


@dataclass(frozen=True, eq=False)
class Overlay:
    """`time` is the record's under load. `displacement` is predicted at its gauge, at the course's times."""

    plan: Plan
    record: HeldRecord
    time: Floats
    course: Course
    displacement: Floats
    summary: dict[str, Any]
    findings: list[Finding]

    @property
    def name(self) -> str:
        return self.plan.setup.name


def overlay(plan: Plan, record: HeldRecord, test: Measured) -> Overlay:
    course, at_gauge = grow(plan), replace(plan, setup=replace(plan.setup, gauge=record.gauge))
    moved = displacements_along(at_gauge, curves_at(at_gauge, course.curves.crack), course.time)
    displacement = moved["displacement_mm"].to_numpy()
    if not record.has_ramp and record.displacement[0] < record.elastic / 2:
        displacement = displacement - displacement[0]  # the record counts from the loaded state

    elapsed, grown = float(test.hours[-1]), float(test.extension[-1])
    left = _left(plan, course, elapsed, grown)
    pace = test.followed_by(plan).pace((plan.incubation_length + grown) / 2)
    summary = {
        "specimen": plan.setup.name,
        "load_N": plan.setup.load,
        "elapsed_h": elapsed,
        "crack_length_mm": plan.setup.specimen.crack_length + grown,
        "predicted_life_h": course.life,
        "remaining_life_h": left,
        "pace": pace,
        "remaining_at_pace_h": left / pace,
    }
    findings = []
    if grown < plan.onset and elapsed > course.time_at(plan.onset):
        findings.append(
            warning(
                "initiation-overdue",
                f"The crack was to initiate at {course.time_at(plan.onset):.4g} h, and has not by {elapsed:.4g} h. "
                "The remaining life takes it to do so now, and may be far too short. "
                "Take it as a lower bound, and predict again once the crack grows.",
            )
        )
    if max(pace, 1 / pace) > _OFF_PACE:
        findings.append(
            warning(
                "off-pace",
                f"The crack grows at {pace:.2g} times the predicted rate. "
                "Trust the life at that pace first: it is remaining_at_pace_h.",
            )
        )
    return Overlay(plan, record, test.hours, course, displacement, summary, findings)


def _left(plan: Plan, course: Course, elapsed: float, grown: float) -> float:
    """Early in the incubation the crack length is mostly noise, so there the clock tells how far the test is."""
    length = plan.incubation_length or Plan.incubation_length
    by_crack = course.time_at(grown) if grown > length / 2 else 0.0
    if grown > course.end.crack_length - course.curves.crack[0] - _AT_THE_END and by_crack != 0:
        return 0.0
    by_clock = np.nanmin([elapsed, course.time_at(length), course.life])
    return course.life - float(by_crack if grown >= length else max(by_crack, by_clock))
