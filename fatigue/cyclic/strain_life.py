"""The cyclic stress-strain curve and the strain-life relation (Oh, Myung and Choi 2016, eqs. 1 and 2)."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive
from crackfront.fatigue.conditions import require_fraction


@dataclass(frozen=True)
class CyclicCurve:
    """stress amplitude = k_prime (plastic strain amplitude)^n_prime. Modulus and k_prime in MPa."""

    modulus: float
    k_prime: float
    n_prime: float

    def __post_init__(self) -> None:
        require_positive(modulus=self.modulus, k_prime=self.k_prime, n_prime=self.n_prime)

    def strain_amplitude(self, stress_amplitude: Any) -> Any:
        return stress_amplitude / self.modulus + (stress_amplitude / self.k_prime) ** (1 / self.n_prime)

    def stress_amplitude(self, strain_amplitude: ArrayLike) -> Any:
        strain = require_fraction("strain_amplitude", strain_amplitude)
        return _invert(self.strain_amplitude, strain, 1e-6, 1e5)


@dataclass(frozen=True)
class StrainLife:
    """strain amplitude = sigma_f/E (2N)^b + epsilon_f (2N)^c: Basquin's term and Coffin and Manson's.

    Modulus and sigma_f are in MPa, N is in cycles. Lives are sought from half a cycle to 1e15; an amplitude
    beyond those gives NaN. The two mean stress corrections are recalled: the paper only names them.
    """

    modulus: float
    sigma_f: float
    b: float
    epsilon_f: float
    c: float

    def __post_init__(self) -> None:
        require_positive(modulus=self.modulus, sigma_f=self.sigma_f, epsilon_f=self.epsilon_f)
        if not (self.b < 0 and self.c < 0):
            raise InputError(
                f"b is {self.b:.3g} and c is {self.c:.3g}", remedy="Both must be negative for life to fall"
            )
        if self.modulus < 5 * self.sigma_f:
            raise InputError(f"modulus is {self.modulus:g}", remedy="Give it in MPa, like sigma_f")

    def strain_amplitude(self, cycles: Any, mean_stress: Any = 0.0) -> Any:
        """With Morrow's correction: the mean stress is taken off sigma_f."""
        elastic = (self.sigma_f - mean_stress) / self.modulus * (2 * cycles) ** self.b
        return elastic + self.epsilon_f * (2 * cycles) ** self.c

    def cycles(self, strain_amplitude: ArrayLike, mean_stress: ArrayLike = 0.0) -> Any:
        """The inverse of `strain_amplitude`."""
        strain, mean = np.broadcast_arrays(
            require_fraction("strain_amplitude", strain_amplitude), mean_stress
        )
        if np.any(mean >= self.sigma_f):
            raise InputError(
                f"a mean stress of {mean.max():g} MPa is not below sigma_f = {self.sigma_f:.4g} MPa",
                remedy="Morrow's correction does not reach so far",
            )
        return _invert(lambda cycles: -self.strain_amplitude(cycles, mean), -strain, 0.5, 1e15)

    def swt_cycles(self, strain_amplitude: ArrayLike, max_stress: ArrayLike) -> Any:
        """Smith-Watson-Topper: max stress x amplitude = sigma_f (2N)^b x the fully reversed amplitude."""
        product = require_fraction("strain_amplitude", strain_amplitude) * np.asarray(max_stress)
        return _invert(
            lambda n: -self.sigma_f * (2 * n) ** self.b * self.strain_amplitude(n), -product, 0.5, 1e15
        )


def _invert(rising: Callable[[Floats], Floats], target: Floats, low: float, high: float) -> Any:
    """Bisection on the logarithm, for all targets at once; NaN where the root is not between the bounds."""
    lows, highs = np.full(np.shape(target), low), np.full(np.shape(target), high)
    bracketed = (rising(lows) <= target) & (target <= rising(highs))
    for _ in range(56):
        middle = np.sqrt(lows * highs)
        below = rising(middle) < target
        lows, highs = np.where(below, middle, lows), np.where(below, highs, middle)
    return np.where(bracketed, highs, np.nan)[()]
