"""When a creep test was off its load or its temperature, by the columns that its rig logged."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import InputError
from crackfront.common.runs import runs
from crackfront.common.scatter import robust_deviation
from crackfront.materials.creep_curves.columns import STRESS
from crackfront.records import quantities
from crackfront.records.channels import LOAD_LIMIT_PCT, TEMPERATURE_LIMIT, lasting, thermocouples
from crackfront.records.record import Column, Record

_STANDS_OUT = 4.0  # standard deviations: a spell must also exceed the channel's usual wander
_SETTLED = 0.25  # of the limit: a spell lasts until the channel is back within this
_UNLOADED = -50.0  # %
_DEAD = 25.0  # % of scatter, in a load channel that is not connected


@dataclass(frozen=True, eq=False)
class Condition:
    """`gaps` are each row's departure from the test's usual value, and `limit` is what is allowed, both in `unit`."""

    name: str
    unit: str
    gaps: Floats
    limit: float

    @property
    def off(self) -> Mask:
        """The rows of each spell beyond the limit, with those in which it comes and goes."""
        size, wander = np.abs(self.gaps), robust_deviation(self.gaps[~self.unloaded])
        off = size > max(_SETTLED * self.limit, 1.5 * wander)
        for first, end in runs(off):
            off[first:end] = size[first:end].max() > max(self.limit, _STANDS_OUT * wander)
        return off | self.unloaded

    @property
    def unloaded(self) -> Mask:
        return (self.gaps < _UNLOADED) & (self.unit == "%")

    def said(self, gap: float) -> str:
        if self.unit == "%" and gap < -95:
            return f"The {self.name} was zero"
        return f"The {self.name} was {abs(gap):.3g} {self.unit} {'low' if gap < 0 else 'high'}"


def conditions(record: Record, rows: Indices, time: Floats, strain: Floats) -> Iterator[Condition]:
    """`time` and `strain` are those of the `rows`. A column that cannot be read is passed over."""
    weights = np.gradient(time) + 1e-12 if time.size > 1 else np.ones(1)
    loaded = np.ones(time.size, dtype=bool)
    for quantity in (quantities.FORCE, STRESS):
        columns = record.columns(quantity)
        for load in map(np.abs, _signals(record, record.best_named(quantity, columns)[:1], rows)):
            if not (on := load > 0.5 * np.quantile(load, 0.95)).any():
                continue
            # A constant stress takes a falling force, and a constant force gives a rising true stress.
            forms = (load * (1 + strain.clip(0, 2)) ** power for power in (0, 1, -1))
            gaps = min(
                (100 * (form / _median(form[on], weights[on]) - 1) for form in forms),
                key=lambda each: robust_deviation(each[on]),
            )
            if (
                robust_deviation(gaps[on]) < _DEAD / 2
                and np.median(np.abs(np.diff(gaps, prepend=0))) < _DEAD / 2
            ):
                loaded &= on
                yield Condition(quantity.label, "%", gaps, LOAD_LIMIT_PCT)
    if (signals := list(_signals(record, thermocouples(record, record.options), rows))) and loaded.any():
        # The median, so that one of three thermocouples may fail.
        gaps = np.median([each - _median(each[loaded], weights[loaded]) for each in signals], axis=0)
        yield Condition("temperature", "K", gaps, TEMPERATURE_LIMIT)


def _signals(record: Record, columns: list[Column], rows: Indices) -> Iterator[Floats]:
    """Only departures count, so a column needs no unit. A temperature without one is taken in °C or K."""
    for column in columns:
        with contextlib.suppress(InputError):
            has_unit = column.quantity.dimension.knows(column.unit or "")
            values = (record.numbers(column, blanks=True) if has_unit else record.bare_numbers(column))[rows]
            if (known := np.flatnonzero(np.isfinite(values))).size:
                yield lasting(np.interp(np.arange(rows.size), known, values[known]))


def _median(values: Floats, weights: Floats) -> float:
    return float(np.quantile(values, 0.5, weights=weights, method="inverted_cdf"))
