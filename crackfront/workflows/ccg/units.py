"""The units in which a report speaks. Every file but the report keeps N, mm and hours."""

from dataclasses import dataclass
from typing import Any

import pandas as pd

from crackfront.creep.reduction.growth_law import C_STAR_UNITS, RATE_UNITS, GrowthLaw, fit_growth_law
from crackfront.creep.reduction.k_law import KLaw, fit_k_law


@dataclass(frozen=True)
class Units:
    c_star_unit: str = "N/(mm h)"
    rate_unit: str = "mm/h"

    @property
    def c_star_name(self) -> str:
        return self.c_star_unit.replace("m2", "m²")

    def c_star(self, value: Any) -> Any:
        return value / C_STAR_UNITS[self.c_star_unit]

    def rate(self, value: Any) -> Any:
        return value / RATE_UNITS[self.rate_unit]

    def rows(self, rates: pd.DataFrame) -> pd.DataFrame:
        """With every rate, C* and Ct converted. The columns keep their names."""
        per_hour = {name: self.rate(rates[name]) for name in rates if name.endswith("_mm_per_h")}
        return rates.assign(
            **per_hour, **{n: self.c_star(rates[n]) for n in rates if n.endswith("_N_per_mm_h")}
        )

    def law(self, rates: pd.DataFrame) -> GrowthLaw | None:
        """Fitted again, since the bounds of D, the rate at a C* of 1, do not simply scale."""
        return fit_growth_law(self.rows(rates))

    def k_law(self, rates: pd.DataFrame) -> KLaw | None:
        return fit_k_law(self.rows(rates))

    def coefficient(self, coefficient: Any, phi: Any) -> Any:
        """D, from its value in mm/h and N/(mm h)."""
        return self.rate(coefficient) * C_STAR_UNITS[self.c_star_unit] ** phi
