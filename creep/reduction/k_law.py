"""Creep-brittle tests, whose crack outruns its creep zone: da/dt = A K^m, in mm/h and MPa sqrt(m).

A row is creep-brittle if creep is a quarter or less of its displacement rate (ASTM E1457, as recalled). It needs no
transition time, since creep never spreads. A test is creep-brittle if most of its otherwise sound rows are.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.regression import LinearFit, fit_linear
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.growth_law import FEWEST_POINTS
from crackfront.creep.reduction.validity import Limits, failed_for_any_law, reasons

K = "k_MPa_sqrt_m"
_LEAST_SPAN = 1.02  # of K; at m = 6 it is about the tenth that a law in C* needs


@dataclass(frozen=True, eq=False)
class KLaw:
    """A least-squares line of log10 da/dt on log10 K. Bounds are 95 % and assume independent points."""

    _line: LinearFit
    k_range: tuple[float, float]

    @property
    def A(self) -> float:
        return 10**self._line.intercept

    @property
    def m(self) -> float:
        return self._line.slope

    @property
    def r_squared(self) -> float:
        return self._line.r_squared

    def rate(self, k: Any) -> Any:
        """da/dt by the law, which is extrapolated outside `k_range`."""
        return self.A * np.asarray(k, dtype=float) ** self.m

    def band(self, k: Any) -> tuple[Any, Any]:
        """The least and greatest da/dt of 95 % of new rows."""
        factor = 10 ** self._line.band(np.log10(k), new_point=True)
        return self.rate(k) / factor, self.rate(k) * factor

    def to_dict(self) -> dict[str, Any]:
        intercept, slope = self._line.bounds()
        with np.errstate(over="ignore"):
            coefficient_bounds = (10**intercept).tolist()
        return {
            "A": self.A,
            "A_bounds": coefficient_bounds,
            "m": self.m,
            "m_bounds": slope.tolist(),
            "points": len(self._line.residuals),
            "r_squared": self.r_squared,
            "k_range_MPa_sqrt_m": list(self.k_range),
        }

    def __repr__(self) -> str:
        return (
            "da/dt = {A:.4g} K^{m:.3f} in mm/h and MPa sqrt(m), from {points} valid rows "
            "(95 % bounds of m: {m_bounds[0]:.3f} to {m_bounds[1]:.3f})"
        ).format(**self.to_dict())


def rows_for_k(test: Growth, rates: pd.DataFrame, limits: Limits) -> tuple[pd.DataFrame, bool]:
    """`valid_k` and `reason_k` for each of a test's rates, and whether the test is creep-brittle."""
    failed, brittle = pd.DataFrame(failed_for_any_law(rates, test, limits)), brittle_rows(rates, limits)
    sound = ~failed.any(axis=1)
    # A gauge that shows far less than the elastic opening alone is faulty, and says nothing of creep.
    shown, elastic = (rates[f"{part}_rate_mm_per_h"][sound].sum() for part in ("total", "elastic"))
    is_brittle = bool(
        2 * (brittle & sound).sum() > sound.sum() and shown >= (1 - limits.brittle_creep_share) * elastic
    )
    failed.insert(0, "not creep-brittle", ~(brittle & is_brittle))
    return pd.DataFrame({"valid_k": ~failed.any(axis=1), "reason_k": reasons(failed)}), is_brittle


def fit_k_law(rates: pd.DataFrame) -> KLaw | None:
    """The law through the rows that are `valid_k`; None if they are fewer than three or K hardly varies."""
    valid = rates[rates["valid_k"]]
    k = valid[K].to_numpy()
    if k.size < FEWEST_POINTS or k.max() < _LEAST_SPAN * k.min():
        return None
    return KLaw(fit_linear(np.log10(valid["da_dt_mm_per_h"]), np.log10(k)), (float(k.min()), float(k.max())))


def brittle_rows(rates: pd.DataFrame, limits: Limits) -> pd.Series:
    """A negative creep share counts only if the rate is nearly all elastic: else a poor plastic law may cause it."""
    limit, total = limits.brittle_creep_share, rates["total_rate_mm_per_h"] - rates["uncracked_rate_mm_per_h"]
    is_elastic = rates["elastic_rate_mm_per_h"] >= (1 - limit) * total
    return rates["creep_share"].between(0, limit) | is_elastic
