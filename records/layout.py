"""Where the table lies in a grid: its headings, its data rows, and the text round them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from crackfront.common.arrays import Indices, Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.records.formats.grid import Grid
from crackfront.records.formats.merged import covered, fill_down, over_subheadings, row_as_seen
from crackfront.records.headings import Heading, assign, is_group_name, mentions, rank, words
from crackfront.records.options import ReadOptions, how_to_set
from crackfront.records.quantities import COMMON, Quantity
from crackfront.records.tidying import ends_before, parts_joined, text_skipped
from crackfront.records.values.numerals import classify, is_blank, is_number, split_number
from crackfront.records.values.units import holds_units, is_unit

_HEADING_ROWS = 5  # how far above its data a row of names may stand
_SUMMARY_ROWS = 12
_SUMMARIES = (
    "mean, average, total, sum, max, maximum, min, minimum, std, median, Mittelwert, moyenne, 평균, 합계"
)


@dataclass
class Table:
    """`rows` and `heading_rows` index the grid."""

    grid: Grid
    headings: list[Heading]
    heading_rows: list[int]
    rows: Indices
    findings: list[Finding] = field(default_factory=list)

    def census(self) -> str:
        """Where every row that is not empty went."""
        above = int(self.rows[0]) - len(self.heading_rows)
        among = int(self.rows[-1] - self.rows[0]) + 1 - len(self.rows)
        below = len(self.grid.lines) - 1 - int(self.rows[-1])
        others = [
            f"{n} {where}" for n, where in ((above, "above"), (among, "among"), (below, "below")) if n > 0
        ]
        return f"{len(self.rows)} rows of data" + (
            f"; not taken as data: {', '.join(others)} them" if others else ""
        )


@dataclass
class _Block:
    names_row: int | None
    runs: list[Indices]
    skipped: list[int] = field(default_factory=list)
    restarts: list[int] = field(default_factory=list)  # the first row under each repeat of the names

    def size(self) -> int:
        return sum(map(len, self.runs))


def find_table(grid: Grid, wanted: Sequence[Quantity], options: ReadOptions) -> Table:
    """The longest block of numbers, or the one under the given header line."""
    header_line = options.header_line
    survey = _Survey(grid, wanted, header_line)
    blocks = survey.blocks()
    if not blocks:
        raise InputError(
            "holds no rows of numbers",
            place=f"sheet '{grid.sheet}'" if grid.sheet else "",
            remedy=grid.if_empty("Check that the export holds the data as well as the column names"),
        )
    block = blocks[0] if header_line else max(blocks, key=_Block.size)
    if block.names_row is None and header_line is None:  # a long list of settings may precede a short table
        later = blocks[1:]
        blocks = [
            b for b in later if b.names_row is not None and survey.known_names(b.names_row) > 1
        ] or blocks
        block = max(blocks, key=_Block.size)
    rows = np.concatenate(block.runs)
    headings, heading_rows = survey.headings(block.names_row, int(rows[0]))
    if heading_rows:  # a faulty first row is data too, and must not vanish
        rows = np.concatenate([np.arange(heading_rows[-1] + 1, rows[0]), rows])
        rows = rows[survey.numeric.any(axis=1)[rows]]
    table = Table(grid, headings, heading_rows, rows)
    if block.restarts:
        table.findings.append(parts_joined(grid, rows, block.restarts))
    if block.skipped:
        table.findings.append(text_skipped(grid, rows, block.skipped))
    if others := [other for other in blocks if other is not block and survey.is_rival(other, rows)]:
        unread = warning(
            "another-table",
            f"Another table, from {grid.place(grid.lines[others[0].runs[0][0]])}, was not read "
            f"({sum(map(_Block.size, others))} rows). "
            f"Choose it with {how_to_set('header_line', 'LINE', read=options)}.",
        )
        matters = any(survey.could_be_data(other, rows) for other in others)
        table.findings.append(unread if matters else unread.as_note())
    survey.trim_end(table)
    fill_down(grid, table.rows, [bool(heading.name) for heading in headings])
    _check_widths(table, survey.numeric)
    return table


def table_in_memory(
    grid: Grid, headings: list[Heading], wanted: Sequence[Quantity], options: ReadOptions, empty_rows: bool
) -> Table:
    """Under known names every row is data, but for a row of units above and summaries below.

    A table without such names may be a whole export, titles and all, and is searched as a file is.
    """
    filled = grid.cells.filled.any(axis=1)
    named = any(assign(headings, wanted).values()) or (
        options.columns and filled[0] and not options.header_line
    )
    if not named:
        whole = replace(grid, cells=grid.cells[filled], lines=grid.lines[filled], widths=grid.widths[filled])
        if filled[1:].any():
            return find_table(whole, wanted, options)
    rows, heading_rows = np.flatnonzero(filled[1:] | empty_rows) + 1, [0]
    if len(rows) > 1 and holds_units(units := grid.row(rows[0])) and _heads_numbers(grid, rows[0], rows[1]):
        headings = [
            Heading(old.name, old.unit_cell or unit) for old, unit in zip(headings, units, strict=True)
        ]
        rows, heading_rows = rows[1:], [0, int(rows[0])]
    if not filled[rows].any():
        raise InputError("holds no values", remedy="Give a table with rows of numbers")
    end, unnamed_last = len(rows), not headings[-1].name
    while end > 1 and (
        _is_summary(row := grid.row(rows[end - 1])) or (unnamed_last and _is_summary(row[-1:]))
    ):
        end -= 1
    findings = [ends_before(grid, rows[:end], rows[end])] if end < len(rows) else []
    return Table(grid, headings, heading_rows, rows[:end], findings)


def _heads_numbers(grid: Grid, row: int, following: int) -> bool:
    """Whether a row holds no number, and more than dashes, above one that does."""
    cells = [cell for cell in grid.row(row) if cell != "1" and not is_blank(cell)]
    return bool(cells) and not any(map(is_number, cells)) and any(map(is_number, grid.row(following)))


def _is_summary(cells: list[str]) -> bool:
    first = words(next(filter(None, cells), ""))
    return len(first) == 1 and mentions(first, _SUMMARIES)


class _Survey:
    """Sorts rows by what they hold in the columns that are mostly numbers."""

    def __init__(self, grid: Grid, wanted: Sequence[Quantity], header_line: int | None) -> None:
        self.grid, self.known = grid, (*wanted, *COMMON)
        self.numeric, self.text = classify(grid.cells)
        self._read_doubles_as_names()
        self.given = None
        if header_line is not None:
            if header_line not in grid.lines:
                raise InputError(
                    "is empty", place=grid.place(header_line), remedy="Give the line of the column names"
                )
            self.given = int(np.searchsorted(grid.lines, header_line))
            self.numeric[: self.given + 1] = False
        counts = _per_row(self.numeric)
        typical = counts >= (2 if (counts > 1).any() else 1)
        numbers, texts = (
            np.array([np.count_nonzero(column & typical) for column in kind.T])
            for kind in (self.numeric, self.text)
        )
        self.columns = (numbers > texts) & (numbers >= 0.2 * np.count_nonzero(typical))
        self.numbers = _per_row(self.numeric.T[self.columns].T)
        self.texts = _per_row(self.text.T[self.columns].T)
        self.labels = self.texts  # with the columns that merged headings span
        if grid.merged:
            self.labels = _per_row(covered(grid, self.text)[:, self.columns])

    def _read_doubles_as_names(self) -> None:
        """Among names, "2N" is the reversals and "2c" a whole crack: not two newtons, or two degrees."""
        mixed = self.text.any(axis=1) & self.numeric.any(axis=1)
        rows = np.flatnonzero(mixed & ~(self.numeric & self.grid.cells.plain(".,")).any(axis=1))
        cells = self.grid.cells[rows]
        doubles = cells.equals("2N") | cells.equals("2n") | cells.equals("2c")
        for row in rows[(doubles == self.numeric[rows]).all(axis=1)]:
            # A reading stands among others with their unit beside them.
            near = (
                self.grid.cells[max(row - 1, 0) : row + 2][:, self.numeric[row]].arranged(np.ravel).tolist()
            )
            if (
                sum(bool(number and number[1]) for number in map(split_number, near))
                == self.numeric[row].sum()
            ):
                self.text[row] |= self.numeric[row]
                self.numeric[row] = False

    def blocks(self) -> list[_Block]:
        data = np.flatnonzero(self.numbers > self.texts)
        blocks: list[_Block] = []
        end = 0
        for run in np.split(data, np.flatnonzero(np.diff(data) > 1) + 1) if len(data) else []:
            gap, end = range(end, run[0]), run[-1] + 1
            if self.given is not None and not blocks:
                blocks.append(_Block(self.given, [run]))
                continue
            names = self._names_row(gap)
            headed = names is not None and self.known_names(names)
            odd_first = self.texts[run[0]] and len(run) > 1 and not self.texts[run[1]]
            if not headed and odd_first and self.known_names(run[0]):
                names, run = int(run[0]), run[1:]  # specimens numbered 1, 2, 3 beside "crack length"
            last = blocks[-1] if blocks else None
            if last and names is not None and self._same(names, last.names_row):
                last.runs.append(run)
                last.restarts.append(int(run[0]))
            elif last and (names is None or not self._starts_table(names, run, last)):
                # A row with numbers in it is faulty data, which the column's reader will name.
                faulty = [row for row in gap if self.numbers[row] and self._filled_alike(row, run[0])]
                last.runs += [np.array(faulty, dtype=int), run]
                last.skipped += sorted(set(gap) - set(faulty))
            else:
                blocks.append(_Block(names, [run]))
        return blocks

    def is_rival(self, other: _Block, rows: Indices) -> bool:
        """Whether a block beside the table is long, or follows it in the same columns as if it were more data."""
        return other.size() > (3 if self._follows_alike(other, rows) else max(3, len(rows) / 10))

    def could_be_data(self, other: _Block, rows: Indices) -> bool:
        """Whether a rival may be the record or more of it, and not a list of settings or results."""
        named = other.names_row is not None and self.known_names(other.names_row) > 1
        return named or self._follows_alike(other, rows) or other.size() > len(rows) / 2

    def _follows_alike(self, other: _Block, rows: Indices) -> bool:
        first = other.runs[0][0]
        return bool(first > rows[-1] and (self.numeric[first] == self.numeric[rows[-1]]).all())

    def _same(self, row: int, other: int | None) -> bool:
        return other is not None and self.grid.row(row) == self.grid.row(other)

    def _filled_alike(self, row: int, other: int) -> bool:
        return bool(self.numbers[row] + self.texts[row] >= self.numbers[other])

    def _starts_table(self, names: int, run: Indices, last: _Block) -> bool:
        alike = (self.numeric[run[0]] == self.numeric[last.runs[-1][-1]]).all()
        return bool(last.names_row is None or self.known_names(names) or len(run) < 4 or not alike)

    def known_names(self, row: int) -> int:
        cells = self.grid.cells[row][self.text[row]][:40].tolist()
        # Without their digits, the many notes of a long log are few enough for `rank` to remember.
        return sum(self._is_known(re.sub(r"\d{2,}", "1", cell)) for cell in cells)

    def _names_row(self, gap: range) -> int | None:
        """Of the rows that label most columns, the one with most known names; else the nearest."""
        needed = max(min(2, self.columns.sum()), self.columns.sum() / 2)
        rows = [row for row in gap[-_HEADING_ROWS:] if self.labels[row] >= needed and not self.numbers[row]]
        rows = [row for row in rows if not (row - 1 in rows and self._gives_units_of_row_above(row))]
        return max(
            rows, key=lambda row: (self.known_names(row), not self._is_unit_row(row), row), default=None
        )

    def _gives_units_of_row_above(self, row: int) -> bool:
        """V, N and h are names too, so a row of them may hold more known names than the names do."""
        is_covered = self.texts[row - 1] >= self.texts[row] and not self._is_unit_row(row - 1)
        return bool(self._is_unit_row(row, share=1.0) and is_covered and self.known_names(row - 1))

    def _is_unit_row(self, row: int, share: float = 0.5) -> bool:
        cells = [cell for cell in self.grid.cells[row][self.columns].tolist() if cell]
        units = [cell[0] in "([" or is_unit(cell.removeprefix("in ")) or is_blank(cell) for cell in cells]
        return sum(units) >= share * len(units)

    def headings(self, names_row: int | None, first_data: int) -> tuple[list[Heading], list[int]]:
        width = self.grid.cells.shape[1]
        if names_row is None:
            return [Heading("")] * width, []
        measured = self.columns | self.numeric[first_data : first_data + 50].any(axis=0)
        names, units, rows = row_as_seen(self.grid, names_row, measured), [""] * width, [names_row]
        if names_row and not self.numeric[names_row - 1].any():
            group, above = "", self.grid.row(names_row - 1)
            # A header's last line, such as "End of test, fracture", is a key and its value.
            is_pair = sum(map(bool, above)) == 2 and all(above[:2]) and not is_group_name(above[0])
            for index, cell in enumerate([] if is_pair else above):
                group = cell or group  # a merged cell fills only its first column
                if names[index] and is_group_name(group):
                    names[index] = f"{group} {names[index]}"
            names = self._under_merged(names_row - 1, names, measured)
        for row in range(names_row + 1, min(first_data, names_row + _HEADING_ROWS)):
            cells = row_as_seen(self.grid, row, measured)
            labels = [cell for cell in self.grid.cells[row][self.columns].tolist() if cell]
            if any(map(is_number, labels)) and not all(is_unit(cell) for cell in labels):  # "1" is a unit too
                break
            rows.append(row)
            if self._is_unit_row(row):
                units = [old or new for old, new in zip(units, cells, strict=True)]
            elif self.texts[row] > 1:
                unknown = np.array([not self._is_known(cell) for cell in cells])
                names = over_subheadings(names, cells, measured & unknown)
                names = [f"{name} {cell}".strip() for name, cell in zip(names, cells, strict=True)]
        above = self.grid.row(max(names_row - 1, 0))
        if (
            names_row
            and not any(units)
            and all(is_unit(cell) for cell in above if cell)
            and sum(map(bool, above)) > 1
        ):
            units = above
        return list(map(Heading, names, units)), rows

    def _under_merged(self, row: int, names: list[str], measured: Mask) -> list[str]:
        """ "Left" and "right" name nothing, and take the name of the quantity that is merged above them."""
        own, seen = self.grid.row(row), row_as_seen(self.grid, row, measured)
        spanning = {
            text for text, stored in zip(seen, own, strict=True) if text != stored and self._is_known(text)
        }
        # Over columns that name themselves, it is a title.
        spanning -= {above for above, name in zip(seen, names, strict=True) if self._is_known(name)}
        return [
            f"{above} {name}".strip() if above in spanning else name
            for above, name in zip(seen, names, strict=True)
        ]

    def _is_known(self, name: str) -> bool:
        return any(rank(Heading(name), quantity) for quantity in self.known)

    def trim_end(self, table: Table) -> None:
        """Take summary rows and a half-written last line off the data, and say so."""
        grid, rows = self.grid, table.rows
        end = len(rows)
        measured = self.columns[0] and any(rank(table.headings[0], quantity) for quantity in COMMON)
        for index in range(max(1, end - _SUMMARY_ROWS), end)[::-1]:
            labelled = measured and self.text[rows[index], 0]
            if labelled or _is_summary(grid.row(rows[index])):
                end = index if end == index + 1 else end
        below = np.arange(rows[end - 1] + 1, len(grid.lines))[:_SUMMARY_ROWS]
        if len(below) and self.numeric[below[0]].any():
            table.findings.append(ends_before(grid, rows[:end], below[0]))
        last = rows[end - 1]
        if end > 1 and last == len(grid.lines) - 1 and not grid.ends_in_newline:
            before = rows[end - 2]
            if grid.widths[last] < grid.widths[before] and self.numbers[last] < self.numbers[before]:
                end -= 1
                table.findings.append(
                    warning(
                        "file-cut-short",
                        f"The file is cut short in {grid.place(grid.lines[last])}, which was left out. "
                        "If the test ran on, export it again.",
                    )
                )
        table.rows = rows[:end]


def _per_row(mask: Mask) -> NDArray[np.int16]:
    return mask.sum(axis=1, dtype=np.int16)


def _check_widths(table: Table, numeric: Mask) -> None:
    """Unquoted commas inside numbers shift every later cell, and show only as surplus cells."""
    grid = table.grid
    if grid.delimiter not in (",", " ") or not table.heading_rows:
        return
    named = int(grid.widths[table.heading_rows].max())
    surplus = numeric[:, named:].any(axis=1)[table.rows]
    if surplus.any():
        row = table.rows[surplus.argmax()]
        cause = "commas inside numbers" if grid.delimiter == "," else "spaces inside cells"
        raise InputError(
            f"has {grid.widths[row]} cells under {named} column names",
            place=grid.place(grid.lines[row]),
            remedy=f"Name every column. With {cause}, separate the cells by semicolons or tabs",
        )
