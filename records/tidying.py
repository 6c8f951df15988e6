"""What the reader says of rows that it tidies away: a note, unless that could move a result."""

import contextlib

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.findings import Finding, note, warning
from crackfront.records.formats.grid import Grid
from crackfront.records.values.numerals import split_number, to_float

_FEW_ROWS = 3
_SMALL_SHARE = 0.1
_FOOTER_ROWS = 12  # of summaries and remarks, which a short table may have as well as a long one


def by_share(tidied: Finding, rows: int, total: int) -> Finding:
    """The note `tidied`, or a warning in its words if `rows` are many of the `total`."""
    if rows <= max(_FEW_ROWS, _SMALL_SHARE * total):
        return tidied
    return warning(
        "many-rows-affected", f"{tidied} That is {rows / total:.0%} of the rows: check them in the file."
    )


def text_skipped(grid: Grid, data: Indices, skipped: list[int]) -> Finding:
    text = f"{len(skipped)} row(s) of text among the data were skipped, first {_quoted(grid, skipped[0])}."
    # A remark fills a cell or two. Text in every column stands where a reading should.
    filled = grid.cells.filled
    readings = np.count_nonzero(filled[skipped].sum(axis=1) >= filled[data[0]].sum())
    return by_share(note("text-rows-skipped", text), int(readings), len(data) + len(skipped))


def ends_before(grid: Grid, data: Indices, row: int) -> Finding:
    below = len(grid.lines) - row
    text = f"The data were taken to end before {_quoted(grid, row)}. {below} row(s) were left out."
    return by_share(note("last-rows-left-out", text), below * (below > _FOOTER_ROWS), len(data) + below)


def parts_joined(grid: Grid, data: Indices, restarts: list[int]) -> Finding:
    """Names repeat at the top of each page of one test, and also at the start of another test."""
    text = f"The column names stand {len(restarts) + 1} times in the file; all parts were read as one record."
    for start, row in zip([data[0], *restarts], restarts, strict=False):
        first, last, following = (
            _values(grid, at) for at in (start, data[np.searchsorted(data, row) - 1], row)
        )
        back, onward = abs(following - first), abs(following - last)
        if (back < onward).any() and (back < onward).sum() >= (back > onward).sum():
            return warning(
                "record-starts-again",
                f"{text} The values start again at {grid.place(grid.lines[row])}. If that is another test, "
                "save each in a file of its own.",
            )
    return note("parts-joined", text)


def _values(grid: Grid, row: int) -> Floats:
    values = np.full(grid.cells.shape[1], np.nan)
    for index, number in enumerate(map(split_number, grid.row(row))):
        with contextlib.suppress(ValueError):
            values[index] = to_float(number[0], None) if number else np.nan
    return values


def _quoted(grid: Grid, row: int) -> str:
    return f"{grid.place(grid.lines[row])}: '{' '.join(filter(None, grid.row(row)))[:60]}'"
