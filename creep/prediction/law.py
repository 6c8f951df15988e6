"""The growth law of a prediction, da/dt = D C*^phi in mm/h and N/(mm h), with what is known of its scatter."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.creep.reduction.growth_law import NSW_PLANE_STRAIN, GrowthLaw, nsw_rate

# D is the rate at 1 N/(mm h), a C* within most tests. NSW gives 0.008 for a ductility of 1 in plane stress, and 1
# for a ductility of 0.25 in plane strain or 0.008 in plane stress. Other units put D some 300 to 1,000 times off.
_USUAL_D, _POSSIBLE_D = (0.003, 1.0), (0.001, 2.5)
_USUAL_PHI = (0.5, 1.1)


@dataclass(frozen=True)
class CrackLaw:
    """`scatter` gives, for a C*, the factor by which the rate may lie to either side; `band` says what that is."""

    D: float
    phi: float
    source: str
    c_star_range: tuple[float, float] | None = None
    scatter: Callable[[Any], Any] | None = None
    band: str = ""
    side: int = 0
    """+1 for the fast edge of the band, and -1 for the slow."""

    def rate(self, c_star: Any) -> Any:
        factor = self.scatter(c_star) ** self.side if self.scatter and self.side else 1.0
        return factor * self.D * c_star**self.phi

    def edges(self) -> list["CrackLaw"]:
        """The fast and the slow law; none if the scatter is unknown."""
        return [replace(self, side=side) for side in (1, -1)] if self.scatter else []

    def covers(self, c_star: Any) -> Any:
        low, high = self.c_star_range or (0.0, math.inf)
        return (c_star >= low) & (c_star <= high)

    def __str__(self) -> str:
        return f"da/dt = {self.D:.4g} C*^{self.phi:.3g} in mm/h and N/(mm h), {self.source}"


def fitted_law(law: GrowthLaw, source: str) -> CrackLaw:
    def scatter(c_star: Any) -> Any:
        return law.band(c_star)[1] / law.rate(c_star)

    return CrackLaw(law.D, law.phi, source, law.c_star_range, scatter, "the law's 95 % prediction band")


def nsw_law(ductility: float) -> CrackLaw:
    """The geometric mean of the plane stress and plane strain lines, which are its edges."""
    half = math.sqrt(NSW_PLANE_STRAIN)
    at_one, at_ten = (nsw_rate(c_star, ductility, plane_strain=False) for c_star in (1.0, 10.0))
    source = f"midway between the NSW bounds for a ductility of {ductility:.3g}"
    return CrackLaw(
        half * at_one, math.log10(at_ten / at_one), source, None, lambda _: half, "the NSW bounds"
    )


def unit_doubts(law: CrackLaw, units_stated: bool) -> list[Finding]:
    """Doubts about an unusual law. One that no metal follows is refused, unless its units were stated."""
    found = []
    if not _USUAL_PHI[0] <= law.phi <= _USUAL_PHI[1]:
        found.append(
            warning(
                "unusual-growth-law",
                f"phi is {law.phi:.3g}, and is usually {_USUAL_PHI[0]:g} to {_USUAL_PHI[1]:g}. "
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
