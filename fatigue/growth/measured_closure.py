"""Closure as a test measured it: opening loads, U, and what follows from U."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError, suggest
from crackfront.common.findings import warning
from crackfront.fatigue.growth.closure import Opening, opening_load
from crackfront.fatigue.growth.context import Context, some
from crackfront.fatigue.growth.laws import open_share
from crackfront.fatigue.growth.loading import CyclicLoad, closure_plastic_zone
from crackfront.fatigue.growth.record import CRACK, CYCLES, Series, rows_by_specimen
from crackfront.fatigue.meanings import values_of
from crackfront.records import quantities
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import FORCE, SPECIMEN, Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Record
from crackfront.records.sources import Source
from crackfront.records.values import units

# The scale of the displacement cancels, so neither its unit nor where it is measured matters.
_DISPLACEMENT = quantities.DISPLACEMENT.but(
    names="COD, CMOD, crack opening displacement, crack mouth opening displacement, clip gauge, opening",
    required=True,
    assumed_unit="mm",
)
_OPENING_LOAD = Quantity(
    "opening_load", units.FORCE, "opening load, opening force, P op, F op", required=True
)
_LOAD_MISMATCH = 0.1
_READINGS_DIFFER = 0.1


@dataclass(frozen=True, eq=False)
class Closure:
    """`table` has a row for each measurement; `loops` are in the same order, or absent."""

    table: pd.DataFrame
    loops: list[Opening]

    def u(self, specimen: str, crack_length: ArrayLike, hold: bool = False) -> Floats:
        """Straight between measurements; NaN beyond them, unless `hold` is set or there is only one."""
        known = self.table[self.table["specimen"] == specimen].groupby("crack_length_mm")["u"].mean()
        if known.empty:
            return np.full(np.shape(crack_length), np.nan)
        beyond = None if hold or len(known) == 1 else np.nan
        return np.asarray(np.interp(np.asarray(crack_length, float), known.index, known, beyond, beyond))


def measure_closure(
    context: Context,
    specimens: list[Series],
    file: Source,
    read: ReadOptions,
    method: str | None,
    offset: float,
) -> Closure:
    """From loops read by the `method` "knee" or "offset"; with no method, the file holds opening loads."""
    signals = [FORCE.but(required=True), _DISPLACEMENT] if method else [_OPENING_LOAD]
    record = read_record(file, [*signals, CRACK, CYCLES, SPECIMEN], read)
    values = [values_of(record, signals[0], blanks=False), *map(record.numbers, signals[1:])]
    rows, loops = [], []
    for name, length, taken in _measurements(context, record, specimens):
        loading = context.loading_of(name)
        readings: dict[str, float] = {}
        try:
            if method:
                loops.append(opening_load(values[0][taken], values[1][taken], offset=offset))
                readings = {"knee_load_N": loops[-1].knee_load, "offset_load_N": loops[-1].offset_load}
                _require_test_loads(loops[-1], loading)
            opening = readings.get(f"{method}_load_N", float(values[0][taken].mean()))
            u = _open_share(opening, loading)
        except InputError as error:
            raise record.error(error.problem, row=int(taken[0]), remedy=error.remedy) from None
        if abs(np.ptp(list(readings.values()) or [0])) > _READINGS_DIFFER * loading.load_range:
            context.findings.append(
                warning(
                    "opening-load-unsure",
                    f"The two readings of the opening load at {length:.4g} mm differ by over a tenth of the load "
                    f"range ({loops[-1].knee_load:.0f} and {loops[-1].offset_load:.0f} N): look at that loop.",
                )
            )
        row = {"specimen": name, "crack_length_mm": length, "opening_load_N": opening} | readings
        rows.append(row | _consequences(context, loading, length, u))
    context.adopt(record)
    table = pd.DataFrame(rows)
    if single := [name for name, count in table["specimen"].value_counts().items() if count == 1]:
        context.findings.append(
            warning(
                "closure-measured-once",
                f"U of {some(single)} was measured once, and is used at every crack length. "
                "Measure it at more.",
            )
        )
    return Closure(table, loops)


def add_closure(context: Context, rates: pd.DataFrame, closure: Closure | None) -> pd.DataFrame:
    """The rates with U and what follows from it: measured if it was, or else from [fcg] u."""
    if closure is None and context.u is None:
        return rates
    parts = []
    for name, own in rates.groupby("specimen", sort=False):
        loading, length = context.loading_of(name), own["crack_length_mm"].to_numpy()
        u = closure.u(name, length) if closure else open_share(context.u or 1, own["stress_ratio"])
        parts.append(own.assign(**_consequences(context, loading, length, u)))
    rates = pd.concat(parts)
    if closure is None:  # a U that was assumed says nothing of residual stress
        return rates.drop(columns="acting_residual_stress_MPa", errors="ignore")
    if unknown := rates["u"].isna().sum():
        context.notes.append(f"{unknown} rates lie beyond the closure measurements, and have no U.")
    return rates


def _consequences(context: Context, loading: CyclicLoad, length: Any, u: Any) -> dict[str, Any]:
    effective = u * loading.k_range(length)
    columns = {"u": u, "delta_k_eff_MPa_sqrt_m": effective}
    if context.yield_strength is not None:
        columns["mcclung_plastic_zone_mm"] = closure_plastic_zone(effective, context.yield_strength)
    if context.specimen.has_centre_crack:
        columns["acting_residual_stress_MPa"] = loading.acting_residual_stress(u)
    return columns


def _measurements(
    context: Context, record: Record, specimens: list[Series]
) -> Iterator[tuple[str, float, Indices]]:
    """The specimen, crack length and rows of each measurement."""
    by_name = {series.name: series for series in specimens}
    key = CRACK if record.has(CRACK) else CYCLES if record.has(CYCLES) else None
    marks = np.full(len(record), context.specimen.crack_length)
    if key is not None:
        marks = values_of(record, key, blanks=False, centre_crack=context.specimen.tips > 1)
    else:
        context.findings.append(
            warning(
                "closure-measured-once",
                f"{record.file.name} has no crack length or cycle column, so all of it is taken at crack_length. "
                "Add one.",
            )
        )
    for name, rows in rows_by_specimen(record).items():
        if not name and len(specimens) > 1:
            raise record.error("does not say which specimen it is of", remedy="Add a specimen column")
        if len(specimens) == 1 and len(rows) == len(record):
            name = specimens[0].name
        if specimens and name not in by_name:
            raise record.error(
                f"the a-N record has no specimen '{name}'", row=int(rows[0]), remedy=suggest(name, by_name)
            )
        for taken in np.split(rows, np.flatnonzero(np.diff(marks[rows])) + 1):
            length = mark = float(marks[taken[0]])
            if key is CYCLES:
                series = by_name.get(name)
                if series is None or not series.cycles[0] <= mark <= series.cycles[-1]:
                    raise record.error(
                        f"no a-N record gives the crack length at cycle {mark:.12g}",
                        row=int(taken[0]),
                        remedy="Add a crack length column",
                    )
                length = float(np.interp(mark, series.cycles, series.crack_length))
            if not 0 < length < context.specimen.span:
                raise record.error(
                    f"a crack length of {length:g} mm does not fit the specimen",
                    row=int(taken[0]),
                    remedy=f"Give one between 0 and {context.specimen.span:g} mm",
                )
            yield name or "1", length, taken


def _require_test_loads(loop: Opening, loading: CyclicLoad) -> None:
    expected = np.array([loading.load - loading.load_range, loading.load])
    found = np.array([loop.load.min(), loop.load.max()])
    if np.abs(found - expected).max() > _LOAD_MISMATCH * loading.load_range:
        raise InputError(
            f"the loop runs from {found[0]:.0f} to {found[1]:.0f} N, "
            f"but the test from {expected[0]:.0f} to {expected[1]:.0f} N",
            remedy="Check the unit of the load, and load and stress_ratio in [test]",
        )


def _open_share(opening: float, loading: CyclicLoad) -> float:
    """U = (P_max - P_op)/(P_max - P_min) (Lee et al., eq. 7); 1 for a crack that is open throughout."""
    if math.isnan(opening):
        raise InputError(
            "the loop has too few points, or too much noise, for the compliance offset",
            remedy='Use method = "knee"',
        )
    if opening >= loading.load:
        raise InputError(
            f"the opening load {opening:g} N is not below the maximum load", remedy="Check its unit"
        )
    return min((loading.load - opening) / loading.load_range, 1.0)
