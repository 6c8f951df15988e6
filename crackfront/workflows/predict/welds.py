"""The layers of a predicted test."""

from dataclasses import replace

from crackfront.cases.layers import Layered
from crackfront.cases.material import CaseMaterial
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.welds.weld import crack_place
from crackfront.specimens.epri import Parts

_STRESS = 100.0  # MPa, at which the two metals of a fusion line are compared


def metal_at_crack(layered: Layered) -> CaseMaterial:
    """On a fusion line, the one that creeps faster."""
    sides = [layered.metals[region] for region in layered.material().regions_at_crack]
    return max(sides, key=lambda each: law.rate(_STRESS) if (law := each.steady_material.creep) else 0.0)


def with_layers(plan: Plan, layered: Layered) -> Plan:
    if layered.parts and not has_fe_stack():
        raise InputError(
            "a weld is solved by finite elements, and dolfinx is not installed",
            place="layer",
            remedy="See docs/start/installing.md",
        )
    whole = layered.material(lambda each: each.material if plan.transient else each.steady_material)
    given = metal_at_crack(layered)
    own = given.material if plan.transient else given.steady_material
    return replace(plan, material=own, weld=whole if whole.layers else None, rupture=given.rupture)


def elsewhere(name: str, place: str, plan: Plan) -> Finding:
    return note(
        "test-in-other-metal",
        f"{name} is left out: its crack lay in {place}, and the predicted one lies in {crack_place(plan.whole)}.",
    )


def weld_notes(plan: Plan) -> list[Finding]:
    if plan.weld is None:
        return []
    first, place = plan.setup.specimen.crack_length, crack_place(plan.weld)
    factor = plan.mismatch.applied("steady", Parts(1.0, 1.0, 1.0), first, plan.setup.load).j
    return [
        note(
            "weld-predicted",
            f"The crack lies in {place}. At its first length, the other metals make the steady C* {factor:.3g} times "
            "that of a specimen wholly of the metal at the crack.",
        ),
        warning(
            "weld-law-assumed",
            f"The growth law must be that of {place}, in which a crack may grow ten times as fast as in the parent. "
            "The crack is taken to stay in its plane, and rupture elsewhere in the weld is not foreseen.",
        ),
    ]
