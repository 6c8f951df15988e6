"""The choices that define one finite element analysis."""

from dataclasses import dataclass
from typing import Literal, get_args

from crackfront.common.errors import InputError, suggest
from crackfront.materials.constitutive.laws import Hardening, Material
from crackfront.meshing.density import Density
from crackfront.meshing.front import Shape
from crackfront.specimens.specimen import State, state_in_words

Plasticity = Literal["elastic", "deformation", "incremental"]
Control = Literal["load", "opening", "load_point"]
LinearSolver = Literal["auto", "pardiso", "mumps", "plain"]


@dataclass(frozen=True)
class Settings:
    state: State
    plasticity: Plasticity
    control: Control = "load"
    """What the levels of the analysis are: loads in N, or one of the two displacements in mm."""
    density: Density | str = "normal"
    tolerance: float = 1e-3
    """On Newton's last correction; the error left after it is one to two orders smaller."""
    linear_solver: LinearSolver = "auto"
    pin_strength: float = 1.0
    """A factor on the flow stress in a collar round a C(T)'s pin hole."""
    restrain_sides: bool = False
    front: Shape = ()
    """Of a curved crack front, in 3D."""

    def __post_init__(self) -> None:
        for name, kind in (
            ("state", State),
            ("plasticity", Plasticity),
            ("control", Control),
            ("linear_solver", LinearSolver),
        ):
            if (value := getattr(self, name)) not in get_args(kind):
                raise InputError(f"{name} {value!r} is not known", remedy=suggest(str(value), get_args(kind)))

    @property
    def dimension(self) -> int:
        return 3 if self.state == "3d" else 2

    @property
    def in_words(self) -> str:
        theory = "elastic" if self.plasticity == "elastic" else f"{self.plasticity} plasticity"
        return f"{state_in_words(self.state)}, {theory}"


def usual_theory(material: Material) -> Plasticity:
    """Incremental plasticity for a curve, and deformation theory for a power law."""
    return (
        "incremental"
        if any(isinstance(each.plastic, Hardening) for each in material.metals)
        else "deformation"
    )
