"""A text file, a sheet or a table in memory as a rectangle of strings, within the reader's limits."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import batched, chain
from typing import NamedTuple

import numpy as np

from crackfront.common.arrays import Indices, Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.records.formats.cells import Cells

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000


class Merged(NamedTuple):
    """The first and last row number of merged cells, and their first and last column index."""

    top: int
    bottom: int
    left: int
    right: int


@dataclass
class Grid:
    """The rows that are not empty, with the line each starts on and its count of fields before padding.

    A sheet has the number of its `tab` as the user counts it, unless it is hidden. `unsaved` holds the row number
    and column index of each formula without a value.
    """

    cells: Cells
    lines: Indices
    widths: Indices
    form: str = ""
    sheet: str | None = None
    delimiter: str | None = None
    ends_in_newline: bool = True
    findings: list[Finding] = field(default_factory=list)
    in_memory: bool = False
    tab: int | None = None
    merged: list[Merged] = field(default_factory=list)
    unsaved: list[tuple[int, int]] = field(default_factory=list)

    @property
    def hidden(self) -> bool:
        return self.sheet is not None and self.tab is None

    def if_empty(self, remedy: str) -> str:
        """The remedy for missing values, which is another where formulas were never calculated."""
        if not self.unsaved:
            return remedy
        return (
            f"The workbook has formulas without saved values, first in {self.place(self.unsaved[0][0])}. "
            "Open it in a spreadsheet program, recalculate it and save it"
        )

    def place(self, line: int) -> str:
        return self.line(line) if self.sheet is None else f"sheet '{self.sheet}', row {line}"

    def line(self, line: int) -> str:
        return f"{'row' if self.in_memory else 'line'} {line}"

    def row(self, index: int) -> list[str]:
        return self.cells[index].tolist()


@dataclass(frozen=True)
class Rows:
    """A part of a grid, in the order of its lines. Empty rows may be among them."""

    lines: Indices
    widths: Indices
    cells: Cells

    @classmethod
    def of(cls, lines: Indices, widths: Indices, cells: Cells) -> "Rows":
        """From the cells of one row after another."""
        shape = len(widths), int(widths.max(initial=0))

        def in_rows(items: np.ndarray) -> np.ndarray:
            if len(items) == shape[0] * shape[1]:
                return items.reshape(shape)
            table = np.zeros(shape, dtype=items.dtype)
            table[np.arange(shape[1]) < widths[:, None]] = items
            return table

        return cls(lines, widths, cells.arranged(in_rows))

    def only(self, kept: Mask) -> "Rows":
        return self if kept.all() else Rows(self.lines[kept], self.widths[kept], self.cells[kept])


def _exceeded(rows: int, columns: int) -> Iterator[str]:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            yield f"{limit:,} {what}"


def fits_limits(rows: int, columns: int) -> bool:
    return not any(_exceeded(rows, columns))


def check_size(rows: int, columns: int) -> None:
    for limit in _exceeded(rows, columns):
        raise InputError(f"has more than the limit of {limit}", remedy="Export fewer rows or columns")


def build_grid(rows: Iterable[tuple[int, list[str]]], others: Iterable[Rows] = ()) -> Grid:
    """From (line, cells) pairs, and `others` that are split already, whose lines may lie between theirs."""
    parts = [part for part in (*_batches(rows), *others) if len(part.lines)]
    width = max([1, *(int(part.widths.max()) for part in parts)])
    check_size(sum(len(part.lines) for part in parts), width)
    parts = [part.only(np.asfortranarray(part.cells.filled).any(axis=1)) for part in parts]
    lines = np.concatenate([np.zeros(0, dtype=int), *(part.lines for part in parts)])
    lines.sort(kind="stable")
    widths, placed = np.empty_like(lines), []
    for part in parts:
        if len(part.lines):
            first, last = np.searchsorted(lines, part.lines[[0, -1]])
            together = last - first + 1 == len(part.lines)
            at = slice(first, last + 1) if together else np.searchsorted(lines, part.lines)
            widths[at] = part.widths
            placed.append(((at, slice(min(width, part.cells.shape[1]))), part.cells[:, :width]))
    return Grid(Cells.joined((len(lines), width), placed), lines, widths)


def _batches(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Rows]:
    """A batch at a time, so that few Python strings are alive at once."""
    count, width = 0, 1
    for batch in batched(rows, 500):
        lines, cells = zip(*batch, strict=True)
        widths = np.array(list(map(len, cells)))
        count, width = count + len(batch), max(width, int(widths.max()))
        check_size(count, width)
        yield Rows.of(np.array(lines), widths, Cells.of(chain.from_iterable(cells)))
