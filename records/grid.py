"""A text file, a sheet or a table in memory as a rectangle of strings, within the reader's limits."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import batched

import numpy as np

from crackfront.common.arrays import Indices
from crackfront.common.errors import InputError
from crackfront.records.numerals import Cells

MAX_ROWS = 5_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 50_000_000

STRING = np.dtypes.StringDType()


@dataclass
class Grid:
    """The rows that are not empty, with the line each starts on and its count of fields before padding."""

    cells: Cells
    lines: Indices
    widths: Indices
    form: str = ""
    sheet: str | None = None
    delimiter: str | None = None
    ends_in_newline: bool = True
    warnings: list[str] = field(default_factory=list)
    in_memory: bool = False

    def place(self, line: int) -> str:
        return self.line(line) if self.sheet is None else f"sheet '{self.sheet}', row {line}"

    def line(self, line: int) -> str:
        return f"{'row' if self.in_memory else 'line'} {line}"

    def row(self, index: int) -> list[str]:
        return self.cells[index].tolist()


def check_size(rows: int, columns: int) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, MAX_CELLS, "cells"),
    ):
        if count > limit:
            raise InputError(
                f"has more than the limit of {limit:,} {what}", remedy="Export fewer rows or columns"
            )


def build_grid(rows: Iterable[tuple[int, list[str]]]) -> Grid:
    """From (line, cells) pairs, a batch at a time so that few Python strings are alive at once."""
    blocks, lines, widths = [], [], []
    count, width = 0, 1
    for batch in batched(rows, 500):
        numbers, cells = zip(*batch, strict=True)
        sizes = list(map(len, cells))
        count, width = count + len(batch), max(width, *sizes)
        check_size(count, width)
        if min(sizes) < width:
            cells = tuple(row + [""] * (width - len(row)) for row in cells)
        block = np.strings.strip(np.array(cells, dtype=STRING))
        filled = (block != "").any(axis=1)
        blocks.append(block if filled.all() else block[filled])
        lines.append(np.array(numbers)[filled])
        widths.append(np.array(sizes)[filled])
    whole = np.zeros((sum(map(len, blocks)), width), dtype=STRING)
    end = len(whole)
    while blocks:
        block = blocks.pop()
        whole[end - len(block) : end, : block.shape[1]] = block
        end -= len(block)
    none = np.zeros(0, dtype=int)
    return Grid(whole, np.concatenate([none, *lines]), np.concatenate([none, *widths]))
