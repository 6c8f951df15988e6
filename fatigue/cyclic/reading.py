"""From a low-cycle fatigue file to its cycles and its life, whether it holds a raw record or peak values."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, blame, require_positive
from crackfront.fatigue.cyclic.columns import (
    CRACK,
    CYCLE,
    PEAK_FORCES,
    PEAKS,
    STRAIN,
    STRESS,
    TIME,
    TRAVELS,
    WANTED,
)
from crackfront.fatigue.cyclic.criterion import Criterion, Signal
from crackfront.fatigue.cyclic.cycles import LARGEST_STRAIN_RANGE, Cycles, reduce_record, with_derived_columns
from crackfront.fatigue.cyclic.failure import Reference
from crackfront.fatigue.cyclic.life import Life, find_life
from crackfront.fatigue.cyclic.splitting import Signals, cycle_numbers
from crackfront.records import quantities, units
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Record


def read_test(
    path: Path,
    read: ReadOptions | None,
    *,
    drop_to: float,
    signal: Signal | None,
    reference: Reference | None,
    modulus: float | None,
    area: float | None,
    gauge_length: float | None,
) -> tuple[Cycles, Life, list[str]]:
    """The cycles, which hold every warning, the life, and notes on what was read as what."""
    sizes = {"modulus": modulus, "area": area, "gauge_length": gauge_length}
    require_positive(**{name: size for name, size in sizes.items() if size is not None})
    if modulus is not None and modulus < 500:
        raise InputError(f"the modulus is {modulus:g}", remedy="Give it in MPa, not GPa")
    criterion = Criterion(drop_to, signal, reference)
    record = read_record(path, WANTED, read)
    with blame(path):
        _refuse_several_specimens(record)
        cycles = _raw_cycles(record, modulus, area, gauge_length) or _peak_cycles(record, modulus, area)
        life = find_life(cycles.table, criterion)
    if cycles.in_force:
        record.warnings.append("The area is not known, so forces stand for stresses: give --area MM2.")
    cycles.warnings[:0] = record.warnings
    cycles.warnings.extend(map(cycles.worded, life.warnings))
    return cycles, life, record.notes


def _refuse_several_specimens(record: Record) -> None:
    for column in record.columns(quantities.SPECIMEN):
        names = set(record.text(column)) - {""}
        if 1 < len(names) < len(record) / 3:  # more than that, and it numbers the samples
            raise record.error(
                f"holds {len(names)} specimens in {column}", remedy="Give one file for each specimen"
            )


def _raw_cycles(
    record: Record, modulus: float | None, area: float | None, gauge_length: float | None
) -> Cycles | None:
    if not (record.has(STRESS) or record.has(quantities.FORCE)):
        return None
    travel = next((item for item in (quantities.EXTENSION, *TRAVELS) if record.has(item)), None)
    if not (record.has(STRAIN) or travel):
        return None
    cycle = _cycle(record)
    if cycle is not None and len(np.unique(cycle)) > 0.75 * len(cycle):
        return None  # one row for each cycle
    stress = _scaled(record, STRESS, quantities.FORCE, area)
    strain = _scaled(record, STRAIN, travel or STRAIN, gauge_length)
    in_force = not (record.has(STRESS) or area)
    no_strain = not (record.has(STRAIN) or (gauge_length and travel is quantities.EXTENSION))
    if no_strain:
        record.warnings.append(
            "The strain is not known, so only the peaks of each cycle are given. "
            "Loops need a strain column, or an extensometer's with --gauge-length MM."
        )
    keep = np.isfinite(stress) & np.isfinite(strain) & (True if cycle is None else np.isfinite(cycle))
    if not keep.all():
        record.warnings.append(f"{(~keep).sum()} row(s) without a stress, a strain or a cycle were left out.")
    if keep.sum() < 3:
        raise record.error("has under three rows with a stress and a strain", remedy="Check the export")
    time = _time(record)
    signals = Signals(strain[keep], stress[keep], *(None if x is None else x[keep] for x in (time, cycle)))
    crack = _numbers(record, CRACK)[keep] if record.has(CRACK) else None
    return replace(
        reduce_record(signals, modulus, crack, peaks_only=in_force or no_strain), in_force=in_force
    )


def _scaled(record: Record, quantity: Quantity, measured: Quantity, size: float | None) -> Floats:
    """The quantity's own column, or else the measured one over the specimen's size, where that is known."""
    return _numbers(record, quantity) if record.has(quantity) else _numbers(record, measured) / (size or 1.0)


def _numbers(record: Record, quantity: Quantity) -> Floats:
    """Values with NaN for an empty cell. A strain with no unit is a fraction, which is checked later."""
    return record.numbers(quantity, blanks=True, unit="-" if quantity.dimension is units.STRAIN else None)


def _time(record: Record) -> Floats | None:
    """Seconds that never run back: some machines start the clock again in each cycle or after a pause."""
    if not record.has(TIME):
        return None
    time = pd.Series(3600 * _numbers(record, TIME)).interpolate(limit_direction="both").to_numpy()
    steps = np.diff(time, prepend=time[0])
    if (steps < 0).any():
        record.warnings.append(
            f"The time goes back {(steps < 0).sum()} time(s); it was carried on from there."
        )
    return np.cumsum(np.maximum(steps, 0))


def _cycle(record: Record) -> Floats | None:
    """Whole cycle numbers. An empty cell repeats the one above; NaN is a label without a number."""
    if not record.has(CYCLE):
        return None
    column = record.column(CYCLE)
    try:
        return np.floor(pd.Series(record.numbers(column, blanks=True)).ffill().to_numpy())
    except InputError:
        labels = pd.Series(record.text(column)).replace("", None).ffill().fillna("")
        if labels.str.fullmatch(r"[-+\d.,eE ]*").all():
            raise
    numbers = cycle_numbers(labels)
    if np.isfinite(numbers).any():
        return np.floor(numbers)
    record.warnings.append(
        f"The labels in {column} hold no cycle numbers, so the logged cycles were counted. If the test ran "
        "cycles between them, every cycle number here is too low."
    )
    return (labels != labels.shift()).cumsum().to_numpy(dtype=float)


def _peak_cycles(record: Record, modulus: float | None, area: float | None) -> Cycles:
    stresses = [item for item in (STRESS, *PEAKS.values()) if item.dimension is units.STRESS]
    in_force = not (area or any(map(record.has, stresses)))
    modulus = None if in_force else modulus
    columns = {}
    for name, quantity in PEAKS.items():
        force = PEAK_FORCES.get(name, quantity)
        if record.has(quantity) or (record.has(force) and (area or in_force)):
            columns[name] = _scaled(record, quantity, force, area)
    cycle = _cycle(record)
    if not {"max_stress_MPa", "stress_amplitude_MPa", "stress_range_MPa"} & set(columns):
        columns |= _plain_stress(record, cycle, area)
    if cycle is None:
        cycle = np.arange(1.0, len(record) + 1)
        record.warnings.append("There is no cycle column, so each row was taken as the next cycle.")
    back = np.flatnonzero(np.diff(cycle) < 0) + 1
    if back.size and len(np.unique(cycle)) <= np.count_nonzero(np.diff(cycle)):
        raise record.error(
            f"the cycle goes back from {cycle[back[0] - 1]:.0f} to {cycle[back[0]]:.0f}",
            row=int(back[0]),
            remedy="Give one test in a file, with its cycles counted through",
        )
    rules = {name: "min" if name.startswith("min") else "max" for name in columns}
    table = pd.DataFrame(columns).groupby(pd.Series(cycle, name="cycle")).agg(rules).reset_index()
    return Cycles(_completed(table[table["cycle"] > 0], modulus, record), {}, {}, modulus, [], in_force)


def _plain_stress(record: Record, cycle: Floats | None, area: float | None) -> dict[str, Floats]:
    """A stress beside a cycle number is that cycle's peak, or one of several samples of it."""
    if not (record.has(STRESS) or record.has(quantities.FORCE)):
        if record.has(PEAKS["strain_amplitude"]):
            raise record.error(
                "has no stress column", remedy="For a table of tests, use `crackfront lcf-series`"
            )
        raise record.missing(STRESS)
    if cycle is None:
        raise record.missing(STRAIN)
    stress = _scaled(record, STRESS, quantities.FORCE, area)
    several = len(np.unique(cycle)) <= 0.75 * len(cycle)
    return {"max_stress_MPa": stress} | ({"min_stress_MPa": stress} if several else {})


