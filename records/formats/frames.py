"""A DataFrame or a dict of arrays as the grid and headings that a file would give. No digit is lost."""

import datetime
import hashlib
import json
import math
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError, described
from crackfront.common.findings import Finding, warning
from crackfront.records.formats.cells import Cells
from crackfront.records.formats.grid import Grid, check_size
from crackfront.records.headings import Heading, rank
from crackfront.records.quantities import TIME
from crackfront.records.values.numerals import unmistakable
from crackfront.records.values.units import holds_units

_NO_NAME = re.compile(r"Unnamed: \d+(_level_\d+)?")  # what pandas calls an empty heading
_BATCH = 50_000  # rows, so that few Python strings are alive at once

type _Columns = list[tuple[Any, pd.Series]]


@dataclass(frozen=True)
class Frame:
    """Row 0 of the grid holds the names, so the caller's rows count from 1. Empty rows are kept."""

    grid: Grid
    headings: list[Heading]

    def digest(self) -> str:
        """SHA-256 of the headings and cells as text, so that it does not depend on how pandas stores them."""
        digest = hashlib.sha256()
        for index, heading in enumerate(self.headings):
            cells = self.grid.cells[1:, index].tolist()
            digest.update(json.dumps([heading.name, heading.unit_cell, *cells]).encode())
        return digest.hexdigest()


def copy_of_table(table: Any) -> Frame:
    findings: list[Finding] = []
    columns = _of_mapping(table, findings) if isinstance(table, Mapping) else _of_frame(table)
    rows = max((len(values) for _, values in columns), default=0)
    if not rows:
        raise InputError("is empty", remedy="Give a table with named columns and rows of numbers")
    check_size(rows, len(columns))
    headings = _headings([label for label, _ in columns])
    parts: list[tuple[Any, Cells]] = [(0, Cells.of(map(str, headings)))]
    for index, (_, values) in enumerate(columns):
        whole = len(values) == rows  # else a single value stands for every row
        for start in range(0, len(values), _BATCH):
            at = slice(1 + start, 1 + start + _BATCH if whole else None)
            parts.append(((at, index), Cells.of(_texts(values.iloc[start : start + _BATCH]))))
    cells = Cells.joined((rows + 1, len(columns)), parts)
    widths = np.full(rows + 1, len(columns))
    grid = Grid(cells, np.arange(rows + 1), widths, "a table in memory", findings=findings, in_memory=True)
    return Frame(grid, headings)


def _of_frame(frame: pd.DataFrame) -> _Columns:
    """A named index comes first, as `to_csv` writes it. Row labels without a name come last."""
    numbered = list(frame.columns) == list(range(frame.shape[1]))  # pandas' stand-in for no names
    columns = [("" if numbered else label, frame.iloc[:, at]) for at, label in enumerate(frame.columns)]
    first, last = [], []
    for level, name in enumerate(frame.index.names):
        values = pd.Series(frame.index.get_level_values(level))
        if name is not None:
            first += [] if name in list(frame.columns) else [(name, values)]
        elif values.dtype.kind in "mM":
            timed = any(rank(heading, TIME) for heading in _headings(list(frame.columns)))
            last += [] if timed else [("time", values)]
        elif values.dtype.kind == "O":
            last.append(("", values))
    return [*first, *columns, *last] if columns else first


def _of_mapping(mapping: Mapping[Any, Any], findings: list[Finding]) -> _Columns:
    """A single value stands for every row."""
    columns = [(label, _as_column(label, values)) for label, values in mapping.items()]
    lengths = {len(values): label for label, values in columns if len(values) != 1}
    if len(lengths) > 1:
        listed = ", ".join(f"{label!r} has {length}" for length, label in lengths.items())
        raise InputError(
            f"the columns differ in length: {listed}", remedy="Give single values or equal lists"
        )
    if 0 in lengths:
        return []
    indexes = [
        values.index for values in mapping.values() if isinstance(values, pd.Series) and len(values) > 1
    ]
    if not all(index.equals(indexes[0]) for index in indexes):
        findings.append(
            warning(
                "series-paired-by-position",
                "The Series differ in their index, and were paired by position. To pair them by index, give a "
                "DataFrame.",
            )
        )
    return columns


def _as_column(label: Any, values: Any) -> pd.Series:
    if not pd.api.types.is_list_like(values):
        return pd.Series([values[()] if isinstance(values, np.ndarray) else values], dtype=object)
    try:
        if isinstance(values, list | tuple):  # as they are: pandas would make floats of whole numbers
            column = pd.Series(values, dtype=object)
            if not any(map(pd.api.types.is_list_like, values)):
                return column
        elif getattr(values, "ndim", 1) == 1 and hasattr(values, "__len__"):
            return pd.Series(values)
    except (TypeError, ValueError):
        pass
    raise InputError(
        f"{label!r} is {described(values)}, which is not one column", remedy="Give one value for each row"
    )


def _headings(labels: Sequence[Any]) -> list[Heading]:
    """Of several levels of labels, the lowest that holds mostly units gives the units, and the rest the names."""
    parts = [list(map(_label, label if isinstance(label, tuple) else [label])) for label in labels]
    levels = [
        [part[at] if at < len(part) else "" for part in parts]
        for at in range(max(map(len, parts), default=0))
    ]
    units = [""] * len(parts)
    for at in reversed(range(1, len(levels))):
        if holds_units(levels[at]):
            units = levels.pop(at)
            break
    names = (" ".join(filter(None, words)) for words in zip(*levels, strict=True))
    return list(map(Heading, names, units))


def _label(label: Any) -> str:
    text = _text(label)
    return "" if _NO_NAME.fullmatch(text) else text


def _texts(values: pd.Series) -> list[str]:
    if isinstance(values.dtype, np.dtype) and values.dtype.kind == "f":
        return list(map(_number, values.to_numpy(dtype=float).tolist()))
    return list(map(_text, values.tolist()))


def _number(value: float) -> str:
    return "" if math.isnan(value) else unmistakable(repr(value))


def _text(value: Any) -> str:
    if isinstance(value, np.datetime64 | np.timedelta64):
        value = pd.Series([value]).iloc[0]
    if value is None or value is pd.NA or value is pd.NaT or value is np.ma.masked:
        return ""
    if isinstance(value, datetime.timedelta):
        return f"{_number(value / datetime.timedelta(seconds=1))} s"
    if isinstance(value, datetime.date):
        return pd.Timestamp(value).isoformat()
    if isinstance(value, Real | Decimal) and not isinstance(value, Integral):
        return _number(float(value))
    return " ".join(str(value).encode(errors="replace").decode().split())
