"""The folder's case.toml: reading it, finding its faults, and changing it with its comments kept."""

import hashlib
import re
import tomllib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any

import tomlkit
from tomlkit.exceptions import TOMLKitError

from crackfront.cases.marks import MARK
from crackfront.common.errors import InputError
from crackfront.records.formats.decoding import decode
from crackfront.records.formats.toml_text import read_toml
from crackfront.records.sources import bytes_of
from crackfront.web.folder import Folder
from crackfront.web.forms import file_keys
from crackfront.web.insides import CASES, Line

type Tables = dict[str, Any]
type Address = Sequence[str | int]
"""The keys, and the indices in lists, that lead to a value."""

_BY_HAND = "Make this change in case.toml with a text editor"


def as_written(folder: Folder) -> Tables:
    return read_toml(folder.case) if folder.case.exists() else {}


def confined(folder: Folder) -> Tables:
    """The tables, once it is sure that every file which they name lies in the folder."""
    tables = as_written(folder)
    for address, name in named_files(tables):
        path = folder.inside(name, place_of(address))
        result = path.parent if path.name == "summary.json" else path  # stands for the tables in its folder
        for table in result.glob("*.csv"):
            folder.inside(str(table), place_of(address))
    return tables


def named_files(tables: Tables) -> Iterator[tuple[Address, str]]:
    for address, value in _leaves(tables, ()):
        key = next(part for part in reversed(address) if isinstance(part, str))
        # A case may spell its keys in any letter case, and with spaces or hyphens.
        if isinstance(value, str) and re.sub("[ -]", "_", key.strip().lower()) in file_keys():
            yield address, value


def tests_of(tables: Tables) -> list[tuple[Address, Tables]]:
    given = tables.get("test", [])
    if isinstance(given, list):
        return [(("test", index), test) for index, test in enumerate(given) if isinstance(test, dict)]
    return [(("test",), given)] if isinstance(given, dict) else []


def place_of(address: Address) -> str:
    """As an error names it."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in address)[1:]


def unfilled(value: Any, address: Address = ()) -> list[InputError]:
    return [
        InputError("No file gives this value", place=place_of(where), remedy="Fill it in")
        for where, leaf in _leaves(value, address)
        if leaf == MARK
    ]


def faults(folder: Folder, command: str) -> list[InputError]:
    """Every value that is still to be filled in, or else the first thing that the command would refuse."""
    try:
        if marks := unfilled(_read_by(command, confined(folder))):
            return marks
        CASES[command].load(folder.case)
    except InputError as error:
        return [error]
    return []


def digest(folder: Folder, command: str) -> str:
    """It changes with anything that the command reads."""
    tables = _read_by(command, confined(folder))
    stamps = [folder.stamp(name) for _, name in named_files(tables)]
    return hashlib.sha256(repr((tables, stamps)).encode()).hexdigest()


def parsed(text: str, address: Address) -> Any:
    """What was typed in a field that takes no plain text."""
    with suppress(ValueError):
        return tomllib.loads(f"value = {text}")["value"]
    raise InputError(
        f"{text!r} was not understood, and was not saved",
        place=place_of(address),
        remedy="Write a number without its unit, and with a point as the decimal mark. In a list, put texts in quotes",
    )


def change(folder: Folder, changes: Sequence[tuple[Address, Any]]) -> None:
    """Set each value, or remove it for None."""
    expected, text = as_written(folder), _text(folder)
    try:
        for address, value in changes:
            if value is None and _at(expected, address) is None:
                continue
            document = tomlkit.parse(text)
            _put(document, address, value, lambda depth: tomlkit.inline_table() if depth else tomlkit.table())
            _put(expected, address, value, lambda _: {})
            text = document.as_string()
    except (TOMLKitError, LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"The page cannot change this case ({error})", remedy=_BY_HAND) from None
    for address, name in named_files(expected):
        if any(tuple(address[: len(changed)]) == tuple(changed) for changed, _ in changes):
            folder.inside(name, place_of(address))
    _save(folder, text, lambda written: written == expected)


def add_test(folder: Folder, lines: Sequence[Line]) -> None:
    before = [test for _, test in tests_of(as_written(folder))]
    text = re.sub(r"(?m)^\[test\]", "[[test]]", _text(folder))
    text += "\n".join(["\n[[test]]", *map(str, lines), ""])
    _save(folder, text, lambda written: written["test"][:-1] == before)


def _text(folder: Folder) -> str:
    exists = folder.case.exists() and folder.case.stat().st_size
    return decode(*bytes_of(folder.case))[0].replace("\r\n", "\n") if exists else ""


def _save(folder: Folder, text: str, is_as_meant: Callable[[Tables], bool]) -> None:
    """The commands' own reader has the last word on what the new text means."""
    with folder.drafting(folder.case) as draft:
        draft.write_text(text or "\n", encoding="utf-8")
        with suppress(InputError):
            if is_as_meant(read_toml(draft)):
                return
        raise InputError("The page cannot make this change without making another", remedy=_BY_HAND)


def _put(table: Any, address: Address, value: Any, new_table: Callable[[int], Any], depth: int = 0) -> None:
    key, *rest = address
    if not rest:
        if value is None:
            del table[key]
        elif isinstance(table, list) and key == len(table):
            table.append(value)
        else:
            table[key] = _filled(new_table(depth), value) if isinstance(value, dict) else value
        return
    if isinstance(key, str) and key not in table:
        table[key] = [] if isinstance(rest[0], int) else new_table(depth)
    elif isinstance(table[key], str):  # a file's name, which stands for { file = ... }
        table[key] = _filled(new_table(depth), {"file": str(table[key])})
    _put(table[key], rest, value, new_table, depth + 1)
    if not table[key] and (depth or isinstance(table[key], list)):
        del table[key]


def _filled(table: Any, values: Tables) -> Any:
    table.update(values)
    return table


def _at(value: Any, address: Address) -> Any:
    with suppress(LookupError, TypeError):
        for part in address:
            value = value[part]
        return value
    return None


def _read_by(command: str, tables: Tables) -> Tables:
    return {key: value for key, value in tables.items() if key.lower() in CASES[command].model_fields}


def _leaves(value: Any, address: Address) -> Iterator[tuple[Address, Any]]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(item, (*address, key))
    else:
        yield address, value