def _completed(table: pd.DataFrame, modulus: float | None, record: Record) -> pd.DataFrame:
    if table.filter(regex="^(max_stress|stress_)").isna().all(axis=None):
        raise record.error("has no stress in any cycle above zero", remedy="Check the export")
    table = table.astype({"cycle": int}).reset_index(drop=True)
    if "stress_range_MPa" in table:
        table["stress_amplitude_MPa"] = table.pop("stress_range_MPa") / 2
    both = {"max_stress_MPa", "min_stress_MPa"} <= set(table)
    if both and (table["min_stress_MPa"] / table["max_stress_MPa"]).median() > 0.8:
        table["min_stress_MPa"] *= -1
        record.warnings.append("The minimum stresses are positive and near the maxima: taken as compressive.")
    table = with_derived_columns(table)
    if "strain_amplitude" not in table:
        return table
    low, usual, high = table["strain_amplitude"].quantile([0.1, 0.5, 0.9])
    if 2 * usual > LARGEST_STRAIN_RANGE:
        raise record.error(
            f"the strain amplitude is {usual:.3g}, that is {100 * usual:.0f} %",
            remedy="If the strain is in percent, put (%) in the names of its columns",
        )
    if high > 1.5 * low:
        raise record.error(
            f"the strain amplitude runs from {low:.3g} to {high:.3g}, so this is no single test",
            remedy="For a table of tests, use `crackfront lcf-series`",
        )
    if modulus and "plastic_strain_range" not in table and "stress_amplitude_MPa" in table:
        plastic = table["strain_amplitude"] - table["stress_amplitude_MPa"] / modulus
        return with_derived_columns(table.assign(plastic_strain_range=2 * plastic.clip(lower=0)))
    return table


def read_settings(read: ReadOptions | None) -> dict[str, Any]:
    return {"read": asdict(read)} if read and read != ReadOptions() else {}
