"""The growth law of a prediction, da/dt = D C*^phi in mm/h and N/(mm h), with what is known of its scatter."""

import math
from dataclasses import dataclass
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.creep.reduction.growth_law import NSW_PLANE_STRAIN
from crackfront.materials.laws import Norton

_GRAIN = 0.05  # mm
# D is the rate at 1 N/(mm h), a C* within most tests. NSW gives 0.008 for a ductility of 1 in plane stress, and 1
# for a ductility of 0.25 in plane strain or 0.008 in plane stress. Other units put D some 300 to 1,000 times off.
_USUAL_D, _POSSIBLE_D = (0.003, 1.0), (0.001, 2.5)
USUAL_PHI = (0.5, 1.1)


@dataclass(frozen=True)
class CrackLaw:
    """The rate may lie a factor `scatter` to either side. In a law that `is_range`, the middle has no standing."""

    D: float
    phi: float
    source: str
    c_star_range: tuple[float, float] | None = None
    scatter: float = 2.0
    is_range: bool = False

    def rate(self, c_star: Any) -> Any:
        return self.D * c_star**self.phi

    def __str__(self) -> str:
        return f"da/dt = {self.D:.4g} C*^{self.phi:.3g} in mm/h and N/(mm h), {self.source}"


def nsw_law(creep: Norton, ductility: float) -> CrackLaw:
    """Midway between Nikbin, Smith and Webster's lines (recalled), with r a grain and e the ductility:

    da/dt = (m + 1)/e (C*/I_m)^(m/(m + 1)) (A r)^(1/(m + 1)), where e is 30 times less in plane strain.
    """
    m, phi = creep.n, creep.n / (creep.n + 1)
    size = (m + 1) / ductility * (creep.A * _GRAIN) ** (1 - phi)
    slow = size / (7.2 * math.sqrt(0.12 + 1 / m) - 2.9 / m) ** phi
    fast = NSW_PLANE_STRAIN * size / (10.3 * math.sqrt(0.13 + 1 / m) - 4.6 / m) ** phi
    source = f"midway between the NSW lines for a ductility of {ductility:.3g}"
    return CrackLaw(math.sqrt(slow * fast), phi, source, scatter=math.sqrt(fast / slow), is_range=True)


def unit_doubts(law: CrackLaw, units_stated: bool) -> list[Finding]:
    """Doubts about an unusual law. One that no metal follows is refused, unless its units were stated."""
    found = []
    if not USUAL_PHI[0] <= law.phi <= USUAL_PHI[1]:
        found.append(
            warning(
                "unusual-growth-law",
                f"phi is {law.phi:.3g}, and is usually {USUAL_PHI[0]:g} to {USUAL_PHI[1]:g}. "
                "Check the law in [growth].",
            )
        )
    if _USUAL_D[0] <= law.D <= _USUAL_D[1]:
        return found
    problem = (
        f"D is {law.D:.3g} in mm/h and N/(mm h), where metals have {_USUAL_D[0]:g} to {_USUAL_D[1]:g}: "
        "its units may be wrong"
    )
    is_possible = _POSSIBLE_D[0] <= law.D <= _POSSIBLE_D[1]
    if units_stated and is_possible:
        return [*found, note("unusual-growth-law", f"{problem}.")]
    if units_stated:
        return [*found, warning("unusual-growth-law", f"{problem}. Check the law in [growth].")]
    if _USUAL_D[1] < law.D:
        guess = f'If C* was in MPa m/h, add c_star_unit = "MPa m/h", which makes D {law.D / 1e3**law.phi:.3g}'
    else:
        guess = f'If da/dt was in m/h, add rate_unit = "m/h", which makes D {law.D * 1e3:.3g}'
    remedy = f'{guess}. If D is right, confirm it with c_star_unit = "N/(mm h)"'
    if not is_possible:
        raise InputError(problem, place="growth.D", remedy=remedy)
    return [*found, warning("unusual-growth-law", f"{problem}. {remedy}.")]
