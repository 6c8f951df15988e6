"""An a-N record in any layout, as one series for each specimen."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.findings import note, warning
from crackfront.fatigue.meanings import REVERSAL_NAMES, column_meaning, values_of
from crackfront.records import quantities
from crackfront.records.headings import words
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import SPECIMEN, Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record
from crackfront.records.sources import Source
from crackfront.records.values import units
from crackfront.specimens.specimen import Specimen

_SIDES = "left, right, front, back, rear, tip, side, links, rechts, gauche, droite, 좌, 우"
CYCLES = replace(quantities.CYCLES, names=f"{quantities.CYCLES.names}, {REVERSAL_NAMES}")
CRACK = quantities.CRACK_LENGTH.but(
    names="mean crack length, a mean, a avg, a left, a right, a front, a back, a L, a R, a links, a rechts, "
    "left tip, right tip, tip, left, right, front, back",
    assumed_unit="mm",
)
_LOAD = Quantity("load", units.FORCE, "max load, maximum load, peak load, max force, P max, F max, Oberlast")
_RATIO = Quantity("stress_ratio", units.NUMBER, "stress ratio, load ratio, R ratio, R")
_RANGE = Quantity("load_range", units.FORCE, "force range, delta P, ΔP, delta F, ΔF, Lastschwingbreite")
_AMPLITUDE = Quantity("load_amplitude", units.FORCE, "force amplitude, Lastamplitude, Kraftamplitude")
_STATED = (_LOAD, _RATIO, _RANGE, _AMPLITUDE)
_WANTED = (CYCLES, CRACK, SPECIMEN, *_STATED)


@dataclass(frozen=True, eq=False)
class Series:
    """One specimen: rising cycles, and a row of crack lengths in mm for each tip.

    `stated` holds the record's own columns of load and stress ratio, where it has them.
    """

    name: str
    cycles: Floats
    tips: Floats
    stated: dict[str, Floats]

    @property
    def crack_length(self) -> Floats:
        return self.tips.mean(axis=0)


def read_series(
    file: Source, read: ReadOptions, meaning: str | None, specimen: Specimen
) -> tuple[list[Series], Record]:
    """The specimens of a record, and the record for its notes and warnings.

    `meaning` says whether several crack columns are "tips" or "specimens"; None leaves it to their names.
    """
    record, options = _read(file, read)
    centred = specimen.tips > 1
    cycle_columns = _family(record, CYCLES, _plainest(record, CYCLES, options, centred), options)
    crack_columns = _plainest(record, CRACK, options, centred)
    if CRACK.key not in options.columns:
        sides = [column for column in crack_columns if column.mentions(_SIDES)]
        crack_columns = _family(record, CRACK, sides if len(sides) > 1 else crack_columns, options)
    noted = len(record.notes)
    values = {
        column: values_of(record, column, centre_crack=centred) for column in (*crack_columns, *cycle_columns)
    }
    if len(values) > 6:
        del record.notes[noted:]
        for columns in (cycle_columns, crack_columns):
            span = str(columns[0]) if len(columns) == 1 else f"{columns[0]} to {columns[-1]}"
            record.notes.append(f"{columns[0].quantity.label.capitalize()}: {span}.")
    stated = {
        quantity.key: values_of(record, columns[0])
        for quantity in _STATED
        if len(columns := record.columns(quantity)) == 1
        and (columns[0].unit or quantity is _RATIO)
        and column_meaning(record, columns[0]).factor
    }
    found = []
    for wide_name, cycles, tips in _layout(record, cycle_columns, crack_columns, meaning, specimen):
        for long_name, rows in rows_by_specimen(record).items():
            name = " ".join(filter(None, (long_name, wide_name))) or "1"
            block = np.array([values[column] for column in (cycles, *tips)])
            if (rows := _usable(record, name, block, rows)).size:
                extra = {key: column[rows] for key, column in stated.items()}
                found.append(Series(name, block[0, rows], block[1:, rows], extra))
    if not found:
        raise record.error("no row has both a cycle count and a crack length", remedy="Check the export")
    return found, record


def rows_by_specimen(record: Record) -> dict[str, Indices]:
    """The rows under each name of the specimen column. An empty cell repeats the name above it."""
    groups: dict[str, list[int]] = {}
    if record.has(SPECIMEN):
        name = ""
        for row, cell in enumerate(record.text(SPECIMEN)):
            name = cell or name
            groups.setdefault(name, []).append(row)
    # An "id" that differs on every row numbers the rows.
    if not groups or (len(groups) == len(record) and record.column(SPECIMEN).name.casefold() == "id"):
        return {"": np.arange(len(record))}
    return {name: np.array(rows) for name, rows in groups.items()}


def _read(file: Source, options: ReadOptions) -> tuple[Record, ReadOptions]:
    """Beside one named column, columns called only "S1", "S2"... are specimens of the other quantity."""
    record = read_record(file, _WANTED, options)
    for absent, present in ((CYCLES, CRACK), (CRACK, CYCLES)):
        if record.has(absent):
            continue
        known = [column.number for column in record.columns(present)]
        others = {number: name for number, name in enumerate(record.names, 1) if name and number not in known}
        if len(known) != 1 or len(others) < 2 or not _are_numbered(list(others.values())):
            raise record.missing(absent)
        options = replace(options, columns={**options.columns, absent.key: list(others)})
        record = read_record(file, _WANTED, options)
        record.findings.append(
            warning(
                "numbered-columns",
                f"No column is named as the {absent.label}; the {len(others)} numbered columns were read as it. "
                "If they hold something else, name them.",
            )
        )
    return record, options


def _are_numbered(names: list[str]) -> bool:
    return len({re.sub(r"\d+", "#", name) for name in names}) == 1 and len(set(names)) == len(names)


def _family(record: Record, quantity: Quantity, columns: list[Column], options: ReadOptions) -> list[Column]:
    """All the columns if only a label or a side tells them apart; otherwise the one best named."""
    sides = set(words(_SIDES))
    stems = {
        (column.unit, *(w for w in words(column.name) if len(w) > 2 and not w.isdigit() and w not in sides))
        for column in columns
    }
    return (
        columns if len(stems) == 1 or quantity.key in options.columns else [record.column(quantity, columns)]
    )


def _plainest(record: Record, quantity: Quantity, options: ReadOptions, centred: bool) -> list[Column]:
    """The user's columns; else those that need no conversion, as "a" beside "2a"; else those that allow one."""
    factors = {c: column_meaning(record, c, centre_crack=centred).factor for c in record.columns(quantity)}
    if quantity.key in options.columns:
        return list(factors)
    return [c for c in factors if factors[c] == 1] or [c for c in factors if factors[c]] or list(factors)


