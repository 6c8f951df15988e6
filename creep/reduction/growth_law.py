"""The growth law da/dt = D C*^phi, and the NSW estimate of it. da/dt in mm/h, C* in N/(mm h)."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.regression import LinearFit, fit_linear
from crackfront.creep.reduction.line_budget import LineBudget

RATE_UNITS = {"mm/h": 1.0, "m/h": 1e3, "mm/s": 3600.0, "m/s": 3.6e6}
C_STAR_UNITS = {"N/(mm h)": 1.0, "kJ/(m2 h)": 1.0, "MPa m/h": 1e3, "MJ/(m2 h)": 1e3, "J/(m2 h)": 1e-3}
"""Each in N/(mm h), as each of the rates is in mm/h."""
FEWEST_POINTS = 3
NSW_PLANE_STRAIN = 30.0
_KJ_PER_MJ = 1000.0


@dataclass(frozen=True, eq=False)
class GrowthLaw:
    """A least-squares line of log10 da/dt on log10 C*. Bounds are 95 % and assume independent points.

    Intervals are 95 % too, and allow for the errors that rows share. They need the `_budget`, in natural logarithms.
    """

    _line: LinearFit
    c_star_range: tuple[float, float]
    _budget: LineBudget | None = None

    @property
    def D(self) -> float:
        return 10**self._line.intercept

    @property
    def phi(self) -> float:
        return self._line.slope

    @property
    def r_squared(self) -> float:
        return self._line.r_squared

    def rate(self, c_star: Any) -> Any:
        """da/dt by the law, which is extrapolated outside `c_star_range`."""
        return self.D * np.asarray(c_star, dtype=float) ** self.phi

    def band(self, c_star: Any) -> tuple[Any, Any]:
        """The least and greatest da/dt of 95 % of new rows."""
        factor = 10 ** self._line.band(np.log10(c_star), new_point=True)
        return self.rate(c_star) / factor, self.rate(c_star) * factor

    def interval(self, c_star: float) -> tuple[float, float]:
        """The least and greatest da/dt of the true law at this C*."""
        half = self._budget.half_width([1, np.log(c_star)]) if self._budget else np.nan
        with np.errstate(over="ignore"):
            low, high = self.rate(c_star) * np.exp([-half, half])
        return float(low), float(high)

    def _parts(self) -> tuple[dict[str, float], dict[str, float]]:
        """By source, the standard uncertainty of ln da/dt in the middle of `c_star_range`, and that of phi."""
        assert self._budget
        return self._budget.parts([1, np.log(self.c_star_range).mean()]), self._budget.parts([0, 1])

    def to_dict(self) -> dict[str, Any]:
        intercept, slope = self._line.bounds()
        with np.errstate(over="ignore"):
            coefficient_bounds = (10**intercept).tolist()
        facts = {
            "D_mm_per_h": self.D,
            "D_bounds_mm_per_h": coefficient_bounds,
            "phi": self.phi,
            "phi_bounds": slope.tolist(),
            "points": len(self._line.residuals),
            "r_squared": self.r_squared,
            "c_star_range_N_per_mm_h": list(self.c_star_range),
        }
        if self._budget:
            half = self._budget.half_width([0, 1])
            facts["D_interval_mm_per_h"] = list(self.interval(1.0))
            facts["phi_interval"] = [self.phi - half, self.phi + half]
        return facts

    def __repr__(self) -> str:
        facts, kind = self.to_dict(), "interval" if self._budget else "bounds"
        return (
            "da/dt = {D_mm_per_h:.4g} C*^{phi:.3f} in mm/h and N/(mm h), from {points} valid rows "
            "(95 % {0}: D {1[0]:.4g} to {1[1]:.4g}, phi {2[0]:.3f} to {2[1]:.3f})"
        ).format(kind, facts[f"D_{kind}_mm_per_h"], facts[f"phi_{kind}"], **facts)


def fit_growth_law(rates: pd.DataFrame) -> GrowthLaw | None:
    """The law through the valid rows; None if they are fewer than three or C* spans under 10 %."""
    valid = rates[rates["valid"]]
    c_star = valid["c_star_N_per_mm_h"].to_numpy()
    if c_star.size < FEWEST_POINTS or c_star.max() < 1.1 * c_star.min():
        return None
    regression = fit_linear(np.log10(valid["da_dt_mm_per_h"]), np.log10(c_star))
    return GrowthLaw(regression, (float(c_star.min()), float(c_star.max())))


def nsw_rate(c_star: Any, ductility: float, plane_strain: bool) -> Any:
    """Nikbin, Smith and Webster (recalled): 3 C*^0.85/eps_f, and 30 times that in plane strain.

    Their constant takes C* in MJ/(m2 h), a thousand of our N/(mm h); the ductility is a fraction.
    """
    return 3 * (c_star / _KJ_PER_MJ) ** 0.85 / ductility * (NSW_PLANE_STRAIN if plane_strain else 1.0)
