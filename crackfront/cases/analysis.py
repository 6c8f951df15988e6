"""The [analysis] and [mesh] tables."""

from collections.abc import Sized
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

import pydantic

from crackfront.cases.loading import BuiltSection, Positive, Section
from crackfront.cases.specimen import SpecimenSection
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.density import PRESETS, Density
from crackfront.solvers.settings import Control, LinearSolver, Plasticity, Settings, usual_theory
from crackfront.specimens.specimen import Specimen, State

_MOST_VALUES = 10_000  # each costs a step and a row; a whole test record pasted in would run for days


def _as_list(value: Any) -> Any:
    if isinstance(value, Sized) and not isinstance(value, str) and len(value) > _MOST_VALUES:
        raise InputError(
            f"has {len(value):,} values, and the limit is {_MOST_VALUES:,}",
            remedy="List only those to report: the steps between them are chosen automatically",
        )
    return [value] if type(value) in (int, float) else value


Levels = Annotated[list[Annotated[float, pydantic.Field(ge=0)]], pydantic.BeforeValidator(_as_list)]

_CONTROLS: dict[str, Control] = {
    "loads": "load",
    "load_ratios": "load",
    "openings": "opening",
    "load_points": "load_point",
}
_FEWEST_OUTER_RINGS = 3  # good to about 1 %
_SMALLEST_USUAL_WIDTH = 3.0  # mm; a 1T C(T) in inches is 2
_USUAL_LOAD_RATIOS, _ABSURD_LOAD_RATIO = (0.005, 5.0), 1e3
_ELASTIC_PIN = 1e3  # times the flow stress


class MeshSection(BuiltSection):
    """The finite element mesh. Choose a `density`. The other keys override its values. In `ccg`, they
    change the mesh of the 3D solves, which by default is coarser still and follows the groove."""

    density: Literal["coarse", "normal", "fine"] = "normal"
    """How fine the mesh is. Below, "by density" gives the values for coarse, normal and fine."""
    wedges: int | None = None
    """[-] The number of cells round the crack tip, over 180 degrees. At least 8. Default: 16, 27 or 39, by
    density."""
    rings: int | None = None
    """[-] The number of rings of cells in the circular web round the tip. At least 6. Default: 8, 13 or
    18, by density."""
    outer_rings: int | None = None
    """[-] The number of rings of cells from that web outwards. At least 2. Default: 6, 11 or 24, by
    density."""
    tip_size: float | None = None
    """[-] The radius of the cells at the tip, as a share of the web's radius. From 1e-5 to 1/`rings`.
    Default: 0.015, 0.0033 or 0.0015, by density."""
    layers: int | None = None
    """[-] The number of layers of cells over half the thickness, in 3D. Default: 5, 10 or 12, by density."""
    follow_groove: bool | None = None
    """In 3D, bend the cells to follow the shoulder of a side groove. Default: false, but true in `ccg`."""

    def build(self) -> Density:
        return replace(PRESETS[self.density], **self.model_dump(exclude={"density"}, exclude_none=True))


def mesh_doubts(density: Density) -> list[Finding]:
    """The other counts move J by under 1 % at their least. The spread of J between its rings shows none of this."""
    text = (
        f"With outer_rings = {density.outer_rings}, J and the displacements may be several percent too high: "
        "7 % in J for a C(T). Give 4 or more in [mesh]."
    )
    return [warning("mesh-too-coarse", text)] * (density.outer_rings < _FEWEST_OUTER_RINGS)


def size_doubts(specimen: Specimen) -> list[Finding]:
    text = f"The specimen is only {specimen.width:g} mm wide. Check that the sizes are in mm."
    return [warning("implausible-size", text)] * (specimen.width < _SMALLEST_USUAL_WIDTH)


