"""How dates and times of day are written, and the numbers in a column of them.

Cells that differ only in their digits share one match of the patterns, so a million rows take about a second.
"""

import re
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from crackfront.common.arrays import Mask
from crackfront.records.formats.cells import Cells, Codes

type Whole = NDArray[np.int64]

MICROSECONDS_PER_HOUR = 3_600_000_000

_MONTH_NAMES = (
    "january januar janvier jän enero gennaio janeiro",
    "february februar février fevrier febrero febbraio fevereiro",
    "march märz maerz mrz mars marzo março",
    "april avril abril aprile",
    "may mai mayo maggio maio",
    "june juni juin junio giugno junho",
    "july juli juillet julio luglio julho",
    "august août aout agosto",
    "september septembre septiembre settembre setembro",
    "october oktober octobre octubre ottobre outubro",
    "november novembre noviembre novembro",
    "december dezember décembre diciembre dicembre dezembro",
)
_MONTHS = {
    name[:letters]: number
    for number, names in enumerate(_MONTH_NAMES, 1)
    for name in names.split()
    for letters in (3, 4, 5, None)
    if name[:letters] != "jui"  # juin or juillet
}
_NAME = r"(?P<month>[^\W\d_]{3,10})\.?"
_DATES = (
    r"(?P<first>\d{4})(?:[-/.]|[년年]) ?(?P<second>\d\d?)(?:[-/.]|[월月]) ?(?P<third>\d\d?)[.일日]?",
    r"(?P<first>\d\d?)(?P<mark>[-/]|\. ?)(?P<second>\d\d?)(?P=mark)(?P<third>\d{4}|\d\d)",
    rf"(?P<first>\d\d?)(?:[-/ ]|\. ?)?{_NAME}[-/ ]?(?P<third>\d{{4}}|\d\d)",
    rf"{_NAME}[-/ ](?P<first>\d\d?)(?:[-/ ]|, ?)(?P<third>\d{{4}}|\d\d)",
)
_TIME = (
    r"(?:(?P<before>오전|오후|午前|午後|上午|下午) ?)?(?P<hour>\d\d?):(?P<minute>[0-5]\d)"
    r"(?::(?P<seconds>[0-5]\d)(?:[.,](?P<fraction>\d{1,6})\d{0,3})?)?(?: ?(?P<after>[ap])(?:\. ?)?m\.?)?"
    r"(?: ?(?P<zone>Z|UTC|GMT|(?:UTC|GMT)?(?P<sign>[-+])(?P<zone_hour>\d\d)(?::?(?P<zone_minute>\d\d))?))?"
)
_PATTERNS = [
    re.compile(pattern.replace(" ", r"\s"), re.IGNORECASE)
    for pattern in (*(rf"{date}(?:(?:[T_]|,? +){_TIME})?" for date in _DATES), _TIME)
]
_SPREADSHEET_ZERO = datetime(1899, 12, 30)
_LONGEST = 60  # characters


@lru_cache(maxsize=4096)
def match_stamp(cell: str) -> dict[str, tuple[str, int]] | None:
    """The parts of a date, a time of day or both, each with its place in bytes. None for any other cell."""
    for pattern in _PATTERNS if len(cell) <= _LONGEST else ():
        if found := pattern.fullmatch(cell):
            parts = {
                name: (text, len(cell[: found.start(name)].encode()))
                for name, text in found.groupdict().items()
                if text
            }
            known = "month" not in parts or parts["month"][0].lower() in _MONTHS
            return parts if known and all(sign.isascii() for sign in cell if sign.isdigit()) else None
    return None


def shapes(codes: Codes) -> Codes:
    """Every digit as a 1, but for one that is too large to follow a clock's colon."""
    flat = codes.ravel()
    digits = flat - ord("0") < 10
    digits[1:] &= (flat[:-1] != ord(":")) | (flat[1:] < ord("6"))
    return (flat - (flat - ord("1")) * digits).reshape(codes.shape)


@dataclass(frozen=True)
class Stamps:
    """A column as it is written. Times are in microseconds, and what a cell does not state is zero.

    `date` has three rows: year, month and day where the cell is `ordered`, and else its numbers as they stand.
    """

    date: Whole
    time_of_day: Whole
    offset: Whole
    dated: Mask
    ordered: Mask
    timed: Mask
    zoned: Mask


def is_numbered_date(cell: str) -> bool:
    """Whether it can be 20250413, or a spreadsheet's count of days such as 45760. Only a heading can prove it."""
    return bool(re.fullmatch(r"[3-6][0-9]{4}|(?:19|20)[0-9]{6}", cell))


def read_stamps(cells: Cells, numbered: bool = False) -> Stamps:
    """With `numbered`, whole numbers of five or eight digits are dates too."""
    count, codes = len(cells), np.frombuffer(cells.text, np.uint8)
    stamps = Stamps(
        np.zeros((3, count), np.int64), *np.zeros((2, count), np.int64), *np.zeros((4, count), bool)
    )
    texts, indices = cells.distinct(shapes)
    groups = np.split(np.argsort(indices, kind="stable"), np.cumsum(np.bincount(indices))[:-1])
    for text, rows in zip(texts, groups, strict=True):
        if parts := match_stamp(text):
            _fill(stamps, rows, parts, codes, cells.starts[rows].astype(np.intp))
        elif numbered and text in ("1" * 5, "1" * 8):
            written, which = cells[rows].distinct()
            stamps.date[:, rows] = np.array(list(map(_numbered_date, written))).T[:, which]
            stamps.dated[rows] = stamps.ordered[rows] = True
    return stamps


def _numbered_date(digits: str) -> tuple[int, ...]:
    if len(digits) == 8:
        return int(digits[:4]), int(digits[4:6]), int(digits[6:])
    return (_SPREADSHEET_ZERO + timedelta(days=int(digits))).timetuple()[:3]


def _fill(
    stamps: Stamps, rows: Whole, parts: dict[str, tuple[str, int]], codes: Codes, starts: Whole
) -> None:
    def text(name: str) -> str:
        return parts.get(name, ("", 0))[0].lower()

    def number(name: str) -> Whole:
        value = np.zeros(len(rows), np.int64)
        for digit in range(len(text(name))):
            value = 10 * value + (codes[parts[name][1] + digit :].take(starts) - ord("0"))
        return value

    if "first" in parts:
        date = [number("first"), number("second"), number("third")]
        if "month" in parts:
            date = [date[2], date[1] + _MONTHS[text("month")], date[0]]
        stamps.date[:, rows], stamps.dated[rows] = date, True
        stamps.ordered[rows] = "month" in parts or len(text("first")) == 4
    if "hour" in parts:
        hour = number("hour")
        if half := text("before") or text("after"):
            hour = np.where(hour > 12, hour, hour % 12 + 12 * (half in ("p", "오후", "午後", "下午")))
        seconds = 3600 * hour + 60 * number("minute") + number("seconds")
        stamps.time_of_day[rows] = 10**6 * seconds + number("fraction") * 10 ** (6 - len(text("fraction")))
        stamps.timed[rows] = True
    if "zone" in parts:
        minutes = 60 * number("zone_hour") + number("zone_minute")
        stamps.offset[rows] = minutes * (-60 if text("sign") == "-" else 60) * 10**6
        stamps.zoned[rows] = True
