"""The one reader of lab files: delimited text under any extension, workbooks, and tables in memory.

A command declares the quantities it wants and takes them in N, mm, MPa, hours, kelvin and plain strain:

    from crackfront.records import quantities
    from crackfront.records.values import units
    from crackfront.records.quantities import Quantity

    TIME = quantities.TIME.but(required=True)
    CRACK = quantities.CRACK_LENGTH.but(required=True, assumed_unit="mm")
    HOLD = Quantity("hold_time", units.TIME, "hold time, hold, Haltezeit, temps de maintien, 유지시간")

    record = read_record(path, [TIME, CRACK, HOLD, quantities.SPECIMEN], options)
    record = record.complete(TIME, CRACK)        # leaves out rows with an empty cell, and says so
    hours = record.numbers(TIME)                 # stops at an empty cell; with blanks=True it is NaN
    record.started(TIME)                         # the date and time of the first row, or None
    record.has(HOLD)                             # for what is not required
    record.text(quantities.SPECIMEN)             # a list of strings
    for column in record.columns(CRACK):         # wide layouts and two tips: .name, .number, .unit
        record.numbers(column, blanks=True)
    record.header_value(quantities.STRESS)       # from the header block or a one-value column, or None
    raise record.error("the time runs backwards", row=index, remedy="...")   # names file and line
    record.lines, record.notes, record.findings  # take the notes last: they list what was used
    record.unused()                              # the columns that nothing has taken

`sources` says what may stand for `path`. `Quantity` explains how names match, `units.Dimension`
how to add units, and `ReadOptions` the overrides.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crackfront.common.errors import InputError, blame, suggest
from crackfront.common.findings import note, warning
from crackfront.records.facts import Fact, facts_in_line, find_facts
from crackfront.records.formats.delimited import text_grid
from crackfront.records.formats.grid import Grid
from crackfront.records.formats.workbook import is_workbook, sheet_grids
from crackfront.records.headings import Heading, assign
from crackfront.records.layout import Table, find_table, table_in_memory
from crackfront.records.options import NoOptions, ReadOptions, how_to_set
from crackfront.records.quantities import Quantity
from crackfront.records.record import Record
from crackfront.records.sources import Data, InMemory, Source, as_source, bytes_of

_FACT_ROWS = 500  # of text above, and of text below, the table


def read_record(
    data: Data,
    wanted: Sequence[Quantity],
    options: ReadOptions | None = None,
    *,
    header_values: Sequence[Quantity] = (),
    empty_rows: bool = False,
) -> Record:
    """Find the table and the `wanted` columns. Whatever is wrong with the file raises InputError.

    `header_values` lists what is sought in the header block only, so that its unit can be overridden too.
    Without `options`, remedies name no override.
    With `empty_rows`, a table in memory keeps its rows without any value, so that results line up with it.
    """
    source, options = as_source(data), options or NoOptions()
    with blame(source):
        _check_keys(options, wanted, header_values)
        table, grids = table_and_grids(source, wanted, options, empty_rows)
    record = Record(source, table, _facts(table, grids), wanted, options)
    for quantity in wanted:
        if quantity.required and not record.has(quantity):
            raise _without_data(table, wanted, source) or record.missing(quantity)
    return record


def _without_data(table: Table, wanted: Sequence[Quantity], source: Source) -> InputError | None:
    """Where a file ends in its column names, the numbers of its header block pass for the table."""
    grid = table.grid
    for row in range(table.rows[-1] + 1, len(grid.lines))[-2:]:
        found = assign([Heading(cell) for cell in grid.row(row)], wanted)
        if len({index for columns in found.values() for index in columns}) > 1:
            return InputError(
                "holds no rows of numbers under its column names",
                file=source,
                place=grid.place(grid.lines[row]),
                remedy="Check that the export holds the data as well",
            )
    return None


def table_and_grids(
    source: Source,
    wanted: Sequence[Quantity],
    options: ReadOptions,
    empty_rows: bool = False,
    sheet_rows: int | None = None,
) -> tuple[Table, list[Grid]]:
    """The table of data, and every sheet that shows. `sheet_rows` cuts a workbook's sheets short."""
    if isinstance(source, InMemory) and not isinstance(frame := source.content, bytes):
        table = table_in_memory(frame.grid, frame.headings, wanted, options, empty_rows)
        return table, [table.grid]
    grids = _grids(source, options, sheet_rows)
    return _choose_table(grids, wanted, options), [grid for grid in grids if not grid.hidden]


def _grids(source: Source, options: ReadOptions, sheet_rows: int | None) -> list[Grid]:
    content, encoding = bytes_of(source)
    if is_workbook(content):
        return [_split_cells(grid, options) for grid in sheet_grids(content, sheet_rows)]
    # Text that was decoded already is past any choice of encoding.
    chosen = encoding if encoding == "utf-8" else options.encoding or encoding
    return [text_grid(content, replace(options, encoding=chosen))]


