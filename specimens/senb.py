"""The single edge notched bend specimen."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, Self

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.specimens import edge_crack
from crackfront.specimens.specimen import EdgeLoad, Gauge, Specimen, State

_STANDARD_SPAN = 4.0  # widths
# The pressure, over the flow stress, from which a flat adds to the deflection. A block bears Prandtl's punch. A sheet
# bears 1.155, but gives way before that: by 3 % of the deflection here, for n = 20.
_SHEET_BEARS, _BLOCK_BEARS = 0.875, (2 + math.pi) / math.sqrt(3)
# In widths, the narrowest flats that bear the limit load at a/W 0.2. A wider one raises that load. A flat must not
# follow the crack length, or J would not be the release of the load's energy.
_SHEET_FLAT, _BLOCK_FLAT = 0.15, 0.08


@dataclass(frozen=True)
class EdgeCrackedBend(Specimen):
    """The SEN(B) in three-point bending. `support_span` is S, four widths by default.

    The load presses evenly on a `flat` of the back face. Each support is a parabolic shear over the section above
    it, and so cannot indent. The load-line displacement is the whole deflection of the flat against those sections.
    """

    support_span: float | None = field(default=None, metadata={"key": "span"})
    """[mm] The distance between the supports of a SEN(B), from 2 to 20 widths. Default: 4 widths."""
    flat: float | None = None
    """[mm] The length of a SEN(B) that the roller presses on, from 0.02 to 0.25 widths. Default: 0.08
    widths, or 0.15 in plane stress."""

    kind = "senb"
    label = "SEN(B)"
    tips = 1
    handbook_range = (0.2, 0.95)
    mesh_range = (0.05, 0.95)
    table_ratios = (0.125, 0.16, 0.2, 0.25, 0.3, 0.375, 0.5, 0.625, 0.75, 0.875)
    crack_origin = "from the cracked edge"
    gauges: ClassVar = {"load_line": Gauge("load line", "load_point", "h3"), **edge_crack.MOUTH_GAUGES}
    restraints: ClassVar = {"ligament": 1, "anchor": 0}
    PROPORTION = ("span", _STANDARD_SPAN)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not 2 <= self.proportion <= 20:
            raise InputError(
                f"span is {self.support_span:g} mm",
                remedy=f"Give the distance between the supports: {2 * self.width:g} to {20 * self.width:g} mm, "
                "which is 2 to 20 times the width",
            )
        if not 0.02 <= self.flat_share <= 0.25:
            raise InputError(f"flat is {self.flat:g} mm", remedy="Give 0.02 to 0.25 times the width")

    @classmethod
    def tabulated_shapes(cls) -> list[Self]:
        return [cls(1.0, 0.5, 1.0, support_span=span) for span in (3.0, 3.5, None, 5.5, 8.0)]

    def table_neighbours(self) -> list[Self]:
        """The roller sinks into a short bar with a short crack, which must not leak into the longer spans."""
        side = self.proportion - _STANDARD_SPAN
        return [each for each in super().table_neighbours() if (each.proportion - _STANDARD_SPAN) * side >= 0]

    @property
    def proportion(self) -> float:
        return _STANDARD_SPAN if self.support_span is None else round(self.support_span / self.width, 9)

    @property
    def flat_share(self) -> float:
        return _BLOCK_FLAT if self.flat is None else round(self.flat / self.width, 9)

    def modelled_in(self, state: State) -> Self:
        is_sheet = state == "plane_stress" and self.flat is None
        return replace(self, flat=_SHEET_FLAT * self.width) if is_sheet else self

    def edge_loads(self) -> list[EdgeLoad]:
        return [
            EdgeLoad("load", 0, -1.0, self.traction),
            EdgeLoad("support", 0, 1.0, lambda x, y: x * (1 - x)),
        ]

    def loading_doubts(self, state: State) -> list[Finding]:
        flat = self.modelled_in(state).flat_share
        is_sheet = state == "plane_stress" or (state == "3d" and self.thickness < 2 * flat * self.width)
        bears = (_SHEET_BEARS if is_sheet else _BLOCK_BEARS) * flat
        deep_enough = 1 - math.sqrt(bears / self._limit_factor(0.0, not is_sheet))
        if self.crack_ratio >= round(deep_enough, 2):
            return []
        return [
            warning(
                "roller-sinks",
                f"Below a/W {deep_enough:.2f}, the roller sinks into this {self.label} as its ligament flows, the more "
                "the higher the exponent. The plastic and creep load-line displacements hold that indentation: "
                "use the mouth opening, or in `solve` a wider flat.",
            )
        ]

    def handbook_doubts(self) -> list[Finding]:
        short = warning(
            "shape-beyond-handbook",
            "Below a span of three widths, K and the compliances may be off by 3 %. "
            "Find this bar's with `crackfront solve`.",
        )
        own_flat = warning(
            "shape-beyond-handbook",
            "The h table, and so the computed eta, is for the default flat. "
            "Remove flat, or find its effect with `crackfront solve`.",
        )
        return [short] * (self.proportion < 3) + [own_flat] * (self.flat is not None)

    def j_length(self, crack_length: Any) -> Any:
        return self.span - crack_length

    def geometry_factor(self, ratio: Any) -> Any:
        """Srawley's expression for a span of four widths. Any other span adds pure bending."""
        bracket = 1.99 - ratio * (1 - ratio) * np.polyval([2.7, -3.93, 2.15], ratio)
        standard = 6 * np.sqrt(ratio) * bracket / ((1 + 2 * ratio) * (1 - ratio) ** 1.5)
        return standard + self._added_moment * edge_crack.moment_k(ratio)

    def _opening_factor(self, ratio: Any) -> Any:
        """Tada's mouth opening for a span of four widths, and pure bending."""
        standard = 24 * ratio * (np.polyval([-2.04, 3.87, -2.28, 0.76], ratio) + 0.66 / (1 - ratio) ** 2)
        return standard + self._added_moment * edge_crack.moment_mouth(ratio)

    def _crack_factor(self, ratio: Any) -> Any:
        """With the uncracked bar: its bending, and a fit to its shear and its give under the flat for nu = 0.3."""
        uncracked = self.proportion**3 / 4 + 0.62 * self.proportion + 1.1
        return uncracked + edge_crack.added_compliance(self.geometry_factor, self.geometry_factor, ratio)

    def _limit_factor(self, ratio: Any, plane_strain: bool) -> Any:
        return (0.728 if plane_strain else 0.536) * (1 - ratio) ** 2 / (self.proportion / 2)

    @property
    def _added_moment(self) -> float:
        return (self.proportion - _STANDARD_SPAN) / 4
