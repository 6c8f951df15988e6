"""The hour that local time stamps skip when summer time starts, and repeat when it ends.

A step is corrected only in the very hour in which some region changes its clocks, and only if the steps round it
show that it is an hour out. The rules are those in force since 2008.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from crackfront.records.values.stamps import MICROSECONDS_PER_HOUR as HOUR
from crackfront.records.values.stamps import Whole

# The month, the Sunday counted from its start (-1 is the last one before it), the hour on the clock, the change.
_RULES = (
    *((4, -1, hour, +1) for hour in (1, 2, 3)),  # Europe, from west to east
    *((11, -1, hour, -1) for hour in (2, 3, 4)),
    *((3, 1, 2, +1), (11, 0, 2, -1)),  # North America
    *((10, 0, 2, +1), (10, -1, 2, +1), (4, 0, 3, -1)),  # Australia and New Zealand
)
_NEIGHBOURS = 5  # steps on each side, which show the logger's pace
_JITTER = HOUR // 30


@dataclass(frozen=True)
class Change:
    """At `moment` on the clock, in microseconds from 1970, it is put forward by `hours`."""

    moment: int
    hours: int

    @property
    def date(self) -> str:
        return str(np.datetime64(self.moment, "us").astype("datetime64[D]"))


def changes(first: int, last: int) -> Iterator[Change]:
    """Those of any region that stamps from `first` to `last` may have met."""
    start, end = np.array([first, last], "datetime64[us]").astype("datetime64[Y]").astype(int) + 1970
    for year in range(max(start, 1970), end + 1):
        for month, sunday, hour, hours in _RULES:
            day = np.busday_offset(f"{year}-{month:02}", sunday, roll="forward", weekmask="Sun")
            moment = int(day.astype("datetime64[us]").astype(np.int64)) + hour * HOUR
            if first <= moment <= last + HOUR:
                yield Change(moment, hours)


def without_changes(local: Whole, line: Callable[[int], str]) -> tuple[Whole, list[str]]:
    """The stamps as a clock would give them that was never changed, and notes. `line` names a row."""
    steps, steady = np.diff(local), local.copy()
    shown: dict[int, Change] = {}
    hidden: dict[int, Change] = {}
    for change in changes(int(local.min()), int(local.max())):
        spans = (local[:-1] < change.moment) & (local[1:] >= change.moment + change.hours * HOUR)
        for row in np.flatnonzero(spans).tolist():
            near = np.append(steps[max(row - _NEIGHBOURS, 0) : row], steps[row + 1 :][:_NEIGHBOURS])
            step = int(steps[row])
            as_written, corrected = _is_usual(step, near), _is_usual(step - change.hours * HOUR, near)
            if step < -_JITTER or (corrected and not as_written):
                shown[row + 1] = change
                break
            if corrected == as_written and step > HOUR:
                hidden.setdefault(row + 1, change)
    notes = []
    for row, change in sorted(shown.items()):
        steady[row:] -= change.hours * HOUR
        notes.append(
            f"The clocks went {'forward' if change.hours > 0 else 'back'} an hour on {change.date}, at "
            f"{line(row)}. The elapsed time allows for this change of summer time."
        )
    if hidden and not shown:
        row, change = min(hidden.items())
        notes.append(
            f"Some countries changed their clocks on {change.date}, just before {line(row)}. The time stamps "
            "were taken as written. If the logger follows summer time, later times may be an hour out."
        )
    return steady, notes


def _is_usual(step: int, near: Whole) -> bool:
    return bool(near.size and near.min() - _JITTER <= step <= near.max() + _JITTER)
