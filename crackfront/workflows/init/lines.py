"""The lines of a case file, as TOML that holds any text."""

import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from crackfront.cases.marks import MARK
from crackfront.common.errors import InputError
from crackfront.common.names import readable

_UNPRINTABLE = re.compile("[\0-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]")
_READ_KEY = re.compile(r"read = \{ (\w+) = (?:\{ (\w+) =)?")
_COMMENT_COLUMN = 32


@dataclass(frozen=True)
class Line:
    """A line that is not `active` is commented out. A `value` of MARK is for the user to fill in."""

    key: str
    value: Any
    comment: str = ""
    active: bool = True

    def __str__(self) -> str:
        return with_comment(f"{'' if self.active else '# '}{self.key} = {toml(self.value)}", self.comment)


def with_comment(text: str, remark: str) -> str:
    return f"{text:{_COMMENT_COLUMN}}  # {printable(remark)}" if remark else text


def comment(text: str) -> list[str]:
    return [
        f"# {line}"
        for line in textwrap.wrap(printable(text), 110, break_long_words=False, break_on_hyphens=False)
    ]


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", readable(text))


def toml(value: Any) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(f'{key} = {toml(item)}' for key, item in value.items())} }}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    if not isinstance(value, str):
        return f"{value:.8g}"
    escaped = re.sub(r'["\\]', r"\\\g<0>", value)
    return '"' + _UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", escaped) + '"'


def question(error: InputError) -> Line:
    """The marked line of `read` that answers an error of the reader. Any other error is raised again."""
    found = _READ_KEY.search(error.remedy)
    if not found:
        raise error
    asked = {"columns": "Give the heading", "units": "Give the unit", "decimal": 'Give "point" or "comma"'}
    key = ".".join(filter(None, ["read", *found.groups()]))
    return Line(key, MARK, f"{error.problem}. {asked.get(found[1], error.remedy)}")
