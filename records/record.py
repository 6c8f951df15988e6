"""A lab file once read: its columns in project units, its header values, and what was read as what."""

import contextlib
import copy
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import InputError, blame
from crackfront.common.findings import Finding, note, warning
from crackfront.common.names import readable
from crackfront.records.facts import Fact, best_facts, constant_columns
from crackfront.records.formats.cells import Cells
from crackfront.records.headings import assign, mentions, named, words
from crackfront.records.layout import Table
from crackfront.records.options import ReadOptions, how_to_set
from crackfront.records.quantities import TIME, Quantity
from crackfront.records.sources import Source
from crackfront.records.tidying import by_share
from crackfront.records.values.numerals import (
    CellError,
    marks_shown,
    parse_column,
    split_number,
    spread,
    to_float,
)
from crackfront.records.values.times import Clock

UNUSED = "column(s) were not used"
_FEW_FORMULAS = 12


@dataclass(frozen=True)
class Column:
    """`number` counts from 1. `unit` is as the file or the user states it, or None."""

    quantity: Quantity
    number: int
    name: str
    unit: str | None

    def mentions(self, names: str) -> bool:
        """Whether the heading holds one of the names, given with commas between."""
        return mentions(words(self.name), names)

    def __str__(self) -> str:
        return f"column {self.number} '{self.name}'" if self.name else f"column {self.number}"


