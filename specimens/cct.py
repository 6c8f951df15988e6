"""The centre-cracked tension specimen."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crackfront.specimens.plate import TensionPlate
from crackfront.specimens.specimen import Gauge


@dataclass(frozen=True)
class CentreCracked(TensionPlate):
    """The CCT, or M(T): full width, half crack length, and the opening at the centre.

    `height` is the full height, three widths by default. Only the finite element model uses it: the
    handbook solutions are those of a long plate.
    """

    kind = "cct"
    label = "CCT"
    tips = 2
    handbook_range = (0.0, 0.8)
    mesh_range = (0.02, 0.95)
    table_ratios = (0.05, 0.07, 0.095, 0.125, *(x / 16 for x in range(3, 15)), 0.9)
    table_density = "fine"
    crack_origin = "as the half length"
    has_centre_crack = True
    gauges: ClassVar = {
        "load_line": Gauge("load line", "load_point", "h3", exponent_offset=1, spans_plate=True),
        **dict.fromkeys(("opening", "mouth"), Gauge("centre opening", "opening", "h2")),
    }
    restraints: ClassVar = {"ligament": 1, "centre": 0}
    eta_formula = "1"
    takes_elastic_pin = True  # to no effect, but stored cases may hold the key
    _SIZES_HINT = ": it is the half length, and width the full width"

    def recalled_eta(self, crack_length: Any) -> Any:
        return 1 + 0 * crack_length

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
