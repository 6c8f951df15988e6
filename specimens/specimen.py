"""What every specimen answers for itself. Lengths in mm, loads in N, stresses in MPa."""

import functools
import importlib
import math
import pkgutil
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any, ClassVar, Literal, Self

import numpy as np

from crackfront.common.errors import InputError, require_positive
from crackfront.common.findings import Finding

State = Literal["plane_strain", "plane_stress", "3d"]

SQRT_MM_PER_SQRT_M = math.sqrt(1000.0)


def state_in_words(state: State) -> str:
    return state.replace("_", " ").replace("3d", "3D")


def effective_modulus(modulus: float, poisson: float, state: State) -> float:
    """E' in J = K^2/E': E in plane stress; E/(1 - nu^2) in plane strain and along a 3D front."""
    return modulus if state == "plane_stress" else modulus / (1 - poisson**2)


@dataclass(frozen=True)
class Gauge:
    """A displacement that a test may record. C* takes it with the factor (m - exponent_offset)/(m + 1)."""

    label: str
    measure: str
    """The finite element displacement that it is."""
    h: str
    """The GE/EPRI function that gives its part due to the crack."""
    exponent_offset: int = 0
    arm: float = 0.0
    """Its distance outside the load line, as a share of the span. Such a gauge is converted to the load line."""
    spans_plate: bool = False
    """Whether it also holds the stretch of the uncracked plate, which the h function leaves out."""
    on_edge: bool = False
    """Whether it sits on a cracked edge, where knife edges may stand it off. Such a gauge is converted to that edge."""

    @property
    def on_load_line(self) -> bool:
        return self.h == "h3"


@dataclass(frozen=True)
class EdgeLoad:
    """The load, or a reaction to it, on an edge of the outline."""

    edge: str
    axis: int
    travel: float
    """The load-point displacement for a unit movement of this edge along the axis: 2 where a mirror image moves too."""
    traction: Callable[[Any, Any], Any] | None
    """How it is spread, by x and y as shares of the span. None is a clamp, which moves the edge as one along y."""


