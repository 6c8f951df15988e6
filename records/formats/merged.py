"""Merged cells. A workbook stores their text in the first cell only, and the user sees it over them all."""

import numpy as np

from crackfront.common.arrays import Indices, Mask
from crackfront.records.formats.grid import Grid, Merged


def row_as_seen(grid: Grid, row: int, columns: Mask) -> list[str]:
    """A row with each merged heading repeated over those of the `columns` that it spans.

    A title spans them all, and heads none.
    """
    cells = grid.row(row)
    for span in grid.merged:
        if span.top == grid.lines[row] and span.left < len(cells):
            covered = span.left + np.flatnonzero(columns[span.left : span.right + 1])
            if len(covered) < np.count_nonzero(columns):
                for index in covered:
                    cells[index] = cells[span.left]
    return cells


def over_subheadings(names: list[str], below: list[str], columns: Mask) -> list[str]:
    """Saved as text, a merged heading leaves gaps over all but the first of its subheadings."""
    names = names.copy()
    for index in range(1, len(names)):
        if not names[index] and below[index] and below[index - 1] and columns[index - 1 : index + 1].all():
            names[index] = names[index - 1]
    return names


def covered(grid: Grid, text: Mask) -> Mask:
    """The cells of `text`, and those that they span in rows that hold more than a title."""
    wider = text.copy()
    for span, row in _starting_in(grid, np.flatnonzero(text.any(axis=1))):
        if text[row, span.left] and np.count_nonzero(text[row]) > 1:
            wider[row, span.left : span.right + 1] = True
    return wider


def fill_down(grid: Grid, rows: Indices, named: list[bool]) -> None:
    """Give each row of data the value, such as a specimen's name, that is merged down beside it."""
    lines = grid.lines[rows]
    for span, row in _starting_in(grid, rows):
        if named[span.left] and span.bottom > span.top:
            below = rows[slice(*np.searchsorted(lines, [span.top, span.bottom + 1]))]
            for array in (grid.cells.starts, grid.cells.sizes, grid.cells.classes):
                array[below, span.left] = array[row, span.left]


def _starting_in(grid: Grid, rows: Indices) -> list[tuple[Merged, int]]:
    by_line = dict(zip(grid.lines[rows].tolist(), rows.tolist(), strict=True)) if grid.merged else {}
    width = grid.cells.shape[1]
    return [(span, by_line[span.top]) for span in grid.merged if span.top in by_line and span.left < width]
