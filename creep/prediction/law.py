"""The growth law of a prediction, da/dt = D C*^phi in mm/h and N/(mm h), with what is known of its scatter."""

import math
from dataclasses import dataclass
from typing import Any

from crackfront.creep.reduction.growth_law import NSW_PLANE_STRAIN
from crackfront.materials.constitutive.laws import Norton

_GRAIN = 0.05  # mm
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
