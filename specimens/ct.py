"""The compact tension specimen."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from crackfront.specimens.specimen import Gauge, SolidGrid, Specimen


@dataclass(frozen=True)
class CompactTension(Specimen):
    """The standard C(T). Width and crack length run from the load line; the opening is taken on it."""

    kind = "ct"
    label = "C(T)"
    tips = 1
    handbook_range = mesh_range = (0.2, 0.95)
    table_ratios = (*(x / 1000 for x in range(250, 500, 25)), *(x / 100 for x in range(50, 91, 5)))
    table_density = "fine"
    # Close where the pin hole starts to matter, and where the first few percent of groove constrain the surface.
    solid_grid = SolidGrid(
        (0.125, 0.18, 0.25, 0.35, 0.5, 0.7, 1.0), (0.0, 0.04, 0.1, 0.2, 0.3), (0.4, 0.45, 0.5, 0.6, 0.7, 0.8)
    )
    pin_matters_below = 0.45
    takes_elastic_pin = True
    crack_origin = "from the load line"
    restraints: ClassVar = {"ligament": 1, "anchor": 0}
    eta_formula = "2 + 0.522 b/W"

    # The standard outline, as shares of the width.
    HALF_HEIGHT: ClassVar[float] = 0.6
    FRONT_FACE: ClassVar[float] = 0.25
    HOLE_RADIUS: ClassVar[float] = 0.125
    HOLE_OFFSET: ClassVar[float] = 0.275

    gauges: ClassVar = {
        **dict.fromkeys(("load_line", "opening"), Gauge("load line", "opening", "h3")),
        "mouth": Gauge("front face", "mouth_opening", "h2", arm=FRONT_FACE),
    }

    def recalled_eta(self, crack_length: Any) -> Any:
        return 2 + 0.522 * (1 - crack_length / self.span)

    def j_length(self, crack_length: Any) -> Any:
        return self.span - crack_length

    def traction(self, x: Any, y: Any) -> Any:
        """cos^2 over the upper half of the hole."""
        return (y - self.HOLE_OFFSET + abs(y - self.HOLE_OFFSET)) ** 2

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
