"""The warnings and notes of a run, each said once."""

from collections.abc import Iterable, Iterator

from crackfront.cases.analysis import size_doubts
from crackfront.common.findings import Finding, warning
from crackfront.creep.judging.findings import law_doubts, temperature_doubts
from crackfront.creep.judging.plan import Plan
from crackfront.creep.judging.steps import best_doubts
from crackfront.creep.reduction.series import Series
from crackfront.creep.reduction.toughness import toughness_doubts
from crackfront.workflows.ccg.content import Content


def all_findings(content: Content, series: Series, plan: Plan) -> list[Finding]:
    """`content` has those of the material and the plan so far."""
    names = [outcome.name for outcome in content.outcomes]
    return _merged([*content.findings, *_doubts(content, series, plan)], names)


def _doubts(content: Content, series: Series, plan: Plan) -> Iterator[Finding]:
    given, state = content.given, plan.standard.state
    if content.overlays or any(test.setup.gauge_length for test in series.tests):
        yield from given.primary_findings
    for (name, failed_in), error in series.failures.items():
        if failed_in == state:
            yield warning(
                "comparison-failed",
                f"There is no result by '{name}' to compare with, so a simpler model was used. {error}",
            )
    yield from (text for route in plan.others for text in series.whole(route).findings)
    yield from content.best.reduction.findings if content.best.reduction else []
    if state == "3d" and content.settings.h_table:
        yield warning("h-table-unused", "h_table is for a plane state, and was not used in 3D. Remove it.")
    yield from (each.about(outcome.name) for outcome in content.outcomes for each in outcome.findings)
    for outcome in content.outcomes:
        said = {each.code for each in outcome.findings}
        if check := content.ramps.checks.get(outcome.name):
            yield from (each.about(outcome.name) for each in check.findings if each.code not in said)
    yield from content.ramps.notes
    yield from (each.about(t.setup.name) for t in series.tests for each in size_doubts(t.setup.specimen))
    yield from temperature_doubts((test.temperature for test in series.tests), given.creep_fit)
    yield from law_doubts(content.standard.growth_law, content.k_law)
    yield from best_doubts(content.best, [outcome.test for outcome in content.ductile], content.standard)
    yield from toughness_doubts(content.initiation, content.initiation_fits)


def _merged(findings: Iterable[Finding], names: list[str]) -> list[Finding]:
    """What several tests have in common stands once, under all their names."""
    owners: dict[Finding, list[str]] = {}
    for each in dict.fromkeys(findings):
        name = max((name for name in names if each.startswith(f"{name}: ")), key=len, default="")
        owners.setdefault(each.reworded(each.removeprefix(f"{name}: ")), []).extend([name] * bool(name))
    return [each.about(", ".join(own)) if own else each for each, own in owners.items()]
