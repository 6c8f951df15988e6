"""The [specimen] table: the sizes that all have, and the keys that each type declares as its own fields."""

from dataclasses import Field, fields
from typing import TYPE_CHECKING, Annotated, Any, Literal, Self

import pydantic

from crackfront.cases.loading import BuiltSection, Positive, Section
from crackfront.common.errors import InputError, blame
from crackfront.common.findings import Finding
from crackfront.meshing.front import (
    READINGS,
    Shape,
    check_front,
    mean_length,
    mean_taken,
    shape_of,
    symmetry_notes,
)
from crackfront.specimens.specimen import Specimen, State, specimen_types

Front = Literal["straight", "curved"]
_ROUNDING = 0.005  # of the thickness: side_groove is mostly given in whole percent
GROOVE_KEYS = frozenset({"side_groove", "net_thickness"})
NEEDED_SIZES = ("type", "width", "thickness", "crack_length")


def _one_or_nine(given: Any, check: Any) -> Any:
    if not isinstance(given, list | tuple):
        return check(given)
    if len(given) != READINGS:
        raise InputError(
            f"has {len(given)} readings",
            remedy="Give one length, or the nine readings across the crack front",
        )
    return [check(reading) for reading in given]


if TYPE_CHECKING:
    CrackFront = float | list[float]
else:
    CrackFront = Annotated[
        Positive, pydantic.WrapValidator(_one_or_nine), pydantic.PlainSerializer(lambda x: x)
    ]


def _key(field: Field[Any]) -> str:
    return field.metadata.get("key", field.name)


def foreign_keys(type_name: Any) -> set[str]:
    """The keys that other types have and this one lacks."""
    keys = {name: set(map(_key, fields(kind))) for name, kind in specimen_types().items()}
    every = set[str]().union(*keys.values())
    return every - keys.get(str(type_name), every)


class _Sizes(BuiltSection):
    """The specimen's type and sizes. `ccg` and `predict` take any that you leave out from the record's
    header."""

    type: Literal[*specimen_types()]  # type: ignore[valid-type]
    """The type of specimen: C(T), CCT (also called M(T)), SEN(B), SEN(T) or DEN(T)."""
    width: Positive
    """[mm] For a C(T), the distance from the load line to the back face. For the others, the full width."""
    crack_length: CrackFront
    """[mm] The crack length at the start. For a C(T) it counts from the load line, and for a CCT it is the
    half length. For the others it is one crack, from its edge. Nine readings from face to face give their
    mean, with the outer two counted as one."""
    thickness: Positive
    """[mm] The gross thickness B."""
    side_groove: float = 0.0
    """[-] The share of the thickness that the side grooves remove, both faces together, up to 0.5."""
    net_thickness: Positive | None = None
    """[mm] The thickness Bn between the roots of the grooves, in place of `side_groove`. Give both only if
    they agree."""
    groove_angle: float = 90.0
    """[degrees] The included angle of the groove's V, from 30 to 150. Only a 3D model uses it."""
    front: Front = "straight"
    """With "curved", a 3D model follows the nine readings of `crack_length`, and so does the best estimate
    of `ccg`. With "straight", their mean is used."""

    def shape_in(self, state: State) -> Shape:
        """Of the front that a model in this state follows."""
        if self.front == "straight":
            return ()
        if not isinstance(self.crack_length, list):
            raise InputError(
                'is "curved", and crack_length is one number',
                place="specimen.front",
                remedy="Give the nine readings across the front as crack_length, or remove front",
            )
        specimen = self.build()
        shape = shape_of(self.crack_length, specimen.crack_length, specimen.span) if state == "3d" else ()
        with blame(None, "specimen.crack_length"):
            check_front(specimen, shape)
        return shape

    def front_notes(self, state: State) -> list[Finding]:
        """For a finite element model in this state."""
        if state != "3d":
            return self.mean_notes("a plane model")
        return (
            symmetry_notes(self.crack_length)
            if self.front == "curved" and isinstance(self.crack_length, list)
            else []
        )

    def mean_notes(self, model: str) -> list[Finding]:
        """For a model that knows straight fronts only."""
        return [mean_taken(model)] * (self.front == "curved")

    def build(self) -> Specimen:
        kind = specimen_types()[self.type]
        sizes = self.model_dump(exclude={"type", "net_thickness", "front"}, exclude_none=True)
        names = {_key(field): field.name for field in fields(kind)}
        for key in sorted(sizes.keys() - names.keys()):
            raise InputError(f"{key} does not apply to a {kind.label}", remedy=f"Remove {key}")
        sizes["crack_length"], sizes["side_groove"] = mean_length(self.crack_length), self._groove()
        specimen = kind(**{names[key]: size for key, size in sizes.items()})
        if isinstance(self.crack_length, list):
            specimen.with_crack(max(self.crack_length))  # each reading must leave a ligament
        return specimen

    def _groove(self) -> float:
        net, gross = self.net_thickness, self.thickness
        if net is None:
            return self.side_groove
        if not gross / 2 <= net <= gross:
            raise InputError(
                f"net_thickness is {net:g} mm, and thickness {gross:g} mm",
                remedy=f"Give the thickness between the roots of the grooves, from {gross / 2:g} to {gross:g} mm",
            )
        groove = round(1 - net / gross, 12)
        if "side_groove" in self.model_fields_set and abs(groove - self.side_groove) > _ROUNDING:
            raise InputError(
                f"net_thickness {net:g} mm means a side_groove of {groove:.3g}, not {self.side_groove:g}",
                remedy="Keep one of them",
            )
        return groove


class _GivenSizes(Section):
    """As much of [specimen] as a case gives, where a record's header may give the rest."""

    type: Literal[*specimen_types()] | None = None  # type: ignore[valid-type]
    width: Positive | None = None
    crack_length: CrackFront | None = None
    thickness: Positive | None = None
    side_groove: float = 0.0
    net_thickness: Positive | None = None
    groove_angle: float = 90.0
    front: Front = "straight"

    @property
    def missing(self) -> list[str]:
        return [key for key in NEEDED_SIZES if getattr(self, key) is None]

    def build(self) -> Specimen:
        return SpecimenSection.model_construct(**self.model_dump(exclude_unset=True)).build()

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        if not self.missing:
            self.build()
        return self


if TYPE_CHECKING:
    SpecimenSection = _Sizes
    GivenSizes = _GivenSizes
else:
    _OWN_KEYS: dict[str, Any] = {
        _key(field): (field.type | None, None)
        for kind in specimen_types().values()
        for field in fields(kind)[len(fields(Specimen)) :]
    }
    SpecimenSection = pydantic.create_model("SpecimenSection", __base__=_Sizes, **_OWN_KEYS)
    GivenSizes = pydantic.create_model("GivenSizes", __base__=_GivenSizes, **_OWN_KEYS)
