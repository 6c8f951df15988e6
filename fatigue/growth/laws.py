"""Crack growth laws. Constants carry their own units; `rate` always takes MPa sqrt(m) and gives mm/cycle."""

import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive, suggest
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M

RateUnit = Literal["m/cycle", "mm/cycle", "in/cycle"]
KUnit = Literal["MPa sqrt(m)", "MPa sqrt(mm)", "ksi sqrt(in)"]

MM_PER_CYCLE: dict[str, float] = {"m/cycle": 1000.0, "mm/cycle": 1.0, "in/cycle": 25.4}
MPA_SQRT_M: dict[str, float] = {
    "MPa sqrt(m)": 1.0,
    "MPa sqrt(mm)": 1 / SQRT_MM_PER_SQRT_M,
    "ksi sqrt(in)": 6.894757293168 * math.sqrt(0.0254),
}


def tensile_range(k_range: ArrayLike, stress_ratio: ArrayLike) -> Floats:
    """The part of K_max - K_min that lies above zero: all of it for R >= 0, and K_max below."""
    return np.asarray(k_range, dtype=float) / (1 - np.minimum(stress_ratio, 0))


@dataclass(frozen=True)
class GrowthLaw(ABC):
    """A law whose constants give da/dN in `rate_unit` from K in `k_unit`."""

    C: float
    m: float
    _: KW_ONLY
    rate_unit: RateUnit
    k_unit: KUnit

    name: ClassVar[str]

    def __post_init__(self) -> None:
        require_positive(C=self.C, m=self.m)
        _unit_sizes(self.rate_unit, self.k_unit)

    def rate(self, k_range: ArrayLike, stress_ratio: ArrayLike = 0.0) -> Floats:
        """da/dN in mm/cycle, for K_max - K_min in MPa sqrt(m). A ratio of -inf is a shut crack: zero."""
        span, ratio = np.broadcast_arrays(np.asarray(k_range, float), np.asarray(stress_ratio, float))
        if not ((span >= 0).all() and (ratio < 1).all()):
            raise InputError(
                "a cycle has a negative range of K, or a stress ratio of 1 or more",
                remedy="Give K_max - K_min, and K_min/K_max below 1",
            )
        rate_size, k_size = _unit_sizes(self.rate_unit, self.k_unit)
        return rate_size * self._rate(span / k_size, ratio)

    def to(self, rate_unit: RateUnit, k_unit: KUnit) -> Self:
        """The same law with its constants in other units."""
        rate_scale, k_scale = np.divide(
            _unit_sizes(self.rate_unit, self.k_unit), _unit_sizes(rate_unit, k_unit)
        ).tolist()
        return replace(self, **self._rescaled(rate_scale, k_scale), rate_unit=rate_unit, k_unit=k_unit)

    @property
    def toughness(self) -> float:
        """The K_max at which the law itself turns unstable, in MPa sqrt(m)."""
        return math.inf

    def __str__(self) -> str:
        return f"da/dN = {self._formula()}, in {self.rate_unit} and {self.k_unit}"

    def _rescaled(self, rate_scale: float, k_scale: float) -> dict[str, Any]:
        return {"C": self.C * rate_scale / k_scale**self.m}

    @abstractmethod
    def _rate(self, k_range: Floats, ratio: Floats) -> Floats:
        """The law in its own units."""

    @abstractmethod
    def _formula(self) -> str: ...


@dataclass(frozen=True)
class Paris(GrowthLaw):
    """da/dN = C dK^m, with dK the tensile part of the range."""

    name = "paris"

    def _rate(self, k_range: Floats, ratio: Floats) -> Floats:
        return self.C * tensile_range(k_range, ratio) ** self.m

    def _formula(self) -> str:
        return f"{self.C:.4g} dK^{self.m:.4g}"


@dataclass(frozen=True)
class Forman(GrowthLaw):
    """da/dN = C dK^m/((1 - R) K_c - dK) (Lee et al., eq. 5), infinite from K_max = K_c on.

    dK is the full range, also for a negative R, as in the paper. K_c is in `k_unit`.
    """

    K_c: float

    name = "forman"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive(K_c=self.K_c)

    @property
    def toughness(self) -> float:
        return self.K_c * MPA_SQRT_M[self.k_unit]

    def _rescaled(self, rate_scale: float, k_scale: float) -> dict[str, Any]:
        return {"C": self.C * rate_scale / k_scale ** (self.m - 1), "K_c": self.K_c * k_scale}

    def _rate(self, k_range: Floats, ratio: Floats) -> Floats:
        margin = (1 - ratio) * self.K_c - k_range
        return np.divide(
            self.C * k_range**self.m, margin, out=np.full(margin.shape, np.inf), where=margin > 0
        )

    def _formula(self) -> str:
        return f"{self.C:.4g} dK^{self.m:.4g}/((1 - R) {self.K_c:.4g} - dK)"


@dataclass(frozen=True)
class Elber(GrowthLaw):
    """da/dN = C (U dK)^m (Lee et al., eq. 8), with U = u[0] + u[1] R + ... as `open_share` gives it.

    With the default U = 1, `rate` is the law against dK_eff.
    """

    u: tuple[float, ...] = (1.0,)

    name = "elber"

    def __post_init__(self) -> None:
        super().__post_init__()
        open_share(self.u, np.linspace(0, 0.99, 100))

    def _rate(self, k_range: Floats, ratio: Floats) -> Floats:
        return self.C * (open_share(self.u, ratio) * k_range) ** self.m

    def _formula(self) -> str:
        return f"{self.C:.4g} dK_eff^{self.m:.4g}"


def open_share(u: ArrayLike, stress_ratio: ArrayLike) -> Floats:
    """U from its polynomial in R, at most 1. Below R = 0, K_op/K_max keeps its value at R = 0."""
    coefficients = np.atleast_1d(np.asarray(u, dtype=float))
    share = np.polyval(coefficients[::-1], np.maximum(stress_ratio, 0))
    if not np.all(share > 0):
        raise InputError(
            f"u = {coefficients.tolist()} does not keep U above zero",
            remedy="Give the coefficients of U = u0 + u1 R + ..., such as [0.5, 0.4]",
        )
    return tensile_range(np.minimum(share, 1), stress_ratio)


def _unit_sizes(rate_unit: str, k_unit: str) -> tuple[float, float]:
    for unit, known in ((rate_unit, MM_PER_CYCLE), (k_unit, MPA_SQRT_M)):
        if unit not in known:
            raise InputError(f"the unit {unit!r} is not known", remedy=suggest(str(unit), known))
    return MM_PER_CYCLE[rate_unit], MPA_SQRT_M[k_unit]
