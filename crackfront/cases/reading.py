"""The `read` key of any table that names a lab file."""

from typing import Any, Self

import pydantic

from crackfront.cases.loading import Section
from crackfront.records.options import CaseOptions, ReadOptions


class ReadSection(Section):
    """Declare it as `read: ReadSection = ReadSection()` and pass `read.build()` to the reader."""

    # ReadOptions checks what is Any here: pydantic's errors for a union name its branches, not the key.
    columns: dict[str, Any] = pydantic.Field(default_factory=dict)
    units: dict[str, str] = pydantic.Field(default_factory=dict)
    sheet: Any = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_line: int | None = None
    date_order: str | None = None

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        self.build()
        return self

    def build(self) -> ReadOptions:
        return CaseOptions(**self.model_dump())
