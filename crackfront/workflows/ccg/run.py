"""Creep crack growth: from test records to da/dt against C*."""

from collections.abc import Iterator
from concurrent.futures import Executor
from dataclasses import replace

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.cases.analysis import mesh_doubts
from crackfront.cases.loading import CaseSource
from crackfront.common.errors import AnalysisError, InputError, blame
from crackfront.common.findings import Finding
from crackfront.common.machine.parallel import sharing_with
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.as_tested.fronts import front_effects
from crackfront.creep.as_tested.ramps import check_ramps
from crackfront.creep.judging.budget import Measurement
from crackfront.creep.judging.by_type import compare_types
from crackfront.creep.judging.intervals import initiation_ends, initiation_fit_ends
from crackfront.creep.judging.outcome import judge
from crackfront.creep.judging.sensitivity import compare
from crackfront.creep.judging.steps import best_estimate
from crackfront.creep.partitions.stand_in import not_replayed
from crackfront.creep.record.growth import Growth, measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.reduction import toughness
from crackfront.creep.reduction.k_law import fit_k_law
from crackfront.creep.reduction.series import Series, with_solid_functions
from crackfront.creep.welds.weld import crack_place
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.h_file import read_h_table
from crackfront.specimens.specimen import effective_modulus
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.doubts import all_findings
from crackfront.workflows.ccg.planning import highest_exponent, make_plan, real_material
from crackfront.workflows.ccg.result import CreepGrowthResult
from crackfront.workflows.ccg.uncertainty import uncertainty_of
from crackfront.workflows.ccg.welds import weld_doubts, welds_of, with_welds


def ccg(
    case: CaseSource,
    *,
    workers: int | None = None,
    progress: Progress | None = None,
    executor: Executor | None = None,
) -> CreepGrowthResult:
    """Reduce the tests of a case to rates, C* and validity, fit the growth law, and judge fits A-E.

    `workers` processes share any solves, by default as many as fit. `progress` hears how those stand, and a
    growing crack. An `executor`, such as a cluster's, takes the place of those processes.
    """
    with sharing_with(executor):
        return _reduce(CcgCase.load(case), workers, progress)


def _reduce(checked: CcgCase, workers: int | None, progress: Progress | None) -> CreepGrowthResult:
    provenance, in_3d = checked.provenance("ccg"), checked.analysis.state == "3d"
    with checked.blame("material"):
        given = checked.material.build()
    _, layered = checked.layered(given)
    is_welded = any(each.parts for each in layered.values())
    is_solid, method = in_3d or is_welded or checked.ccg.best_by == "replay", checked.ccg.rate_method
    with checked.blame("mesh"):
        has_mesh = is_solid or any(test.specimen.front == "curved" for test in checked.test)
        solving = Solving(
            checked.solid_density() if has_mesh else FOR_SLOPES, workers, progress or no_progress
        )
    tests, findings = (
        list(_measure(checked, given.material)),
        [*given.findings, *mesh_doubts(solving.density)],
    )
    stated = checked.uncertainty.build()
    with checked.blame():
        exponent = highest_exponent(checked, given)
        tests = [_in_3d(test, exponent, solving if is_solid else None, in_3d, findings) for test in tests]
        series, setups = Series(tests, checked.rules(given)), [test.setup for test in tests]
        real = {name: each.material(real_material) for name, each in layered.items()}
        welds, creep_exponent = welds_of(checked, layered, setups, findings), series.rules.creep_exponent
        ramps = check_ramps(tests, real, checked.analysis.state, creep_exponent, stated, solving)
        strengths = ramps.factors if checked.ccg.strength_from == "loading" else {}
        own = [real[setup.name].stronger(strengths.get(setup.name, 1.0)) for setup in setups]
        fronts, doubts = front_effects(tests, own, creep_exponent, solving)
        findings += doubts
        plan = make_plan(checked, given, setups, solving, findings, strengths, fronts, bool(welds))
        plan = with_welds(plan, welds, solving)
        standard, sensitivity, best = (
            series.whole(plan.standard),
            compare(series, plan),
            best_estimate(series, plan),
        )

    onset = checked.ccg.initiation_extension
    outcomes = [judge(test, standard, onset, crack_place(real[test.setup.name])) for test in tests]
    findings += weld_doubts(welds, standard, best)
    initiation = toughness.initiation_table(
        tests, standard, onset, [o.name for o in outcomes if o.is_brittle]
    )
    fits = toughness.series_fits(initiation)
    measurements = [Measurement.of(test, real[test.setup.name].at_crack[0], method, stated) for test in tests]
    uncertainty = uncertainty_of(measurements, standard, best, method, stated, ramps)
    layer_notes = dict.fromkeys(text for each in layered.values() for text in each.notes)
    content = Content(
        title=checked.title,
        outcomes=outcomes,
        standard=standard,
        k_law=fit_k_law(pd.concat([outcome.rates for outcome in outcomes])),
        best=best,
        ramps=ramps,
        sensitivity=sensitivity,
        uncertainty=uncertainty,
        initiation=initiation.join(
            initiation_ends(initiation, measurements, standard.rules.creep_exponent, stated)
        ),
        initiation_fits=fits.join(
            initiation_fit_ends(fits, initiation, standard, uncertainty.standard, stated)
        ),
        overlays=(best.reduction.overlays if best.reduction else {}) | series.whole(plan.yardstick).overlays,
        by_type=compare_types(setups, (welds and best.reduction) or standard, real),
        welds=welds,
        given=replace(given, notes=[*given.notes, *layer_notes]),
        settings=checked.ccg,
        report=checked.report,
        findings=findings,
        provenance=provenance,
        workers=workers,
    )
    return CreepGrowthResult(replace(content, findings=all_findings(content, series, plan)))


def _in_3d(
    test: Growth, exponent: float, solving: Solving | None, is_needed: bool, findings: list[Finding]
) -> Growth:
    """Where only the best estimate needs 3D solves, their failure leaves it to the shipped table."""
    try:
        return with_solid_functions(test, exponent, solving)
    except (AnalysisError, InputError) as error:
        if is_needed:
            raise
        findings.append(not_replayed("The best estimate", str(error)).about(test.setup.name))
        return with_solid_functions(test, exponent, None)


def _measure(case: CcgCase, material: Material) -> Iterator[Growth]:
    # The ramp is found and judged in a plane state, which needs no solves.
    state = "plane_strain" if case.analysis.state == "3d" else case.analysis.state
    modulus = effective_modulus(material.modulus, material.poisson, state)
    for section, setup in zip(case.test, case.setups(), strict=True):
        if case.ccg.h_table and state == case.analysis.state:
            setup = replace(
                setup, own_h_table=read_h_table(case.ccg.h_table, setup.specimen.table_name, state)
            )
        with blame(section.record):
            record = read_held_record(section.record, section.read.build(), setup, modulus, state)
            yield measure_growth(setup, record, case.ccg.rate_method, case.ccg.crack_increment)
