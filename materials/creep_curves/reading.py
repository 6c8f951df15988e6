"""Reading a set of uniaxial creep tests: each curve with its stress, temperature and minimum rate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError, require_positive
from crackfront.common.findings import Finding, note, warning
from crackfront.common.names import readable
from crackfront.materials.creep_curves.columns import (
    GAUGE_LENGTH,
    STRESS,
    TIME,
    WANTED,
    CurveSource,
    gauge_strains,
    strain_columns,
)
from crackfront.materials.creep_curves.conditions import conditions
from crackfront.materials.creep_curves.curve import CreepCurve
from crackfront.materials.creep_curves.mending import sound_curve
from crackfront.records.channels import PAIR_GAP, TEMPERATURE, thermocouples
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record
from crackfront.records.stated_end import stated_end
from crackfront.records.values.units import ZERO_CELSIUS

__all__ = ["STRESS_SPREAD", "CurveSource", "read_creep_curves"]

_TEMPERATURE_SPREAD = 5.0  # K; enough to move a creep rate by some 20 %
STRESS_SPREAD = 1.05
_MOST_OUT_OF_ORDER = 0.05  # of the rows; more are another test


@dataclass(frozen=True, eq=False)
class _Test:
    """`unitless` is the temperature in kelvin of a file that states no unit for it, were that °C."""

    curve: CreepCurve
    findings: list[Finding]
    unitless: float | None


def read_creep_curves(sources: Sequence[CurveSource]) -> tuple[list[CreepCurve], list[str], list[Finding]]:
    """The curves of one temperature, what was read, and the findings. A bad curve is left out, unless all are."""
    tests: list[_Test] = []
    notes: list[str] = []
    faults: list[InputError] = []
    for source in sources:
        try:
            record = read_record(source.file, WANTED, source.read, header_values=[GAUGE_LENGTH])
            tests += _tests_in(record, source, faults)
            notes += record.notes
        except InputError as error:
            if isinstance(source.file, Path) and not source.file.is_file():
                raise  # a slip of the user's, and no bad curve
            faults.append(error.located(source.file))
    if not tests:
        raise faults[0]
    tests = _of_one_temperature(tests, faults)
    findings = [warning("curve-left-out", f"A curve was left out. {error}") for error in faults]
    findings += dict.fromkeys(each for test in tests for each in test.findings)
    return [test.curve for test in tests], notes, [*findings, *_unitless_temperatures(tests)]


def _tests_in(record: Record, source: CurveSource, faults: list[InputError]) -> list[_Test]:
    """One test, or several one below another where the time restarts under a new stress."""
    columns = strain_columns(record)
    full = record.complete(TIME, *columns)
    gauges, time = gauge_strains(full, columns, source), full.numbers(TIME)
    stress = _stress_by_row(full, source)
    restarts = np.flatnonzero((np.diff(time) < 0) & (np.abs(np.diff(stress)) > 0.02 * stress[1:])) + 1
    tests = []
    for first, end in pairwise([0, *restarts.tolist(), time.size]):
        name = readable(record.file.name) + (f" from {full.line(first)}" if restarts.size else "")
        try:
            rows, findings = _in_order(full, time, gauges.mean(axis=0), np.arange(first, end))
            logged = gauges[:, rows].mean(axis=0)
            strain = without_spikes(logged)
            findings += despiked_note("strain", full, rows[strain != logged])
            held = list(conditions(full, rows, time[rows], strain))
            sound = sound_curve(time[rows], strain, held, None if restarts.size else stated_end(record))
            kept = rows[sound.trace.rows]
            temperature, has_unit = _temperature(full, kept)
            curve = CreepCurve(
                name,
                _steady_stress(stress[kept], source),
                temperature if has_unit else None,
                sound.trace.time,
                sound.trace.strain,
                time[kept],
                sound.minimum,
                sound.rupture,
                # The file's rows with an empty cell are counted with its first curve.
                end - first - kept.size + (0 if first else len(record) - len(full)),
                columns[0].mentions("creep, Kriechdehnung, fluage, 크리프변형률, ef, Af"),
            )
        except InputError as error:
            faults.append(error.located(record.file, full.line(first) if restarts.size else ""))
            continue
        findings += [*sound.findings, *_gauge_doubts(full, columns, gauges[:, kept], curve)]
        tests.append(_Test(curve, [each.about(name) for each in findings], None if has_unit else temperature))
    of_file = [each.about(record.file.name) for each in record.findings]
    return [replace(test, findings=of_file + test.findings) for test in tests]


def _in_order(record: Record, time: Floats, strain: Floats, rows: Indices) -> tuple[Indices, list[Finding]]:
    """Without the rows that a logger wrote twice, and a few that lie before an earlier row's time."""
    repeated = pd.DataFrame({"time": time[rows], "strain": strain[rows]}).duplicated().to_numpy()
    behind = (time[rows] < np.maximum.accumulate(time[rows])) & ~repeated
    if behind.mean() > _MOST_OUT_OF_ORDER:
        raise record.error(
            "the time runs backwards", row=int(rows[behind][0]), remedy="Give each test a file of its own"
        )
    findings = [
        note(
            "rows-out-of-order",
            f"{dropped.size} row(s) that {fault} were left out, the first at {record.line(dropped[0])}.",
        )
        for dropped, fault in ((rows[repeated], "repeat an earlier row"), (rows[behind], "go back in time"))
        if dropped.size
    ]
    return rows[~(repeated | behind)], findings


