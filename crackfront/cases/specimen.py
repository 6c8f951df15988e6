"""The [specimen] table."""

from typing import Literal, Self

import pydantic

from crackfront.cases.loading import Positive, Section
from crackfront.common.errors import InputError
from crackfront.specimens.specimen import CentreCracked, CompactTension, Specimen


class SpecimenSection(Section):
    type: Literal["ct", "cct"]
    width: Positive
    crack_length: Positive
    thickness: Positive
    side_groove: float = 0.0
    groove_angle: float = 90.0
    height: Positive | None = None

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        if self.type == "ct" and self.height is not None:
            raise InputError("a C(T) has the standard height of 1.2 widths", remedy="Remove height")
        self.build()
        return self

    def build(self) -> Specimen:
        sizes = (self.width, self.crack_length, self.thickness, self.side_groove, self.groove_angle)
        return CompactTension(*sizes) if self.type == "ct" else CentreCracked(*sizes, self.height)
