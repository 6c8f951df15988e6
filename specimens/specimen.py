"""C(T) and CCT specimens with their handbook solutions. Lengths in mm, loads in N, stresses in MPa."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from typing import Any, ClassVar, Literal, Self

import numpy as np

from crackfront.common.errors import InputError, require_positive

State = Literal["plane_strain", "plane_stress", "3d"]

SQRT_MM_PER_SQRT_M = math.sqrt(1000.0)


def effective_modulus(modulus: float, poisson: float, state: State) -> float:
    """E' in J = K^2/E': E in plane stress; E/(1 - nu^2) in plane strain and along a 3D front."""
    return modulus if state == "plane_stress" else modulus / (1 - poisson**2)


@dataclass(frozen=True)
class Specimen(ABC):
    """A cracked specimen. `side_groove` is the share of the thickness removed by both grooves together.

    Methods that take a `crack_length` accept a number or an array, and default to the specimen's own.
    """

    width: float
    crack_length: float
    thickness: float
    side_groove: float = 0.0
    groove_angle: float = 90.0

    kind: ClassVar[str]
    label: ClassVar[str]
    tips: ClassVar[int]
    handbook_range: ClassVar[tuple[float, float]]
    """Crack ratios over which K and the compliances hold to about 1 %."""

    def __post_init__(self) -> None:
        require_positive(width=self.width, crack_length=self.crack_length, thickness=self.thickness)
        if self.crack_length >= self.span:
            raise InputError(
                f"crack_length {self.crack_length:g} mm leaves no ligament in a {self.label} "
                f"of width {self.width:g} mm",
                remedy=f"Give a crack_length below {self.span:g} mm"
                + (": it is the half length, and width the full width" if self.tips == 2 else ""),
            )
        if not 0 <= self.side_groove <= 0.5:
            raise InputError(
                f"side_groove is {self.side_groove:g}",
                remedy="Give the share of the thickness removed, from 0 to 0.5 (0.2 for 20 %)",
            )
        if not 30 <= self.groove_angle <= 150:
            raise InputError(f"groove_angle is {self.groove_angle:g}", remedy="Give 30 to 150 degrees")

    @property
    def span(self) -> float:
        """The width that one crack tip has to cross: W of a C(T), the half width of a CCT."""
        return self.width / self.tips

    @property
    def ligament(self) -> float:
        return self.span - self.crack_length

    @property
    def crack_ratio(self) -> float:
        return self.crack_length / self.span

    @property
    def net_thickness(self) -> float:
        return self.thickness * (1 - self.side_groove)

    def with_crack(self, crack_length: float) -> Self:
        return replace(self, crack_length=crack_length)

    def stress_intensity(self, load: Any, crack_length: Any = None) -> Any:
        """K = P f(a/W)/sqrt(B B_N W) in MPa sqrt(mm), with W the span."""
        section = math.sqrt(self.thickness * self.net_thickness * self.span)
        return load * self.geometry_factor(self._ratio(crack_length)) / section

    def opening_compliance(self, modulus: float, crack_length: Any = None) -> Any:
        """Opening per load in mm/N for the effective modulus E', on the thickness B - (B - B_N)^2/B."""
        return self._opening_factor(self._ratio(crack_length)) / (modulus * self._compliance_thickness)

    def crack_compliance(self, modulus: float, crack_length: Any = None) -> Any:
        """Load-line displacement due to the crack, per load, in mm/N; as `opening_compliance` otherwise."""
        return self._crack_factor(self._ratio(crack_length)) / (modulus * self._compliance_thickness)

    def reference_load(self, sigma_0: float, state: State, crack_length: Any = None) -> Any:
        """P0 of EPRI NP-1931 in N, on the net thickness. A 3D model takes the plane stress value."""
        factor = self._limit_factor(self._ratio(crack_length), state == "plane_strain")
        return factor * self.span * self.net_thickness * sigma_0

    @staticmethod
    @abstractmethod
    def geometry_factor(ratio: Any) -> Any:
        """f = K B sqrt(W)/P, with W the span."""

    @staticmethod
    @abstractmethod
    def _opening_factor(ratio: Any) -> Any:
        """E' B v/P for the opening."""

    @staticmethod
    @abstractmethod
    def _crack_factor(ratio: Any) -> Any:
        """E' B v/P for the load-line displacement due to the crack."""

    @staticmethod
    @abstractmethod
    def _limit_factor(ratio: Any, plane_strain: bool) -> Any:
        """P0/(sigma_0 B W), with W the span."""

    @property
    def _compliance_thickness(self) -> float:
        return self.thickness * (1 - self.side_groove**2)

    def _ratio(self, crack_length: Any) -> Any:
        return self.crack_ratio if crack_length is None else np.asarray(crack_length) / self.span


