"""Cells to numbers: decimal marks, thousands separators, blanks and units typed beside the digits."""

import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime
from functools import lru_cache
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Mask
from crackfront.records.units import is_unit

Cells = np.ndarray[Any, Any]
"""An array of strings."""

DIGITS = r"[-+]?(?:\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(rf"({DIGITS})\s*(.{{0,12}})")
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}
_BATCH = 20_000  # cells
_CLOCK = re.compile(r"\d+:[0-5]\d:[0-5]\d(?:[.,]\d+)?")
_STAMP = re.compile(r"\d{4}-\d\d-\d\d[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?Z?")
_BLANKS = frozenset(
    {"", ".", "-", "--", "---", "\u2013", "\u2014", "nan", "na", "n/a", "#n/a", "#nv", "null", "none"}
)


class CellError(ValueError):
    """A cell that is no number, or with `ambiguous` one whose decimal mark nothing settles."""

    def __init__(self, row: int, ambiguous: bool = False) -> None:
        self.row = row
        self.ambiguous = ambiguous


def is_blank(cell: str) -> bool:
    return cell.casefold() in _BLANKS


@lru_cache(maxsize=4096)
def split_number(cell: str) -> tuple[str, str] | None:
    """The digits of a cell and the unit typed beside them; None if it is no number."""
    if len(cell) > 60:
        return None
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2019", "'").lstrip("'")
    found = _NUMBER.fullmatch(text)
    if found is None or (found[2] and (found[2] in ("-", "1") or not is_unit(found[2]))):
        return None
    digits = re.sub("[ ']", "", found[1]).lower().replace("d", "e")
    if digits.count(".") + digits.count(",") > 1 and not any(
        form.fullmatch(digits) for form in _GROUPED.values()
    ):
        return None  # a date
    return digits, found[2]


def is_number(cell: str) -> bool:
    return split_number(cell) is not None or bool(_CLOCK.fullmatch(cell) or _STAMP.fullmatch(cell))


def _plain(cells: Cells, marks: str) -> Mask:
    """Cells of digits, signs, exponents and these marks only. Clean batches are passed as one string."""
    signs = f"{marks}+-eE"
    foreign = str.maketrans("", "", f"0123456789\n{signs}")
    plain = np.ones(cells.shape, dtype=bool)
    step = max(1, _BATCH // max(1, cells[:1].size))
    for start in range(0, len(cells), step):
        batch = cells[start : start + step]
        text = "\n".join([*batch.ravel().tolist(), ""])
        if text.translate(foreign) or any(f"{sign}\n" in text for sign in signs):
            plain[start : start + step] = np.strings.lstrip(batch, f"0123456789{signs}") == ""
            plain[start : start + step] &= np.strings.lstrip(batch, signs) != ""
    return plain


def classify(cells: Cells) -> tuple[Mask, Mask]:
    """Which cells hold a number, and which hold other text. The rest are blank."""
    filled = cells != ""
    numeric = filled & _plain(cells, ".,")
    text = filled & ~numeric
    others = cells[text].tolist()
    kinds = {cell: 0 if is_blank(cell) else 1 if is_number(cell) else 2 for cell in set(others)}
    kind = np.array([kinds[cell] for cell in others], dtype=np.int8)
    numeric[text] = kind == 1
    text[text.copy()] = kind == 2
    return numeric, text


def marks_shown(cells: Iterable[str]) -> set[str]:
    """The decimal marks that the cells prove: "0,5" and "1.234,5" prove a comma, "1,234" proves nothing."""
    numbers = filter(None, map(split_number, cells))
    return {mark for digits, _ in numbers if (mark := _own_mark(digits))}


def _own_mark(digits: str) -> str | None:
    marks = re.findall("[.,]", digits)
    if not marks or _EITHER_WAY.fullmatch(digits):
        return None
    return marks[-1] if len(marks) == 1 or marks[0] != marks[-1] else ",."[marks[0] == ","]


def to_float(digits: str, mark: str | None) -> float:
    """`mark` settles "1,234"; other numbers show their own. Raises ValueError where it is needed and None."""
    mark = _own_mark(digits) or mark
    if mark is None and "," in digits:
        raise ValueError(digits)
    return float(digits.replace(".", "").replace(",", ".") if mark == "," else digits.replace(",", ""))


def unmistakable(digits: str) -> str:
    """A number that Python wrote. A fourth decimal keeps 1.234 from ever being taken for a thousand."""
    return digits + "0" * (digits[-4:-3] == "." and "e" not in digits)


def spread(cells: Cells, count: int = 400) -> list[str]:
    """Cells from all along a column or table."""
    return cells[:: max(1, len(cells) // count)].ravel().tolist()


def parse_column(cells: Cells, given: str | None, elsewhere: set[str]) -> tuple[Floats, list[str]]:
    """The numbers, NaN where blank, and each cell's own unit (an empty list if none has one).

    "1,234" follows the `given` mark, else the rest of its column, else the marks shown `elsewhere`.
    """
    filled = cells != ""
    sample = spread(cells if filled.all() else cells[filled])
    if sample and _STAMP.fullmatch(sample[0]):
        return _elapsed_hours(cells), ["h"] * len(cells)
    shown = marks_shown(sample) or elsewhere
    mark = given or (next(iter(shown)) if len(shown) == 1 else None)
    if mark is None and _may_group_with_points(sample):
        raise CellError(int(np.argmax(np.strings.find(cells, ".") >= 0)), ambiguous=True)
    values = np.full(len(cells), np.nan)
    plain = filled & _plain(cells, mark or ".")
    try:
        digits = cells if plain.all() else cells[plain]
        values[plain] = (np.strings.replace(digits, ",", ".") if mark == "," else digits).astype(float)
    except ValueError:
        plain[:] = False
    typed: dict[int, str] = {}
    rows = np.flatnonzero(filled & ~plain)
    for row, cell in zip(rows.tolist(), cells[rows].tolist(), strict=True):
        if not is_blank(cell):
            values[row], unit = _parse_cell(cell, row, mark)
            if unit:
                typed[row] = unit
    if np.isinf(values).any():
        raise CellError(int(np.isinf(values).argmax()))
    return values, [typed.get(row, "") for row in range(len(cells))] if typed else []


def _elapsed_hours(cells: Cells) -> Floats:
    """ISO time stamps, counted from the first. Other orders of day and month cannot be told apart."""
    hours, first = np.full(len(cells), np.nan), None
    for row, cell in enumerate(cells.tolist()):
        if not is_blank(cell):
            try:
                stamp = datetime.fromisoformat(cell.removesuffix("Z"))
                first = first or stamp
                hours[row] = (stamp - first).total_seconds() / 3600
            except (ValueError, TypeError):
                raise CellError(row) from None
    return hours


def _parse_cell(cell: str, row: int, mark: str | None) -> tuple[float, str]:
    if _CLOCK.fullmatch(cell):
        hours, minutes, seconds = map(float, cell.replace(",", ".").split(":"))
        return hours + minutes / 60 + seconds / 3600, "h"
    if (number := split_number(cell)) is None:
        raise CellError(row)
    try:
        return to_float(number[0], mark), number[1]
    except ValueError:
        raise CellError(row, ambiguous=True) from None


def _may_group_with_points(cells: list[str]) -> bool:
    """A column such as 500, 1.000, 1.500: three decimals throughout would have printed 500.000."""
    return any(re.fullmatch(r"[1-9]\d{1,2}", cell) for cell in cells) and any(
        _EITHER_WAY.fullmatch(cell) and "." in cell and cell.endswith("0") for cell in cells
    )
