"""Reading uniaxial creep tests: each curve with its stress, temperature and minimum rate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError, require_positive
from crackfront.common.names import readable
from crackfront.materials.creep_curves import SURELY_LOADED, CreepCurve, minimum_rate
from crackfront.records import quantities, units
from crackfront.records.glitches import despiked_note, jump_times, without_spikes
from crackfront.records.options import CaseOptions, FlagOptions, ReadOptions, how_to_give, how_to_set
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record
from crackfront.records.sources import Source

_TIME = quantities.TIME.but(never="log, lg, ln, sqrt, root, normalised, normalized, fraction", required=True)
# Under a steady stress these strains differ by a constant, so they share their rate. The "percentage" names and
# the symbols are ISO 204's.
_STRAIN = quantities.STRAIN.but(
    names="creep strain, percentage creep extension, creep extension, creep elongation, Kriechdehnung, "
    "déformation de fluage, allongement de fluage, 크리프변형률, "
    "percentage plastic extension, plastic extension, plastic strain, inelastic strain, plastische Dehnung, "
    "percentage total extension, total extension, Gesamtdehnung, percentage extension, percentage elongation, "
    "percentage permanent extension, percentage permanent elongation",
    never="initial, thermal, anelastic",
)
_STRAIN = replace(_STRAIN, names_with_unit=f"ef, ep, et, Af, Ap, At, {_STRAIN.names_with_unit}")
_EXTENSION = quantities.EXTENSION.but(names="creep extension, creep elongation", never="percentage, initial")
_GAUGE_LENGTH = Quantity(
    "gauge_length",
    units.LENGTH,
    "extensometer gauge length, Le, gauge length, gage length, reference length, Lr, L0, Lo, Messlänge, "
    "Bezugslänge, longueur de référence, longueur de jauge, 표점거리",
)
_STRESS = quantities.STRESS.but(
    names="test stress, applied stress, initial stress, Prüfspannung, Anfangsspannung, Ro, R0, \u03c3o",
    assumed_unit="MPa",
)
_TEMPERATURE_SPREAD = 5.0  # K; enough to move a creep rate by some 20 %
STRESS_SPREAD = 1.05
_MOST_OUT_OF_ORDER = 0.05  # of the rows; more are another test
_LONG_TAIL = 0.02  # of the time; a shorter one after the greatest strain is rupture or noise


@dataclass(frozen=True)
class CurveSource:
    """A file of creep curves. A stress (MPa) or gauge length (mm) stands in for the file's."""

    file: Source
    stress: float | None = None
    gauge_length: float | None = None
    read: ReadOptions = field(default_factory=ReadOptions)

    def setting(self, key: str, unit: str) -> str:
        """How this user gives `key`, for a remedy."""
        if key == "stress" and not isinstance(self.read, CaseOptions):
            flag = isinstance(self.read, FlagOptions)
            return "--stress in MPa, once for each file" if flag else "stresses in MPa, one for each file"
        return how_to_give(
            key, unit, self.read, f'its entry of creep_curves, as {{ file = "...", {key} = ... }}'
        )


def read_creep_curves(sources: Sequence[CurveSource]) -> tuple[list[CreepCurve], list[str], list[str]]:
    """The curves of one temperature, with notes and warnings."""
    tests: list[CreepCurve] = []
    notes, warnings = [], []
    for source in sources:
        wanted = [_TIME, _STRAIN, _EXTENSION, _STRESS, quantities.TEMPERATURE]
        record = read_record(source.file, wanted, source.read, header_values=[_GAUGE_LENGTH])
        column = _strain_column(record, source.read)
        full = record.complete(_TIME, column)
        creep_alone = column.mentions("creep, Kriechdehnung, fluage, 크리프변형률, ef, Af")
        tests += _curves_in(full, _strain(full, column, source), source, len(record) - len(full), creep_alone)
        notes += record.notes
        warnings += [f"{readable(source.file.name)}: {text}" for text in record.warnings]
    _check_temperatures(tests)
    return tests, notes, warnings + [f"{test.name}: {text}" for test in tests for text in _doubts(test)]


