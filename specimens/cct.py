"""The centre-cracked tension specimen."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crackfront.common.errors import InputError
from crackfront.specimens.specimen import Gauge, Specimen, State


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
    mesh_range = (0.02, 0.95)
    table_ratios = (0.05, 0.07, 0.095, 0.125, *(x / 16 for x in range(3, 15)), 0.9)
    crack_origin = "as the half length"
    has_centre_crack = True
    gauges: ClassVar = {
        "load_line": Gauge("load line", "load_point", "h3", exponent_offset=1),
        **dict.fromkeys(("opening", "mouth"), Gauge("centre opening", "opening", "h2")),
    }
    restraints: ClassVar = {"ligament": 1, "centre": 0}
    eta_formula = "1"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.height is not None and not 0.5 * self.width <= self.height <= 20 * self.width:
            raise InputError(f"height is {self.height:g} mm", remedy="Give 0.5 to 20 times the width")

    @property
    def half_height(self) -> float:
        return (3 * self.width if self.height is None else self.height) / 2

    def uncracked_stretch(
        self, strain_at: Callable[[Any], Any], state: State, load: Any, length: float | None = None
    ) -> Any:
        constraint = math.sqrt(3) / 2 if state == "plane_strain" else 1.0
        strain = constraint * strain_at(constraint * load / (self.width * self.thickness))
        return (length or 2 * self.half_height) * strain

    def elastic_ligament(self, load: Any, crack_length: Any, yield_strength: float) -> Any:
        return 1.25 * load / (2 * self.net_thickness * yield_strength)

    def recalled_eta(self, crack_length: Any) -> Any:
        return 1 + 0 * crack_length

    def j_length(self, crack_length: Any) -> Any:
        return (self.span - crack_length) * crack_length / self.span

    def traction(self, x: Any, y: Any) -> Any:
        return 1.0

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
