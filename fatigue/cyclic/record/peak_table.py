"""The table of cycles, from a file of peak values."""

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.record.channels import counter, scaled
from crackfront.fatigue.cyclic.record.columns import PEAK_FORCES, PEAKS, SEGMENTS, STRAIN, STRESS
from crackfront.fatigue.cyclic.record.cycles import LARGEST_STRAIN_RANGE, Cycles, with_derived_columns
from crackfront.fatigue.meanings import best_column
from crackfront.records import quantities
from crackfront.records.record import Record
from crackfront.records.values import units

# A column that stands in for another -> that one, and the factor to it.
_STAND_INS = {
    "stress_range_MPa": ("stress_amplitude_MPa", 0.5),
    "total_strain_range": ("strain_amplitude", 0.5),
    "plastic_strain_amplitude": ("plastic_strain_range", 2.0),
}


def peak_cycles(record: Record, modulus: float | None, area: float | None) -> Cycles:
    stresses = [item for item in (STRESS, *PEAKS.values()) if item.dimension is units.STRESS]
    in_force = not (area or any(map(record.has, stresses)))
    modulus = None if in_force else modulus
    columns = {}
    for name, quantity in PEAKS.items():
        force = PEAK_FORCES.get(name, quantity)
        if record.has(quantity) or (record.has(force) and (area or in_force)):
            columns[name] = scaled(record, quantity, force, area)
    if record.has(low := PEAKS["min_stress_MPa"]) and best_column(record, low).mentions("compressive"):
        columns["min_stress_MPa"] = -np.abs(columns["min_stress_MPa"])
    cycle = counter(record)
    if cycle is None and record.has(SEGMENTS):
        raise record.error(
            f"counts in {record.column(SEGMENTS)}, and peaks alone do not show how many make a cycle",
            remedy="Add a cycle column; with two segments to a cycle, name this one reversals",
        )
    if not {"max_stress_MPa", "stress_amplitude_MPa", "stress_range_MPa"} & set(columns):
        columns |= _plain_stress(record, cycle, area)
    if cycle is None:
        cycle = np.arange(1.0, len(record) + 1)
        record.findings.append(
            warning(
                "no-cycle-numbers",
                "There is no cycle column, so each row was taken as the next cycle. "
                "Add one if cycles went unlogged.",
            )
        )
    back = np.flatnonzero(np.diff(cycle) < 0) + 1
    if back.size and len(np.unique(cycle)) <= np.count_nonzero(np.diff(cycle)):
        raise record.error(
            f"the cycle goes back from {cycle[back[0] - 1]:.0f} to {cycle[back[0]]:.0f}",
            row=int(back[0]),
            remedy="Give one test in a file, with its cycles counted through",
        )
    rules = {name: "min" if name.startswith("min") else "max" for name in columns}
    table = pd.DataFrame(columns).groupby(pd.Series(cycle, name="cycle")).agg(rules).reset_index()
    stressed = np.isfinite([values for name, values in columns.items() if "stress" in name]).any(axis=0)
    if lost := int(np.sum(~(stressed & (cycle > 0)))):
        record.findings.append(
            note(
                "rows-without-stress", f"{lost} row(s) with no stress, or no cycle above zero, were left out."
            )
        )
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
    stress = scaled(record, STRESS, quantities.FORCE, area)
    several = len(np.unique(cycle)) <= 0.75 * len(cycle)
    return {"max_stress_MPa": stress} | ({"min_stress_MPa": stress} if several else {})


def _disagreement(used: "pd.Series[float]", other: "pd.Series[float]", what: str) -> list[Finding]:
    if not ((used - other).abs() > 0.1 * used.abs()).mean() > 0.5:
        return []
    return [
        warning(
            "columns-disagree",
            f"The file's {what} disagree, by a factor {(other / used).median():.3g}. The first was used. "
            "Check their headings.",
        )
    ]


def _completed(table: pd.DataFrame, modulus: float | None, record: Record) -> pd.DataFrame:
    if table.filter(regex="^(max_stress|stress_)").isna().all(axis=None):
        raise record.error("has no stress in any cycle above zero", remedy="Check the export")
    table = table.astype({"cycle": int}).reset_index(drop=True)
    for given, (name, factor) in _STAND_INS.items():
        if given in table:
            values = factor * table.pop(given)
            table[name] = table.get(name, values)
            record.findings += _disagreement(table[name], values, f"{name} and {given}")
    stated = table.get("stress_amplitude_MPa")
    both = {"max_stress_MPa", "min_stress_MPa"} <= set(table)
    if both and (table["min_stress_MPa"] / table["max_stress_MPa"]).median() > 0.8:
        table["min_stress_MPa"] *= -1
        record.findings.append(
            note(
                "minima-taken-as-compressive",
                "The minimum stresses are positive and near the maxima: taken as compressive.",
            )
        )
    table = with_derived_columns(table)
    if both and stated is not None:
        record.findings += _disagreement(
            table["stress_amplitude_MPa"], stated, "the two peaks and their amplitude"
        )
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
