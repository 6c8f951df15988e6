"""A specimen under constant-amplitude load, and what that does at its crack tip."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError, require_positive
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen, State


def require_stress_ratio(stress_ratio: float) -> None:
    if not (math.isfinite(stress_ratio) and stress_ratio < 1):
        raise InputError(
            f"stress_ratio is {stress_ratio:g}, which leaves no tensile load range",
            remedy="Give the minimum load over the maximum, below 1",
        )


@dataclass(frozen=True)
class CyclicLoad:
    """`load` is the cycle's maximum in N. Crack lengths are in mm, and K in MPa sqrt(m)."""

    specimen: Specimen
    load: float
    stress_ratio: float

    def __post_init__(self) -> None:
        require_positive(load=self.load)
        require_stress_ratio(self.stress_ratio)

    @property
    def load_range(self) -> float:
        return self.load * (1 - self.stress_ratio)

    @property
    def max_stress(self) -> float:
        """The gross stress of a CCT at the maximum load, in MPa."""
        if not self.specimen.has_centre_crack:
            raise InputError(
                f"a {self.specimen.label} has no gross stress to add a residual stress to", remedy="Use a CCT"
            )
        return self.load / (self.specimen.width * self.specimen.thickness)

    def k_max(self, crack_length: ArrayLike) -> Floats:
        return self.specimen.stress_intensity(self.load, crack_length) / SQRT_MM_PER_SQRT_M

    def k_range(self, crack_length: ArrayLike) -> Floats:
        """K_max - K_min, with any compressive part."""
        return self.k_max(crack_length) * (1 - self.stress_ratio)

    def k_from_tip_stress(self, crack_length: ArrayLike, stress: ArrayLike) -> Floats:
        """The K_res with which `effective_ratio` is (s_min + s)/(s_max + s) (Lee et al., eq. 9)."""
        return self.k_max(crack_length) * np.asarray(stress) / self.max_stress

    def effective_ratio(self, crack_length: ArrayLike, k_res: ArrayLike) -> Floats:
        """R_eff = (K_min + K_res)/(K_max + K_res) (Lee et al., eq. 4); -inf where the crack is held shut."""
        peak = np.asarray(self.k_max(crack_length) + np.asarray(k_res))
        return 1 - np.divide(
            self.k_range(crack_length), peak, out=np.full(peak.shape, np.inf), where=peak > 0
        )

    def ligament_yields(self, crack_length: ArrayLike, yield_strength: float) -> Mask:
        """Where the ligament is too small to stay elastic, by the rules of ASTM E647 as recalled."""
        require_positive(yield_strength=yield_strength)
        length = np.asarray(crack_length)
        return self.specimen.span - length < self.specimen.elastic_ligament(self.load, length, yield_strength)

    def acting_residual_stress(self, u: ArrayLike) -> Floats:
        """sqrt(pi) U ds - s_max in MPa: the acting peak stress of Lee et al.'s eq. 12, less the applied.

        As printed. The sqrt(pi) arises only because their eq. 11 lacks the 1/(beta pi) of their eq. 10.
        """
        return self.max_stress * (math.sqrt(math.pi) * np.asarray(u) * (1 - self.stress_ratio) - 1)


def plastic_zone(k: ArrayLike, yield_strength: float, state: State) -> Floats:
    """(K/s_y)^2/(beta pi) in mm, beta 1 in plane stress and else 3 (Lee et al., eq. 10).

    K_max gives the monotonic zone, and half the range of K the cyclic one.
    """
    beta = 1 if state == "plane_stress" else 3
    return (np.asarray(k) * SQRT_MM_PER_SQRT_M / yield_strength) ** 2 / (beta * math.pi)


def closure_plastic_zone(effective_range: ArrayLike, yield_strength: float) -> Floats:
    """The cyclic zone (dK_eff/2 s_y)^2 in mm, as Lee et al. print McClung's (eq. 11): with no 1/(beta pi)."""
    return math.pi * plastic_zone(np.asarray(effective_range) / 2, yield_strength, "plane_stress")
