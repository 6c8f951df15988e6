"""The lines of a case that `init` leaves for the user to fill in."""

import re
from collections.abc import Mapping
from typing import Any

from crackfront.common.errors import InputError
from crackfront.records.formats.decoding import decode
from crackfront.records.sources import Source, bytes_of

MARK = "<fill in>"
_MARKED = re.compile(rf"""(?:"(?:[^"\\]|\\.)*"|[^#"])*?["']{MARK}["']""")


def marked_lines(text: str) -> list[str]:
    """Each as a message names it, with its comment, which says what to give."""
    lines = enumerate(text.split("\n"), 1)
    return [
        f"line {number}: {line.strip()}" for number, line in lines if MARK in line and _MARKED.match(line)
    ]


def refuse_marks(tables: Mapping[str, Any], file: Source) -> None:
    if _has_mark(tables) and (lines := marked_lines(decode(*bytes_of(file))[0])):
        listing = "".join(f"\n  {line}" for line in lines)
        raise InputError(
            f'{len(lines)} line(s) are still to be filled in:{listing}\nReplace each "{MARK}" with its value. '
            "A number takes no quotes",
            file=file,
        )


def _has_mark(value: Any) -> bool:
    if isinstance(value, Mapping | list):
        return any(map(_has_mark, value.values() if isinstance(value, Mapping) else value))
    return isinstance(value, str) and value == MARK