def _check_keys(options: ReadOptions, wanted: Sequence[Quantity], header_values: Sequence[Quantity]) -> None:
    dimensions = {quantity.key: quantity.dimension for quantity in (*wanted, *header_values)}
    for keys, known in (
        (options.columns, [quantity.key for quantity in wanted]),
        (options.units, dimensions),
    ):
        for key in keys:
            if key not in known:
                raise InputError(f"'{key}' is not a quantity that is read here", remedy=suggest(key, known))
    for key, unit in options.units.items():
        if not dimensions[key].knows(unit):
            raise InputError(
                f"'{unit}' is not a unit of {dimensions[key].name}",
                remedy=f"Use one of: {dimensions[key].choices}",
            )


def _split_cells(grid: Grid, options: ReadOptions) -> Grid:
    """A sheet that holds whole lines of delimited text in its first column is read as that text."""
    if grid.sheet is None or grid.cells.shape[1] > 1 or len(grid.lines) < 3:
        return grid
    lines = np.full(grid.lines[-1] + 1, "", dtype=object)
    lines[grid.lines - 1] = grid.cells[:, 0].tolist()
    try:
        split = text_grid("\n".join(lines).encode(errors="replace"), replace(options, encoding="utf-8"))
    except InputError:  # a sheet of prose
        return grid
    return replace(split, sheet=grid.sheet, tab=grid.tab, form=grid.form)


def _choose_table(grids: list[Grid], wanted: Sequence[Quantity], options: ReadOptions) -> Table:
    if options.sheet is not None:
        return find_table(_named_sheet(grids, options.sheet), wanted, options)
    if len(grids) == 1 and not grids[0].hidden:
        return find_table(grids[0], wanted, options)
    tables: dict[int, list[Table]] = {}
    for grid in grids:
        try:
            table = find_table(grid, wanted, options)
        except InputError:
            continue
        found = {key for key, columns in assign(table.headings, wanted).items() if columns}
        complete = all(q.key in found or q.key in options.columns for q in wanted if q.required)
        tables.setdefault(min(len(found), 2) + 3 * complete, []).append(table)
    if not tables:
        remedies = [grid.if_empty("") for grid in grids if grid.unsaved]
        raise InputError("no sheet holds rows of numbers", remedy=[*remedies, "Check the export"][0])
    best = tables[max(tables)]
    # A few rows beside a long record are its summary.
    longest = max(len(table.rows) for table in best)
    best = [table for table in best if len(table.rows) >= min(20, longest / 5)]
    shown = [table for table in best if not table.grid.hidden]
    choose = f"with {how_to_set('sheet', 'NAME', read=options)}"
    table, *rivals = shown or best
    if rivals:
        raise InputError(f"several sheets hold data: {_listed(shown or best)}", remedy=f"Choose {choose}")
    if not shown:
        text = f"The data were read from sheet {_listed(best)}. Confirm it, or choose another, {choose}."
        table.findings.append(warning("hidden-sheet", text))
    elif hidden := [other for other in best if other is not table]:
        table.findings.append(note("hidden-sheet-not-read", f"The data in {_listed(hidden)} were not read."))
    return table


def _listed(tables: list[Table]) -> str:
    return ", ".join(f"'{table.grid.sheet}'{' (hidden)' * table.grid.hidden}" for table in tables[:12])


def _named_sheet(grids: list[Grid], sheet: str | int) -> Grid:
    names = [grid.sheet for grid in grids if grid.sheet is not None]
    if not names:
        raise InputError("is a text file and has no sheets", remedy="Leave out the sheet")
    for grid, name in zip(grids, names, strict=True):
        if isinstance(sheet, str) and name.strip().casefold() == sheet.strip().casefold():
            return grid
    for grid in grids:
        if str(sheet).isdecimal() and grid.tab == int(sheet):
            return grid
    listing = ", ".join(f"{grid.sheet} ({'hidden' if grid.hidden else f'tab {grid.tab}'})" for grid in grids)
    raise InputError(f"has no sheet {sheet!r} with cells", remedy=f"Use one of: {listing}")


def _facts(table: Table, grids: list[Grid]) -> list[Fact]:
    grid = table.grid
    top = min([*table.heading_rows, int(table.rows[0])])
    below = range(table.rows[-1] + 1, len(grid.lines))
    facts = find_facts(grid, range(top)[:_FACT_ROWS]) + find_facts(grid, below[:_FACT_ROWS])
    # People also type sizes to the right of the table, past a column without a name.
    unnamed = [index for index, heading in enumerate(table.headings) if index and not heading.name]
    if unnamed and table.heading_rows:
        for row in range(top, min(top + 30, len(grid.lines))):
            facts += facts_in_line(grid.row(row)[unnamed[0] :], grid.place(grid.lines[row]))
    for other in grids:
        if other is not grid and len(other.lines) <= _FACT_ROWS and not is_like(other, table):
            facts += find_facts(other, range(len(other.lines)), grid.sheet)
    return facts


def is_like(other: Grid, table: Table) -> bool:
    """A sheet with the same columns is another specimen, whose sizes are not ours."""
    names = [cell for row in table.heading_rows[:1] for cell in table.grid.row(row) if cell]
    return bool(names) and any(set(names[:2]) <= set(other.row(row)) for row in range(len(other.lines)))
