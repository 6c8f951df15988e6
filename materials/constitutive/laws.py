"""The constants of each material law. Stresses in MPa, strains as fractions, time in hours."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive

PROOF_STRAIN = 0.002
PARENT = "parent metal"
MODULUS_RANGE = (1e3, 1.5e6)  # MPa: a stiff polymer to diamond


@dataclass(frozen=True)
class RambergOsgood:
    """eps/eps0 = s/sigma_0 + alpha (s/sigma_0)^n, with eps0 = sigma_0/E (Huh et al. 2006, eq. 4)."""

    sigma_0: float
    alpha: float
    n: float

    def __post_init__(self) -> None:
        require_positive(sigma_0=self.sigma_0, alpha=self.alpha, n=self.n)
        if self.n < 1:
            raise InputError(f"n is {self.n:g}", remedy="Give the stress exponent (1 or more), not 1/n")

    def plastic_strain(self, stress: Any, modulus: float) -> Any:
        return self.alpha * self.sigma_0 / modulus * (stress / self.sigma_0) ** self.n

    def strain(self, stress: Any, modulus: float) -> Any:
        return stress / modulus + self.plastic_strain(stress, modulus)

    def tabulated(self, modulus: float) -> "Hardening":
        """The same curve for incremental plasticity: plastic strains of 1e-7 to 100, 5 % apart."""
        strain = np.geomspace(1e-7, 100.0, 426)
        stress = self.sigma_0 * (strain * modulus / (self.alpha * self.sigma_0)) ** (1 / self.n)
        return Hardening(stress, strain - strain[0])


@dataclass(frozen=True, eq=False)
class Hardening:
    """True stress against plastic strain, linear between rows and constant after the last.

    The strain starts at zero and rises; the stress never falls. One row is perfect plasticity.
    """

    stress: Floats
    plastic_strain: Floats

    def __post_init__(self) -> None:
        for name in ("stress", "plastic_strain"):
            object.__setattr__(self, name, np.array(getattr(self, name), dtype=float, ndmin=1))
        stress, strain = self.stress, self.plastic_strain
        if stress.shape != strain.shape or not stress.size or not np.isfinite([stress, strain]).all():
            raise InputError("the hardening table has gaps", remedy="Give a stress and a strain in each row")
        if strain[0] != 0 or stress[0] <= 0:
            raise InputError(
                f"the hardening table starts at {stress[0]:g} MPa and plastic strain {strain[0]:g}",
                remedy="Start with the stress at first yield and a plastic strain of 0",
            )
        for faulty, problem in (
            (np.diff(strain) <= 0, "the plastic strain does not rise"),
            (np.diff(stress) < 0, "the stress falls"),
        ):
            if faulty.any():
                raise InputError(
                    problem,
                    place=f"row {faulty.argmax() + 2} of the hardening table",
                    remedy="Give true stress against rising plastic strain, up to necking",
                )

    def __eq__(self, other: object) -> bool:
        return (
            isinstance(other, Hardening)
            and np.array_equal(self.stress, other.stress)
            and np.array_equal(self.plastic_strain, other.plastic_strain)
        )

    def __hash__(self) -> int:
        return hash(self.stress.tobytes())

    @property
    def proof_stress(self) -> float:
        return float(np.interp(PROOF_STRAIN, self.plastic_strain, self.stress))


@dataclass(frozen=True)
class Norton:
    """Steady creep: strain rate per hour = A stress^n."""

    A: float
    n: float

    def __post_init__(self) -> None:
        require_positive(A=self.A, n=self.n)
        if self.n < 1:
            raise InputError(f"n is {self.n:g}", remedy="Give the creep stress exponent, 1 or more")

    def rate(self, stress: Any) -> Any:
        return self.A * stress**self.n


@dataclass(frozen=True)
class Primary:
    """Primary creep: strain = A stress^n hours^p at constant stress, with 0 < p <= 1.

    It hardens by its own strain e: under any history, e^(1/p) grows by (A stress^n)^(1/p) each hour.
    """

    A: float
    n: float
    p: float

    def __post_init__(self) -> None:
        require_positive(A=self.A, n=self.n, p=self.p)
        if self.n < 1:
            raise InputError(f"n is {self.n:g}", remedy="Give the stress exponent of the strain, 1 or more")
        if self.p > 1:
            raise InputError(
                f"p is {self.p:g}", remedy="Give the exponent of time, at most 1: 0.333 for hours^(1/3)"
            )

    def strain(self, stress: Any, hours: Any) -> Any:
        return self.A * stress**self.n * hours**self.p

    def rate(self, stress: Any, strain: Any) -> Any:
        """Per hour, at the primary `strain` reached. Infinite at none, unless p = 1."""
        first_hour = self.strain(stress, 1.0)
        with np.errstate(divide="ignore", over="ignore"):
            ahead = np.divide(first_hour, np.where(first_hour > 0, strain, 1.0))
            return self.p * first_hour * ahead ** (1 / self.p - 1)

    def strain_after(self, strain: Any, stress: Any, hours: Any) -> Any:
        """The primary strain that `strain` grows to in `hours` more at a constant stress."""
        fresh = self.strain(stress, hours)
        scale = np.maximum(np.maximum(strain, fresh), 1e-300)  # keeps the powers in range for a small p
        return scale * ((strain / scale) ** (1 / self.p) + (fresh / scale) ** (1 / self.p)) ** self.p


@dataclass(frozen=True)
class Rupture:
    """The life of a bar in hours = B stress^-nu."""

    B: float
    nu: float

    def life(self, stress: Any) -> Any:
        return self.B * stress**-self.nu


@dataclass(frozen=True)
class Layer:
    """A band of another metal, parallel to the crack, from `low` to `high` mm above the crack plane."""

    name: str
    low: float
    high: float
    metal: "Material"


def band_numbers(bands: Sequence[Any], heights: Floats) -> Any:
    """Of the band that each height lies in, by its `low` and `high`: from 1, or 0 for the parent metal."""
    inside = [(band.low < heights) & (heights <= band.high) for band in bands]
    return sum((number * mask for number, mask in enumerate(inside, 1)), np.zeros(heights.shape, np.int32))


@dataclass(frozen=True)
class Material:
    """Isotropic elasticity, with an optional plastic law, and optional steady and primary creep, which add.

    `sigma_0` sets the reference load P0; it defaults to the plastic law's own.
    A weld has `layers`. The other fields are then those of the parent metal, which fills the rest.
    """

    modulus: float
    poisson: float = 0.3
    plastic: RambergOsgood | Hardening | None = None
    creep: Norton | None = None
    sigma_0: float | None = None
    primary: Primary | None = None
    layers: tuple[Layer, ...] = ()

    def __post_init__(self) -> None:
        require_positive(modulus=self.modulus)
        if not 0 <= self.poisson < 0.5:
            raise InputError(f"poisson is {self.poisson:g}", remedy="Give a value from 0 to below 0.5")

    @property
    def creeps(self) -> bool:
        return self.creep is not None or self.primary is not None

    @property
    def metals(self) -> list["Material"]:
        """The parent alone, and then that of each layer."""
        return [replace(self, layers=()), *(layer.metal for layer in self.layers)]

    @property
    def yields(self) -> bool:
        return any(metal.plastic for metal in self.metals)

    def regions_at(self, heights: Any) -> Any:
        """The place in `metals` of what lies at each height above the crack plane."""
        return band_numbers(self.layers, heights)

    @property
    def regions_at_crack(self) -> list[int]:
        """Just below and just above the crack plane."""
        return self.regions_at(np.array([-1e-6, 1e-6])).tolist()

    @property
    def at_crack(self) -> list["Material"]:
        return [self.metals[region] for region in self.regions_at_crack]

    @property
    def least_reference_stress(self) -> float | None:
        """That of the weakest metal."""
        return min(filter(None, (metal.reference_stress for metal in self.metals)), default=None)

    def changed(self, change: Callable[["Material"], "Material"]) -> "Material":
        """With `change` made to each metal."""
        layers = tuple(replace(layer, metal=change(layer.metal)) for layer in self.layers)
        return replace(change(self), layers=layers)

    def without(self, *laws: str) -> "Material":
        """With these fields of each metal set to None."""
        nothing: Any = dict.fromkeys(laws)
        return self.changed(lambda metal: replace(metal, **nothing))

    def stronger(self, factor: float) -> "Material":
        """With each tensile curve `factor` times as large, in stress and strain alike. The modulus and creep stay."""
        return self.changed(lambda metal: metal._stronger(factor))

    def _stronger(self, factor: float) -> "Material":
        law = self.plastic
        if law is None or factor == 1:
            return self
        if isinstance(law, Hardening):
            law = Hardening(factor * law.stress, factor * law.plastic_strain)
        else:
            law = replace(law, sigma_0=factor * law.sigma_0)
        return replace(self, plastic=law, sigma_0=self.sigma_0 and factor * self.sigma_0)

    @property
    def reference_stress(self) -> float | None:
        if self.sigma_0 is not None or self.plastic is None:
            return self.sigma_0
        return self.plastic.sigma_0 if isinstance(self.plastic, RambergOsgood) else self.plastic.proof_stress
