"""The slips of unit that can be caught in test conditions."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError

LARGEST_STRAIN = 0.12  # hardly a fatigue test has a larger one, but most tables in percent do
_LEAST_STRAIN = 5e-4
_COLDEST, _HOTTEST = 150.0, 1900.0  # K
HALVES = (
    ("strain_amplitude", "total_strain_range"),
    ("plastic_strain_amplitude", "plastic_strain_range"),
    ("stress_amplitude_MPa", "stress_range_MPa"),
)


def require_fraction(name: str, strain: ArrayLike) -> Floats:
    """The strain as an array, refused if it is negative or can only be in percent."""
    values = np.asarray(strain, dtype=float)
    faulty = values[(values > 2 * LARGEST_STRAIN) | (values < 0)]
    if faulty.size:
        raise InputError(f"{name} is {faulty[0]:g}", remedy="Give a positive fraction: 0.005 for 0.5 %")
    return values


def refuse_rows(faulty: Any, values: "pd.Series[Any]", problem: str, remedy: str) -> None:
    """Raise for the first faulty row, which the index names. `problem` holds {} where its value goes."""
    if faulty.any():
        first = int(np.argmax(faulty))
        value = values.iloc[first]
        shown = f"{value:.4g}" if isinstance(value, float) else str(value)
        raise InputError(problem.replace("{}", shown), place=str(values.index[first]), remedy=remedy)


def checked(table: pd.DataFrame) -> pd.DataFrame:
    """A table in standard columns, checked, with ranges filled in from amplitudes and the reverse."""
    for column in table.select_dtypes(float):
        _check_column(table, str(column))
    for half, whole in HALVES:
        if half in table and whole not in table:
            table[whole] = 2 * table[half]
        elif whole in table and half not in table:
            table[half] = table[whole] / 2
    _check_together(table)
    return table


def _check_column(table: pd.DataFrame, column: str) -> None:
    values, problem = table[column], f"{column} is {{}}"
    if column == "temperature_K":
        refuse_rows(values > _HOTTEST, values, problem, "Check its unit")
        coldest = np.where(table["stated_in_celsius"], 0, _COLDEST)
        remedy = "If that is Celsius, name the column temperature_C; give a cryogenic test in Celsius too"
        refuse_rows(values <= coldest, values, problem, remedy)
    elif column not in ("mean_stress_MPa", "max_stress_MPa"):
        refuse_rows(values < 0, values, problem, "It cannot be negative")
    if column.endswith("cycles"):
        refuse_rows(values < 0.25, values, problem, "Give the life in cycles, or leave it blank")
    if "strain" in column:
        remedy = (
            f"That is too large. If the column is in percent, name it {column}_pct; else check its values"
        )
        refuse_rows(values > LARGEST_STRAIN, values, f"{problem} as a fraction", remedy)


def _check_together(table: pd.DataFrame) -> None:
    """Slips of unit that show only against another column."""
    short = table[table["cycles"] < 1e3] if "cycles" in table else table.iloc[:0]
    for column, rows in (("total_strain_range", table), ("plastic_strain_range", short)):
        if column in rows and 0 < rows[column].max() < _LEAST_STRAIN:
            raise InputError(
                f"the {column.replace('_', ' ')} is at most {100 * rows[column].max():.2g} %, which is too "
                "little for low-cycle fatigue",
                remedy="If the values are fractions, take _pct off the column's name",
            )
    if {"plastic_strain_range", "total_strain_range"} <= set(table):
        ratio = table["plastic_strain_range"] / table["total_strain_range"]
        problem = "the plastic strain range is {} times the total"
        refuse_rows(ratio > 2.5, ratio, problem, "Check which of them is in percent")
    if {"stress_time_integral_MPa_s", "hold_min"} <= set(table):
        stress = table["stress_time_integral_MPa_s"] / (60 * table["hold_min"].where(table["hold_min"] > 0))
        problem = "the stress-time integral over the hold time is {} MPa"
        refuse_rows((stress < 8) | (stress > 2500), stress, problem, "Check the units of both")