def _layout(
    record: Record, cycles: list[Column], cracks: list[Column], meaning: str | None, specimen: Specimen
) -> Iterator[tuple[str, Column, list[Column]]]:
    """The name, cycle column and crack columns of each specimen that the columns hold side by side."""
    if len(cycles) > 1:
        share, left_over = divmod(len(cracks), len(cycles))
        if len(cracks) > 1 and (left_over or share > 2):
            raise record.error(
                f"{len(cycles)} columns of cycles do not pair with {len(cracks)} of crack length",
                remedy="Give one crack column for all, or one or two for each specimen",
            )
        for index, (name, column) in enumerate(zip(_labels(cycles), cycles, strict=True)):
            yield name, column, cracks[index * share : (index + 1) * share] or cracks
        return
    if meaning is None and len(cracks) > 1:
        if len(cracks) in (2, 4) and all(column.mentions(_SIDES) for column in cracks):
            meaning = "tips"
        elif any(column.mentions("specimen, sample, Probe, test") for column in cracks):
            meaning = "specimens"
        else:
            meaning = "tips" if len(cracks) == 2 == specimen.tips else "specimens"
            record.findings.append(
                warning(
                    "tips-or-specimens",
                    f"The {len(cracks)} crack length columns were read as {meaning}. "
                    'Say which they are with crack_columns = "tips" or "specimens" in [test].',
                )
            )
    if meaning == "specimens" and len(cracks) > 1:
        yield from ((name, cycles[0], [column]) for name, column in zip(_labels(cracks), cracks, strict=True))
        return
    if len(cracks) > 1:
        record.notes.append(f"The crack length is the mean of {len(cracks)} tips.")
    yield "", cycles[0], cracks


def _labels(columns: list[Column]) -> list[str]:
    """What tells the headings apart: "7" of "Cycles 7". Failing that, their order."""
    parts = [re.findall(r"\d+|[^\W\d_]+", column.name) for column in columns]
    labels = ["".join(part for part in own if not all(part in other for other in parts)) for own in parts]
    return (
        labels if all(labels) and len(set(labels)) == len(labels) else [str(n + 1) for n in range(len(parts))]
    )


def _usable(record: Record, name: str, block: Floats, rows: Indices) -> Indices:
    """The rows that are whole and no copy of the one before. Stops where the cycles do not rise."""
    empty = np.isnan(block[:, rows])
    whole = ~empty.any(axis=0)
    # In a wide table a specimen that failed early leaves empty cells below it, which are no loss.
    lost = (
        ~whole & ((np.cumsum(whole) < whole.sum()) | ~empty[1:].all(axis=0) & ~empty[0]) & ~empty.all(axis=0)
    )
    if lost.any():
        record.findings.append(
            note(
                "empty-cells",
                f"Specimen {name}: {lost.sum()} row(s) with an empty cell were left out, "
                f"first at {record.line(rows[lost][0])}.",
            )
        )
    rows = rows[whole]
    copies = (np.diff(block[:, rows], prepend=np.nan) == 0).all(axis=0)
    if copies.any():
        record.findings.append(
            note(
                "repeated-rows",
                f"Specimen {name}: {copies.sum()} repeated row(s) were left out, "
                f"first at {record.line(rows[copies][0])}.",
            )
        )
    rows = rows[~copies]
    if (stalled := np.diff(block[0, rows]) <= 0).any():
        before, after = block[0, rows[stalled.argmax() :][:2]]
        change = (
            f"repeats at {after:.12g}" if before == after else f"falls from {before:.12g} to {after:.12g}"
        )
        raise record.error(
            f"the cycle count of specimen {name} {change}",
            row=int(rows[stalled.argmax() + 1]),
            remedy="Give one reading for each rising cycle count; several specimens need a specimen column",
        )
    return rows
