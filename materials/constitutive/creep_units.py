"""Whether creep constants can be in MPa and hours, judged by the stress at which they give an ordinary strain.

The size of A tells nothing, since it falls by two decades or more with each unit of n.
"""

import math

from crackfront.common.findings import Finding, warning
from crackfront.materials.constitutive.laws import Material, Primary

_HOURS = 1000.0
# A strain in that time, and the share of the modulus that bounds the stress for it.
_SLOW_STRAIN, _HIGHEST_STRESS = 1e-5, 0.2  # a test just detects it; twice the strength of a perfect crystal
_FAST_STRAIN, _LOWEST_STRESS = 1.0, 5e-6  # under 1 MPa in a steel


def creep_unit_doubts(material: Material) -> list[Finding]:
    """A warning for each of `norton` and `primary` that no metal follows."""
    doubts = []
    for key, law in (("norton", material.creep), ("primary", material.primary)):
        if law is None:
            continue
        p = law.p if isinstance(law, Primary) else 1.0
        # In decades, as a wrong unit can take the stress out of the range of floats.
        slow, fast = (
            (math.log10(strain) - math.log10(law.A) - p * math.log10(_HOURS)) / law.n
            for strain in (_SLOW_STRAIN, _FAST_STRAIN)
        )
        start = f"Check the units of A in {key}: it must be for stress in MPa and time in hours."
        if slow > math.log10(_HIGHEST_STRESS * material.modulus):
            per_hour = math.log10(law.A) + 6 * law.n
            doubts.append(
                warning(
                    "creep-constant-units",
                    f"{start} As given, it takes {_shown(slow)} MPa to creep by {100 * _SLOW_STRAIN:g} % in "
                    f"{_HOURS:,.0f} h. If yours is for Pa and seconds, write A = "
                    f"{_shown(per_hour + p * math.log10(3600))}. "
                    f"If it is for Pa and hours, write A = {_shown(per_hour)}.",
                )
            )
        elif fast < math.log10(_LOWEST_STRESS * material.modulus):
            doubts.append(
                warning(
                    "creep-constant-units",
                    f"{start} As given, {_shown(fast)} MPa makes the material creep by {100 * _FAST_STRAIN:g} % in "
                    f"{_HOURS:,.0f} h. If your law has the stress in GPa, or over a reference stress, divide A by "
                    "that stress in MPa to the power n.",
                )
            )
    return doubts


def _shown(decades: float) -> str:
    return f"{10 ** min(decades, 300):.4g}"
