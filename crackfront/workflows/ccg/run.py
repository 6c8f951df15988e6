"""Creep crack growth: from test records to da/dt against C*."""

from collections.abc import Iterator
from dataclasses import replace

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.cases.loading import CaseSource
from crackfront.common.errors import AnalysisError, blame
from crackfront.common.progress import Progress, no_progress
from crackfront.creep.judging import findings
from crackfront.creep.judging.best_estimate import best_estimate, with_solid_functions
from crackfront.creep.judging.by_type import compare_types
from crackfront.creep.judging.plausibility import record_doubts
from crackfront.creep.judging.sensitivity import compare
from crackfront.creep.record.growth import Growth, measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.reduction import toughness
from crackfront.creep.reduction.rates import Reduction, Rules, reduce_tests
from crackfront.materials.laws import Material, RambergOsgood
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.h_file import read_h_table
from crackfront.specimens.specimen import effective_modulus
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.ccg.content import Content
from crackfront.workflows.ccg.result import CreepGrowthResult
from crackfront.workflows.ccg.routes import Routes, choose_routes


def ccg(
    case: CaseSource, *, workers: int | None = None, progress: Progress | None = None
) -> CreepGrowthResult:
    """Reduce the tests of a case to rates, C* and validity, fit the growth law, and judge fits A-E.

    `workers` processes share any 3D solves, by default as many as fit. `progress` hears how those stand, and a
    growing crack.
    """
    checked = CcgCase.load(case)
    provenance, rules, settings = checked.provenance("ccg"), checked.rules(), checked.ccg
    with checked.blame("mesh"):
        density = checked.solid_density() if rules.state == "3d" else FOR_SLOPES
        rules = replace(rules, solving=Solving(density, workers, progress or no_progress))
    with checked.blame("material"):
        given = checked.material.build()
    tests = list(_measure(checked, given.material, rules))
    with checked.blame():
        law = given.material.plastic
        by_table = settings.partition not in (None, "fe", "growing") and isinstance(law, RambergOsgood)
        tests = [with_solid_functions(test, rules, getattr(law, "n", 1) if by_table else 1) for test in tests]
        routes = choose_routes(given, settings, [test.setup for test in tests], rules.state)
        warnings = [*given.warnings, *routes.warnings]
        if given.material.primary:
            warnings.append(
                "primary in [material] was not used for C*, eta or the transition time: they take creep as steady."
            )
        reductions = _reduce(tests, routes, rules, warnings)
        reported, rivals = (
            reductions[routes.reported.name],
            [reductions[route.name] for route in routes.rivals],
        )
        truest = reductions.get(replace(routes.truest, partition="fe").name) or reductions.get(
            routes.truest.name
        )
        growing = reductions.get(routes.growing.name) if routes.growing else None
        # In a plane state, the best estimate is set against a crack that is loaded afresh, as its own is.
        truest = (rules.state == "3d" and growing) or truest or reduce_tests(tests, routes.truest, rules)
        best = best_estimate(tests, reported, truest, rivals if given.hardening else [])
    reference = reductions.get(routes.fit_free.name, reported) if routes.fit_free else reported
    sensitivity = compare(list(reductions.values()), growing or reference, rivals)

    if rules.state == "3d" and settings.h_table:
        warnings.append("h_table is for a plane state, and was not used in 3D.")
    summaries = []
    for test, section in zip(tests, checked.test, strict=True):
        rates = reported.rates[reported.rates["specimen"] == test.setup.name]
        summaries.append(
            findings.summary(test, rates, reported.route.material, rules, settings.initiation_extension)
        )
        texts = [*test.record.warnings, *test.warnings, *checked.front_doubts(section)]
        texts += record_doubts(test, rates, summaries[-1]["initiation_time_h"], settings.initiation_extension)
        texts += findings.doubts(test, rates, summaries[-1])
        texts += [*test.setup.specimen.handbook_doubts(), *test.setup.specimen.loading_doubts(rules.state)]
        warnings += [f"{test.setup.name}: {text}" for text in texts]
    warnings += findings.overall_doubts(reported, sensitivity)
    warnings += best.warnings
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
        overlays=growing.overlays if growing else {},
        by_type=compare_types([test.setup for test in tests], reported, routes.truest.material),
        rules=rules,
        settings=settings,
        notes=given.notes,
        warnings=warnings,
        provenance=provenance,
    )
    return CreepGrowthResult(content)


def _measure(case: CcgCase, material: Material, rules: Rules) -> Iterator[Growth]:
    # The ramp is found and judged in a plane state, which needs no solves.
    state = "plane_strain" if rules.state == "3d" else rules.state
    modulus = effective_modulus(material.modulus, material.poisson, state)
    for section, setup in zip(case.test, case.setups(), strict=True):
        if case.ccg.h_table and state == rules.state:
            setup = replace(
                setup, own_h_table=read_h_table(case.ccg.h_table, setup.specimen.table_name, rules.state)
            )
        with blame(section.record):
            record = read_held_record(section.record, section.read.build(), setup, modulus, state)
            yield measure_growth(setup, record, case.ccg.rate_method, case.ccg.crack_increment)


def _reduce(tests: list[Growth], routes: Routes, rules: Rules, warnings: list[str]) -> dict[str, Reduction]:
    reductions = {route.name: reduce_tests(tests, route, rules) for route in routes.compared}
    for route, result in ((routes.fit_free, "fit-free result"), (routes.growing, "growing crack")):
        if route is None:
            continue
        try:
            reductions[route.name] = reduce_tests(tests, route, rules)
        except AnalysisError as error:
            if route.name == routes.reported.name:
                raise
            warnings.append(f"There is no {result} to compare with. {error}")
    warnings += [text for reduction in reductions.values() for text in reduction.warnings]
    return reductions