@dataclass(frozen=True)
class SolidGrid:
    """The sizes at which the shipped 3D table is solved. Thicknesses and cracks are shares of the span."""

    thicknesses: tuple[float, ...]
    grooves: tuple[float, ...]
    ratios: tuple[float, ...]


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
    mesh_range: ClassVar[tuple[float, float]]
    table_ratios: ClassVar[tuple[float, ...]]
    """Those of the shipped h table."""
    table_density: ClassVar[str | None] = None
    """The mesh preset of that table, if not `meshing.density.FOR_TABLES`."""
    solid_grid: ClassVar = SolidGrid((0.1, 0.2, 0.45, 1.0), (0.0, 0.1, 0.2, 0.3), (0.2, 0.35, 0.55, 0.75))
    pin_matters_below: ClassVar[float] = 0.0
    """The crack ratio under which a loading hole yields or creeps as well as the ligament."""
    crack_origin: ClassVar[str]
    """How the crack length is given, in words."""
    has_centre_crack: ClassVar[bool] = False
    """Then the weld's weight function applies."""
    takes_elastic_pin: ClassVar[bool] = False
    gauges: ClassVar[Mapping[str, Gauge]]
    restraints: ClassVar[Mapping[str, int]]
    """The edges and points of its outline that are held, each with the axis."""
    eta_formula: ClassVar[str] = ""
    """Of `recalled_eta`. With none, the default eta is the computed one."""
    PROPORTION: ClassVar[tuple[str, float]]
    """The case key of the length in `proportion`, and its default in widths."""
    _SIZES_HINT: ClassVar[str] = ""

    def __post_init__(self) -> None:
        require_positive(width=self.width, crack_length=self.crack_length, thickness=self.thickness)
        if self.crack_length >= self.span:
            raise InputError(
                f"crack_length {self.crack_length:g} mm leaves no ligament in a {self.label} "
                f"of width {self.width:g} mm",
                remedy=f"Give a crack_length below {self.span:g} mm{self._SIZES_HINT}",
            )
        if not 0 <= self.side_groove <= 0.5:
            raise InputError(
                f"side_groove is {self.side_groove:g}",
                remedy="Give the share of the thickness removed, from 0 to 0.5 (0.2 for 20 %)",
            )
        if not 30 <= self.groove_angle <= 150:
            raise InputError(f"groove_angle is {self.groove_angle:g}", remedy="Give 30 to 150 degrees")

    @classmethod
    def tabulated_shapes(cls) -> list[Self]:
        """A specimen of unit span for each shipped plane h table; within a family, by rising `proportion`."""
        return [cls(float(cls.tips), 0.5, 1.0)]

    def table_neighbours(self) -> list[Self]:
        """The tabulated shapes between which its own h functions lie."""
        return [shape for shape in self.tabulated_shapes() if shape.family == self.family]

    @property
    def name(self) -> str:
        """The label, with whatever else sets it apart from others of its type."""
        return self.label

    @property
    def family(self) -> str:
        """Specimens of one family have the same h functions, but for their `proportion`."""
        return self.kind

    @property
    def proportion(self) -> float | None:
        """In widths, a length on which the h functions depend, if there is one."""
        return None

    @property
    def table_name(self) -> str:
        """What the `specimen` column of an h table calls it."""
        if self.proportion is None or self.proportion == self.PROPORTION[1]:
            return self.family
        return f"{self.family}_{self.PROPORTION[0]}_{self.proportion:g}"

    @property
    def span(self) -> float:
        """The width that one crack tip has to cross: the whole, or half of it where there are two tips."""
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

    def of_unit_span(self) -> Self:
        """The same shape. A number that a type adds to the fields is a length."""
        names = [
            "width",
            "crack_length",
            "thickness",
            *(each.name for each in fields(self)[len(fields(Specimen)) :]),
        ]
        sizes = {name: getattr(self, name) for name in names}
        lengths: dict[str, Any] = {
            name: size / self.span for name, size in sizes.items() if isinstance(size, int | float)
        }
        return replace(self, **lengths)

    def modelled_in(self, state: State) -> Self:
        """The specimen to mesh, where the way that its load is put in depends on the state."""
        return self

    def edge_loads(self) -> list[EdgeLoad]:
        return [EdgeLoad("load", 1, 2.0, self.traction)]

    def traction(self, x: Any, y: Any) -> Any:
        """How the load is spread over the outline's `load` edge. x and y are shares of the span."""
        return 1.0

    def loading_doubts(self, state: State) -> list[Finding]:
        """Where the way that the load is put in falsifies a plastic or creep displacement."""
        return []

    def handbook_doubts(self) -> list[Finding]:
        """Where K, the compliances and the h table are not those of this shape."""
        return []

    def stress_intensity(self, load: Any, crack_length: Any = None) -> Any:
        """K = P f(a/W)/sqrt(B B_N W) in MPa sqrt(mm), with W the span."""
        section = math.sqrt(self.thickness * self.net_thickness * self.span)
        return load * self.geometry_factor(self._ratio(crack_length)) / section

    def opening_compliance(self, modulus: float, crack_length: Any = None) -> Any:
        """Opening per load in mm/N for the effective modulus E', on the thickness B - (B - B_N)^2/B."""
        return self._opening_factor(self._ratio(crack_length)) / (modulus * self._compliance_thickness)

    def crack_compliance(self, modulus: float, crack_length: Any = None) -> Any:
        """Load-line displacement per load in mm/N, less a plate's own stretch; as `opening_compliance` otherwise."""
        return self._crack_factor(self._ratio(crack_length)) / (modulus * self._compliance_thickness)

    def reference_load(self, sigma_0: float, state: State, crack_length: Any = None) -> Any:
        """P0 in N, on the net thickness. A 3D model takes the plane stress value."""
        factor = self._limit_factor(self._ratio(crack_length), state == "plane_strain")
        return factor * self.span * self.net_thickness * sigma_0

    def uncracked_stretch(
        self, strain_at: Callable[[Any], Any], state: State, load: Any, length: float | None = None
    ) -> Any:
        """What a gauge of this `length`, or the load points, would show with no crack, by a uniaxial flow law."""
        return 0.0 * load

    def crack_from_potential(self, potential_ratio: Any, probe_spacing: float) -> Any:
        """Johnson's equation: a = (2W/pi) acos[cosh k/cosh(V/V0 acosh(cosh k/cos(pi a0/2W)))], k = pi y/2W.

        W is the span, a0 the specimen's crack length and y half the probe spacing, all in mm. A potential
        below that of an uncracked specimen gives NaN.
        """
        scale = np.pi / (2 * self.span)
        probes = np.cosh(scale * probe_spacing / 2)
        start = np.arccosh(probes / np.cos(scale * self.crack_length))
        with np.errstate(invalid="ignore", over="ignore"):
            crack_length = np.arccos(probes / np.cosh(potential_ratio * start)) / scale
        return np.where(potential_ratio > 0, crack_length, np.nan)

    def elastic_ligament(self, load: Any, crack_length: Any, yield_strength: float) -> Any:
        """The least ligament that stays elastic in a fatigue test, by ASTM E647 as recalled; here, one that is bent."""
        return 4 / np.pi * (self.stress_intensity(load, crack_length) / yield_strength) ** 2

    def recalled_eta(self, crack_length: Any) -> Any:
        """The eta of C* in ASTM E1457, as recalled; NaN with no `eta_formula`."""
        return math.nan * crack_length

    @abstractmethod
    def j_length(self, crack_length: Any) -> Any:
        """The length in GE/EPRI's J_p."""

    @abstractmethod
    def geometry_factor(self, ratio: Any) -> Any:
        """f = K B sqrt(W)/P, with W the span."""

    @abstractmethod
    def _opening_factor(self, ratio: Any) -> Any:
        """E' B v/P for the opening."""

    @abstractmethod
    def _crack_factor(self, ratio: Any) -> Any:
        """E' B v/P for the load-line displacement, less a plate's own stretch."""

    @abstractmethod
    def _limit_factor(self, ratio: Any, plane_strain: bool) -> Any:
        """P0/(sigma_0 B W), with W the span."""

    @property
    def _compliance_thickness(self) -> float:
        return self.thickness * (1 - self.side_groove**2)

    def _ratio(self, crack_length: Any) -> Any:
        return self.crack_ratio if crack_length is None else np.asarray(crack_length) / self.span


@functools.cache
def specimen_types() -> dict[str, type[Specimen]]:
    """Each specimen of this folder, by its `kind`."""
    found = {}
    for module in pkgutil.iter_modules([str(Path(__file__).parent)]):
        for each in vars(importlib.import_module(f"{__package__}.{module.name}")).values():
            if getattr(each, "kind", None) == module.name:
                found[module.name] = each
    return found
