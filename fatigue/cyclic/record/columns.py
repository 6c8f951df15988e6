"""The columns that a low-cycle fatigue file may hold."""

from dataclasses import replace

from crackfront.fatigue import tables
from crackfront.fatigue.meanings import REVERSAL_NAMES
from crackfront.records import quantities
from crackfront.records.quantities import Quantity
from crackfront.records.values import units

STRESS = quantities.STRESS.but(never="relaxed", assumed_unit="MPa")
STRAIN = quantities.STRAIN.but(never=f"creep, ratio, {tables.OTHER_MEASURES}")
TIME = quantities.TIME.but(assumed_unit="s")
_CYCLES = quantities.CYCLES.but(names="Nc", never="failure, half life")
CYCLE = replace(_CYCLES, names=f"{_CYCLES.names}, {REVERSAL_NAMES.partition(',')[2]}")
# Counts in steps of unknown size, which only a raw record can show.
SEGMENTS = Quantity("segments", units.COUNT, "segments, segment count, total segments", never="time, type")
CRACK = quantities.CRACK_LENGTH.but(assumed_unit="mm")
_MAX, _MIN = "max, maximum, peak, upper, maximale, 최대", "min, minimum, valley, lower, minimale, 최소"


def _extreme(key: str, base: Quantity, adjectives: str, nouns: str, names: str = "") -> Quantity:
    pairs = [f"{adjective} {noun}" for adjective in adjectives.split(",") for noun in nouns.split(",")]
    never = f"time, ratio, {tables.OTHER_MEASURES}" + (
        ", compression, compressive" if adjectives == _MAX else ""
    )
    # "Peak (MPa)" and "min_kN" are told by their unit alone.
    return Quantity(
        key, base.dimension, ", ".join([*pairs, names]), adjectives, never, assumed_unit=base.assumed_unit
    )


def _measure(key: str, dimension: units.Dimension, names: str, names_with_unit: str = "") -> Quantity:
    assumed = "MPa" if dimension is units.STRESS else None
    return Quantity(
        key, dimension, names, names_with_unit, f"creep, {tables.OTHER_MEASURES}", assumed_unit=assumed
    )


_STRESSES, _FORCES = "stress, sigma, Spannung, contrainte, 응력", "force, load, Kraft, 하중"
PEAK_FORCES = {
    "max_stress_MPa": _extreme("max_force", quantities.FORCE, _MAX, _FORCES, "Fmax, Pmax"),
    "min_stress_MPa": _extreme("min_force", quantities.FORCE, _MIN, _FORCES, "Fmin, Pmin"),
}
PEAKS = {
    "max_stress_MPa": _extreme("max_stress", STRESS, _MAX, _STRESSES, "Smax, Oberspannung, tensile peak"),
    "min_stress_MPa": _extreme(
        "min_stress",
        STRESS,
        _MIN,
        _STRESSES,
        "Smin, Unterspannung, compressive stress, peak compressive stress",
    ),
    "stress_amplitude_MPa": _measure(
        "stress_amplitude", units.STRESS, tables.STRESS_AMPLITUDE_NAMES, "amplitude"
    ),
    "stress_range_MPa": _measure("stress_range", units.STRESS, tables.STRESS_RANGE_NAMES),
    "max_strain": _extreme("max_strain", STRAIN, _MAX, "strain, Dehnung, 변형률"),
    "min_strain": _extreme("min_strain", STRAIN, _MIN, "strain, Dehnung, 변형률"),
    "strain_amplitude": _measure("strain_amplitude", units.STRAIN, tables.STRAIN_AMPLITUDE_NAMES),
    "total_strain_range": _measure("total_strain_range", units.STRAIN, tables.STRAIN_RANGE_NAMES),
    "plastic_strain_range": _measure("plastic_strain_range", units.STRAIN, tables.PLASTIC_RANGE_NAMES),
    "plastic_strain_amplitude": _measure(
        "plastic_strain_amplitude", units.STRAIN, tables.PLASTIC_AMPLITUDE_NAMES
    ),
    "loop_energy_MJ_per_m3": _measure("loop_energy", tables.ENERGY_DENSITY, "hysteresis energy, loop area"),
    "crack_length_mm": CRACK,
}
# Enough to tell the cycles apart, but no measure of strain.
TRAVELS = (quantities.DISPLACEMENT, quantities.CROSSHEAD)
WANTED = [
    *(STRESS, STRAIN, TIME, CYCLE, SEGMENTS, quantities.FORCE, quantities.EXTENSION, quantities.SPECIMEN),
    *TRAVELS,
    *PEAKS.values(),
    *PEAK_FORCES.values(),
]
