"""The user's overrides of what the reader would find for itself."""

import codecs
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import Any

from crackfront.common.errors import InputError, described, suggest
from crackfront.records.values.dates import ORDERS

DELIMITERS = {"tab": "\t", "semicolon": ";", "pipe": "|", "comma": ",", "space": " "}
DECIMAL_MARKS = {"point": ".", "comma": ","}


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """`columns` and `units` are keyed by quantity. A column is its heading, or its number counted from 1.

    `sheet` is a name or a number from 1; `header_line` is the line or row that holds the column names.
    `date_order` is "day-first", "month-first" or "year-first", for dates such as 01/02/2025.
    """

    columns: Mapping[str, str | int | Sequence[str | int]] = field(default_factory=dict)
    units: Mapping[str, str] = field(default_factory=dict)
    sheet: str | int | None = None
    encoding: str | None = None
    delimiter: str | None = None
    decimal: str | None = None
    header_line: int | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        self._check_types()
        for key, marks in (("delimiter", DELIMITERS), ("decimal", DECIMAL_MARKS)):
            if (given := getattr(self, key)) is not None:
                mark = marks.get(given.lower(), given.replace("\\t", "\t"))
                if mark not in marks.values():
                    raise InputError(
                        f"the {key} cannot be {given!r}", remedy=f"Use one of: {', '.join(marks)}"
                    )
                object.__setattr__(self, key, mark)
        if self.date_order is not None:
            order = self.date_order.strip().lower().replace("_", "-").replace(" ", "-")
            if order not in ORDERS:
                raise InputError(
                    f"the date order cannot be {self.date_order!r}", remedy=f"Use one of: {', '.join(ORDERS)}"
                )
            object.__setattr__(self, "date_order", order)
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

    def _check_types(self) -> None:
        """Also copies the tables, which the caller may change later."""
        for key, example in (("columns", '{"time": 1}'), ("units", '{"time": "min"}')):
            table = getattr(self, key)
            if not (isinstance(table, Mapping) and all(isinstance(name, str) for name in table)):
                raise InputError(f"{key} is {described(table)}", remedy=f"Give a dict, such as {example}")
        texts = {f"the unit of {key}": unit for key, unit in self.units.items()}
        given = {key: getattr(self, key) for key in ("encoding", "delimiter", "decimal", "date_order")}
        for key, text in (texts | {key: text for key, text in given.items() if text is not None}).items():
            if not isinstance(text, str):
                raise InputError(f"{key} is {described(text)}", remedy="Give it as text")
        if self.header_line is not None and not _is_whole(self.header_line):
            raise InputError(f"the header line is {described(self.header_line)}", remedy="Count lines from 1")
        columns = {
            key: list(map(_name_or_number, names))
            if isinstance(names, Iterable) and not isinstance(names, str) and getattr(names, "ndim", 1) != 0
            else _name_or_number(names)
            for key, names in self.columns.items()
        }
        object.__setattr__(self, "columns", columns)
        object.__setattr__(self, "units", dict(self.units))
        object.__setattr__(self, "sheet", None if self.sheet is None else _name_or_number(self.sheet))


# A remedy must name what its reader has. The class carries that, so no stored setting does.
class FlagOptions(ReadOptions):
    """Given as flags of a command."""


class CaseOptions(ReadOptions):
    """Given as the `read` key of a case."""


class NoOptions(ReadOptions):
    """For a file that no override reaches."""


type Read = ReadOptions | Mapping[str, Any] | None


def as_options(read: object) -> ReadOptions:
    """The `read` argument of a function: ReadOptions, a dict of their fields, or None."""
    if read is None or isinstance(read, ReadOptions):
        return read or ReadOptions()
    if not isinstance(read, Mapping):
        raise InputError(
            f"read is {described(read)}",
            remedy='Give ReadOptions, or a dict such as {"units": {"time": "min"}}',
        )
    known = [option.name for option in fields(ReadOptions)]
    for key in read:
        if key not in known:
            raise InputError(f"read has no key {key!r}", remedy=suggest(str(key), known))
    return ReadOptions(**read)


def _is_whole(value: object) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and float(value).is_integer()


def _name_or_number(value: Any) -> str | int:
    if not (isinstance(value, str) or _is_whole(value)):
        raise InputError(
            f"{described(value)} names no column or sheet", remedy="Give a name in quotes, or a number"
        )
    return value if isinstance(value, str) else int(value)


def how_to_set(option: str, value: str, key: str = "", *, read: ReadOptions | None = None) -> str:
    """An override for a remedy, in the one form that the user who gave `read` has. `key` names a quantity."""
    if read is None or isinstance(read, NoOptions):
        return "an edit to the file"
    if isinstance(read, FlagOptions):
        return f"--{option.replace('_', '-')} {f'{key}=' if key else ''}{value}"
    written = value if value.isdecimal() or option == "header_line" else f'"{value}"'
    if isinstance(read, CaseOptions):
        setting = f"{option}s = {{ {key} = {written} }}" if key else f"{option} = {written}"
        return f"read = {{ {setting} }} beside the file's name in the case"
    return f'read={{"{option}s": {{"{key}": {written}}}}}' if key else f'read={{"{option}": {written}}}'


def how_to_give(name: str, placeholder: str, read: ReadOptions, table: str = "[material]") -> str:
    """The same for a value that is given beside `read`, such as a size. In a case it is a key of `table`."""
    if isinstance(read, FlagOptions):
        return f"--{name.replace('_', '-')} " + placeholder.strip('"')
    return f"{name} = {placeholder} in {table}" if isinstance(read, CaseOptions) else f"{name}={placeholder}"
