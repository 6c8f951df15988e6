"""The double edge notched tension specimen."""

import math
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crackfront.specimens import edge_crack
from crackfront.specimens.plate import TensionPlate
from crackfront.specimens.specimen import Gauge

# Fitted to our own finite elements, as those of edge_crack.py are.
_K = (-0.5318, 2.0269, -3.1272, 2.3615, -0.6292, -0.5861, 1.1224)
_MOUTH = (-3.9469, 11.5917, -14.1734, 9.121, -2.6409, -1.4309, 2.9107)


@dataclass(frozen=True)
class DoubleEdgeCracked(TensionPlate):
    """The DEN(T): full width, the length of one crack, and the opening at a cracked edge.

    `height` is three widths by default. Only the finite element model uses it: the rest is for a long plate.
    """

    kind = "dent"
    label = "DEN(T)"
    tips = 2
    handbook_range = (0.0, 0.95)
    mesh_range = (0.03, 0.95)
    table_ratios = (0.1, 0.16, 0.24, 0.35, 0.5, 0.65, 0.78, 0.875)
    crack_origin = "as the length of one crack, from its edge"
    gauges: ClassVar = {
        "load_line": Gauge("load line", "load_point", "h3", spans_plate=True),
        **edge_crack.MOUTH_GAUGES,
    }
    restraints: ClassVar = {"ligament": 1, "centre": 0}
    _SIZES_HINT = ": it is the length of one crack, and width the full width"

    def geometry_factor(self, ratio: Any) -> Any:
        return np.polyval(_K, ratio) * np.sqrt(np.pi * ratio / (1 - ratio)) / 2

    def _opening_factor(self, ratio: Any) -> Any:
        return -np.polyval(_MOUTH, ratio) * np.log1p(-ratio)

    def _crack_factor(self, ratio: Any) -> Any:
        return 2 * edge_crack.added_compliance(self.geometry_factor, self.geometry_factor, ratio)

    def _limit_factor(self, ratio: Any, plane_strain: bool) -> Any:
        """Hill's neck in plane stress. In plane strain the fans at the tips widen with depth, to Prandtl's field."""
        fan = np.minimum(np.log((1 - ratio / 2) / (1 - ratio)), np.pi / 2) if plane_strain else 0.0
        return 4 / math.sqrt(3) * (1 - ratio) * (1 + fan)
