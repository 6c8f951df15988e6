"""Creep crack growth: from test records to da/dt against C*."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.cases.loading import CaseSource
from crackfront.common.errors import blame
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.judging import findings
from crackfront.creep.judging.by_type import compare_types
from crackfront.creep.judging.plausibility import record_doubts
from crackfront.creep.judging.sensitivity import compare
from crackfront.creep.judging.steps import best_doubts, best_estimate
from crackfront.creep.record.growth import Growth, measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.reduction import toughness
from crackfront.creep.reduction.series import Series, with_solid_functions
from crackfront.materials.laws import Material, RambergOsgood
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.h_file import read_h_table
from crackfront.specimens.specimen import effective_modulus
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.planning import make_plan
from crackfront.workflows.ccg.result import CreepGrowthResult


def ccg(
    case: CaseSource, *, workers: int | None = None, progress: Progress | None = None
) -> CreepGrowthResult:
    """Reduce the tests of a case to rates, C* and validity, fit the growth law, and judge fits A-E.

    `workers` processes share any 3D solves, by default as many as fit. `progress` hears how those stand, and a
    growing crack.
    """
    checked = CcgCase.load(case)
    provenance, rules, settings, state = (
        checked.provenance("ccg"),
        checked.rules(),
        checked.ccg,
        checked.analysis.state,
    )
    with checked.blame("mesh"):
        solving = Solving(
            checked.solid_density() if state == "3d" else FOR_SLOPES, workers, progress or no_progress
        )
    with checked.blame("material"):
        given = checked.material.build()
    tests, warnings = list(_measure(checked, given.material)), list(given.warnings)
    with checked.blame():
        law = given.material.plastic
        by_table = settings.partition not in (None, "fe", "growing") and isinstance(law, RambergOsgood)
        highest = max(getattr(law, "n", 1) if by_table else 1, rules.creep_exponent)
        tests = [with_solid_functions(test, highest, solving if state == "3d" else None) for test in tests]
        plan = make_plan(checked, given, [test.setup for test in tests], solving, warnings)
        series = Series(tests, rules)
        reported, sensitivity, best = (
            series.whole(plan.standard),
            compare(series, plan),
            best_estimate(series, plan),
        )
    if given.material.primary:
        warnings.append(
            "primary in [material] was not used for C*, eta or the transition time: they take creep as steady."
        )
    warnings += [
        f"There is no fit-free result to compare with. {error}"
        for (_, at), error in series.failures.items()
        if at == state
    ]
    warnings += dict.fromkeys(text for route in plan.others for text in series.whole(route).warnings)

    if state == "3d" and settings.h_table:
        warnings.append("h_table is for a plane state, and was not used in 3D.")
    summaries = []
    for test, section in zip(tests, checked.test, strict=True):
        rates = reported.rates_of(test)
        summaries.append(findings.summary(test, rates, reported, settings.initiation_extension))
        texts = [*test.record.warnings, *test.warnings, *checked.front_doubts(section)]
        texts += record_doubts(test, rates, summaries[-1]["initiation_time_h"], settings.initiation_extension)
        texts += findings.doubts(test, rates, summaries[-1])
        texts += [*test.setup.specimen.handbook_doubts(), *test.setup.specimen.loading_doubts(state)]
        warnings += [f"{test.setup.name}: {text}" for text in texts]
    warnings += findings.overall_doubts(reported, sensitivity)
    warnings += best_doubts(best, tests, reported)
    initiation = toughness.initiation_table(tests, reported, settings.initiation_extension)
    initiation_fits = toughness.series_fits(initiation)
    warnings += toughness.toughness_doubts(initiation, initiation_fits)
    content = Content(
        title=checked.title,
        tests=tests,
        specimens=pd.DataFrame(summaries),
        initiation=initiation,
        initiation_fits=initiation_fits,
        reported=reported,
        best=best,
        sensitivity=sensitivity,
        overlays=series.whole(plan.yardstick).overlays,
        by_type=compare_types([test.setup for test in tests], reported, plan.best.material),
        rules=rules,
        settings=settings,
        notes=given.notes,
        warnings=warnings,
        provenance=provenance,
    )
    return CreepGrowthResult(content)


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
