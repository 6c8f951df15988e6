"""The GE/EPRI functions that a prediction stands on."""

from dataclasses import replace

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.solid_solves import solved_between
from crackfront.common.errors import InputError
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.prediction.plan import Plan
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.specimens.epri import shipped_table
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.h_solid import tabulated_functions

_REACH = 0.2  # of the span, with no final length: by then nearly all of the life is spent


def with_table(plan: Plan, solving: Solving) -> Plan:
    """The plan, sure to start within its table: the shipped one or, in 3D, stored solves where that falls short."""
    specimen, law = plan.setup.specimen, plan.material.plastic
    exponents = [term.n for term in plan.creep_terms] + ([law.n] if isinstance(law, RambergOsgood) else [])
    start, plane = specimen.crack_ratio, shipped_table(specimen, "plane_strain")
    _check(plane, start, max(exponents))
    if plan.state != "3d":
        return plan
    functions = tabulated_functions(specimen)
    if not (functions and functions.covers(start, max(exponents)) and start < functions.ratios[-1]):
        if has_fe_stack():
            last = (plan.final_crack_length or specimen.crack_length + _REACH * specimen.span) / specimen.span
            functions = solved_between(specimen, start, last, max(exponents), solving)
        else:
            _check(shipped_table(specimen, "3d"), start, max(exponents))
    return replace(plan, setup=replace(plan.setup, solid_functions=functions))


def _check(table: HFunctions, start: float, exponent: float) -> None:
    ratios, exponents, source = table.ratios, table.exponents, table.source
    if not ratios[0] - 1e-9 <= start < ratios[-1]:
        raise InputError(
            f"the crack ratio is {start:.3g}, and {source} runs from {ratios[0]:g} to {ratios[-1]:g}",
            place="specimen.crack_length",
            remedy="Start the crack within that",
        )
    if exponent > exponents[-1]:
        raise InputError(
            f"has a stress exponent of {exponent:.3g}, and {source} ends at {exponents[-1]:g}",
            place="material",
            remedy="Fit the law over the stresses of this test, or give the tensile curve in place of constants",
        )
