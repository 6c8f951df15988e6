"""Prediction: from specimen, material and growth law to a creep crack growth test that is yet to run."""

from concurrent.futures import Executor
from dataclasses import replace

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.cases.analysis import size_doubts
from crackfront.cases.loading import CaseSource
from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.findings import Finding, warning
from crackfront.common.parallel import sharing_with
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.prediction import diagram
from crackfront.creep.prediction.doubts import diagram_doubts, forecast_doubts
from crackfront.creep.prediction.forecast import forecast
from crackfront.creep.prediction.load_search import load_for
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.remaining import Overlay, overlay
from crackfront.creep.prediction.stationary import with_hold
from crackfront.creep.prediction.tables import with_table
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.setup import Setup
from crackfront.materials.creep_strain import Isochronous
from crackfront.materials.laws import Hardening, RambergOsgood
from crackfront.specimens.specimen import effective_modulus
from crackfront.workflows.predict.case import PredictCase
from crackfront.workflows.predict.content import Content
from crackfront.workflows.predict.laws import growth_law, measured_toughness
from crackfront.workflows.predict.result import PredictionResult


def predict(
    case: CaseSource,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> PredictionResult:
    """Predict a creep crack growth test at the case's load, or at the load that gives its wanted life.

    Any record in [test] is laid over a prediction of its own. `workers` processes share any 3D solves, by default
    as many as fit. `progress` hears how those stand. An `executor`, such as a cluster's, takes their place.
    """
    with sharing_with(executor):
        checked = PredictCase.load(case)
        doubts = size_doubts(checked.planned_specimen())
        try:
            return _predict(checked, doubts, workers, progress)
        except InputError as error:
            # Sizes in other units make every load and life impossible, so they are the first thing to check.
            remedy = " ".join([*doubts, error.remedy])
            raise InputError(error.problem, file=error.file, place=error.place, remedy=remedy) from None


def _predict(
    checked: PredictCase, doubts: list[Finding], workers: int | None, progress: Progress | None
) -> PredictionResult:
    provenance, asked = checked.provenance("predict"), checked.predict
    with checked.blame("mesh"):
        solving = Solving(checked.solid_density(), workers, progress or no_progress)
    with checked.blame("material"):
        given = checked.material.build()
    findings = [*doubts, *given.findings, *(given.primary_findings if asked.transient else [])]
    with checked.blame():
        plan = with_table(_plan(checked, given, findings), solving)
        toughness = measured_toughness(checked, plan.law.phi, findings)
    if asked.life:
        with checked.blame("predict.life"):
            plan = plan.at_load(load_for(plan, asked.life))
    load_key = "predict.load" if asked.load or asked.life else "test.load"
    with checked.blame(load_key):
        plan = _with_any_hold(checked, plan, solving)
    if asked.life and plan.hold:
        with checked.blame("predict.life"):  # the load moves too little to need another hold
            plan = plan.at_load(load_for(plan, asked.life))
    with checked.blame(load_key):
        predicted = forecast(plan)
    with checked.blame("test"):
        overlays = _overlays(checked, plan, solving)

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
    if "state" not in checked.analysis.model_fields_set:
        findings.append(
            warning(
                "state-assumed",
                "Plane strain was assumed, and the life depends strongly on it. Set state in [analysis].",
            )
        )
    findings += [*forecast_doubts(predicted), *diagram_doubts(assessed)]
    findings += [
        each.about(laid.name) for laid in overlays for each in (*laid.record.findings, *laid.findings)
    ]
    content = Content(
        title=checked.title,
        forecast=predicted,
        wanted_life=asked.life,
        edges=predicted.edges(),
        incubation_edges=predicted.incubation_edges() if plan.transient else [],
        diagram=assessed,
        fits=_by_each_fit(plan, given, assessed),
        fe_diagram=by_fe,
        overlays=overlays,
        notes=given.notes,
        findings=findings,
        provenance=provenance,
    )
    return PredictionResult(content)


def _plan(case: PredictCase, given: CaseMaterial, findings: list[Finding]) -> Plan:
    """With neither load nor life, it is that of the first test."""
    asked = case.predict
    specimen, load = case.planned_specimen(), asked.load or 1.0
    if not (asked.load or asked.life):
        specimen, load = case.setups()[0].specimen, case.test[0].load
    return Plan(
        setup=Setup(name="prediction", specimen=specimen, load=load),
        material=given.material if asked.transient else given.steady_material,
        state=case.analysis.state,
        law=growth_law(case, findings),
        final_crack_length=asked.final_crack_length,
        transient=asked.transient,
        onset=case.ccg.initiation_extension,
        initiation_time=asked.initiation_time,
        ductility=case.ductility,
        limits=case.limits(),
    )


def _with_any_hold(case: PredictCase, plan: Plan, solving: Solving) -> Plan:
    return with_hold(plan, solving.progress) if case.predict.transient_by == "fe" else plan


def _overlays(case: PredictCase, plan: Plan, solving: Solving) -> list[Overlay]:
    # The ramp is found and judged in a plane state, as in a reduction.
    state = "plane_strain" if plan.state == "3d" else plan.state
    modulus, found = effective_modulus(plan.material.modulus, plan.material.poisson, state), []
    for section, setup in zip(case.test, case.setups(), strict=True):
        record = read_held_record(section.record, section.read.build(), setup, modulus, state)
        own = with_table(replace(plan.at_load(setup.load), setup=setup), solving)
        found.append(overlay(_with_any_hold(case, own, solving), record))
    return found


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
