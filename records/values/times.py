"""The one reader of clock times: which columns of a table hold them, and the hours from its first row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta, timezone
from functools import cached_property

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import InputError
from crackfront.records.formats.cells import Cells
from crackfront.records.headings import mentions, words
from crackfront.records.layout import Table
from crackfront.records.options import ReadOptions, how_to_set
from crackfront.records.values.dates import DAY, ORDERS, likely_orders, midnights
from crackfront.records.values.numerals import is_blank
from crackfront.records.values.stamps import (
    MICROSECONDS_PER_HOUR,
    Stamps,
    Whole,
    is_numbered_date,
    match_stamp,
    read_stamps,
)
from crackfront.records.values.summer_time import without_changes

_SAMPLE = 400  # rows, which show what a column holds
_WITH_SECONDS = re.compile(r"\d+:\d\d:[\d.,]+")
_DATE = "date, Datum, 날짜, 일자, 日付"
_ELAPSED = "elapsed, duration, total, running, test, Prüfzeit, Versuchszeit, Laufzeit, durée, 경과, 시험시간"


@dataclass(frozen=True)
class Times:
    """`hours` has a value for each row of the table, NaN where there is no stamp."""

    hours: Floats
    started: datetime | None
    notes: list[str]


class Clock:
    """The dates and times of day in a table, found by their content, whatever the language of the headings.

    `named` lists the columns that are named as the time, the best first.
    """

    def __init__(self, table: Table, named: Sequence[int], options: ReadOptions) -> None:
        self._table, self._options = table, options
        # The first rows too: rows a whole number of days apart would show one time of day.
        spread = np.linspace(0, len(table.rows) - 1, _SAMPLE).astype(int)
        sample = np.union1d(table.rows[spread], table.rows[:_SAMPLE])
        self._samples: dict[int, Stamps] = {}
        for index in dict.fromkeys([*named, *range(len(table.headings))]):
            cells = table.grid.cells[:, index][sample]
            firsts, numbered = cells[cells.filled][:3].tolist(), self._is_named_date(index)
            if any(match_stamp(cell) or (numbered and is_numbered_date(cell)) for cell in firsts):
                found = read_stamps(cells, numbered)
                if not (self._is_elapsed(index, found) and self._is_elapsed(index, None)):
                    self._samples[index] = found
        self.date, self.time = self._pair()

    @property
    def candidates(self) -> set[int]:
        """Every column of dates or of times of day."""
        return set(self._samples)

    @property
    def columns(self) -> list[int]:
        """Those that are read: none, one, or the date and then the time of day."""
        return list(dict.fromkeys(index for index in (self.date, self.time) if index is not None))

    @property
    def tells_time(self) -> bool:
        """Dates without a time of day serve only where each row has another."""
        return self.date is not None and (
            self.time is not None or bool(_new_days(self._samples[self.date]).all())
        )

    def notes(self) -> list[str]:
        started = self.times.started
        start = f", {started.isoformat(' ', 'seconds')}" if started else ""
        columns = " and ".join(map(self._name, self.columns))
        return [f"Time: {columns}, in h from the first row{start}.", *self.times.notes]

    def _is_named_date(self, index: int) -> bool:
        return mentions(words(self._table.headings[index].name), _DATE)

    def _is_elapsed(self, index: int, sample: Stamps | None) -> bool:
        """Whether a column of h:mm:ss counts from the start of the test, and is no time of day."""
        stamps = sample or read_stamps(self._cells(index))
        time = stamps.time_of_day[stamps.timed]
        if stamps.dated.any() or not time.size:
            return False
        if time[-1] <= time[0] or (np.diff(time) < 0).any():
            return int((time > DAY).sum()) > 1
        first = self._table.grid.cells[self._table.rows[0], index].item()
        from_zero = time[0] == 0 or mentions(words(self._table.headings[index].name), _ELAPSED)
        return bool(time[-1] > DAY or (from_zero and _WITH_SECONDS.fullmatch(first)))

    def _pair(self) -> tuple[int | None, int | None]:
        """The column of the date, and that of the time of day. They may be the same."""
        samples = self._samples
        time = next((i for i, found in samples.items() if np.ptp(found.time_of_day)), None)
        if time is None:  # a reading each day at the same hour
            time = next((i for i, found in samples.items() if found.time_of_day.any()), None)
        dates = [index for index, found in samples.items() if found.dated.any()]
        if not dates:
            return None, None
        # A date that never changes may be that of a calibration, or the stand-in that a spreadsheet gives a time.
        return min(dates, key=lambda i: (not _new_days(samples[i]).any(), abs(i - (time or 0)))), time

    @cached_property
    def times(self) -> Times:
        assert self.date is not None
        dates = self._read(self.date, "date")
        clock = dates if self.time in (None, self.date) else self._read(self.time, "time of day")
        source = np.arange(len(dates.dated)) if clock is dates else _dated_rows(dates.dated, clock)
        rows = np.flatnonzero(dates.dated[source] & (clock.timed | (clock is dates)))
        if not rows.size:
            raise InputError("no row has both a date and a time of day", remedy="Check the export")
        zoned, time_of_day = clock.zoned[rows], clock.time_of_day[rows]
        self._refuse(rows, zoned != zoned[0], self.time, "is not written as the first time stamp is")
        self._refuse(rows, time_of_day > DAY, self.time, "is not a time of day")
        days = self._days(dates, source[rows], time_of_day)
        local, *others = (start + time_of_day for start in days.values())
        for other in others:
            if (differs := other - other[0] != local - local[0]).any():
                self._refuse(
                    source[rows],
                    differs,
                    self.date,
                    f"can be read {' or '.join(days)}",
                    f"Say which with {how_to_set('date_order', next(iter(days)), read=self._options)}",
                )
        steady, notes = local - clock.offset[rows], list[str]()
        if not zoned[0]:
            steady, notes = without_changes(local, lambda row: self._place(int(rows[row])))
        hours = np.full(len(source), np.nan)
        hours[rows] = (steady - steady[0]) / MICROSECONDS_PER_HOUR
        zone = timezone(timedelta(microseconds=int(clock.offset[rows[0]]))) if zoned[0] else None
        started = datetime(1970, 1, 1, tzinfo=zone) + timedelta(microseconds=int(local[0]))
        return Times(hours, started if all(other[0] == local[0] for other in others) else None, notes)

    def _read(self, index: int | None, what: str) -> Stamps:
        cells = self._cells(index)
        stamps = read_stamps(cells, numbered=what == "date")
        rows = np.flatnonzero(cells.filled & ~(stamps.dated if what == "date" else stamps.timed))
        texts, kinds = cells[rows].distinct()
        self._refuse(
            rows, ~np.array(list(map(is_blank, texts)), dtype=bool)[kinds], index, f"is not a {what}"
        )
        self._refuse(np.arange(len(cells)), abs(stamps.offset) >= DAY, index, "has an impossible time zone")
        return stamps

    def _days(self, dates: Stamps, rows: Indices, time_of_day: Whole) -> dict[str, Whole]:
        """The start of each row's day, for each order of day and month that may be meant."""
        ordered, given = dates.ordered[rows], self._options.date_order
        self._refuse(
            rows,
            ordered != ordered[0],
            self.date,
            "is not written as the first date is",
            "Export the file again: a spreadsheet may have swapped the day and the month in some rows",
        )
        orders = ["year-first"] if ordered[0] else [given] if given else list(ORDERS)
        date = dates.date if len(rows) == len(dates.dated) and dates.dated.all() else dates.date[:, rows]
        read = {order: midnights(date, order) for order in orders}
        days = {order: start for order, (start, exists) in read.items() if exists.all()}
        if not days and given and not ordered[0]:
            remedy = f"Correct it, or change {how_to_set('date_order', given, read=self._options)}"
            self._refuse(rows, ~read[given][1], self.date, f"is not a date if read {given}", remedy)
        if not days:
            nearest = max((exists for _, exists in read.values()), key=np.count_nonzero)
            self._refuse(rows, ~nearest, self.date, "is not a date")
        return {order: days[order] for order in likely_orders(days, time_of_day)}

    def _cells(self, index: int | None) -> Cells:
        return self._table.grid.cells[:, index][self._table.rows]

    def _name(self, index: int) -> str:
        name = self._table.headings[index].name
        return f"column {index + 1} '{name}'" if name else f"column {index + 1}"

    def _place(self, row: int) -> str:
        return self._table.grid.place(self._table.grid.lines[self._table.rows[row]])

    def _refuse(
        self,
        rows: Indices,
        bad: Mask,
        index: int | None,
        fault: str,
        remedy: str = "Correct it, or empty the cell",
    ) -> None:
        """Stop at the first of the `rows` that is `bad`, if any is."""
        if bad.any():
            row, index = int(rows[bad.argmax()]), self.date if index is None else index
            assert index is not None
            cell = self._cells(index)[row].item()[:40]
            raise InputError(
                f"'{cell}' in {self._name(index)} {fault}", place=self._place(row), remedy=remedy
            )


def _new_days(stamps: Stamps) -> Mask:
    return np.diff(stamps.date[:, stamps.dated]).any(axis=0)


def _dated_rows(dated: Mask, clock: Stamps) -> Indices:
    """The row that holds each row's date. A date serves the rows below it until the time of day starts again."""
    rows = np.arange(len(dated))
    time = clock.time_of_day[np.maximum.accumulate(rows * clock.timed)]
    return np.maximum.accumulate(rows * (dated | (np.diff(time, prepend=0) < 0)))
