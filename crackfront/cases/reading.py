"""The `read` key of any table that names a lab file."""

from typing import Any, Self

import pydantic

from crackfront.cases.loading import Section
from crackfront.records.options import CaseOptions, ReadOptions


class ReadSection(Section):
    """How to read a lab file, where crackfront cannot tell or tells wrongly."""

    # ReadOptions checks what is Any here: pydantic's errors for a union name its branches, not the key.
    columns: dict[str, Any] = pydantic.Field(default_factory=dict)
    """The column of each quantity, by its name or its number from 1, as in `{ time = 2 }`."""
    units: dict[str, str] = pydantic.Field(default_factory=dict)
    """The unit of each quantity, whatever the file says, as in `{ time = "min" }`."""
    sheet: Any = None
    """The sheet of a workbook, by its name or by the number of its visible tab from 1. Default: the sheet
    that holds the wanted columns."""
    encoding: str | None = None
    """The text encoding, such as "cp1251". Any that Python knows will do. Default: found from the file."""
    delimiter: str | None = None
    """What parts the columns: "comma", "semicolon", "tab", "pipe" or "space". Default: found from the
    file."""
    decimal: str | None = None
    """The decimal mark: "point" or "comma". Default: found from the file."""
    header_line: int | None = None
    """[-] The number of the line that holds the column names. Default: found from the file."""
    date_order: str | None = None
    """The order of a date such as 01/02/2025: "day-first", "month-first" or "year-first". A date that
    starts with a four-digit year, or names its month, needs none. Default: found from the file."""

    @pydantic.model_validator(mode="after")
    def _is_possible(self) -> Self:
        self.build()
        return self

    def build(self) -> ReadOptions:
        return CaseOptions(**self.model_dump())
