"""The reference stress on the ligament, and the crack length at which a test must end.

The reference stress is the yield stress for which the load is the limit load. The ligament collapses when it reaches
the flow stress, the mean of the proof stress and the tensile strength. A power law takes that from Considere's rule.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.roots import root_between
from crackfront.creep.prediction.plan import Plan
from crackfront.materials.constitutive.creep_strain import Isochronous
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens.reference_stress import local_power_law

FINAL, COLLAPSE = "the crack reaches its final length", "the ligament collapses"
RUPTURE, EXHAUSTED = "the ligament ruptures by creep", "the ligament's creep strain reaches the ductility"
TABLE_END = "the crack leaves the GE/EPRI table"
_STRONGEST = 0.01  # of the modulus, for a material with no plastic law
_LEAST_GROWTH = 1e-3  # mm
_BISECTIONS = 14


class PastCollapseError(InputError):
    """The specimen cannot carry the load."""


@dataclass(frozen=True)
class End:
    crack_length: float
    cause: str


def reference_stress(plan: Plan, crack_length: Any) -> Any:
    """In MPa. In a weld, the stress at which the metal at the crack would creep as the specimen does."""
    return one_metal_stress(plan, crack_length) * plan.creep_stress_factor(crack_length)


def one_metal_stress(plan: Plan, crack_length: Any) -> Any:
    """As n grows, h1 goes with (P0/limit load)^n n^(-1/3), so the table's last exponents give that load."""
    specimen, high = plan.setup.specimen, plan.table.exponents[-1]
    first, last = (plan.table(crack_length / specimen.span, n)[0] * n ** (1 / 3) for n in (0.75 * high, high))
    return (
        (last / first) ** (4 / high)
        * plan.setup.load
        / specimen.reference_load(1.0, plan.state, crack_length)
    )


def flow_stress(material: Material) -> float:
    law = material.plastic
    if law is None:
        return _STRONGEST * material.modulus
    if isinstance(law, RambergOsgood):
        strain = np.array([1 / law.n])
        stress = law.sigma_0 * (strain / law.plastic_strain(law.sigma_0, material.modulus)) ** (1 / law.n)
    else:
        strain, stress = law.plastic_strain, law.stress
    proof = Isochronous(material, 0.0).proof_stress
    return (proof + max(proof, float(np.max(stress * np.exp(-strain))))) / 2


def collapse_load(plan: Plan, crack_length: float) -> float:
    flow = flow_stress(plan.yielding_as(crack_length))
    return plan.setup.load * flow / float(one_metal_stress(plan, crack_length))


def end_of(plan: Plan) -> End:
    """The first of the final length, collapse and the table's end. Creep rupture needs the times, and is not here."""
    setup, first = plan.setup, plan.setup.specimen.crack_length
    end = End(plan.table.ratios[-1] * setup.specimen.span, TABLE_END)
    if plan.final_crack_length is not None and plan.final_crack_length <= end.crack_length + 1e-9:
        end = End(plan.final_crack_length, FINAL)

    def margin(crack_length: float) -> float:
        return math.log(collapse_load(plan, crack_length) / setup.load)

    def is_known(crack_length: float) -> bool:
        specimen, material = setup.specimen.with_crack(crack_length), plan.yielding_as(crack_length)
        return not material.plastic or bool(
            local_power_law(specimen, material, plan.state, setup.load, plan.table)
        )

    if margin(end.crack_length) < 0:
        end = End(root_between(margin, first, end.crack_length) if margin(first) > 0 else first, COLLAPSE)
    if not is_known(end.crack_length):
        # A curve that hardens little runs out at about the flow stress, and may do so first.
        low, high = first, end.crack_length
        for _ in range(_BISECTIONS):
            middle = (low + high) / 2
            low, high = (middle, high) if is_known(middle) else (low, middle)
        end = End(low, COLLAPSE)
    if end.cause == COLLAPSE and end.crack_length < first + _LEAST_GROWTH:
        raise PastCollapseError(
            f"{setup.load:.5g} N is {'past' if margin(first) <= 0 else 'too near'} collapse: the reference "
            f"stress is {one_metal_stress(plan, first):.4g} MPa, and reaches the flow stress, "
            f"{flow_stress(plan.yielding_as(first)):.4g} MPa, at {collapse_load(plan, first):.5g} N",
            remedy="Give a lower load, in N",
        )
    return end