def _strain_column(record: Record, read: ReadOptions) -> Column:
    """A strain, or failing that an extension. A heading such as "creep extension" is told by its unit."""
    named = {*read.columns, *read.units}
    order = (_EXTENSION, _STRAIN) if "extension" in named and "strain" not in named else (_STRAIN, _EXTENSION)
    for quantity in order:
        if record.has(quantity):
            column = record.column(quantity)
            if column.mentions("percentage, percent") and "strain" not in read.units:
                _check_percent(record, column, read)
            return column
    raise record.missing(_STRAIN, _EXTENSION)


def _check_percent(record: Record, column: Column, read: ReadOptions) -> None:
    if column.unit and units.STRAIN.knows(column.unit) and units.STRAIN.convert(1.0, column.unit) != 0.01:
        raise record.error(
            f"{column} is named a percentage, but its unit is '{column.unit}'",
            remedy=f"Say which holds with {how_to_set('unit', '%', 'strain', read=read)}",
        )


def _strain(record: Record, column: Column, source: CurveSource) -> Floats:
    gauge_length = source.gauge_length
    if column.quantity is _STRAIN:
        if gauge_length is not None:
            record.warnings.append(f"The gauge length was not used: {column} holds strain already.")
        percent = column.unit is None and column.mentions("percentage")
        if percent:
            record.notes.append(f"{column} states no unit, and is in % by its name.")
        return record.numbers(column, unit="%" if percent else None)
    extension = record.numbers(column)
    length = record.header_value(_GAUGE_LENGTH) if gauge_length is None else gauge_length
    if length is None or length <= 0:
        raise record.error(
            f"{column} is a length, and the file states no gauge length to turn it into strain",
            remedy=f"Give {source.setting('gauge_length', 'MM')}",
        )
    record.notes.append(f"Strain is the extension over {length:g} mm.")
    return extension / length


def _curves_in(
    record: Record, strain: Floats, source: CurveSource, blanks: int, creep_alone: bool
) -> Iterator[CreepCurve]:
    """One curve, or several one below another where the time restarts under a new stress.

    The file's `blanks`, rows with an empty cell, are counted with its first curve.
    """
    time, stress = record.numbers(_TIME), _stress_by_row(record, source)
    restarts = np.flatnonzero((np.diff(time) < 0) & (np.abs(np.diff(stress)) > 0.02 * stress[1:])) + 1
    for first, end in pairwise([0, *restarts.tolist(), time.size]):
        name = readable(record.file.name) + (f" from {record.line(first)}" if restarts.size else "")
        rows = _in_order(record, time, strain, np.arange(first, end))
        clean = without_spikes(strain[rows])
        record.warnings.extend(despiked_note("strain", record, rows[clean != strain[rows]]))
        try:
            used = _up_to_peak(record, time[rows], clean)
            clean = _without_jumps(record, time[rows[:used]], clean[:used])
            found = minimum_rate(time[rows[:used]], clean)
            level = _steady_stress(stress[rows], source)
        except InputError as error:
            raise record.error(
                error.problem, row=first if restarts.size else None, remedy=error.remedy
            ) from None
        left_out = end - first - int(clean.argmax()) - 1 + (0 if first else blanks)
        temperature = _temperature(record, rows)
        yield CreepCurve(name, level, temperature, time[rows[:used]], clean, found, left_out, creep_alone)


def _in_order(record: Record, time: Floats, strain: Floats, rows: Indices) -> Indices:
    """Without the rows that a logger wrote twice, and a few that lie before an earlier row's time."""
    repeated = pd.DataFrame({"time": time[rows], "strain": strain[rows]}).duplicated().to_numpy()
    behind = (time[rows] < np.maximum.accumulate(time[rows])) & ~repeated
    if behind.mean() > _MOST_OUT_OF_ORDER:
        raise record.error(
            "the time runs backwards", row=int(rows[behind][0]), remedy="Give each test a file of its own"
        )
    for dropped, fault in ((rows[repeated], "repeat an earlier row"), (rows[behind], "go back in time")):
        if dropped.size:
            record.warnings.append(
                f"{dropped.size} row(s) that {fault} were left out, the first at {record.line(dropped[0])}."
            )
    return rows[~(repeated | behind)]


