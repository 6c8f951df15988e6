"""The finished and running tests of a case, each with the plan of its own specimen and load."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from crackfront.analyses.crack_series import Solving
from crackfront.cases.layers import Layered
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.creep.prediction.ligament import end_of
from crackfront.creep.prediction.measured import Measured
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.stationary import with_hold
from crackfront.creep.prediction.tables import with_table
from crackfront.creep.record.reading import HeldRecord, read_held_record
from crackfront.creep.welds.solves import with_mismatch
from crackfront.creep.welds.weld import check_gauge, crack_place
from crackfront.specimens.specimen import effective_modulus
from crackfront.workflows.predict.case import PredictCase
from crackfront.workflows.predict.ccg_result import reduced_tests, unused
from crackfront.workflows.predict.welds import elsewhere, with_layers


@dataclass(frozen=True, eq=False)
class EarlierTest:
    """One from a `ccg` result has no `record`."""

    plan: Plan
    measured: Measured
    is_disturbed: bool
    record: HeldRecord | None = None


def earlier_tests(
    case: PredictCase, plan: Plan, layered: Mapping[str, Layered], solving: Solving, findings: list[Finding]
) -> list[EarlierTest]:
    """Those of [[test]], and then those of `result` that are not among them. `layered` is by the tests' names."""
    # The ramp is found and judged in a plane state, as in a reduction.
    state = "plane_strain" if plan.state == "3d" else plan.state
    modulus, found = effective_modulus(plan.material.modulus, plan.material.poisson, state), []
    for section, setup in zip(case.test, case.setups(), strict=True):
        own = with_layers(plan, layered[setup.name])
        if crack_place(own.whole) != crack_place(plan.whole):
            findings.append(elsewhere(setup.name, crack_place(own.whole), plan))
            continue
        with case.blame("test"):
            record = read_held_record(section.record, section.read.build(), setup, modulus, state)
            test, is_disturbed = (
                Measured.of(setup, record),
                bool(setup.exclude or np.any(record.load_changes)),
            )
            found.append(EarlierTest(_own_plan(case, own, test, solving), test, is_disturbed, record))
    if not case.predict.calibrate:
        return found
    records = [each.measured for each in found]
    if case.growth.result:
        names = [each.setup.name for each in records]
        for test, is_disturbed in reduced_tests(
            case.growth.result, case.growth.initiation, plan, names, findings
        ):
            if not any(_are_one(test, each) for each in records):
                try:
                    found.append(EarlierTest(_own_plan(case, plan, test, solving), test, is_disturbed))
                except InputError as error:
                    findings.append(unused(test.setup.name, f"It cannot be predicted: {error.problem}."))
    text = (
        "Its load changes, or a span is excluded. The calibration counts all its hours as under the full load, so "
        "a long pause makes the predicted life too long. If there was one, leave the test out."
    )
    findings += [
        warning("calibration-disturbed", text).about(e.measured.setup.name) for e in found if e.is_disturbed
    ]
    return found


def with_any_hold(case: PredictCase, plan: Plan, solving: Solving) -> Plan:
    return with_hold(plan, solving.progress) if case.predict.transient_by == "fe" else plan


def _own_plan(case: PredictCase, plan: Plan, test: Measured, solving: Solving) -> Plan:
    """Where the planned final crack does not suit its specimen, it grows by the same share of the ligament."""
    planned, specimen, final = plan.setup.specimen, test.setup.specimen, plan.final_crack_length
    if final and (specimen.span != planned.span or final < specimen.crack_length + 1e-3):
        final = specimen.crack_length + (final - planned.crack_length) * specimen.ligament / planned.ligament
    own = replace(plan.at_load(test.setup.load), setup=test.setup, final_crack_length=final)
    last = final and max(final, float(test.crack.max()))
    reaching = with_mismatch(with_table(replace(own, final_crack_length=last), solving), solving)
    own = replace(reaching, final_crack_length=final)
    check_gauge(own.setup, own.whole)
    end_of(replace(own, final_crack_length=None))  # which refuses a load past collapse
    return with_any_hold(case, own, solving)


def _are_one(reduced: Measured, record: Measured) -> bool:
    """By the load, and by the name or else the time to one crack length. The result may be of a younger record."""
    half = float(reduced.extension[-1] / 2)
    return math.isclose(reduced.setup.load, record.setup.load, rel_tol=0.005) and (
        reduced.setup.name == record.setup.name
        or math.isclose(reduced.hours_at(half), record.hours_at(half), rel_tol=0.005)
    )
