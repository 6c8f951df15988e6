"""The flags of every command that reads a lab file."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from crackfront.common.errors import InputError
from crackfront.records.options import FlagOptions

_FLAGS: dict[str, tuple[Any, str, str]] = {
    "column": (
        list[str],
        "QUANTITY=NAME",
        "Choose a column by heading or number, as in time=2. Repeat as needed.",
    ),
    "unit": (
        list[str],
        "QUANTITY=UNIT",
        "State or overrule a unit, as in time=min. Repeat as needed.",
    ),
    "sheet": (str, "NAME", "The sheet of a workbook to read, by its name or its number."),
    "encoding": (str, "NAME", "The encoding of a text file, such as cp1251, if headings come out garbled."),
    "delimiter": (str, "NAME", "What separates the columns: comma, semicolon, tab, space or pipe."),
    "decimal": (str, "MARK", "The decimal mark in the file's numbers: point or comma."),
    "header_line": (int, "LINE", "The number of the line that holds the column headings, counted from 1."),
    "date_order": (
        str,
        "ORDER",
        "How to read a date such as 01/02/2025: day-first, month-first or year-first.",
    ),
}


def with_read_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's keyword `read: ReadOptions` into the reader's flags."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        flags = {name: arguments.pop(name) for name in _FLAGS}
        columns = _pairs("column", flags.pop("column"))
        units = {key: given[-1] for key, given in _pairs("unit", flags.pop("unit")).items()}
        command(**arguments, read=FlagOptions(columns=columns, units=units, **flags))

    parameters = [item for item in inspect.signature(command).parameters.values() if item.name != "read"]
    for name, (kind, metavar, text) in _FLAGS.items():
        option = typer.Option(f"--{name.replace('_', '-')}", metavar=metavar, help=text)
        parameters.append(
            inspect.Parameter(
                name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Annotated[kind | None, option]
            )
        )
    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {item.name: item.annotation for item in parameters}
    return run


def _pairs(flag: str, settings: list[str] | None) -> dict[str, list[str]]:
    pairs: dict[str, list[str]] = {}
    for setting in settings or []:
        key, _, value = setting.partition("=")
        if not (key and value):
            raise InputError(f"--{flag} cannot be {setting!r}", remedy=f"Write --{flag} {_FLAGS[flag][1]}")
        pairs.setdefault(key.strip().lower().replace("-", "_"), []).append(value)
    return pairs
