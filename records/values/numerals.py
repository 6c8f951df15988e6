"""Cells to numbers: decimal marks, thousands separators, blanks and units typed beside the digits."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Callable
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from crackfront.common.arrays import Floats, Mask
from crackfront.records.formats.cells import Cells
from crackfront.records.values.floats import floats
from crackfront.records.values.stamps import match_stamp, shapes
from crackfront.records.values.units import MOST_DIGITS, is_unit

DIGITS = r"[-+]?(?:\d{1,3}(?:[ ']\d{3})+(?!\d)(?:[.,]\d+)?|\d+(?:[.,]\d+)*\.?|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_NUMBER = re.compile(rf"({DIGITS})\s*(.{{0,12}})")
_BARE = re.compile(r"[-+]?[0-9]{1,24}(?:[.,][0-9]{1,24})?(?:[eE][-+]?[0-9]{1,3})?")  # the commonest of them
_EITHER_WAY = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d*)?")
    for mark, group in (".,", ",.")
}
_CLOCK = re.compile(r"\d+:[0-5]\d:[0-5]\d(?:[.,]\d+)?")
_BLANKS = frozenset(
    {"", ".", "-", "--", "---", "\u2013", "\u2014", "nan", "na", "n/a", "#n/a", "#nv", "null", "none"}
)
_BLANK, _NUMERIC, _TIME_OF_DAY, _TEXT = range(4)
_MARKS = (None, ".", ",")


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
    found = _digits_and_rest(cell)
    if found is None or (found[2] and (found[2] in ("-", "1") or not is_unit(found[2]))):
        return None
    digits = re.sub("[ ']", "", found[1]).lower().replace("d", "e")
    if digits.count(".") + digits.count(",") > 1 and not any(
        form.fullmatch(digits) for form in _GROUPED.values()
    ):
        return None  # a date
    return digits, found[2]


def _digits_and_rest(cell: str) -> re.Match[str] | None:
    text = unicodedata.normalize("NFKC", cell).replace("\u2212", "-").replace("\u2019", "'").lstrip("'")
    return _NUMBER.fullmatch(text)


def is_number(cell: str) -> bool:
    """Dates and times count: they are data, and no names."""
    return bool(_BARE.fullmatch(cell) or split_number(cell) or _CLOCK.fullmatch(cell) or match_stamp(cell))


@lru_cache(maxsize=4096)
def _answer_for_shape(question: Callable[[str], int], shape: str) -> int:
    """The answer for all cells of this shape, or -1 if it may depend on their digits.

    Besides in a clock, the value of a digit counts only in a unit such as mm2, and as a leading zero.
    """
    found, answer = _digits_and_rest(shape), question(shape)
    if found and 0 < sum(map(str.isdigit, found[2])) <= MOST_DIGITS:
        return -1
    return answer if answer == question(shape.replace("1", "0")) else -1


def _answers(question: Callable[[str], int], cells: Cells) -> NDArray[np.int8]:
    """question(cell) for each cell of a column. It is asked once of all the cells that it cannot tell apart."""
    if len(cells) < 20:
        return np.array(list(map(question, cells.tolist())), dtype=np.int8)
    forms, indices = cells.distinct(shapes)
    answers = np.array([_answer_for_shape(question, shape) for shape in forms], dtype=np.int8)[indices]
    if (unsure := answers < 0).any():
        texts, indices = cells[unsure].distinct()
        answers[unsure] = np.array(list(map(question, texts)))[indices]
    return answers


def _kind(cell: str) -> int:
    if is_blank(cell):
        return _BLANK
    return _TIME_OF_DAY if _CLOCK.fullmatch(cell) else _NUMERIC if is_number(cell) else _TEXT


def classify(cells: Cells) -> tuple[Mask, Mask]:
    """Which cells of a table hold a number, and which hold other text. The rest are blank."""
    numeric = cells.plain(".,")
    text = cells.filled & ~numeric
    others = np.flatnonzero(text.T)  # down the columns, where cells are alike
    kinds = _answers(_kind, cells.arranged(lambda table: table.T.ravel()[others]))
    numeric.T.put(others, (kinds == _NUMERIC) | (kinds == _TIME_OF_DAY))
    text.T.put(others, kinds == _TEXT)
    return numeric, text


def marks_shown(cells: Cells) -> set[str]:
    """The decimal marks that the cells prove: "0,5" and "1.234,5" prove a comma, "1,234" proves nothing."""
    return {mark for answer in set(_answers(_mark_shown, cells).tolist()) if (mark := _MARKS[answer])}


def _mark_shown(cell: str) -> int:
    number = split_number(cell)
    return _MARKS.index(_own_mark(number[0]) if number else None)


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


def spread(cells: Cells, count: int = 400) -> Cells:
    """Cells from all along a column or table."""
    return cells[:: max(1, len(cells) // count)].arranged(np.ravel)


def parse_column(
    cells: Cells, given: str | None, elsewhere: Callable[[], set[str]], known: dict[str, Floats]
) -> tuple[Floats, dict[str, Mask]]:
    """The numbers, NaN where blank, and the rows that have each unit beside them, or none (empty if no row has).

    "1,234" follows the `given` mark, else the rest of its column, else the marks shown `elsewhere`.
    `known` keeps the values of the plain cells, by their mark, for another call on the same cells.
    """
    filled = cells.filled
    sample = spread(cells if filled.all() else cells[filled])
    shown = {given} if given else marks_shown(sample) or elsewhere()
    mark = next(iter(shown)) if len(shown) == 1 else None
    if mark is None and _may_group_with_points(sample.tolist()):
        raise CellError(next(row for row, cell in enumerate(cells.tolist()) if "." in cell), ambiguous=True)
    values = _plain_values(cells, mark or ".", known)
    rows = np.flatnonzero(filled & np.isnan(values))
    kinds = _answers(_kind, cells[rows])
    typed: dict[str, Mask] = defaultdict(lambda: np.zeros(len(cells), dtype=bool))
    if len(clocks := rows[kinds == _TIME_OF_DAY]):
        hours, minutes, seconds = _floats(cells[clocks], b":,", b"\n.").reshape(-1, 3).T
        values[clocks], typed["h"][clocks] = hours + minutes / 60 + seconds / 3600, True
    rows = rows[(kinds == _NUMERIC) | (kinds == _TEXT)]
    for row, cell in zip(rows.tolist(), cells[rows].tolist(), strict=True):
        values[row], unit = _parse_cell(cell, row, mark)
        if unit:
            typed[unit][row] = True
    if np.isinf(values).any():
        raise CellError(int(np.isinf(values).argmax()))
    if typed and (bare := ~np.any([np.isnan(values), *typed.values()], axis=0)).any():
        typed[""] = bare
    return values, dict(typed)


def _plain_values(cells: Cells, mark: str, known: dict[str, Floats]) -> Floats:
    """The numbers that are written as a program would write them, with this decimal mark. NaN for other cells."""
    if mark not in known:
        values, plain = np.full(len(cells), np.nan), cells.plain(mark)
        try:
            values[plain] = _floats(cells if plain.all() else cells[plain], mark.encode(), b".")
        except ValueError:  # as at "1.2.3": then a cell must pass as a number in its own right
            plain[plain.copy()] = _answers(_has_one_reading, cells[plain])
            values[plain] = _floats(cells[plain], mark.encode(), b".")
            return values
        known[mark] = values
    return known[mark].copy()


def _has_one_reading(cell: str) -> bool:
    number = split_number(cell)
    return number is not None and not number[1] and cell.count(".") + cell.count(",") < 2


def _floats(cells: Cells, old: bytes, new: bytes) -> Floats:
    """The numbers in a column, once each character of `old` is replaced by that of `new`."""
    table = bytes.maketrans(old, new)
    parts = (floats(text if old == new else text.translate(table), len(cells)) for text in cells.listings())
    return np.concatenate([np.empty(0), *parts])


def _parse_cell(cell: str, row: int, mark: str | None) -> tuple[float, str]:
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
