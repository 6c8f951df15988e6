"""Reading a table with one row for each test, from a file or from memory, into standard columns."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError, blame, suggest
from crackfront.common.findings import Finding, warning
from crackfront.fatigue.conditions import checked, refuse_rows
from crackfront.fatigue.meanings import (
    REVERSAL_NAMES,
    best_column,
    column_meaning,
    values_of,
)
from crackfront.records import quantities
from crackfront.records.headings import Heading, assign
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record
from crackfront.records.sources import Data, InMemory, as_source
from crackfront.records.values import units

CONDITIONS = "the conditions"  # their name in messages, where they have no file

ENERGY_DENSITY = units.Dimension(
    "energy density", "MJ/m3", {"MJ/m3 MJ_m3 MPa N/mm2 mJ/mm3": 1.0, "kJ/m3": 1e-3}
)
_STRESS_TIME = units.product("stress times time", "MPa h", units.STRESS, units.TIME)
_MOLAR_ENERGY = units.Dimension("energy per mole", "kJ/mol", {"kJ/mol kJ_mol": 1.0, "J/mol": 1e-3})
_INTENSITY = units.Dimension("stress intensity", "MPa sqrt(m)", {"MPa_sqrt_m MPa*m^0.5": 1.0})
_GROWTH = units.quotient("growth in a cycle", "mm/cycle", units.LENGTH, units.COUNT)


# Words that make a heading another measure than that of one stable, axial loop.
OTHER_MEASURES = "accumulated, cumulative, cum, summed, thermal, torsion, torsional, el, pl, tau, gamma"
STRAIN_AMPLITUDE_NAMES = "total strain amplitude, Dehnungsamplitude, εa, εat, strain amplitude Δε, strain amp"
STRAIN_RANGE_NAMES = (
    "strain range, total strain range, Dehnungsschwingbreite, delta strain, Δε, Δεt, strain range Δε"
)
PLASTIC_RANGE_NAMES = (
    "inelastic strain range, pl strain range, delta plastic strain, Δεp, plastic strain range Δεp"
)
PLASTIC_AMPLITUDE_NAMES = (
    "inelastic strain amplitude, pl strain amplitude, εap, εpa, plastic strain amplitude Δεp"
)
STRESS_AMPLITUDE_NAMES = "Spannungsamplitude, \u03c3a, stress amplitude Δ\u03c3, stress amp"
STRESS_RANGE_NAMES = "delta stress, Spannungsschwingbreite, Δ\u03c3, stress range Δ\u03c3"


def _strain(key: str, names: str = "") -> Quantity:
    return Quantity(key, units.STRAIN, names, never=f"creep, compression, {OTHER_MEASURES}")


def _stress(key: str, names: str = "", never: str = "") -> Quantity:
    never = f"compression, compressive, {OTHER_MEASURES}, {never}"
    return Quantity(key, units.STRESS, names, never=never, assumed_unit="MPa")


# Standard column -> its quantity, and the factor from the reader's unit to the column's.
_COLUMNS: dict[str, tuple[Quantity, float]] = {
    "temperature_K": (quantities.TEMPERATURE, 1),
    "total_strain_range": (_strain("total_strain_range", STRAIN_RANGE_NAMES), 1),
    "strain_amplitude": (_strain("strain_amplitude", STRAIN_AMPLITUDE_NAMES), 1),
    "plastic_strain_range": (_strain("plastic_strain_range", PLASTIC_RANGE_NAMES), 1),
    "plastic_strain_amplitude": (_strain("plastic_strain_amplitude", PLASTIC_AMPLITUDE_NAMES), 1),
    "creep_strain_range": (_strain("creep_strain_range"), 1),
    "compression_creep_strain_range": (_strain("compression_creep_strain_range"), 1),
    "hold_min": (
        Quantity(
            "hold",
            units.TIME,
            "hold time, dwell, Haltezeit",
            never=f"compression, compressive, total, {OTHER_MEASURES}",
        ),
        60,
    ),
    "compression_hold_min": (Quantity("compression_hold", units.TIME, "compressive hold"), 60),
    "ramp_time_min": (Quantity("ramp_time", units.TIME, ""), 60),
    "rupture_time_h": (Quantity("rupture_time", units.TIME, ""), 1),
    "stress_time_integral_MPa_s": (Quantity("stress_time_integral", _STRESS_TIME, "stress integral"), 3600),
    "max_stress_MPa": (_stress("max_stress", "maximum stress, peak stress"), 1),
    "stress_amplitude_MPa": (_stress("stress_amplitude", STRESS_AMPLITUDE_NAMES), 1),
    "stress_range_MPa": (_stress("stress_range", STRESS_RANGE_NAMES), 1),
    "mean_stress_MPa": (_stress("mean_stress"), 1),
    "modulus_MPa": (_stress("modulus", "elastic modulus, E", "hardening, tangent, secant, bulk"), 1),
    "loop_energy_MJ_per_m3": (
        Quantity("loop_energy", ENERGY_DENSITY, "hysteresis energy", never=OTHER_MEASURES),
        1,
    ),
    "Q_kJ_per_mol": (Quantity("activation_energy", _MOLAR_ENERGY, "Q"), 1),
    "k_prime_MPa": (_stress("k_prime"), 1),
    "n_prime": (Quantity("n_prime", units.NUMBER, ""), 1),
    "cyclic_yield_MPa": (_stress("cyclic_yield"), 1),
    "cyclic_tensile_strength_MPa": (_stress("cyclic_tensile_strength"), 1),
    "delta_k_MPa_sqrt_m": (Quantity("delta_k", _INTENSITY, "", never="eff, effective, th, threshold"), 1),
    "da_dn_mm_per_cycle": (Quantity("da_dn", _GROWTH, ""), 1),
    "cycles": (
        Quantity(
            "cycles",
            units.COUNT,
            "cycles, cycles to failure, failure cycle, fatigue life, Nf, N f, critical cycle, "
            f"{REVERSAL_NAMES}, N",
            names_with_unit="life, fatigue life, failure, number of",
            never="predicted, printed, calculated, estimated, transition, time, per, half life",
        ),
        1,
    ),
    "continuous_cycles": (Quantity("continuous_cycles", units.COUNT, "", names_with_unit="continuous"), 1),
    "data_set": (Quantity("data_set", units.TEXT, "data set, material, alloy"), 1),
    "test": (quantities.SPECIMEN.but(names="test id"), 1),
    "runout": (Quantity("runout", units.TEXT, "run out"), 1),
}
_QUANTITIES = [quantity for quantity, _ in _COLUMNS.values()]
_YES, _NO = ("1", "1.0", "true", "yes", "y", "x"), ("", "0", "0.0", "false", "no", "n", "-")


def read_tests(
    data: Data, options: ReadOptions | None = None
) -> tuple[pd.DataFrame, list[Finding], list[str]]:
    """The checked table, indexed by each row's place in the source; findings; and notes on what was read.

    A strain without a unit is a fraction. `stated_in_celsius` marks a temperature that needs no second guess.
    """
    record = read_record(data, _QUANTITIES, options, empty_rows=True)
    table = pd.DataFrame(index=[record.error("", row=row).place for row in range(len(record))])
    stated = {}
    for name, (quantity, factor) in _COLUMNS.items():
        if not record.has(quantity):
            continue
        column = _column_of(record, quantity)
        stated[name] = column.unit or ""
        if quantity.dimension is units.TEXT:
            table[name] = record.text(column)
        else:
            table[name] = factor * values_of(record, column)
    _compare_lives(record)
    with blame(record.file):
        return _finished(table, stated), list(record.findings), record.notes + record.unused_note()


def read_settings(read: ReadOptions | None) -> dict[str, Any]:
    """The reader's options for run.json, which leaves them out where none was given."""
    return {"read": asdict(read)} if read and asdict(read) != asdict(ReadOptions()) else {}


