"""Written dates to days of the calendar, and which of their numbers is the day.

An order is taken only where the column proves it. Otherwise every order that fits is handed back.
"""

import numpy as np

from crackfront.common.arrays import Mask
from crackfront.records.values.stamps import MICROSECONDS_PER_HOUR, Whole

DAY = 24 * MICROSECONDS_PER_HOUR
ORDERS = {"day-first": [2, 1, 0], "month-first": [2, 0, 1], "year-first": [0, 1, 2]}  # year, month, day

_LAST_SHORT_YEAR = 68  # as in POSIX, 68 is 2068 and 69 is 1969
_SEAMLESS = 3  # times the longest step within a day: readings at 9 and at 17 h leave a night of twice that


def midnights(date: Whole, order: str) -> tuple[Whole, Mask]:
    """Microseconds from 1970 to the start of each date, and whether the calendar has that date."""
    firsts = np.flatnonzero(np.append(True, (date[:, 1:] != date[:, :-1]).any(axis=0)))
    year, month, day = date[:, firsts][ORDERS[order]]
    year = year + np.select([year <= _LAST_SHORT_YEAR, year < 100], [2000, 1900])
    months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
    days = months.astype("datetime64[D]") + (day - 1)
    exists = (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months) & (year < 3000)
    repeats = np.diff(firsts, append=date.shape[1])
    return np.repeat(days.astype(np.int64) * DAY, repeats), np.repeat(exists, repeats)


def likely_orders(days: dict[str, Whole], time_of_day: Whole) -> list[str]:
    """Of the orders that fit the calendar, with their `midnights`, those that the run of the clock leaves.

    A wrong order turns each midnight into a jump of a month or more. So an order is proven if it alone passes
    some midnight at the logger's usual pace, or if it alone never goes back to an earlier day.
    """
    if len(days) == 1:
        return list(days)
    steps = {order: np.diff(start + time_of_day) for order, start in days.items()}
    same_day = np.diff(next(iter(days.values()))) == 0
    pace = _SEAMLESS * np.diff(time_of_day)[same_day].max(initial=0)
    seamless = [order for order, step in steps.items() if (~same_day & (step > 0) & (step <= pace)).any()]
    rising = [order for order, start in days.items() if (np.diff(start) >= 0).all()]
    return seamless or rising or list(days)
