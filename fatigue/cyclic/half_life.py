"""Holding the half-life cycle, which stands for the whole test, against its neighbours and against physics."""

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.record.holds import Hold

_NEIGHBOURS = 3  # on each side
_CRACKED = 0.05  # the fall below the second stage from which a loop no longer stands for the sound material
_INTEGRAL_ERROR = 0.06  # between the bounds on a hold's integral; the true one lies about midway or higher
_LEAST_HOLD = 0.05  # min; a shorter one is the controller lingering at the tip, which varies
# Column -> its name, the column that gives its scale, and the share of that by which it may stand out.
_ALIKE = {
    "max_stress_MPa": ("peak stress", "max_stress_MPa", 0.04),
    "min_stress_MPa": ("minimum stress", "min_stress_MPa", 0.04),
    "stress_amplitude_MPa": ("stress amplitude", "stress_amplitude_MPa", 0.04),
    "strain_amplitude": ("strain amplitude", "strain_amplitude", 0.04),
    "plastic_strain_range": ("plastic strain range", "strain_amplitude", 0.1),
    "loop_energy_MJ_per_m3": ("loop energy", "box", 0.05),
    "hold_min": ("tensile hold", "hold_min", 0.1),
}


def half_life_doubts(
    table: pd.DataFrame, cycle: int, life: int, knee: int | None, lost: float
) -> list[Finding]:
    """Doubts about the row of `cycle`, in a test of `life` cycles. By then it has `lost` this share since the knee."""
    if {"stress_amplitude_MPa", "strain_amplitude"} <= set(table):
        table = table.assign(box=4 * table["stress_amplitude_MPa"] * table["strain_amplitude"])
    rows = table.set_index("cycle")
    if "hold_min" in rows and rows["hold_min"].median() < _LEAST_HOLD:
        rows = rows.drop(columns="hold_min")
    doubts = _unlike_neighbours(rows.loc[: max(knee or life, cycle)], cycle) + _unphysical(
        rows.loc[[cycle]].iloc[0]
    )
    if abs(cycle - life / 2) > max(0.25 * life, 1):
        doubts.append(
            warning(
                "half-life-not-logged",
                f"No cycle near half of {life} was logged, so the half-life values are those of cycle {cycle}. "
                "Export a cycle nearer to it.",
            )
        )
    elif knee is not None and knee < cycle:
        past = f"The half-life cycle lies past the knee in cycle {knee}, {100 * lost:.0f} % below the second stage."
        remedy = "For the sound material's loop, take a row of cycles.csv before the knee."
        doubts.append(
            warning("half-life-cracked", f"{past} {remedy}")
            if lost > _CRACKED
            else note("half-life-past-knee", past)
        )
    return doubts


def coarse_holds(holds: dict[int, Hold], half_life: int) -> list[Finding]:
    """Holds with too few rows to fix their integral. Only that of half-life is among the results."""
    sparse = {
        cycle: hold
        for cycle, hold in holds.items()
        if hold.stress_time_integral > (1 + _INTEGRAL_ERROR) * hold.least_integral > 0
    }
    if not sparse:
        return []
    cycle = half_life if half_life in sparse else min(sparse)
    hold = sparse[cycle]
    found = warning(
        "hold-logged-sparsely",
        f"The hold of cycle {cycle} has only {len(hold.time)} rows, so its stress-time integral is too high: the "
        f"true one lies between {hold.least_integral:,.0f} and the {hold.stress_time_integral:,.0f} MPa s given. "
        f"{len(sparse)} hold(s) are like that. Export more rows, most of all from the start of the hold.",
    )
    return [found if cycle == half_life else found.as_note()]


def _unlike_neighbours(rows: pd.DataFrame, cycle: int) -> list[Finding]:
    """A steady trend puts a value between those before and after it, however far apart they were logged."""
    place = int(rows.index.searchsorted(cycle))
    own, odd = rows.iloc[place], []
    sides = [rows.iloc[max(place - _NEIGHBOURS, 0) : place], rows.iloc[place + 1 : place + 1 + _NEIGHBOURS]]
    near = pd.concat(sides)
    for column, (name, scale, share) in _ALIKE.items():
        if column not in rows or scale not in rows:
            continue
        beside = [values[~np.isnan(values)] for values in (side[column].to_numpy(float) for side in sides)]
        if not all(map(len, beside)):
            continue
        low, high = sorted(map(np.median, beside))
        allowed = share * near[scale].abs().median()
        if np.isnan(own[column]):
            odd.append(f"it has no {name}")
        elif not low - allowed <= own[column] <= high + allowed:
            odd.append(f"its {name} is {own[column]:.4g} against {(low + high) / 2:.4g}")
    if not odd:
        return []
    return [
        warning(
            "half-life-unlike-neighbours",
            f"The half-life cycle {cycle} is unlike its neighbours: {'; '.join(odd)}. Look at it before use.",
        )
    ]


def _unphysical(row: "pd.Series[float]") -> list[Finding]:
    """A loop dissipates energy and fits in the box of its two ranges; plastic strain is part of the total."""
    energy, box = row.get("loop_energy_MJ_per_m3", np.nan), row.get("box", np.nan)
    faults = {
        "it runs backwards, and so gives off energy": energy < -0.02 * box,
        "its energy exceeds stress range times strain range": energy > box,
        "its plastic strain range exceeds the total": row.get("plastic_strain_range", np.nan)
        > 2 * row.get("strain_amplitude", np.nan),
        "its maximum stress is below its minimum": row.get("stress_amplitude_MPa", np.nan) < 0,
    }
    return [
        warning(
            "loop-impossible",
            f"The half-life loop cannot be right: {fault}. Check the columns, their units and signs.",
        )
        for fault, found in faults.items()
        if found
    ]
