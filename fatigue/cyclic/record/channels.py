"""The channels that raw records and tables of peaks share: scaled signals, the clock and the counter."""

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import note, warning
from crackfront.fatigue.cyclic.record.columns import CYCLE, TIME
from crackfront.fatigue.cyclic.record.numbering import cycle_numbers
from crackfront.fatigue.meanings import best_column, column_meaning, values_of
from crackfront.records.quantities import Quantity
from crackfront.records.record import Record


def scaled(record: Record, quantity: Quantity, measured: Quantity, size: float | None) -> Floats:
    """The quantity's own column, or else the measured one over the specimen's size, where that is known."""
    if record.has(quantity):
        # Only its knee is used, so a whole crack is halved whatever the specimen.
        return values_of(record, quantity, centre_crack=True)
    return values_of(record, measured) / (size or 1.0)


def clock(record: Record) -> Floats | None:
    """Seconds that never run back: some machines start the clock again in each cycle or after a pause."""
    if not record.has(TIME):
        return None
    time = pd.Series(3600 * values_of(record, TIME)).interpolate(limit_direction="both").to_numpy()
    steps = np.diff(time, prepend=time[0])
    if (steps < 0).any():
        record.findings.append(
            note(
                "clock-restarts",
                f"The time goes back {(steps < 0).sum()} time(s); it was carried on from there.",
            )
        )
    return np.cumsum(np.maximum(steps, 0))


def counter(record: Record) -> Floats | None:
    """Whole cycle numbers. An empty cell repeats the one above; NaN is a label without a number."""
    if not record.has(CYCLE):
        return None
    column = best_column(record, CYCLE)
    found = column_meaning(record, column)
    # Reversals 1 and 2 make cycle 1, whereas a count of 1.5 cycles lies in cycle 1.
    whole = np.ceil if found.factor == 0.5 else np.floor
    try:
        return whole(pd.Series(values_of(record, column)).ffill().to_numpy().round(6))
    except InputError:
        labels = pd.Series(record.text(column)).replace("", None).ffill().fillna("")
        if not found.factor or labels.str.fullmatch(r"[-+\d.,eE ]*").all():
            raise
    numbers = cycle_numbers(labels)
    if np.isfinite(numbers).any():
        if found.factor != 1:
            record.findings.append(found.conversion(column))
        return whole(found.factor * numbers)
    record.findings.append(
        warning(
            "no-cycle-numbers",
            f"The labels in {column} hold no cycle numbers, so the logged cycles were counted. If the test ran "
            "cycles between them, every cycle number here is too low. "
            "Add a column of cycle numbers.",
        )
    )
    return (labels != labels.shift()).cumsum().to_numpy(dtype=float)