class Record:
    """Made by `read_record`, whose docstring shows its use. Notes and warnings grow as columns are taken."""

    def __init__(
        self, file: Source, table: Table, facts: list[Fact], wanted: Sequence[Quantity], options: ReadOptions
    ) -> None:
        self.file = file
        self.notes = [f"{readable(file.name)}: {table.grid.form}, {table.census()}."]
        self.findings: list[Finding] = [*table.grid.findings, *table.findings]
        self._table, self._grid, self._rows = table, table.grid, table.rows
        self._facts, self.wanted, self.options = facts, wanted, options
        self._used: set[int] = set()
        self._known: dict[int, dict[str, Floats]] = {}  # by column, what `parse_column` keeps
        self._chosen = {key: self._indices(key, names) for key, names in options.columns.items()}
        taken = {index for indices in self._chosen.values() for index in indices}
        self._matches = {
            key: {index: score for index, score in found.items() if index not in taken}
            for key, found in assign(table.headings, wanted).items()
        }
        scores = self._matches.get(TIME.key, {})
        by_name = self._chosen.get(TIME.key) or sorted(scores, key=scores.__getitem__, reverse=True)
        self._clock = Clock(table, by_name, options)
        for quantity in wanted:
            if quantity.key == TIME.key:
                self._settle_time(quantity)
        self.findings += self._unsaved_formulas()

    def __len__(self) -> int:
        return len(self._rows)

    @property
    def lines(self) -> Indices:
        """The line, or the row of the sheet, of each row of data."""
        return self._grid.lines[self._rows]

    @property
    def is_in_memory(self) -> bool:
        """Whether it is a DataFrame or a dict, and not a file."""
        return self._grid.in_memory

    def line(self, row: int) -> str:
        """A row of data for a message: "line 7" of a file, or "row 6" of a table in memory."""
        return self._grid.line(self.lines[row])

    @property
    def names(self) -> list[str]:
        return [heading.name for heading in self._table.headings]

    def others(self, used: Sequence[Column], quantity: Quantity) -> list[Column]:
        """The columns with values besides those `used`, each as if it held the quantity."""
        taken = {column.number - 1 for column in used}
        return [
            self._column(quantity, int(index)) for index in np.flatnonzero(self._filled) if index not in taken
        ]

    def use(self, column: Column) -> None:
        """Count a column as used. `numbers`, `text` and `header_value` do so themselves."""
        self._used.add(column.number)
        if self._is_clock(column):
            self._used.update(index + 1 for index in self._clock.columns)

    def unused(self) -> list[str]:
        """The columns with a name or a value that have not been used so far, as a message names them."""
        return [
            f"'{name[:40]}'" if name else f"column {number}"
            for number, name in enumerate(self.names, 1)
            if (name or self._filled[number - 1]) and number not in self._used
        ]

    def unused_note(self) -> list[str]:
        """The note, if any, that counts and lists them."""
        names = self.unused()
        return (
            [f"{len(names)} {UNUSED}: {', '.join(names[:12] + ['...'] * (len(names) > 12))}."]
            if names
            else []
        )

    def has(self, quantity: Quantity) -> bool:
        return bool(self.columns(quantity))

    def columns(self, quantity: Quantity) -> list[Column]:
        """Every column of the quantity that holds values, from left to right."""
        indices = self._chosen.get(quantity.key) or self._matches[quantity.key]
        return [self._column(quantity, index) for index in indices if self._filled[index]]

    def column(self, quantity: Quantity, among: Sequence[Column] | None = None) -> Column:
        """The column with the most trusted name. Stops if there is none, or if two are named equally well."""
        columns = list(among or self.columns(quantity))
        if not columns:
            raise self.missing(quantity)
        best = self.best_named(quantity, columns)
        # The same signal in two units is no rival.
        twins = len({column.unit for column in best}) == len(best) > 1 and all(c.unit for c in best)
        if len(best) > 1 and not (twins and self._agree(best)):
            raise self.error(
                f"{len(best)} columns could be the {quantity.label}: {', '.join(map(str, best[:6]))}",
                remedy=f"Choose one with {self.how_to_set('column', str(best[0].number), quantity.key)}",
            )
        return best[0]

    def best_named(self, quantity: Quantity, columns: Sequence[Column]) -> list[Column]:
        scores = [self._matches[quantity.key].get(column.number - 1, (0, 0, 0)) for column in columns]
        return [column for column, score in zip(columns, scores, strict=True) if score == max(scores)]

    def numbers(self, what: Quantity | Column, *, blanks: bool = False, unit: str | None = None) -> Floats:
        """Values in project units. An empty cell stops the reading, or with `blanks` is NaN.

        `unit` serves where none is stated; the caller then says in a note how it knows.
        """
        column = what if isinstance(what, Column) else self.column(what)
        values, used = self._converted(column, unit)
        if not blanks and np.isnan(values).any():
            raise self.error(
                f"{column} has no value",
                row=int(np.isnan(values).argmax()),
                remedy=self._grid.if_empty("Fill it in, or remove the row"),
            )
        self.use(column)
        stated = f", in {used.strip('[]()')}" if used and (column.unit or not unit) else ""
        said = [f"{column.quantity.label.capitalize()}: {column}{stated}."]
        for text in self._clock.notes() if self._is_clock(column) else said:
            _add(self.notes, text)
        return values

    def started(self, quantity: Quantity = TIME) -> datetime | None:
        """The date and time of the file's first row of data, also where it has an elapsed time besides.

        None if it has no dates, or if they leave the day open. It has a time zone only if the file states one.
        """
        with contextlib.suppress(InputError):
            return self._clock.times.started if self._clock.columns and self.has(quantity) else None
        return None

    def bare_numbers(self, column: Column) -> Floats:
        """The numbers as written, NaN where a cell is empty. Leaves no note, and is no use of it."""
        return self._parsed(column)[0]

    def text(self, what: Quantity | Column) -> list[str]:
        column = what if isinstance(what, Column) else self.column(what)
        _add(self.notes, f"{column.quantity.label.capitalize()}: {column}.")
        self.use(column)
        return self._cells(column).tolist()

    def complete(self, *needed: Quantity | Column) -> "Record":
        """The record without the rows that have an empty cell in these columns, with a message if any has."""
        columns = [what if isinstance(what, Column) else self.column(what) for what in needed]
        present = np.array([~np.isnan(self._parsed(column)[0]) for column in columns])
        keep = present.all(axis=0)
        if not keep.any():
            raise self.error(
                f"no row has values in all of {', '.join(map(str, columns))}",
                remedy=self._grid.if_empty("Check the export"),
            )
        if not keep.all():
            first = self._grid.place(self.lines[keep.argmin()])
            text = f"{(~keep).sum()} row(s) with an empty cell were left out, first {first}."
            lost = int((~keep & present.any(axis=0) & ~self._rows_of_others(columns)).sum())
            _add(self.findings, by_share(note("empty-cells", text), lost, lost + int(keep.sum())))
        part = copy.copy(self)  # shares the notes, the warnings and what is used
        if not keep.all():
            part._rows = self._rows[keep]
            part._known = {
                number: {mark: values[keep] for mark, values in known.items()}
                for number, known in self._known.items()
            }
        return part

    def header_value(self, quantity: Quantity) -> float | None:
        """A value in project units from the text round the table, or from a column with one value only."""
        facts = best_facts([*self._facts, *self._constant_columns], quantity)
        values = [self._fact_value(fact, quantity) for fact in facts]
        if not values:
            return None
        if not np.allclose(values, values[0], rtol=2e-3, atol=0):
            places = "; ".join(f"{fact.digits} in {fact.place}" for fact in facts[:4])
            raise self.error(
                f"states the {quantity.label} more than once: {places}", remedy="Give the right value"
            )
        self._used.update(fact.column for fact in facts if fact.column)
        source = f"from '{facts[0].heading.name}' in {facts[0].place}"
        _add(
            self.notes, f"{quantity.label.capitalize()}: {values[0]:.6g} {quantity.dimension.unit}, {source}."
        )
        return values[0]

    def error(self, problem: str, *, row: int | None = None, remedy: str = "") -> InputError:
        """An error that names this file and, given the index of a row of data, its line."""
        place = "" if row is None else self._grid.place(self.lines[row])
        return InputError(problem, file=self.file, place=place, remedy=remedy)

    def how_to_set(self, option: str, value: str, key: str = "") -> str:
        """An override for a remedy: a flag, a key of the case or an argument, whichever the user has."""
        return how_to_set(option, value, key, read=self.options)

    def missing(self, quantity: Quantity, *instead: Quantity) -> InputError:
        """The error for a quantity that the file lacks, as it does those that could serve `instead`."""
        for lacking in (quantity, *instead):
            for index in self._chosen.get(lacking.key) or self._matches[lacking.key]:
                return self.error(
                    f"{self._column(lacking, index)} holds no values",
                    remedy=self._grid.if_empty("Check the export"),
                )
        labels = " or ".join(lacking.label for lacking in (quantity, *instead))
        return self.error(
            f"has no {labels} column; {self._listing()}",
            remedy=f"Name it, or give its number, with {self.how_to_set('column', 'NAME', quantity.key)}",
        )

    def _unsaved_formulas(self) -> list[Finding]:
        """They read as empty cells, so that a lesser column or fewer rows might serve unnoticed."""
        if not self._grid.unsaved:
            return []
        wanted = {index for found in (*self._chosen.values(), *self._matches.values()) for index in found}
        matters = any(index in wanted and line <= self.lines[-1] for line, index in self._grid.unsaved)
        # Below the data, a few are sums and means; more are the rest of the record.
        matters |= sum(index in wanted for _, index in self._grid.unsaved) > _FEW_FORMULAS
        unsaved = warning("formulas-without-values", f"{self._grid.if_empty('')}.")
        return [unsaved if matters else unsaved.as_note()]

    def _rows_of_others(self, columns: Sequence[Column]) -> Mask:
        """In a table of several specimens side by side, the rows in which another one has a reading."""
        kinds = {column.quantity.key for column in columns} - {TIME.key}
        others = {index for key in kinds for index in self._chosen.get(key) or [*self._matches.get(key, ())]}
        others -= {column.number - 1 for column in columns}
        return self._grid.cells[:, sorted(others)].plain(".,")[self._rows].any(axis=1)

    def _settle_time(self, quantity: Quantity) -> None:
        """Let one column stand for the dates and times of day. An elapsed time that counts up goes before it."""
        clock, chosen = self._clock, self._chosen.get(quantity.key)
        if chosen:
            if clock.columns and set(chosen) <= set(clock.columns):
                self._chosen[quantity.key] = clock.columns[-1:]
            return
        scores = self._matches[quantity.key]
        others = {index: score for index, score in scores.items() if index not in clock.candidates}
        if clock.candidates and any(self._counts_up(self._column(quantity, index)) for index in others):
            scores = {i: score for i, score in others.items() if self._counts_up(self._column(quantity, i))}
        elif clock.tells_time:
            best = max((score for i, score in scores.items() if i in clock.candidates), default=(1, 0, -99))
            scores = others | {clock.columns[-1]: best}
        self._matches[quantity.key] = scores

    def _counts_up(self, column: Column) -> bool:
        try:
            values, typed = self._parsed(column)
        except InputError:
            return False
        steps = np.diff(values[~np.isnan(values)])
        has_unit = typed or column.quantity.dimension.knows(column.unit or "")
        return bool(has_unit and (steps >= 0).all() and 2 * np.count_nonzero(steps) > len(values) - 1)

    def _is_clock(self, column: Column) -> bool:
        return column.quantity.key == TIME.key and column.number - 1 in self._clock.columns

    def _listing(self) -> str:
        names = [f"'{str(heading)[:50]}'" for heading in self._table.headings if heading.name]
        more = ", ..." if len(names) > 12 else ""
        return (
            f"its columns are {', '.join(names[:12])}{more}" if names else "no row of column names was found"
        )

    def _indices(self, key: str, chosen: str | int | Sequence[str | int]) -> list[int]:
        indices = []
        for name in [chosen] if isinstance(chosen, str | int) else chosen:
            found = named(self._table.headings, name)
            if len(found) != 1:
                raise self.error(
                    f"{len(found) or 'no'} columns answer to {name!r}, given for the {key}; {self._listing()}",
                    remedy="Give a name as it stands there, or a column number counted from 1",
                )
            indices += found
        return indices

    @cached_property
    def _filled(self) -> Mask:
        data = np.zeros((len(self._grid.lines), 1), dtype=bool)
        data[self._table.rows] = True
        return (self._grid.cells.filled & data).any(axis=0)

    @cached_property
    def _marks(self) -> set[str]:
        step = max(1, len(self._table.rows) * self._grid.cells.shape[1] // 4000)
        return marks_shown(spread(self._grid.cells[self._table.rows[::step]], 4000))

    @cached_property
    def _constant_columns(self) -> list[Fact]:
        return constant_columns(self._table)

    def _cells(self, column: Column) -> Cells:
        cells, first, last = self._grid.cells[:, column.number - 1], self._rows[0], self._rows[-1]
        return cells[first : last + 1] if last - first + 1 == len(self) else cells[self._rows]

    def _column(self, quantity: Quantity, index: int) -> Column:
        heading = self._table.headings[index]
        stated = heading.read_as(quantity.dimension)[1]
        typed = split_number(self._grid.cells[self._table.rows[-1], index].item())
        unit = self.options.units.get(quantity.key) or next(iter(stated), typed[1] if typed else "")
        return Column(quantity, index + 1, heading.name, unit or None)

    def _agree(self, columns: list[Column]) -> bool:
        first, *others = (self._converted(column, None)[0] for column in columns)
        return all(
            np.allclose(first, other, atol=5e-3 * np.nanmax(abs(first)), equal_nan=True) for other in others
        )

    def _parsed(self, column: Column) -> tuple[Floats, dict[str, Mask]]:
        if self._is_clock(column):
            with blame(self.file):
                hours = self._clock.times.hours
            # The clock's zero is the file's first row, whichever rows are kept.
            whole = len(hours) == len(self)
            hours = hours.copy() if whole else hours[np.searchsorted(self._table.rows, self._rows)]
            return hours, {"h": ~np.isnan(hours)}
        cells, known = self._cells(column), self._known.setdefault(column.number, {})
        try:
            return parse_column(cells, self.options.decimal, lambda: self._marks, known)
        except CellError as fault:
            cell = cells[fault.row].item()[:40]
            if fault.ambiguous:
                raise self.error(_either_way(cell), row=fault.row, remedy=self._set_decimal()) from None
            raise self.error(
                f"'{cell}' in {column} is not a number", row=fault.row, remedy="Correct it, or empty the cell"
            ) from None

    def _converted(self, column: Column, fallback: str | None) -> tuple[Floats, str]:
        quantity, dimension = column.quantity, column.quantity.dimension
        values, typed = self._parsed(column)
        if self._is_clock(column):
            return values, "h"
        stated = self._table.headings[column.number - 1].read_as(dimension)[1]
        known = [unit for unit in stated if dimension.knows(unit)]
        if given := self.options.units.get(quantity.key):
            if any(dimension.convert(1.0, unit) != dimension.convert(1.0, given) for unit in known):
                text = f"The file gives {column} in {known[0]}; it was read in {given}, as asked."
                _add(self.findings, warning("unit-overruled", f"{text} If the file is right, give no unit."))
        elif len({dimension.convert(1.0, unit) for unit in known}) > 1:
            raise self._unit_error(quantity, f"{column} is said to be in both {known[0]} and {known[1]}")
        if not typed:
            unit = self._unit(quantity, column.unit or fallback, str(column))
            return (dimension.convert(values, unit) if unit else values), unit
        used = []
        for own, rows in sorted(typed.items()):
            used.append(self._unit(quantity, own or column.unit or fallback, str(column)))
            if used[-1]:
                values[rows] = dimension.convert(values[rows], used[-1])
        return values, " and ".join(dict.fromkeys(used))

    def _unit(self, quantity: Quantity, unit: str | None, where: str) -> str:
        dimension = quantity.dimension
        if unit and not dimension.knows(unit):
            raise self._unit_error(
                quantity, f"{where} is in '{unit}', which is no known unit of {dimension.name}"
            )
        if unit or not dimension.needs_unit:
            return unit or ""
        if quantity.assumed_unit is None:
            raise self._unit_error(quantity, f"{where} states no unit")
        _add(
            self.findings,
            warning(
                "unit-assumed",
                f"No unit is stated for the {quantity.label}; {quantity.assumed_unit} was assumed. "
                f"State it with {self.how_to_set('unit', quantity.assumed_unit, quantity.key)}.",
            ),
        )
        return quantity.assumed_unit

    def _set_decimal(self) -> str:
        return f"Give the decimal mark, point or comma, with {self.how_to_set('decimal', 'comma')}"

    def _unit_error(self, quantity: Quantity, problem: str) -> InputError:
        setting = self.how_to_set("unit", "UNIT", quantity.key)
        return self.error(problem, remedy=f"Give one of {quantity.dimension.choices} with {setting}")

    def _fact_value(self, fact: Fact, quantity: Quantity) -> float:
        stated = fact.heading.read_as(quantity.dimension)[1]
        given, unit = self.options.units.get(quantity.key), next(iter(stated), None)
        # A unit given for a column does not overrule the one that the header block states.
        meant_for_column = unit and self._matches.get(quantity.key) and not fact.column
        unit = self._unit(
            quantity, unit if meant_for_column else given or unit, f"'{fact.heading.name}' in {fact.place}"
        )
        # Header text is often typed with a point whatever the data use, so a point is never taken to group.
        shown = self._marks if len(self._marks) == 1 and "," in fact.digits else {None}
        try:
            value = to_float(fact.digits, self.options.decimal or next(iter(shown)))
        except ValueError:
            raise InputError(
                _either_way(fact.digits), file=self.file, place=fact.place, remedy=self._set_decimal()
            ) from None
        return float(quantity.dimension.convert(value, unit)) if unit else value


def _either_way(cell: str) -> str:
    return f"'{cell}' is ambiguous: its {'comma' if ',' in cell else 'point'} may mark decimals or thousands"


def _add[Text: str](texts: list[Text], text: Text) -> None:
    if text not in texts:
        texts.append(text)