def _up_to_peak(record: Record, time: Floats, strain: Floats) -> int:
    """How many rows lead up to the greatest strain. All of them, if it never rises: that is refused later."""
    if np.median(strain) <= strain[0]:
        return strain.size
    used = int(strain.argmax()) + 1
    if time[-1] - time[used - 1] > _LONG_TAIL * np.ptp(time):
        record.warnings.append(
            f"{time.size - used} row(s) after the greatest strain, at {time[used - 1]:.5g} h, were left out."
        )
    return used


def _without_jumps(record: Record, time: Floats, strain: Floats) -> Floats:
    """A slip or reset of the extensometer is no creep, and one backwards would pass for the minimum rate."""
    times, rows = np.unique(time, return_index=True)
    jumps = jump_times(times, strain[rows])
    jumps = jumps[jumps < time[-1] - _LONG_TAIL * np.ptp(time)]
    # Steps upward at the very start are weights going on, which the primary fit takes off as loading.
    after = np.searchsorted(time, jumps)
    early = jumps < time[0] + min(SURELY_LOADED, _LONG_TAIL * np.ptp(time))
    jumps = jumps[~(early & (strain[after] > strain[after - 1]))]
    if not jumps.size:
        return strain
    mended = strain.copy()
    for row in np.searchsorted(time, jumps):
        before = slice(max(row - 10, 0), row)
        creep = np.ptp(mended[before]) / (np.ptp(time[before]) or np.inf) * (time[row] - time[row - 1])
        mended[row:] -= strain[row] - strain[row - 1] - creep
    listed = ", ".join(f"{hours:.5g}" for hours in jumps)
    record.warnings.append(f"The strain jumps at {listed} h. The curve was joined up there.")
    return mended


def _stress_by_row(record: Record, source: CurveSource) -> Floats:
    given = source.stress
    if given is None and record.has(_STRESS):
        return pd.Series(record.numbers(_STRESS, blanks=True)).ffill().bfill().to_numpy()
    stress = record.header_value(_STRESS) if given is None else given
    if stress is None:
        raise record.error("states no stress", remedy=f"Give {source.setting('stress', 'MPA')}")
    return np.full(len(record), stress)


def _steady_stress(stress: Floats, source: CurveSource) -> float:
    level = float(np.median(stress))
    require_positive(stress=level)
    if np.mean(np.abs(stress / level - 1) > STRESS_SPREAD - 1) > 0.2:
        raise InputError(
            f"the stress varies from {stress.min():g} to {stress.max():g} MPa",
            remedy=f"Give each step of stress a file of its own, or give {source.setting('stress', 'MPA')}",
        )
    return level


def _temperature(record: Record, rows: Indices) -> float | None:
    """Kelvin. It only guards against mixing tests, so one that cannot be read stops nothing."""
    try:
        if record.has(quantities.TEMPERATURE):
            column = record.columns(quantities.TEMPERATURE)[0]
            return float(pd.Series(record.numbers(column, blanks=True)[rows]).median())
        return record.header_value(quantities.TEMPERATURE)
    except InputError as error:
        record.warnings.append(f"The temperature was not checked: {error.problem}.")
        return None


def _check_temperatures(tests: list[CreepCurve]) -> None:
    known = sorted((test.temperature, test.name) for test in tests if test.temperature is not None)
    if known and known[-1][0] - known[0][0] > _TEMPERATURE_SPREAD:
        coolest, hottest = (
            f"{name} ran at {kelvin - 273.15:.0f} °C" for kelvin, name in (known[0], known[-1])
        )
        raise InputError(f"{coolest} and {hottest}", remedy="Fit the tests of one temperature at a time")


def _doubts(test: CreepCurve) -> Iterator[str]:
    yield from test.minimum.doubts()
    if test.strain.max() > 2:
        yield f"the strain reaches {test.strain.max():.0%}. Check its unit."
