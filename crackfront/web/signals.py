"""A file's columns as logged, thinned for the screen."""

import json
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from crackfront.cases.reading import ReadSection
from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.web.case_tests import checked
from crackfront.web.folder import Folder


@dataclass(frozen=True)
class Signal:
    """A column that may hold the quantity. Time is in the record's hours, and the rest as the file writes it."""

    quantity: str
    number: int
    heading: str
    values: Floats | None


def signals_of(
    folder: Folder, name: str, wanted: Sequence[Quantity], read: Any
) -> tuple[list[str], list[Signal]]:
    """The headings of all columns, and the columns that the reader finds for the `wanted` quantities."""
    options = checked(ReadSection, read, folder).model_dump_json()
    return _read(folder.inside(name), folder.stamp(name), tuple(wanted), options)


@lru_cache(maxsize=12)
def _read(path: Path, _: object, wanted: tuple[Quantity, ...], read: str) -> tuple[list[str], list[Signal]]:
    optional = [replace(quantity, required=False) for quantity in wanted]
    record = read_record(path, optional, ReadSection(**json.loads(read)).build())
    found = []
    for quantity in optional:
        for column in record.columns(quantity):
            values, heading = None, column.name or f"column {column.number}"
            if column.unit and column.unit not in heading:
                heading += f" ({column.unit.strip('[]()')})"
            with suppress(InputError):  # the command's own reading says what is wrong
                is_time = quantity.key == "time"
                values = record.numbers(column, blanks=True) if is_time else record.bare_numbers(column)
            found.append(Signal(quantity.key, column.number, heading, values))
    return record.names, found


def thinned(
    x: Floats, y: Floats, bins: int, start: float = -np.inf, end: float = np.inf
) -> dict[str, Floats]:
    """The rows from `start` to `end` in x, and one beyond each. Each bin keeps its lowest and its highest row.

    Bins are equal in rows, and again in x, so that neither a fast-logged ramp nor a slow-logged hold is lost.
    """
    known = np.isfinite(x) & np.isfinite(y)
    x, y = x[known], y[known]
    shown = (x >= start) & (x <= end)
    shown[:-1] |= (x[:-1] < start) & (x[1:] >= start)
    shown[1:] |= (x[1:] > end) & (x[:-1] <= end)
    x, y = x[shown], y[shown]
    if x.size > 4 * bins:
        by_x = np.searchsorted(np.maximum.accumulate(x), np.linspace(x[0], x.max(), bins, endpoint=False))
        rows = _extremes(y, np.union1d(by_x, np.linspace(0, x.size, bins, endpoint=False).astype(int)))
        x, y = x[rows], y[rows]
    return {"x": x, "y": y}


def _extremes(y: Floats, starts: Indices) -> Indices:
    parts = list(zip(starts, np.split(y, starts[1:]), strict=True))
    picked = [start + pick(part) for start, part in parts for pick in (np.argmin, np.argmax)]
    return np.unique([0, *picked, y.size - 1])
