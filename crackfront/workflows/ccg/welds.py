"""The layers of welded tests: one more step from the standard rows to the best estimate."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache

from crackfront.analyses.crack_series import Solving
from crackfront.cases.layers import Layered
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.judging.plan import Plan, Step
from crackfront.creep.judging.sensitivity import largest_of
from crackfront.creep.judging.steps import BestEstimate
from crackfront.creep.partitions.growing import Growing
from crackfront.creep.partitions.welded import NOT_SYMMETRIC, Welded
from crackfront.creep.reduction.rates import C_STAR, Reduction
from crackfront.creep.reduction.route import Route
from crackfront.creep.setup import Setup
from crackfront.creep.welds.weld import Weld, crack_place
from crackfront.materials.constitutive.laws import PARENT
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.ccg.planning import real_material


def welds_of(
    case: CcgCase, layered: Mapping[str, Layered], setups: Sequence[Setup], findings: list[Finding]
) -> dict[str, Weld]:
    """Of the tests that have layers, by their names."""
    welds = {}
    for setup in (each for each in setups if layered[each.name].parts):
        own = layered[setup.name]
        welds[setup.name] = weld = Weld(
            own.material(real_material), own.material(lambda each: each.steady_material)
        )
        weld.check(setup)
        findings += own.findings()
        grows = case.ccg.partition == "growing" or case.ccg.compare_growing
        for faulty, key, problem, remedy in (
            (
                not has_fe_stack(),
                "layer",
                "a weld needs dolfinx, which is not installed",
                "See docs/start/installing.md",
            ),
            (
                case.ccg.partition == "table",
                "ccg.partition",
                "the tables are for one metal, and cannot take layers",
                'Set it to "fe", or remove it',
            ),
            (
                grows and not weld.is_symmetric(setup),
                "ccg.partition" if case.ccg.partition == "growing" else "ccg.compare_growing",
                f"{setup.name} cannot be replayed: {NOT_SYMMETRIC}",
                'Remove it. partition = "fe" takes these layers',
            ),
        ):
            if faulty:
                raise InputError(problem, place=key, remedy=remedy)
    return welds


def with_welds(plan: Plan, welds: Mapping[str, Weld], solving: Solving) -> Plan:
    """The handbook's rows stay those of parent metal. Rows by finite elements take the layers from the start."""
    if not welds:
        return plan

    @cache
    def welded(route: Route) -> Route:
        growing = route.partition if isinstance(route.partition, Growing) else None
        stand_in = route.stand_in and welded(route.stand_in)
        return replace(route, welded=Welded(welds, solving, growing), stand_in=stand_in, fallbacks=())

    from_start = plan.standard.partition.is_solved
    steps = [
        replace(step, assumed=welded(step.assumed), relaxed=welded(step.relaxed))
        if step.name == "wake" or (from_start and step.name != "fit")
        else step
        for step in plan.steps
    ]
    afresh = next(step.assumed for step in plan.steps if step.name == "wake")
    step = Step(
        "weld", "parent metal throughout", "the weld's layers", C_STAR, afresh, welded(afresh), not from_start
    )
    standard = welded(plan.standard) if from_start else plan.standard
    return replace(plan, standard=standard, best=welded(plan.best), steps=[*steps, step])


def weld_doubts(welds: Mapping[str, Weld], standard: Reduction, best: BestEstimate) -> Iterator[Finding]:
    places = {crack_place(weld.material) for weld in welds.values()}
    if len(places | {PARENT for name in standard.rates["specimen"] if name not in welds}) > 1:
        yield warning(
            "law-of-several-metals",
            "The cracks lie in different metals, and the series' law is fitted to them all. Quote the law of each "
            'metal instead, from "Specimen types and constraint" in the report.',
        )
    for name in welds:
        rows = standard.rates["specimen"] == name
        if standard.route.welded and standard.route.eta == "computed":
            continue
        judged = rows & best.judged if (rows & best.judged).any() else rows
        takes = "the η of one metal" if standard.route.welded else "the specimen as parent metal throughout"
        shifts = best.rows["reported"][judged].dropna()
        gap = largest_of(shifts) if len(shifts) else 0.0
        size = (
            f" They are up to {abs(gap):.1f} % {'above' if gap > 0 else 'below'} the best estimate."
            * bool(gap)
        )
        text = (
            f"The reported rows take {takes}, as the standard does, and are for comparison.{size} "
            "For the weld itself, use c_star_best_N_per_mm_h in rates.csv, and the law of the best estimate."
        )
        yield warning("weld-in-best-only", text).about(name)