def _column_of(record: Record, quantity: Quantity) -> Column:
    """Of equally well named columns, a table in memory gives the first: programs rely on that."""
    try:
        return best_column(record, quantity)
    except InputError as error:
        if not record.is_in_memory:
            raise
        columns = record.columns(quantity)
        first = record.best_named(
            quantity, [c for c in columns if column_meaning(record, c).factor] or columns
        )[0]
        said = warning("column-in-doubt", f"{error.problem}. The first was used. {error.remedy}.")
        if said not in record.findings:
            record.findings.append(said)
        return first


def _compare_lives(record: Record) -> None:
    """A column of reversals beside one of cycles must be twice it, or one of them is something else."""
    quantity = _COLUMNS["cycles"][0]
    for other in (c for c in record.columns(quantity) if column_meaning(record, c).factor == 0.5):
        used = _column_of(record, quantity)
        lives = values_of(record, used)
        if other != used and (np.abs(record.bare_numbers(other) / 2 - lives) > 0.05 * lives).any():
            record.findings.append(
                warning(
                    "columns-disagree",
                    f"The life was read from {used}, but {other} is not twice that. "
                    f"Choose with {record.how_to_set('column', 'NAME', 'cycles')}.",
                )
            )


@contextmanager
def read_conditions(
    data: Data | None, values: Mapping[str, Any]
) -> Iterator[tuple[pd.DataFrame, list[Finding]]]:
    """Conditions to predict, from a table or keywords, and findings. An error in the block names their file."""
    if (data is None) == (not values):
        raise InputError("the conditions are missing or given twice", remedy="Give a table, or keywords")
    source = as_source(values if data is None else data, CONDITIONS)
    with blame(source):
        if isinstance(source, InMemory) and source.kind == "dict" and not isinstance(source.content, bytes):
            _refuse_unknown(source.content.headings)
        yield read_tests(source)[:2]


def _refuse_unknown(headings: list[Heading]) -> None:
    """A table may hold other columns, but among keywords or in a dict an unknown name is a slip."""
    for index in sorted(set(range(len(headings))).difference(*assign(headings, _QUANTITIES).values())):
        word = headings[index].name
        raise InputError(f"'{word}' is not a known condition", remedy=suggest(word, _COLUMNS))


def _finished(table: pd.DataFrame, stated: dict[str, str]) -> pd.DataFrame:
    if table.empty:
        raise InputError("has no column of test conditions", remedy="Name them like plastic_strain_range_pct")
    if "runout" in table:
        flags = table["runout"].str.strip().str.lower()
        refuse_rows(~flags.isin(_YES + _NO), flags, "runout is '{}'", "Give yes or no")
        table["runout"] = flags.isin(_YES)
    if "temperature_K" in table:
        table["stated_in_celsius"] = units.TEMPERATURE.convert(0.0, stated["temperature_K"]) > 0
    # Undo the last-digit error of the way through hours, so that 10 minutes stays 10.
    numeric = table.select_dtypes(float).columns
    table[numeric] = table[numeric].map(lambda value: float(f"{value:.13g}"))
    return checked(table)
