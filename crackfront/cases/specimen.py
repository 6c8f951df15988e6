"""The [specimen] table: the sizes that all have, and the keys that each type declares as its own fields."""

from dataclasses import fields
from typing import TYPE_CHECKING, Any, Literal

import pydantic

from crackfront.cases.loading import BuiltSection, Positive
from crackfront.common.errors import InputError
from crackfront.specimens.specimen import Specimen, specimen_types


class _Sizes(BuiltSection):
    type: Literal[*specimen_types()]  # type: ignore[valid-type]
    width: Positive
    crack_length: Positive
    thickness: Positive
    side_groove: float = 0.0
    groove_angle: float = 90.0

    def build(self) -> Specimen:
        kind, sizes = specimen_types()[self.type], self.model_dump(exclude={"type"}, exclude_none=True)
        for key in sizes.keys() - {field.name for field in fields(kind)}:
            raise InputError(f"{key} does not apply to a {kind.label}", remedy=f"Remove {key}")
        return kind(**sizes)


if TYPE_CHECKING:
    SpecimenSection = _Sizes
else:
    _OWN_KEYS: dict[str, Any] = {
        field.name: (field.type | None, None)
        for kind in specimen_types().values()
        for field in fields(kind)[len(fields(Specimen)) :]
    }
    SpecimenSection = pydantic.create_model("SpecimenSection", __base__=_Sizes, **_OWN_KEYS)
