"""A tab of a workbook of any kind, and the text that a cell's value and number format stand for."""

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Literal

from crackfront.records.formats.grid import Merged
from crackfront.records.values.numerals import unmistakable

EPOCH_1900, EPOCH_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
DATE_AND_TIME = "yyyy-mm-dd h:mm:ss"
_LONGEST_DURATION = 20_000  # days: as a date this is in 1954, and as a test it is 480,000 h
# Quoted or escaped text, padding as wide as a character, a fill character, and a colour, locale or condition.
_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]')


type TextRows = Iterator[tuple[int, list[str]]]


@dataclass
class Tab:
    """`read` gives the number and the texts of each row, and is None for a chart.

    `unsaved` gains the row number and column index of each formula without a value, as the rows are read.
    """

    name: str
    hidden: bool
    read: Callable[["Tab"], TextRows] | None = None
    epoch: datetime = EPOCH_1900
    merged: list[Merged] = field(default_factory=list)
    unsaved: set[tuple[int, int]] = field(default_factory=set)
    stand_ins: set[int] = field(default_factory=set)
    _days: dict[int, Counter[int]] = field(default_factory=lambda: defaultdict(Counter))

    def text(self, column: int, value: object, number_format: str = "") -> str:
        """What a cell shows, with all its digits."""
        if value is None:
            return ""
        if isinstance(value, timedelta):
            return f"{value.total_seconds():.6f} s"
        if isinstance(value, bool) or not isinstance(value, int | float):
            return " ".join(str(value).split())
        shown = _shown_as(number_format)
        if shown == "number":
            return unmistakable(repr(value).removesuffix(".0"))
        if shown == "percent":  # a cell that shows 5 % holds 0.05, whatever its heading says
            return unmistakable(f"{value * 100:.15g}") + "%"
        try:
            return self._time(column, timedelta(milliseconds=round(value * 86_400_000)), shown)
        except (OverflowError, ValueError):
            return "#VALUE!"

    def find_stand_ins(self) -> bool:
        """Whether a column of times stayed within one early day, such as 1 January 1900: they are times of day."""
        self.stand_ins = {
            at for at, days in self._days.items() if len(days) == 1 and 0 not in days and days.total() > 2
        }
        return bool(self.stand_ins)

    def _time(self, column: int, span: timedelta, shown: str) -> str:
        """Dates and durations are both stored as a count of days, which a clock's format may hide or wrap."""
        if shown == "duration" or (shown == "clock" and span.days < 0):
            return self.text(column, span)
        stamp = str(self.epoch + span)
        if span.days == 0 or (shown == "clock" and span.days < _LONGEST_DURATION):
            self._days[column][span.days] += 1
            hours = span.seconds // 3600 + (0 if column in self.stand_ins else 24 * span.days)
            return f"{hours:02}{stamp[13:]}"
        return stamp


@lru_cache(maxsize=512)
def _shown_as(number_format: str) -> Literal["number", "percent", "duration", "clock", "date"]:
    codes = _LITERALS.sub("", number_format.lower())
    first = codes.partition(";")[0].replace("general", "").replace("standard", "")
    if "[" in first:
        return "duration"
    if re.search("[hs]", first) or set(first.strip()) == {"d"}:
        return "clock"
    return "date" if re.search("[dmy]", first) else "percent" if "%" in codes else "number"
