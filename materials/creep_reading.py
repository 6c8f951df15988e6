"""Reading uniaxial creep tests: each curve with its stress, temperature and minimum rate."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive
from crackfront.materials.creep_curves import CreepCurve, minimum_rate
from crackfront.records import quantities
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.options import ReadOptions
from crackfront.records.reader import read_record
from crackfront.records.record import Record

_TIME = quantities.TIME.but(required=True)
_STRAIN = quantities.STRAIN.but(names="creep strain, Kriechdehnung, 크리프변형률", required=True)
_STRESS = quantities.STRESS.but(names="test stress, applied stress, Prüfspannung", assumed_unit="MPa")
_TEMPERATURE_SPREAD = 5.0  # K; enough to move a creep rate by some 20 %
STRESS_SPREAD = 1.05


def read_creep_curves(
    paths: Sequence[Path], stresses: Sequence[float | None], read: ReadOptions | None
) -> tuple[list[CreepCurve], list[str], list[str]]:
    """The curves of one temperature, with notes and warnings. A stress (MPa) stands in for its file's."""
    tests: list[CreepCurve] = []
    notes, warnings = [], []
    for path, stress in zip(paths, stresses, strict=True):
        record = read_record(path, [_TIME, _STRAIN, _STRESS, quantities.TEMPERATURE], read)
        tests += _curves_in(record.complete(_TIME, _STRAIN), stress)
        notes += record.notes
        warnings += [f"{path.name}: {text}" for text in record.warnings]
    _check_temperatures(tests)
    return tests, notes, warnings + [text for test in tests for text in _doubts(test)]


def _curves_in(record: Record, given: float | None) -> Iterator[CreepCurve]:
    """One curve, or several one below another where the time restarts under a new stress."""
    time, strain = record.numbers(_TIME), record.numbers(_STRAIN)
    stress = _stress_by_row(record, given)
    restarts = np.flatnonzero(np.diff(time) < 0) + 1
    for row in restarts.tolist():
        if not abs(stress[row] - stress[row - 1]) > 0.02 * stress[row]:
            raise record.error("the time runs backwards", row=row, remedy="Give each test a file of its own")
    for first, end in pairwise([0, *restarts, time.size]):
        rows = slice(first, end)
        name = record.file.name + (f" from line {record.lines[first]}" if restarts.size else "")
        clean = without_spikes(strain[rows])
        record.warnings.extend(despiked_note("strain", record.lines[rows][clean != strain[rows]]))
        try:
            found = minimum_rate(time[rows], clean)
            level = _steady_stress(stress[rows])
        except InputError as error:
            raise record.error(
                error.problem, row=first if restarts.size else None, remedy=error.remedy
            ) from None
        yield CreepCurve(name, level, _temperature(record, rows), time[rows], clean, found)


def _stress_by_row(record: Record, given: float | None) -> Floats:
    if given is None and record.has(_STRESS):
        return pd.Series(record.numbers(_STRESS, blanks=True)).ffill().bfill().to_numpy()
    stress = record.header_value(_STRESS) if given is None else given
    if stress is None:
        raise record.error("states no stress", remedy="Give --stress in MPa, once for each file")
    return np.full(len(record), stress)


def _steady_stress(stress: Floats) -> float:
    level = float(np.median(stress))
    require_positive(stress=level)
    if np.mean(np.abs(stress / level - 1) > STRESS_SPREAD - 1) > 0.2:
        raise InputError(
            f"the stress varies from {stress.min():g} to {stress.max():g} MPa",
            remedy="Give each step of stress a file of its own, or the nominal stress with --stress",
        )
    return level


def _temperature(record: Record, rows: slice) -> float | None:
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
    if test.minimum.still_falling:
        yield f"{test.name}: the rate is still falling at the end of the record, so its minimum may be lower."
    if test.minimum.slow_start:
        yield f"{test.name}: a slower incubation before primary creep was passed over."
    if test.minimum.error > 0.05:
        yield f"{test.name}: the minimum rate is uncertain by {test.minimum.error:.0%}. Look at the curve."
    if test.strain.max() > 2:
        yield f"{test.name}: the strain reaches {test.strain.max():.0%}. Check its unit."
