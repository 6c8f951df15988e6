"""The user's overrides of what the reader would find for itself."""

import codecs
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from crackfront.common.errors import InputError

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`columns` and `units` are keyed by quantity. A column is its heading, or its number counted from 1.

    `sheet` is a name or a number from 1; `header_line` is the line or row that holds the column names.
    """

    columns: Mapping[str, str | int | Sequence[str | int]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_line: int | None = None

    def __post_init__(self) -> None:
        for key, marks in (("delimiter", DELIMITERS), ("decimal", DECIMAL_MARKS)):
            if (given := getattr(self, key)) is not None:
                mark = marks.get(given.lower(), given.replace("\\t", "\t"))
                if mark not in marks.values():
                    raise InputError(
                        f"the {key} cannot be {given!r}", remedy=f"Use one of: {', '.join(marks)}"
                    )
                object.__setattr__(self, key, mark)
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise InputError(
                    f"the encoding {self.encoding!r} is not known",
                    remedy="Use utf-8, utf-16, cp1252, cp949...",
                ) from None
        if self.header_line is not None and self.header_line < 1:
            raise InputError(f"the header line is {self.header_line}", remedy="Count lines from 1")


def how_to_set(option: str, value: str, key: str = "") -> str:
    """The flag and the case key of an override, for a remedy."""
    if key:
        return f'--{option} {key}={value} (in a case file: read = {{ {option}s = {{ {key} = "{value}" }} }})'
    written = value if option == "header_line" else f'"{value}"'
    return f"--{option.replace('_', '-')} {value} (in a case file: read = {{ {option} = {written} }})"
