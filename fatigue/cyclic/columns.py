"""The columns that a low-cycle fatigue file may hold."""

from crackfront.fatigue.tables import ENERGY_DENSITY
from crackfront.records import quantities, units
from crackfront.records.quantities import Quantity

STRESS = quantities.STRESS.but(never="relaxed", assumed_unit="MPa")
STRAIN = quantities.STRAIN.but(never="creep, accumulated, ratio, thermal")
TIME = quantities.TIME.but(assumed_unit="s")
CYCLE = quantities.CYCLES.but(names="Nc", never="failure")
CRACK = quantities.CRACK_LENGTH.but(assumed_unit="mm")
_MAX, _MIN = "max, maximum, peak, upper, maximale, 최대", "min, minimum, valley, lower, minimale, 최소"


def _extreme(key: str, base: Quantity, adjectives: str, nouns: str, names: str = "") -> Quantity:
    pairs = [f"{adjective} {noun}" for adjective in adjectives.split(",") for noun in nouns.split(",")]
    never = "time, ratio" + (", compression, compressive" if adjectives == _MAX else "")
    # "Peak (MPa)" and "min_kN" are told by their unit alone.
    return Quantity(
        key, base.dimension, ", ".join([*pairs, names]), adjectives, never, assumed_unit=base.assumed_unit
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
    "stress_amplitude_MPa": Quantity(
        "stress_amplitude", units.STRESS, "Spannungsamplitude", "amplitude", assumed_unit="MPa"
    ),
    "stress_range_MPa": Quantity("stress_range", units.STRESS, "delta stress", assumed_unit="MPa"),
    "max_strain": _extreme("max_strain", STRAIN, _MAX, "strain, Dehnung, 변형률"),
    "min_strain": _extreme("min_strain", STRAIN, _MIN, "strain, Dehnung, 변형률"),
    "strain_amplitude": Quantity("strain_amplitude", units.STRAIN, "total strain amplitude"),
    "plastic_strain_range": Quantity("plastic_strain_range", units.STRAIN, "inelastic strain range"),
    "loop_energy_MJ_per_m3": Quantity("loop_energy", ENERGY_DENSITY, "hysteresis energy, loop area"),
    "crack_length_mm": CRACK,
}
# Enough to tell the cycles apart, but no measure of strain.
TRAVELS = (quantities.DISPLACEMENT, quantities.CROSSHEAD)
WANTED = [
    *(STRESS, STRAIN, TIME, CYCLE, quantities.FORCE, quantities.EXTENSION, quantities.SPECIMEN),
    *TRAVELS,
    *PEAKS.values(),
    *PEAK_FORCES.values(),
]
