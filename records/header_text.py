"""What a lab file says beside its table, read without the middle of a long file."""

import io
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path

from crackfront.common.errors import blame
from crackfront.records.entries import Entry, entries_in
from crackfront.records.facts import constant_columns
from crackfront.records.formats.grid import Grid
from crackfront.records.formats.workbook import is_workbook
from crackfront.records.layout import Table
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import is_like, table_and_grids
from crackfront.records.record import Record
from crackfront.records.sources import InMemory, Source
from crackfront.records.values.numerals import is_number, marks_shown, spread, to_float

_HEAD, _TAIL = 2**17, 2**15  # bytes of a text file
_SHEET_ROWS = 1000
_TEXT_ROWS = 500  # above the table, below it, or on another sheet
_ROWS_BESIDE, _FEWEST_READINGS = 40, 10


@dataclass(frozen=True)
class HeaderText:
    """`constants` are the columns that hold one number. `sample` has the columns, but maybe not all the rows."""

    entries: list[Entry]
    constants: list[Entry]
    sample: Record
    decimal: str | None

    def to_float(self, digits: str) -> float:
        """Raises ValueError where the mark may be for decimals or for thousands."""
        if self.decimal == "," and "." in digits and to_float(digits, ",") != to_float(digits, "."):
            raise ValueError(digits)  # headers are often typed with a point whatever the data use
        return to_float(digits, self.decimal)


def read_header_text(source: Source, wanted: Sequence[Quantity], options: ReadOptions) -> HeaderText:
    """`wanted` are the table's columns, by which it is found. Raises InputError as `read_record` does."""
    with blame(source):
        ends, is_cut = _both_ends(source)
        table, grids = table_and_grids(ends, wanted, options, sheet_rows=_SHEET_ROWS)
    grid = table.grid
    entries = [entry for rows in _round(table, is_cut) for entry in entries_in(rows, grid.delimiter)]
    for other in grids:
        if other is not grid and not (is_like(other, table) or _holds_data(other)):
            entries += entries_in(_rows(other, range(len(other.lines))), other.delimiter)
    constants = [
        Entry(fact.heading.name, fact.digits, fact.heading.unit_cell, fact.place)
        for fact in constant_columns(table)
    ]
    marks = {options.decimal} if options.decimal else marks_shown(spread(grid.cells[table.rows[-200:]], 200))
    sample = Record(source, table, [], wanted, options)
    return HeaderText(entries, constants, sample, marks.pop() if len(marks) == 1 else None)


def _holds_data(sheet: Grid) -> bool:
    """Such a sheet is another test, whose sizes and temperature are not ours."""
    return (
        len(sheet.lines) > _TEXT_ROWS or sum(map(is_number, sheet.cells[:, 0].tolist())) >= _FEWEST_READINGS
    )


def _both_ends(source: Source) -> tuple[Source, bool]:
    """A long text without its middle, or else the source; and whether it was cut."""
    if isinstance(source, InMemory) and not isinstance(source.content, bytes):
        return source, False
    try:
        with source.open("rb") if isinstance(source, Path) else io.BytesIO(source.content) as stream:  # type: ignore[arg-type]
            head, size = stream.read(_HEAD), stream.seek(0, io.SEEK_END)
            if size <= _HEAD + _TAIL or is_workbook(head):
                return source, False
            stream.seek((size - _TAIL) // 4 * 4)
            tail = stream.read()
    except OSError:
        return source, False  # the reader gives the error, with its remedy
    mark = b"\n" if b"\n" in head else b"\r"
    # The two line ends must fall alike within the characters of UTF-16 or UTF-32.
    end, step = head.rfind(mark), 4 if b"\0\0\0" in head[-99:] else 2 if b"\0" in head[-99:] else 1
    start = next((at for at in range(end % step, len(tail), step) if tail[at] == mark[0]), None)
    if end < 0 or start is None:
        return source, False
    content = head[:end] + tail[start:]
    encoding = source.encoding if isinstance(source, InMemory) else ""
    return InMemory(content, "", source.name, encoding=encoding), True


def _round(table: Table, is_cut: bool) -> Iterator[list[tuple[str, list[str]]]]:
    """The rows above the table, those below it, and those to its right, past a column without a name."""
    grid, top = table.grid, min([*table.heading_rows, int(table.rows[0])])
    yield _rows(grid, range(top)[:_TEXT_ROWS])
    below = range(table.rows[-1] + 1, len(grid.lines))[:_TEXT_ROWS]
    yield [("the last lines" if is_cut else place, cells) for place, cells in _rows(grid, below)]
    named = 1 + len(list(takewhile(lambda heading: heading.name, table.headings[1:])))
    if table.heading_rows and named < len(table.headings):
        beside = range(top, len(grid.lines))[:_ROWS_BESIDE]
        yield [(place, cells[named:]) for place, cells in _rows(grid, beside)]


def _rows(grid: Grid, rows: range) -> list[tuple[str, list[str]]]:
    return [(grid.place(grid.lines[row]), grid.row(row)) for row in rows]
