"""Named numbers outside the data, such as an area: in key and value lines, in prose, and in small tables of results.

This picks numbers out of any text. `entries` keeps whole keys and values instead, for those that are words or lists.
"""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crackfront.records.formats.grid import Grid
from crackfront.records.headings import Heading, rank
from crackfront.records.layout import Table
from crackfront.records.quantities import Quantity
from crackfront.records.values.numerals import DIGITS, is_number, split_number
from crackfront.records.values.units import is_unit

_LONGEST_LINE = 2000
_VALUE = re.compile(rf"(?<=[\s:=])({DIGITS})(?![\d/:-])(?:[ \t]*((?:sq\.? )?[^\s,;:=]+))?")


@dataclass(frozen=True)
class Fact:
    heading: Heading
    digits: str
    place: str
    column: int | None = None


def find_facts(grid: Grid, rows: Sequence[int], specimen: str | None = None) -> list[Fact]:
    """Where a table of results lists several specimens, only the row that names `specimen` counts."""
    facts: list[Fact] = []
    names: list[str] = []
    units: list[str] = []
    listed = specimen is not None and any(specimen in grid.row(row) for row in rows)
    for row in rows:
        cells, place = grid.row(row), grid.place(grid.lines[row])
        filled = [cell for cell in cells if cell]
        if not any(map(is_number, filled)):
            if names and any(map(is_unit, filled)) and all(map(is_unit, filter(None, cells[1:]))):
                units = cells
            else:
                names, units = (cells if len(filled) > 1 else []), [""] * len(cells)
        elif names and (not listed or specimen in cells):
            for name, unit, cell in zip(names, units, cells, strict=True):
                if name and (number := split_number(cell)) and not _is_pair(filled):
                    facts.append(Fact(Heading(name, number[1] or unit), number[0], place))
        facts += facts_in_line(cells, place, grid.delimiter == " ")
    return facts


def _is_pair(cells: list[str]) -> bool:
    """A key with its value, and perhaps a unit, rather than a row of a table."""
    return not is_number(cells[0]) and sum(not is_unit(cell) or is_number(cell) for cell in cells[1:]) == 1


def facts_in_line(cells: list[str], place: str, spaced: bool = False) -> Iterator[Fact]:
    """ "Area: 12.5 mm2", "Area [mm2];12,5", "Area,12.5,mm2" and "Area<tab>mm2<tab>12.5", several to a line."""
    line = (" " if spaced else "\t").join(filter(None, cells))[:_LONGEST_LINE]
    line = unicodedata.normalize("NFKC", line.replace("º", "°"))
    start = 0
    while found := _VALUE.search(line, start):
        *_, key, unit = ["", "", *re.split(r"\s*[\t:=;]\s*", line[start : found.start()].strip(" \t:=,;#"))]
        if not (key and is_unit(unit)):
            key, unit = unit, ""
        start = found.end(1)
        follower = found[2] or ""
        if is_unit(follower) and not is_number(follower):
            unit, start = follower, found.end()
        elif follower and (found.start(2) == start or follower[0].isdigit() or follower in "x\u00d7"):
            continue  # part of a word or of a list, as in 316L, 10 x 2, or 12,5 split at its comma
        if key and (number := split_number(found[1])):
            yield Fact(Heading(key, unit), number[0], place)


def constant_columns(table: Table) -> list[Fact]:
    """Columns that hold one number only, be it in every row or just in the first."""
    facts = []
    for index, heading in enumerate(table.headings):
        cells = table.grid.cells[:, index]
        first, last = cells[table.rows[[0, -1]]].tolist()
        number = split_number(first)
        if number and last in (first, "") and (cells.equals(first) | ~cells.filled)[table.rows].all():
            named = Heading(heading.name, number[1] or heading.unit_cell)
            facts.append(Fact(named, number[0], f"column {index + 1}", index + 1))
    return facts


def best_facts(facts: Sequence[Fact], quantity: Quantity) -> list[Fact]:
    """Those that name the quantity best. Free text is full of numbers, so part of a name needs a fitting unit."""
    dimension = quantity.dimension
    scored = [
        (score, fact)
        for fact in facts
        if (score := rank(fact.heading, quantity))
        and (score[0] or any(map(dimension.knows, fact.heading.read_as(dimension)[1])))
    ]
    best = max((score for score, _ in scored), default=None)
    return [fact for score, fact in scored if score == best]