def _gauge_doubts(
    record: Record, columns: list[Column], gauges: Floats, curve: CreepCurve
) -> Iterator[Finding]:
    if curve.strain.max() > 2:
        remedy = f"Check its unit, and give the right one with {record.how_to_set('unit', '%', 'strain')}."
        yield warning("strain-implausible", f"The strain reaches {curve.strain.max():.0%}. {remedy}")
    if len(columns) < 2:
        return
    start, end = curve.minimum.window
    steps = np.diff(gauges)[:, (curve.time[:-1] >= start) & (curve.time[1:] <= end)].sum(axis=1)
    if np.ptp(steps) > PAIR_GAP * abs(steps.mean()):
        choice = record.how_to_set("column", str(columns[0].number), columns[0].quantity.key)
        yield warning(
            "strain-gauges-disagree",
            f"The gauges in {' and '.join(map(str, columns))} were averaged, but gain "
            f"{' and '.join(f'{100 * step:.3g}' for step in steps)} % where the rate was taken. "
            f"If one is faulty or on another specimen, choose the other, as with {choice}.",
        )


def _stress_by_row(record: Record, source: CurveSource) -> Floats:
    given = source.stress
    if given is None and record.has(STRESS):
        return pd.Series(record.numbers(STRESS, blanks=True)).ffill().bfill().to_numpy()
    stress = record.header_value(STRESS) if given is None else given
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


def _temperature(record: Record, rows: Indices) -> tuple[float | None, bool]:
    """Kelvin, and whether a unit is stated. It only guards against mixing tests, so it stops nothing."""
    try:
        if columns := thermocouples(record, record.options):
            logged = [record.numbers(column, blanks=True, unit="°C")[rows] for column in columns]
            usual = float(pd.Series(np.ravel(logged)).median())
            return (None, False) if np.isnan(usual) else (usual, all(column.unit for column in columns))
        known = len(record.findings)
        stated = record.header_value(TEMPERATURE.but(assumed_unit="°C"))
        assumed, record.findings[known:] = record.findings[known:], []  # no result rests on that unit
        return stated, not assumed
    except InputError as error:
        record.findings.append(
            note("temperature-unread", f"The temperature was not checked: {error.problem}.")
        )
        return None, False


def _of_one_temperature(tests: list[_Test], faults: list[InputError]) -> list[_Test]:
    """Those near the temperature of most. With no majority, nothing tells which are meant."""
    known = sorted((test.curve.temperature, test.curve.name) for test in tests if test.curve.temperature)
    groups = ([each for each in known if 0 <= each[0] - low <= _TEMPERATURE_SPREAD] for low, _ in known)
    most = max(groups, key=len, default=[])
    if known and 2 * len(most) <= len(known):
        coolest, hottest = (
            f"{name} ran at {kelvin - ZERO_CELSIUS:.0f} °C" for kelvin, name in (known[0], known[-1])
        )
        raise InputError(f"{coolest} and {hottest}", remedy="Fit the tests of one temperature at a time")
    odd = [each for each in known if each not in most]
    for kelvin, name in odd:
        problem = (
            f"ran at {kelvin - ZERO_CELSIUS:.0f} °C, and the others at {most[0][0] - ZERO_CELSIUS:.0f} °C"
        )
        faults.append(InputError(problem, file=name, remedy="Fit the tests of one temperature at a time"))
    return [test for test in tests if (test.curve.temperature, test.curve.name) not in odd]


def _unitless_temperatures(tests: list[_Test]) -> Iterator[Finding]:
    known = sorted((at, test.curve.name) for test in tests if (at := test.curve.temperature or test.unitless))
    if known and known[-1][0] - known[0][0] > _TEMPERATURE_SPREAD:
        yield warning(
            "temperatures-differ",
            f"{known[0][1]} and {known[-1][1]} are {known[-1][0] - known[0][0]:.0f} K apart, if a temperature "
            "with no unit is in °C. Fit the tests of one temperature at a time.",
        )