class AnalysisSection(Section):
    """What to calculate. Give one of `loads`, `load_ratios`, `openings` or `load_points`. A list holds at
    most 10,000 values. `ccg` and `predict` use only `state`."""

    state: State = "plane_strain"
    """A plane model or a three-dimensional one. `solve`, `estimate` and `study` have no default, so give
    it there."""
    plasticity: Plasticity | None = None
    """The theory of plasticity. Either theory takes either kind of plastic law. Default: "deformation" for
    Ramberg-Osgood constants, and "incremental" for a curve, a table or a hold."""
    loads: Levels | None = None
    """[N] The loads at which to give results. For incremental plasticity they must rise."""
    load_ratios: Levels | None = None
    """[-] The loads as multiples of the reference load P0. With no loads at all, `study` takes 0.4, 0.5,
    ... 1.2."""
    openings: Levels | None = None
    """[mm] Crack openings to impose, in place of loads."""
    load_points: Levels | None = None
    """[mm] Displacements of the load point to impose, in place of loads."""
    hold_times: Annotated[list[Positive], pydantic.BeforeValidator(_as_list)] = pydantic.Field(
        default_factory=list
    )
    """[h] Hold the highest load while the specimen creeps, and give results at these times."""
    elastic_pin: bool = False
    """Keep a collar round the pin hole of a C(T) from yielding or creeping. It is refused for a SEN(B),
    SEN(T) or DEN(T)."""
    tolerance: Annotated[float, pydantic.Field(ge=1e-10, le=1e-2)] = Settings.tolerance
    """[-] The largest last correction at which Newton's iteration stops. The default leaves J within about
    0.05 %."""
    linear_solver: LinearSolver = "auto"
    """How the linear equations are solved. "auto" is crackfront's own Cholesky method, or MUMPS for a
    plane model on several MPI ranks. "pardiso", which needs MKL, and "mumps" factorise the whole matrix.
    "plain" does so again in every iteration, as a check."""

    @pydantic.model_validator(mode="after")
    def _has_one_list(self) -> Self:
        given = [key for key in _CONTROLS if getattr(self, key)]
        if len(given) > 1:
            raise InputError(f"has both {given[0]} and {given[1]}", remedy="Keep one of them")
        if given and not any(getattr(self, given[0])):
            raise InputError(f"{given[0]} are all zero", remedy="Give a value above zero")
        return self

    @property
    def levels_key(self) -> str | None:
        return next((key for key in _CONTROLS if getattr(self, key)), None)

    def levels(self, specimen: Specimen, material: Material) -> list[float]:
        """Loads in N or displacements in mm."""
        if self.levels_key is None:
            raise InputError("has no loads", place="analysis", remedy=f"Add one of: {', '.join(_CONTROLS)}")
        if not self.load_ratios:
            return list(getattr(self, self.levels_key))
        if material.reference_stress is None:
            raise InputError(
                "an elastic material has no P0",
                place="analysis.load_ratios",
                remedy="Give loads in N, or add proof_stress to [material]",
            )
        reference_load = float(specimen.reference_load(material.reference_stress, self.state))
        return [ratio * reference_load for ratio in self.load_ratios]

    def unit_doubts(self, specimen: Specimen, material: Material) -> list[Finding]:
        """Warnings where the sizes or loads look like other units; an error where no analysis could follow."""
        if self.elastic_pin and not specimen.takes_elastic_pin:
            raise InputError(
                f"does not apply to a {specimen.label}, whose model has no pin hole",
                place="analysis.elastic_pin",
                remedy="Remove elastic_pin",
            )
        doubts = size_doubts(specimen)
        if material.reference_stress is not None and (self.loads or self.load_ratios):
            ratio = max(self.levels(specimen, material)) / specimen.reference_load(
                material.reference_stress, self.state
            )
            problem, remedy = (
                f"highest load is {ratio:.3g} P0",
                "Loads are in N, sizes in mm, and a load ratio of 1 is P0",
            )
            if ratio > _ABSURD_LOAD_RATIO:
                raise InputError(f"the {problem}", place=f"analysis.{self.levels_key}", remedy=remedy)
            if not _USUAL_LOAD_RATIOS[0] < ratio < _USUAL_LOAD_RATIOS[1]:
                doubts.append(warning("implausible-size", f"The {problem}. {remedy}: check them."))
        return doubts

    def theory(self, material: Material) -> Plasticity:
        """`plasticity`, or else the theory that the material's law is made for."""
        if not material.yields:
            if self.plasticity not in (None, "elastic"):
                raise InputError(
                    f"{self.plasticity} plasticity needs a plastic law",
                    place="analysis.plasticity",
                    remedy="Add curve, hardening or ramberg_osgood to [material]",
                )
            return "elastic"
        return self.plasticity or ("incremental" if self.hold_times else usual_theory(material))

    def settings(self, plasticity: Plasticity, mesh: MeshSection, specimen: SpecimenSection) -> Settings:
        density = mesh.build()
        if self.hold_times and self.state != "3d" and mesh.rings is None and mesh.tip_size is None:
            density = density.for_creep()
        return Settings(
            self.state,
            plasticity,
            _CONTROLS[self.levels_key or "loads"],
            density,
            self.tolerance,
            self.linear_solver,
            _ELASTIC_PIN if self.elastic_pin else 1.0,
            front=specimen.shape_in(self.state),
        )
