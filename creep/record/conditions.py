"""The logged load and temperature of a test, held against those that it should have had.

The limits are recalled from ASTM E1457.
"""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError
from crackfront.common.findings import note, warning
from crackfront.creep.setup import Setup
from crackfront.records.channels import LOAD_LIMIT_PCT, TEMPERATURE_LIMIT, lasting, thermocouples
from crackfront.records.options import ReadOptions
from crackfront.records.record import Column, Record
from crackfront.records.values import units


@dataclass(frozen=True, eq=False)
class Held:
    """A quantity that should have stayed at `nominal`, over the rows in use. `gap` is its largest lasting departure."""

    values: Floats
    nominal: float
    gap: float


def held_load(record: Record, setup: Setup, load: Floats) -> Held:
    """In N. Rows over 2 % off are not among these."""
    held = Held(load, setup.load, _largest(lasting(load) - setup.load))
    if 100 * abs(held.gap) / setup.load > LOAD_LIMIT_PCT:
        record.findings.append(
            warning(
                "load-strays",
                f"The logged load strays by up to {100 * held.gap / setup.load:+.1f} % from {setup.load:g} N, and "
                f"{LOAD_LIMIT_PCT:g} % is allowed. Its mean is {load.mean():.5g} N. K and C* take {setup.load:g} N: "
                "check load in [test].",
            )
        )
    return held


def held_temperature(
    record: Record, setup: Setup, options: ReadOptions, time: Floats, rows: Indices
) -> Held | None:
    """In °C, the mean of the specimen's thermocouples. With no test temperature, it is held against its median."""
    columns = thermocouples(record, options)
    try:
        signals = [_celsius(record, column, setup)[rows] for column in columns]
    except InputError as error:  # no rate hangs on it, so it must not stop the reduction
        record.findings.append(
            note("temperature-unread", f"The temperature was not checked: {error.problem}.")
        )
        return None
    signals = [
        np.interp(time, time[known], each[known]) for each in signals if (known := ~np.isnan(each)).any()
    ]
    if not signals:
        return None
    values = np.mean(signals, axis=0)
    nominal = float(np.median(values).round(1)) if setup.temperature is None else setup.temperature
    gaps = lasting(values) - nominal
    held = Held(values, nominal, _largest(gaps))
    if (outside := np.abs(gaps).round(6) > TEMPERATURE_LIMIT).any():
        share = np.gradient(time)[outside].sum() / np.gradient(time).sum()
        remedy = (
            "Check temperature in [test]" if share > 0.9 else "To leave such hours out, use exclude in [test]"
        )
        record.findings.append(
            warning(
                "temperature-strays",
                f"The temperature strays by up to {held.gap:+.1f} °C from {nominal:g} °C, at "
                f"{time[np.abs(gaps).argmax()]:.6g} h. It is beyond the allowed {TEMPERATURE_LIMIT:g} °C for "
                f"{max(100 * share, 1):.0f} % of the time, first at {time[outside][0]:.6g} h and last at "
                f"{time[outside][-1]:.6g} h. {remedy}.",
            )
        )
    return held


def _celsius(record: Record, column: Column, setup: Setup) -> Floats:
    """Without a stated unit, that which brings the column nearest to the test temperature, or else °C."""
    unit = "°C"
    if column.unit is None and setup.temperature is not None:
        usual, wanted = np.nanmedian(record.bare_numbers(column)), setup.temperature + units.ZERO_CELSIUS
        unit = min(("°C", "K", "°F"), key=lambda each: abs(units.TEMPERATURE.convert(usual, each) - wanted))
    if column.unit is None:
        record.notes.append(f"No unit is stated for {column}. It was read in {unit}.")
    return record.numbers(column, blanks=True, unit=unit) - units.ZERO_CELSIUS


def _largest(gaps: Floats) -> float:
    return float(gaps[np.abs(gaps).argmax()])
