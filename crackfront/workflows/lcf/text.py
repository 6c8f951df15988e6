"""The words in which one fatigue test is told, at the command line and in its report."""

import pandas as pd

from crackfront.common.writing import number_text
from crackfront.fatigue.cyclic.life import Life
from crackfront.fatigue.cyclic.record.cycles import Cycles

# Column -> its name in words, and the factor to the unit named.
_LOOP_NAMES = {
    "max_stress_MPa": ("peak stress (MPa)", 1),
    "stress_amplitude_MPa": ("stress amplitude (MPa)", 1),
    "mean_stress_MPa": ("mean stress (MPa)", 1),
    "peak_ratio": ("peak ratio", 1),
    "strain_amplitude": ("strain amplitude (%)", 100),
    "plastic_strain_range": ("plastic strain range (%)", 100),
    "loop_energy_MJ_per_m3": ("loop energy (MJ/m3)", 1),
    "hold_min": ("tensile hold (min)", 1),
    "relaxed_stress_MPa": ("relaxed stress (MPa)", 1),
    "stress_time_integral_MPa_s": ("stress-time integral (MPa s)", 1),
    "creep_strain_range": ("creep strain in the hold (%)", 100),
    "compression_hold_min": ("compressive hold (min)", 1),
    "accumulated_strain": ("accumulated strain", 1),
}


def verdict(record: Cycles, life: Life) -> str:
    failure = f"failed in cycle {life.failure_cycle}" if life.failure_cycle else "did not get to failure"
    knee = f"is {life.knee.cycle}" if life.knee else "was not found"
    return record.worded(
        f"The specimen {failure} ({life.criterion}). "
        f"The critical cycle, where a crack begins to lower the peak stress, {knee}."
    )


def life_facts(record: Cycles, life: Life) -> dict[str, str]:
    cycle = record.table["cycle"]
    facts = {
        "Cycles logged": f"{len(cycle)}, from {cycle.iloc[0]} to {cycle.iloc[-1]}",
        "Failure criterion": str(life.criterion),
        f"Reference {'ratio' if life.criterion.signal == 'ratio' else 'stress (MPa)'}": number_text(
            life.reference
        ),
        "Failure cycle": str(life.failure_cycle or "not reached"),
    }
    for sign, found in life.critical_cycles.items():
        facts[f"Critical cycle, from the {sign.replace('_', ' ')}"] = str(found or "not found")
    if record.modulus:
        facts["Young's modulus (MPa)"] = f"{record.modulus:.0f}"
    return {record.worded(name): record.worded(value) for name, value in facts.items()}


def loop_facts(record: Cycles, life: Life) -> dict[str, str]:
    row = record.table.set_index("cycle").loc[life.half_life_cycle].to_dict()
    facts = {"Half-life cycle": str(life.half_life_cycle)}
    for column, (name, factor) in _LOOP_NAMES.items():
        if pd.notna(row.get(column)):
            facts[record.worded(f"Half-life {name}")] = number_text(factor * row[column])
    return facts
