"""A user's own table of h functions, such as a handbook's."""

import numpy as np

from crackfront.common.errors import blame
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.sources import Source
from crackfront.records.values import units
from crackfront.specimens.h_functions import NAMES, HFunctions

_RATIO = Quantity("a_over_W", units.NUMBER, "a over W, a/W, a W, crack ratio", required=True)
_EXPONENT = Quantity("n", units.NUMBER, "n, exponent", required=True)
_SPECIMEN = Quantity("specimen", units.TEXT, "specimen, type")
_STATE = Quantity("state", units.TEXT, "state")
_H = Quantity("h", units.NUMBER, "h")


def read_h_table(path: Source, kind: str, state: str, options: ReadOptions | None = None) -> HFunctions:
    """Columns a_over_W, n, h1 and any of h2 and h3; `specimen` and `state` columns, if there, select rows."""
    record = read_record(path, [_RATIO, _EXPONENT, _SPECIMEN, _STATE, _H], options)
    columns = {"a_over_W": record.numbers(_RATIO), "n": record.numbers(_EXPONENT)}
    for column in record.columns(_H):
        if (name := column.name.lower().replace("_", "").replace(" ", "")) in NAMES:
            columns[name] = record.numbers(column, blanks=True)
    if "h1" not in columns:
        raise record.error("has no column h1", remedy="Name the columns a_over_W, n, h1, h2, h3")
    wanted = np.ones(len(columns["n"]), dtype=bool)
    for quantity, value in ((_SPECIMEN, kind), (_STATE, state)):
        if record.has(quantity):
            wanted &= [_letters(text) == _letters(value) for text in record.text(quantity)]
    if not wanted.any():
        raise record.error(f"has no rows for {kind} in {state}", remedy="Add them, or remove h_table")
    with blame(record.file):
        filled = {
            name: values[wanted] for name, values in columns.items() if not np.isnan(values[wanted]).all()
        }
        return HFunctions(filled, record.file.name)


def _letters(text: str) -> str:
    return "".join(filter(str.isalpha, text.lower()))
