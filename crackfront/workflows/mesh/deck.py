"""A case as a CalculiX deck, or the reason why that would be another model."""

from collections.abc import Sequence

from crackfront.analyses.creep_hold import yielding_in_hold
from crackfront.cases.problem import Problem, SolveCase
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.common.machine.threads import one_model_at_a_time
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.solvers.calculix import calculix_deck
from crackfront.solvers.calculix_material import DeckMaterial
from crackfront.solvers.loading import Loading
from crackfront.solvers.memory import check_memory

_MOST_YIELDING = 0.01  # of the opening gained in a hold; about the error of either code's time steps


@one_model_at_a_time
def checked_deck(mesh: SpecimenMesh, case: SolveCase) -> tuple[str, list[Finding]]:
    """The deck, and what its user must know."""
    problem, times = case.problem(), sorted(set(case.analysis.hold_times))
    material = problem.described.material
    with case.blame("analysis"):
        deck = calculix_deck(mesh, material, problem.settings, problem.levels, times)
        metal = DeckMaterial(material, problem.settings, bool(times))
    if metal.yields_then_creeps:
        with case.blame("analysis.hold_times"):
            _refuse_a_hold_that_yields(mesh, problem, times)
    return deck, [*problem.findings, *metal.findings]


def _refuse_a_hold_that_yields(mesh: SpecimenMesh, problem: Problem, times: Sequence[float]) -> None:
    check_memory(problem.specimen, problem.settings, layout=mesh.layout)
    with Loading(mesh, problem.described.material, problem.settings) as loading:
        shares = abs(yielding_in_hold(loading, problem.levels, times))
    if shares.max() > _MOST_YIELDING:
        last = max(time for time, share in zip(times, shares, strict=True) if share > _MOST_YIELDING)
        raise InputError(
            "CalculiX cannot yield and creep at once, and this specimen goes on yielding in the hold. The deck "
            f"would miss {100 * shares.max():.2g} % of the opening gained by {times[int(shares.argmax())]:g} h",
            remedy=f"Keep only the times after {last:g} h. " * (last < times[-1])
            + 'To compare the creep alone, set plasticity = "elastic". For the loading alone, remove hold_times',
        )
