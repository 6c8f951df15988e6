"""The `read` key of any table that names a lab file."""

from typing import Any, Self

import pydantic

from crackfront.cases.loading import Section
from crackfront.common.errors import InputError
from crackfront.records.options import ReadOptions


class ReadSection(Section):
    """Declare it as `read: ReadSection = ReadSection()` and pass `read.build()` to the reader."""

    columns: dict[str, Any] = pydantic.Field(default_factory=dict)
    units: dict[str, str] = pydantic.Field(default_factory=dict)
    sheet: Any = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_line: int | None = None

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        # Checked here because pydantic's errors for a union name its branches, not the key.
        names = [
            name for given in self.columns.values() for name in (given if type(given) is list else [given])
        ]
        for name in names if self.sheet is None else [*names, self.sheet]:
            if type(name) not in (str, int):
                raise InputError(
                    f"{name!r} names no column or sheet", remedy="Give a name in quotes, or a number"
                )
        self.build()
        return self

    def build(self) -> ReadOptions:
        return ReadOptions(**self.model_dump())
