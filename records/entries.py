"""The keys and values in the rows of text round a table, however a logger or a person has laid them out.

A key keeps all its words, so that "Half width;W;mm;25" is never taken for W, nor "2y" for y.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise, takewhile

from crackfront.records.values.numerals import DIGITS, is_blank, split_number
from crackfront.records.values.units import is_unit

_LONGEST_CELL = 300
_COMMENT = re.compile(r"^(?:[#%;*!]+|//)\s*")
_SEPARATOR = re.compile(r"=|:(?![\\/])(?:(?<!\d:)|(?!\d\d))|(?<=[a-zA-Z]\d):")  # no clock, and no path
_GAP = re.compile(r"\s*(?:[;\t|]|,(?!\d)|(?<!\d),|\s{2})\s*")
_UNIT = r"(?:\s*([^\s\d,;.][^\s,;]*))?"
_VALUE_THEN_KEY = re.compile(rf"{DIGITS}{_UNIT}\s+(?=\S)")
_KEY_THEN_VALUE = re.compile(rf"(.*?[^\s\d,;.+-]\d?)[\s,;]+({DIGITS}{_UNIT})")
_ASIDE = re.compile(rf"\s*(?:±|\+/?-)\s*{DIGITS}|\s+\({DIGITS}[^()]*\)$")  # a tolerance, or other units
_REMARK = re.compile(rf"({DIGITS}\s*[^\s\d(][^\s(]*)\s+(\D+)")


@dataclass(frozen=True)
class Entry:
    """`text` is the value as it stands, and `unit` what a cell of its own adds. A title has no key."""

    key: str
    text: str
    unit: str = ""
    place: str = ""

    @property
    def number(self) -> tuple[str, str] | None:
        """The digits and their unit, without any tolerance or remark."""
        found = _number(self.text)
        return found and (found[0], found[1] or self.unit)

    @property
    def whole_key(self) -> str:
        """With any words after the number, as in "10 % each side" or "8 kN (precracking)"."""
        found = None if split_number(self.text) else _REMARK.fullmatch(_ASIDE.sub("", self.text))
        return f"{found[2]} {self.key}" if found else self.key

    def __str__(self) -> str:
        return f"'{self.key}' in {self.place}" if self.key else self.place


def entries_in(rows: Sequence[tuple[str, list[str]]], delimiter: str | None) -> Iterator[Entry]:
    """From rows as (place, cells). A row of keys may also stand above its units and values."""
    tidy = [(place, _tidied(cells, delimiter)) for place, cells in rows]
    start = 0
    while start < len(tidy):
        place, cells = tidy[start]
        used, found = _small_table(cells, tidy[start + 1 :])
        yield from found or (replace(entry, place=place) for entry in _in_row(cells, delimiter))
        start += 1 + used


def _number(text: str) -> tuple[str, str] | None:
    bare = _ASIDE.sub("", text)
    return split_number(bare) or ((found := _REMARK.fullmatch(bare)) and split_number(found[1])) or None


def _is_unit(cell: str) -> bool:
    return is_unit(cell) and not _number(cell)


def _tidied(cells: list[str], delimiter: str | None) -> list[str]:
    cells = [" ".join(cells).strip()] if delimiter == " " else [cell[:_LONGEST_CELL] for cell in cells]
    wide_marks = {code: unicodedata.normalize("NFKC", chr(code)) for code in (0xFF1A, 0xFF1D)}
    return [_COMMENT.sub("", cells[0]).translate(wide_marks), *cells[1:]]


def _small_table(keys: list[str], below: Sequence[tuple[str, list[str]]]) -> tuple[int, list[Entry]]:
    """How many rows of units and values stand under a row of keys, and their entries."""
    if sum(map(bool, keys)) < 2 or any(map(_number, keys)) or not below:
        return 0, []
    first = [cell for cell in below[0][1] if not is_blank(cell)]
    has_units = bool(first) and all(map(_is_unit, first))
    units = below[0][1] if has_units else [""] * len(keys)

    def holds_values(row: tuple[str, list[str]]) -> bool:
        numeric = [bool(_number(cell)) for cell in row[1] if cell]
        is_covered = all(key or not cell for key, cell in zip(keys, row[1], strict=False))
        return is_covered and (any(numeric[:1]) or any(map(all, pairwise(numeric))))

    rows = list(takewhile(holds_values, below[has_units:]))
    return (has_units + len(rows) if rows else 0), [
        Entry(key, cell, unit, place)
        for place, cells in rows
        for key, unit, cell in zip(keys, units, cells, strict=False)
        if cell
    ]


def _in_row(cells: list[str], delimiter: str | None) -> Iterator[Entry]:
    filled = [cell for cell in cells if cell and cell != "="]
    if not filled:
        return
    if _SEPARATOR.search(filled[0].rstrip(" :="), 1):
        line = filled[0]
        for cell in filled[1:]:  # the table's comma may have cut a number or a text in two
            is_decimal = line[-1].isdigit() and re.match(r"\d+(?![a-zA-Z]\w?\s*[:=])", cell)
            line += ("\t" if delimiter != "," else "," if is_decimal else ", ") + cell
        yield from _in_line(line)
    elif len(filled) > 1:
        yield from _in_cells(filled)
    elif len(parts := _GAP.split(filled[0].rstrip(";,"))) > 1:  # set apart by another mark than the table is
        yield Entry("", filled[0])
        yield from _in_cells([part for part in parts if part])
    elif (found := _KEY_THEN_VALUE.fullmatch(filled[0])) and _number(found[2]):
        yield Entry(found[1], found[2])
    else:
        yield Entry("", filled[0])


def _in_line(line: str) -> Iterator[Entry]:
    """ "W = 50 mm, B = 25 mm": what lies between two separators is a value and then a key."""
    marks = list(_SEPARATOR.finditer(line, 1))
    key, start = line[: marks[0].start()], marks[0].end()
    for mark in marks[1:]:
        between = line[start : mark.start()].strip()
        gaps = list(_GAP.finditer(between))
        spaced = _VALUE_THEN_KEY.match(between)
        if gaps and gaps[-1].end() < len(between):
            cut = gaps[-1].span()
        elif spaced:
            end = spaced.end() if _number(spaced[0].strip()) else max(spaced.start(1), 0)
            cut = (end, end)
        elif between and mark[0] == "=" and re.match(rf"\s*{DIGITS}", line[mark.end() :]):
            cut = (0, 0)  # "Width: W = 50 mm", or a list under a label
        else:
            continue
        yield from _valued(key, between[: cut[0]])
        key, start = between[cut[1] :] if cut[0] else f"{key} {between}", mark.end()
    yield from _valued(key, line[start:])


def _valued(key: str, text: str) -> Iterator[Entry]:
    if text := " ".join(text.strip(" \t,;").split()):
        is_quoted = len(text) > 1 and text[0] == text[-1] == '"'
        joined = re.sub(r"(?<=\d), ", " ", text)  # a unit in the next cell
        yield Entry(" ".join(key.split()), text[1:-1] if is_quoted else joined if _number(joined) else text)


def _in_cells(cells: list[str]) -> Iterator[Entry]:
    """Pairs of key and text; and before a number, a key with perhaps its symbol and its unit."""
    while cells:
        count = next((index for index, cell in enumerate(cells) if _number(cell)), len(cells))
        names, cells = [name.rstrip(" :=") or name for name in cells[:count]], cells[count:]
        numbers = list(takewhile(_number, cells))
        cells, unit = cells[len(numbers) :], ""
        if numbers and len(names) > 1 and _is_unit(names[-1]):
            unit = names.pop()
        # In "Load,F,12,kN" the F is a symbol, and in "W,mm,50,F,kN,12" a key.
        if cells and _is_unit(cells[0]) and (not unit or not any(map(_number, cells[1:3]))):
            unit = cells.pop(0)
        while len(names) > (2 if numbers else 1):
            yield Entry(names[0], names[1])
            del names[:2]
        if numbers and names:
            yield Entry(" ".join(names), "; ".join(numbers), unit)
