"""Prediction: from specimen, material and growth law to a creep crack growth test that is yet to run."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.cases.analysis import size_doubts
from crackfront.cases.layers import Layered
from crackfront.cases.loading import CaseSource
from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.machine.parallel import sharing_with
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.judging.findings import temperature_doubts
from crackfront.creep.judging.plausibility import extension_doubts, unit_doubts
from crackfront.creep.prediction import diagram
from crackfront.creep.prediction.calibration import Calibration, calibrate
from crackfront.creep.prediction.doubts import diagram_doubts, forecast_doubts
from crackfront.creep.prediction.forecast import Forecast, forecast
from crackfront.creep.prediction.ligament import collapse_load
from crackfront.creep.prediction.load_search import load_for
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.remaining import overlay
from crackfront.creep.prediction.tables import with_table
from crackfront.creep.setup import Setup
from crackfront.creep.welds.solves import with_mismatch
from crackfront.materials.constitutive.creep_strain import Isochronous, creep_rate
from crackfront.materials.constitutive.laws import Hardening, RambergOsgood
from crackfront.meshing.front import mean_taken
from crackfront.workflows.predict.case import NO_LAW, PredictCase
from crackfront.workflows.predict.content import Content
from crackfront.workflows.predict.earlier_tests import earlier_tests, with_any_hold
from crackfront.workflows.predict.laws import growth_law, measured_toughness
from crackfront.workflows.predict.result import PredictionResult
from crackfront.workflows.predict.welds import metal_at_crack, weld_notes, with_layers

_SHORTFALL = 0.05  # of the minimum creep rate, on average over the life
_CALIBRATED_AWAY = ("far-from-plane", "steady-creep-too-slow", "primary-left-out")


def predict(
    case: CaseSource,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> PredictionResult:
    """Predict a creep crack growth test at the case's load, or at the load that gives its wanted life.

    The records in [test] and the tests of a `ccg` result calibrate it, and each record gets a prediction of its own.
    `workers` processes share any 3D solves, by default as many as fit. `progress` hears how those stand.
    An `executor`, such as a cluster's, takes their place.
    """
    with sharing_with(executor):
        checked = PredictCase.load(case)
        doubts = list(dict.fromkeys(_unit_doubts(checked)))
        try:
            return _predict(checked, doubts, workers, progress)
        except InputError as error:
            # Sizes in other units make every load and life impossible, so they are the first thing to check.
            remedy = " ".join([*doubts, error.remedy])
            raise InputError(error.problem, file=error.file, place=error.place, remedy=remedy) from None


def _unit_doubts(case: PredictCase) -> Iterator[Finding]:
    planned = Setup(name="", specimen=case.planned_specimen(), load=case.predict.load or 0.0)
    said = [*size_doubts(planned.specimen), *unit_doubts(planned)]
    yield from said
    for setup in case.setups():
        own = [*size_doubts(setup.specimen), *unit_doubts(setup)]
        yield from (each.about(setup.name) for each in own if each not in said)
    yield from extension_doubts("initiation_extension", case.ccg.initiation_extension)
    yield from extension_doubts("incubation_length", case.predict.incubation_length or 0.0)


def _predict(
    checked: PredictCase, doubts: list[Finding], workers: int | None, progress: Progress | None
) -> PredictionResult:
    provenance, asked = checked.provenance("predict"), checked.predict
    with checked.blame("mesh"):
        solving = Solving(checked.solid_density(), workers, progress or no_progress)
    with checked.blame("material"):
        parent = checked.material.build()
    shared, tested = checked.layered(parent)
    layered = shared if asked.load or asked.life else next(iter(tested.values()))
    given = metal_at_crack(layered)
    findings = [*doubts, *parent.findings, *layered.findings()]
    fronts = [checked.specimen.front, *(test.specimen.front for test in checked.test)]
    findings += [mean_taken("a prediction")] * ("curved" in fronts)
    with checked.blame():
        plan = with_table(with_layers(_plan(checked, layered, findings), layered), solving)
        if asked.life and plan.weld:  # a first guess, since the mismatch may depend on the load
            plan = plan.at_load(collapse_load(plan, plan.setup.specimen.crack_length) / 2)
        plan = with_mismatch(plan, solving)
    tests = earlier_tests(checked, plan, tested, solving, findings)
    with checked.blame("test"):
        calibration = (
            calibrate((test.plan, test.measured) for test in tests) if asked.calibrate else Calibration()
        )
    plan = calibration.applied(plan)
    if plan.law.is_range and not checked.ductility:
        with checked.blame("growth"):
            raise InputError(
                "has no growth law, and no test's crack has grown enough to give one", remedy=NO_LAW
            )
    with checked.blame():
        toughness = measured_toughness(checked, plan.law.phi, findings)
    if asked.life:
        with checked.blame("predict.life"):
            plan = plan.at_load(load_for(plan, asked.life))
    load_key = "predict.load" if asked.load or asked.life else "test.load"
    with checked.blame(load_key):
        plan = with_any_hold(checked, with_mismatch(plan, solving), solving)
    if asked.life and (plan.hold or plan.weld):
        with checked.blame("predict.life"):  # the load moves too little to need other solves
            plan = plan.at_load(load_for(plan, asked.life))
    with checked.blame(load_key):
        predicted = forecast(plan)
    with checked.blame("test"):
        overlays = [
            overlay(calibration.for_own_future(test.measured, test.plan), test.record, test.measured)
            for test in tests
            if test.record
        ]

    assessed, by_fe = diagram.assess(plan, toughness or diagram.implied_toughness(predicted)), None
    if asked.compare_fe:
        try:
            by_fe = diagram.by_finite_elements(plan, assessed.hours, solving)
        except AnalysisError as error:
            findings.append(
                warning(
                    "no-fe-diagram",
                    f"There is no finite element diagram to compare with. Remove compare_fe from [predict], "
                    f"or mend the cause: {error}",
                )
            )
    if "state" not in checked.analysis.model_fields_set and not calibration.has_tested(plan):
        findings.append(
            warning(
                "state-assumed",
                "Plane strain was assumed, and the life depends strongly on it. Set state in [analysis].",
            )
        )
    if plan.law.is_range:
        text = "No growth law was given or measured, so the life is only known to lie within a range."
        findings.append(note("law-only-bounded", text))
    findings += [*_primary_doubts(given, predicted), *forecast_doubts(predicted), *diagram_doubts(assessed)]
    if calibration.has_tested(plan):
        findings = [each.as_note() if each.code in _CALIBRATED_AWAY else each for each in findings]
    findings += [*calibration.doubts(), *weld_notes(plan)]
    findings += temperature_doubts((test.measured.setup.temperature for test in tests), given.creep_fit)
    findings += [
        each.about(laid.name) for laid in overlays for each in (*laid.record.findings, *laid.findings)
    ]
    content = Content(
        title=checked.title,
        forecast=predicted,
        wanted_life=asked.life,
        calibration=calibration,
        diagram=assessed,
        fits=_by_each_fit(plan, given, assessed),
        fe_diagram=by_fe,
        overlays=overlays,
        notes=parent.notes + layered.notes,
        findings=findings,
        provenance=provenance,
    )
    return PredictionResult(content)


def _plan(case: PredictCase, layered: Layered, findings: list[Finding]) -> Plan:
    """With neither load nor life, it is that of the first test."""
    asked, given = case.predict, metal_at_crack(layered)
    specimen, load = case.planned_specimen(), asked.load or (1.0 if asked.life else case.test[0].load)
    length = asked.incubation_length
    incubates = asked.transient if length is None else length > 0
    return Plan(
        setup=Setup(name="prediction", specimen=specimen, load=load),
        material=given.material if asked.transient else given.steady_material,
        state=case.analysis.state,
        law=growth_law(case, given.steady_material, layered.material(), findings),
        final_crack_length=asked.final_crack_length,
        transient=asked.transient,
        onset=case.ccg.initiation_extension,
        initiation_time=asked.initiation_time,
        incubation_length=Plan.incubation_length if length is None else length,
        delay=None if incubates else 1.0,
        ductility=case.ductility,
        limits=case.limits(),
    )


def _primary_doubts(given: CaseMaterial, predicted: Forecast) -> Iterator[Finding]:
    """A law with primary creep falls under the minimum rate only at strains that a ligament may never reach."""
    plan, course, steady = predicted.plan, predicted.course, given.steady_material.creep
    for doubt in given.primary_findings if plan.transient else []:
        if doubt.code != "steady-creep-too-slow" or not (steady and given.material.primary):
            yield doubt
            continue
        stress, strain = course.curves.stress, course.creep.terms[-1].strain
        shortfall = np.maximum(1 - creep_rate(given.material, stress, strain) / steady.rate(stress), 0)
        if np.trapezoid(shortfall, course.time) > _SHORTFALL * course.life:
            yield doubt


def _by_each_fit(plan: Plan, given: CaseMaterial, assessed: diagram.Diagram) -> pd.DataFrame:
    """The diagram's initiation time, at one toughness. The first row is the real curve, or else the law in use."""
    laws: dict[str, RambergOsgood | Hardening | None]
    laws = {"real curve": given.hardening} if given.hardening else {"law in use": plan.material.plastic}
    laws |= {f"fit {name}": fit.law for name, fit in (given.fits.fits if given.fits else {}).items()}
    laws |= {
        f"set {name}": law for name, law in given.named_laws.items() if given.hardening or name != "given"
    }
    rows = []
    for name, law in laws.items():
        material = replace(plan.material, plastic=law)
        time = diagram.initiation_time(replace(plan, material=material), assessed.toughness)
        constants = (law.alpha, law.n) if isinstance(law, RambergOsgood) else (float("nan"),) * 2
        rows.append((name, *constants, Isochronous(material, assessed.hours).proof_stress, time))
    table = pd.DataFrame(rows, columns=["law", "alpha", "n", "isochronous_proof_MPa", "initiation_time_h"])
    times = table["initiation_time_h"]
    return table.assign(shift_pct=100 * (times / times.where(times > 0)[0] - 1))
