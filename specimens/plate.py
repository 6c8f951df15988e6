"""What the plates that are pulled at their ends have in common."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, ClassVar

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.specimens.specimen import Specimen, State

_LONG = 2.0  # widths: the ends of a plate this high change K by under 1 %


@dataclass(frozen=True)
class TensionPlate(Specimen):
    """`height` is the full height between the ends, which carry a uniform traction."""

    height: float | None = None
    """[mm] The full height of a plate between its ends. A CCT or DEN(T) may be 0.5 to 20 widths high, and
    a SEN(T) 1 to 20. Default: 3 widths, or 10 between clamps."""

    _LEAST_HEIGHT: ClassVar[float] = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.height is not None and not self._LEAST_HEIGHT <= round(self.height / self.width, 9) <= 20:
            raise InputError(
                f"height is {self.height:g} mm", remedy=f"Give {self._LEAST_HEIGHT:g} to 20 times the width"
            )

    @property
    def half_height(self) -> float:
        return (3 * self.width if self.height is None else self.height) / 2

    def handbook_doubts(self) -> list[Finding]:
        if 2 * self.half_height >= _LONG * self.width or self.proportion:
            return []
        return [
            warning(
                "shape-beyond-handbook",
                f"K, the compliances and the h table are those of a long plate, and this {self.label} is only "
                f"{2 * self.half_height / self.width:.3g} widths high. Its own K is greater: "
                "find it with `crackfront solve`.",
            )
        ]

    def uncracked_stretch(
        self, strain_at: Callable[[Any], Any], state: State, load: Any, length: float | None = None
    ) -> Any:
        constraint = math.sqrt(3) / 2 if state == "plane_strain" else 1.0
        strain = constraint * strain_at(constraint * load / (self.width * self.thickness))
        return (length or 2 * self.half_height) * strain

    def elastic_ligament(self, load: Any, crack_length: Any, yield_strength: float) -> Any:
        return 1.25 * load / (self.tips * self.net_thickness * yield_strength)

    def j_length(self, crack_length: Any) -> Any:
        return (self.span - crack_length) * crack_length / self.span
