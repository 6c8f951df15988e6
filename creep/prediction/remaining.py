"""A record laid over the prediction for its own specimen and load, and the life that is left.

Once the crack grows, the life left is the prediction's from the present crack length on. It is also given at the
record's own pace: scaled by the measured over the predicted time for the later half of the growth since initiation.
"""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.creep.prediction.curves import curves_at
from crackfront.creep.prediction.life import Course, grow
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import displacements_along
from crackfront.creep.record.reading import HeldRecord
from crackfront.creep.record.trends import crossing_times, scatter

_LEAST_STRETCH = 10.0  # times the noise of the crack length, to judge a pace by
_AT_THE_END = 0.01  # mm
_OFF_PACE = 2.0


@dataclass(frozen=True, eq=False)
class Overlay:
    """`time` is the record's under load. `displacement` is predicted at its gauge, at the course's times."""

    name: str
    record: HeldRecord
    time: Floats
    course: Course
    displacement: Floats
    summary: dict[str, Any]
    findings: list[Finding]


def overlay(plan: Plan, record: HeldRecord) -> Overlay:
    course, setup = grow(plan), replace(plan.setup, gauge=record.gauge)
    at_gauge = replace(plan, setup=setup)
    moved = displacements_along(at_gauge, curves_at(at_gauge, course.curves.crack), course.time)
    displacement = moved["displacement_mm"].to_numpy()
    if not record.has_ramp and record.displacement[0] < record.elastic / 2:
        displacement = displacement - displacement[0]  # the record counts from the loaded state

    time, first = record.time - record.hold_start, setup.specimen.crack_length
    elapsed, grown = (
        float(time[-1]),
        float(scipy.optimize.isotonic_regression(record.crack_length).x[-1]) - first,
    )
    left = _left(plan, course, elapsed, grown)
    edges = [_left(plan, grow(replace(plan, law=law)), elapsed, grown) for law in plan.law.edges()]
    slowness = _slowness(plan, course, time, record.crack_length - first, grown)
    summary = {
        "specimen": setup.name,
        "load_N": setup.load,
        "elapsed_h": elapsed,
        "crack_length_mm": first + grown,
        "predicted_life_h": course.life,
        "remaining_life_h": left,
        "least_remaining_h": min(edges, default=np.nan),
        "most_remaining_h": max(edges, default=np.nan),
        "pace": 1 / slowness,
        "remaining_at_pace_h": left * slowness,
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
    if max(slowness, 1 / slowness) > _OFF_PACE:
        findings.append(
            warning(
                "off-pace",
                f"The crack grows at {1 / slowness:.2g} times the predicted rate. "
                "Trust the life at that pace first: it is remaining_at_pace_h.",
            )
        )
    return Overlay(setup.name, record, time, course, displacement, summary, findings)


def _left(plan: Plan, course: Course, elapsed: float, grown: float) -> float:
    """Early in the incubation the crack length is mostly noise, so there the clock tells how far the test is."""
    by_crack = course.time_at(grown) if grown > plan.onset / 2 else 0.0
    if grown > course.end.crack_length - course.curves.crack[0] - _AT_THE_END and by_crack != 0:
        return 0.0
    by_clock = np.nanmin([elapsed, course.time_at(plan.onset), course.life])
    return course.life - float(by_crack if grown >= plan.onset else max(by_crack, by_clock))


def _slowness(plan: Plan, course: Course, time: Floats, extension: Floats, grown: float) -> float:
    """Measured over predicted time; NaN until the crack has grown enough to tell."""
    noise = scatter(time, extension)
    # The last few readings have no later ones to be averaged with.
    last = min(grown - 3 * noise, course.end.crack_length - course.curves.crack[0]) - 1e-8
    levels = np.array([(plan.onset + last) / 2, last])
    if last - levels[0] < max(_LEAST_STRETCH * noise, plan.onset / 4):
        return np.nan
    measured = np.diff(crossing_times(time, extension, levels))[0]
    return float(measured / (course.time_at(levels[1]) - course.time_at(levels[0]))) or np.nan
