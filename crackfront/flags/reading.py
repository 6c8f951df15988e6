"""The flags of every command that reads a lab file."""

import functools
import inspect
from collections.abc import Callable
from typing import Annotated, Any

import typer

from crackfront.common.errors import InputError
from crackfront.records.options import FlagOptions

_FLAGS: dict[str, tuple[Any, str, str]] = {
    "column": (list[str], "QUANTITY=NAME", "The column of a quantity, by name or number. Repeatable."),
    "unit": (list[str], "QUANTITY=UNIT", "The unit of a quantity, e.g. time=min. Repeatable."),
    "sheet": (str, "NAME", "The sheet of a workbook, by name or number."),
    "encoding": (str, "NAME", "The text encoding, e.g. cp949."),
    "delimiter": (str, "NAME", "comma, semicolon, tab, space or pipe."),
    "decimal": (str, "MARK", "The decimal mark: point or comma."),
    "header_line": (int, "LINE", "The line that holds the column names."),
    "date_order": (str, "ORDER", "For dates such as 01/02/2025: day-first, month-first or year-first."),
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