@dataclass(frozen=True)
class CompactTension(Specimen):
    """The standard C(T). Width and crack length run from the load line; the opening is taken on it."""

    kind = "ct"
    label = "C(T)"
    tips = 1
    handbook_range = (0.2, 0.95)

    # The standard outline, as shares of the width.
    HALF_HEIGHT: ClassVar[float] = 0.6
    FRONT_FACE: ClassVar[float] = 0.25
    HOLE_RADIUS: ClassVar[float] = 0.125
    HOLE_OFFSET: ClassVar[float] = 0.275

    @staticmethod
    def geometry_factor(ratio: Any) -> Any:
        """Srawley's expression."""
        return (2 + ratio) / (1 - ratio) ** 1.5 * np.polyval([-5.6, 14.72, -13.32, 4.64, 0.886], ratio)

    @staticmethod
    def _opening_factor(ratio: Any) -> Any:
        """Saxena and Hudak's load-line compliance."""
        polynomial = np.polyval([-9.9314, 20.609, -0.9925, -20.065, 12.219, 2.163], ratio)
        return ((1 + ratio) / (1 - ratio)) ** 2 * polynomial

    _crack_factor = _opening_factor

    @staticmethod
    def _limit_factor(ratio: Any, plane_strain: bool) -> Any:
        arm = 2 * ratio / (1 - ratio)
        return (1.455 if plane_strain else 1.071) * (1 - ratio) * (np.sqrt(arm**2 + 2 * arm + 2) - arm - 1)


@dataclass(frozen=True)
class CentreCracked(Specimen):
    """The CCT, or M(T): full width, half crack length, and the opening at the centre.

    `height` is the full height, three widths by default. Only the finite element model uses it: the
    handbook solutions are those of a long plate.
    """

    height: float | None = None

    kind = "cct"
    label = "CCT"
    tips = 2
    handbook_range = (0.0, 0.8)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.height is not None and not 0.5 * self.width <= self.height <= 20 * self.width:
            raise InputError(f"height is {self.height:g} mm", remedy="Give 0.5 to 20 times the width")

    @property
    def half_height(self) -> float:
        return (3 * self.width if self.height is None else self.height) / 2

    @staticmethod
    def geometry_factor(ratio: Any) -> Any:
        """Feddersen's secant formula, K = s sqrt(pi a sec(pi a/2w))."""
        return np.sqrt(np.pi * ratio / np.cos(np.pi * ratio / 2)) / 2

    @staticmethod
    def _opening_factor(ratio: Any) -> Any:
        """Tada's centre opening."""
        polynomial = np.polyval([0.02, -0.09, 0.169, -0.535, -0.071], ratio)
        return 2 * (ratio * polynomial - 1.071 * np.log1p(-ratio))

    @staticmethod
    def _crack_factor(ratio: Any) -> Any:
        """Tada's remote displacement due to the crack."""
        polynomial = np.polyval([0.008, -0.047, 0.121, -0.357, 0.25, -1.071], ratio)
        return 2 * (ratio * polynomial - 1.071 * np.log1p(-ratio))

    @staticmethod
    def _limit_factor(ratio: Any, plane_strain: bool) -> Any:
        return (4 / math.sqrt(3) if plane_strain else 2.0) * (1 - ratio)
