"""The single edge notched tension specimen."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Self

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.specimens import edge_crack
from crackfront.specimens.plate import TensionPlate
from crackfront.specimens.specimen import EdgeLoad, Gauge, Specimen

_DAYLIGHT = 10.0  # widths between clamps, by default


@dataclass(frozen=True)
class EdgeCrackedTension(TensionPlate):
    """The SEN(T). Pinned ends carry a uniform traction and turn freely: three widths apart by default, they make
    a long plate. Clamped ends stay straight and parallel, and every solution depends on the `height` between them.
    """

    ends: Literal["pinned", "clamped"] = "pinned"
    """How the ends of a SEN(T) are held."""

    kind = "sent"
    label = "SEN(T)"
    tips = 1
    handbook_range = (0.0, 0.95)
    mesh_range = (0.03, 0.95)
    crack_origin = "from the cracked edge"
    gauges: ClassVar[Mapping[str, Gauge]] = {
        "load_line": Gauge("load line", "load_point", "h3", spans_plate=True),
        **edge_crack.MOUTH_GAUGES,
    }
    restraints: ClassVar = {"ligament": 1, "anchor": 0}
    _LEAST_HEIGHT = 1.0
    PROPORTION = ("height", _DAYLIGHT)

    def __post_init__(self) -> None:
        if self.ends not in ("pinned", "clamped"):
            raise InputError(f"ends is {self.ends!r}", remedy='Give "pinned" or "clamped"')
        super().__post_init__()

    @classmethod
    def tabulated_shapes(cls) -> list[Self]:
        clamped = [
            cls(1.0, 0.5, 1.0, height=height, ends="clamped") for height in (2.0, 3.0, 4.5, None, 20.0)
        ]
        return [cls(1.0, 0.5, 1.0), *clamped]

    @property
    def table_ratios(self) -> tuple[float, ...]:  # type: ignore[override]
        """Closest where the flow passes from the shank to the ligament, or from tension to bending."""
        if self._is_clamped:
            return (0.1, 0.14, 0.19, 0.25, 0.31, 0.38, 0.45, 0.525, 0.6, 0.675, 0.75, 0.815, 0.875)
        return (0.1, 0.125, 0.16, 0.2, 0.25, 0.31, 0.375, 0.44, 0.5, 0.625, 0.75, 0.875)

    @property
    def family(self) -> str:
        return f"{self.kind}_clamped" if self._is_clamped else self.kind

    @property
    def name(self) -> str:
        return f"{self.ends} {self.label}"

    @property
    def half_height(self) -> float:
        return _DAYLIGHT * self.width / 2 if self._is_clamped and self.height is None else super().half_height

    @property
    def proportion(self) -> float | None:
        return round(2 * self.half_height / self.width, 9) if self._is_clamped else None

    def edge_loads(self) -> list[EdgeLoad]:
        return [EdgeLoad("load", 1, 2.0, None if self._is_clamped else self.traction)]

    def handbook_doubts(self) -> list[Finding]:
        if self._is_clamped and self.half_height < self.width:
            return [
                warning(
                    "shape-beyond-handbook",
                    "K and the compliances hold for clamps two widths apart or more. "
                    "Find this plate's with `crackfront solve`.",
                )
            ]
        return super().handbook_doubts()

    def elastic_ligament(self, load: Any, crack_length: Any, yield_strength: float) -> Any:
        """The stricter of the C(T)'s rule and the CCT's, as the ligament is both bent and pulled."""
        bent = Specimen.elastic_ligament(self, load, crack_length, yield_strength)
        return np.maximum(bent, super().elastic_ligament(load, crack_length, yield_strength))

    def geometry_factor(self, ratio: Any) -> Any:
        return edge_crack.tension_k(ratio) + self._end_moment(ratio) * edge_crack.moment_k(ratio)

    def _opening_factor(self, ratio: Any) -> Any:
        return edge_crack.tension_mouth(ratio) + self._end_moment(ratio) * edge_crack.moment_mouth(ratio)

    def _crack_factor(self, ratio: Any) -> Any:
        pulled, turned = (
            edge_crack.added_compliance(edge_crack.tension_k, other, ratio)
            for other in (edge_crack.tension_k, edge_crack.moment_k)
        )
        return pulled + self._end_moment(ratio) * turned

    def _limit_factor(self, ratio: Any, plane_strain: bool) -> Any:
        """EPRI's for pins. Clamps take the moment, so the net section yields in tension."""
        if self._is_clamped:
            return (2 / math.sqrt(3) if plane_strain else 1.0) * (1 - ratio)
        return (1.455 if plane_strain else 1.072) * (np.hypot(1 - ratio, ratio) - ratio)

    def _end_moment(self, ratio: Any) -> Any:
        """Over P W: the moment that bends the plate and its crack back by as much as the force turns the ends."""
        if self.proportion is None:
            return 0.0
        by_force, by_moment = (
            edge_crack.added_compliance(edge_crack.moment_k, other, ratio)
            for other in (edge_crack.tension_k, edge_crack.moment_k)
        )
        return -by_force / (by_moment + 12 * self.proportion)

    @property
    def _is_clamped(self) -> bool:
        return self.ends == "clamped"
