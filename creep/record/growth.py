"""The measured rates of one test: what is known before any material law is used."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.common.rates import WINDOW, Method, differentiate, thin
from crackfront.creep.record.disturbances import between, find_disturbances
from crackfront.creep.record.reading import HeldRecord
from crackfront.creep.record.trends import crossing_times
from crackfront.creep.setup import Setup
from crackfront.records.glitches import SHORT_RECORD

_LONG_RECORD = 300  # rows
# A seven-point rate reaches over six steps, so they must be shorter to follow the same curve.
_STEPS = {"secant": 30, "seven_point": 90}
_ROWS_PER_STEP = 4
_SMOOTH = 0.02  # about 3 % of scatter in a secant rate


@dataclass(frozen=True, eq=False)
class Growth:
    """`points` are the thinned record, and `rates` their derivatives.

    `breaks` are the times of jumps and changes of load. `disturbed` has a column for each reason in the record
    that makes a rate invalid, and `since_change` is the time from the last change of load to a rate's first row.
    """

    setup: Setup
    record: HeldRecord
    points: pd.DataFrame
    rates: pd.DataFrame
    increment: float | None
    breaks: Floats
    disturbed: pd.DataFrame
    since_change: Floats
    findings: list[Finding]

    @property
    def temperature(self) -> float | None:
        """In °C: the stated one, or else the logged one."""
        return self.record.temperature.nominal if self.record.temperature else self.setup.temperature

    @property
    def crack_lengths(self) -> Floats:
        """That of each rate."""
        return self.rates["crack_length_mm"].to_numpy()


def measure_growth(setup: Setup, record: HeldRecord, method: Method, increment: float | None) -> Growth:
    """Thin the record by crack increment and differentiate it."""
    time, series = _merge_equal_times(record.time, np.stack([record.crack_length, record.displacement]))
    setup = replace(setup, gauge=record.gauge)
    upsets = find_disturbances(setup, record, time, series)
    if increment is None:
        increment = _default_increment(time, series, _STEPS[method])
    thinned = thin(time, series, increment)
    starts, ends = _windows(time, thinned.first_row, WINDOW[method])
    time, series = thinned.x, thinned.y
    if time.size < WINDOW[method]:
        remedy = "Give a longer record" if thinned.increment is None else "Lower crack_increment in [ccg]"
        raise InputError(
            f"has too few points: {method} rates need {WINDOW[method]}, and there are {time.size}",
            remedy=remedy + (', or set rate_method = "secant"' if method != "secant" else ""),
        )
    found = differentiate(time, series, method)
    points = pd.DataFrame({"time_h": time, "crack_length_mm": series[0], "displacement_mm": series[1]})
    rates = pd.DataFrame(
        {
            "time_h": found.x,
            "hold_time_h": found.x - record.hold_start,
            "crack_length_mm": found.y[0],
            "crack_extension_mm": found.y[0] - setup.specimen.crack_length,
            "displacement_mm": found.y[1],
            "da_dt_mm_per_h": found.rate[0],
            "total_rate_mm_per_h": found.rate[1],
        }
    )
    disturbed = pd.DataFrame(
        {
            "across a jump or an unloading": between(upsets.breaks, starts, ends),
            "not at the test load throughout": between(upsets.loads, starts, ends),
            "across an excluded span": between(upsets.excluded, starts, ends),
            "while the crack signal settles": starts < record.crack.settled,
        }
    )
    last_change = np.append(-np.inf, upsets.loads)[np.searchsorted(upsets.loads, starts, side="right")]
    return Growth(
        setup,
        record,
        points,
        rates,
        thinned.increment,
        upsets.breaks,
        disturbed,
        starts - last_change,
        upsets.findings,
    )


def initiation_time(growth: Growth, extension: float) -> float | None:
    """Hours from the first application of force to `extension` of growth; None if the record does not cross it.

    It is read from the best non-falling fit to every row, so that one noisy row cannot set it.
    """
    record = growth.record
    level = np.array([round(growth.setup.specimen.crack_length + extension, 9)])
    reached = float(crossing_times(record.time, record.crack_length, level)[0])
    return None if np.isnan(reached) else reached - record.force_applied


def _windows(time: Floats, first_row: Indices, window: int) -> tuple[Floats, Floats]:
    """The times of the first and last row that each rate draws on."""
    ends = time[np.append(first_row[1:], time.size) - 1][window - 1 :]
    return time[first_row][: ends.size], ends


def _default_increment(time: Floats, series: Floats, steps: int) -> float:
    """The growth over `steps`; zero, which is no thinning, for a short record or a smooth one of middling size."""
    if time.size <= SHORT_RECORD or (
        time.size <= _LONG_RECORD and _is_smooth(np.diff(series) / np.diff(time))
    ):
        return 0.0
    trend = scipy.optimize.isotonic_regression(series[0]).x
    return float(trend[-1] - trend[0]) / min(steps, time.size // _ROWS_PER_STEP) or 1.0


def _is_smooth(rates: Floats) -> bool:
    """Whether, in each series, most secant rates lie near the mean of their neighbours."""
    before, at, after = rates[:, :-2], rates[:, 1:-1], rates[:, 2:]
    size = abs(before) + abs(at) + abs(after)
    rough = abs(before - 2 * at + after) > _SMOOTH * size
    return bool((2 * rough.sum(axis=1) <= (size > 0).sum(axis=1)).all())


def _merge_equal_times(time: Floats, series: Floats) -> tuple[Floats, Floats]:
    """A coarse clock stamps several rows alike: they count as one, at their mean."""
    first = np.flatnonzero(np.diff(time, prepend=-np.inf) > 0)
    return time[first], np.add.reduceat(series, first, axis=-1) / np.diff(first, append=time.size)
