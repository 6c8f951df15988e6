"""The relaxation that yielding has done before the creep begins.

Rings run from the ligament (x = -1/2) to the tip (x = 1/2), evenly in the logarithm of their elastic stress. Each is
loaded by Neuber's rule: stress times strain goes with J. Its plastic strain then counts as w times as much creep
strain, with Y = J/J_elastic after loading, m the creep exponent and n the plastic one:

    ln w = ln worth - worth_slope x + (yielded_worth - yielded_slope x - mismatch m/n) ln Y.

w falls towards the tip, where a strain under constant J takes creep only 1/(m + 1) of the time that its last rate
implies. The form is otherwise empirical, and is fitted for Y up to about 25.
"""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.laws import Material, RambergOsgood

_RINGS = 8
_PLACES = (np.arange(_RINGS)[:, None] + 0.5) / _RINGS - 0.5


@dataclass(frozen=True)
class Constants:
    """Of this file and `transient.py`, fitted to holds by `validation/tables/transient_calibration.py`."""

    tip_hardening: float = 0.127
    zone_hardening: float = 0.131
    """Powers of p: a term that hardens by its strain relaxes less than one on the clock t^p."""
    tip_stress: float = 72.4
    tip_contrast: float = 4.8
    """Where and how sharply the creep terms compete for the tip."""

    outer_tip_ring: float = 1.79
    outer_zone_ring: float = 1.03
    inner_ring: float = 12.2
    """Elastic stresses over the reference stress."""
    worth: float = 0.399
    worth_slope: float = 4.16
    yielded_worth: float = 3.8
    yielded_slope: float = 8.27
    mismatch: float = 0.785
    tip_slowing: float = 0.587
    zone_slowing: float = 0.851
    zone_widening: float = 0.954


FITTED = Constants()


@dataclass(frozen=True)
class Loaded:
    """A specimen at the end of loading: its reference stress in MPa, Y, and the plastic exponent at that stress."""

    material: Material
    stress: float
    yielding: float
    exponent: float


@dataclass(frozen=True, eq=False)
class Rings:
    """A row for each: its stress over the reference stress, and by creep term the creep strain that it counts."""

    stress: Floats
    strains: list[Floats]


def rings_of(loaded: Loaded, creep_exponents: list[float], outer: float, constants: Constants) -> Rings:
    """From an elastic stress of `outer` times the reference stress inwards."""
    law, modulus = loaded.material.plastic, loaded.material.modulus
    if law is None:
        return Rings(np.ones((1, 1)), [np.zeros((1, 1)) for _ in creep_exponents])
    curve = law.tabulated(modulus) if isinstance(law, RambergOsgood) else law
    elastic = loaded.stress * outer * (constants.inner_ring / outer) ** (_PLACES + 0.5)
    work = loaded.yielding * elastic**2 / modulus
    along = curve.stress * (curve.stress / modulus + curve.plastic_strain)
    on_curve = np.exp(np.interp(np.log(work), np.log(along), np.log(curve.stress)))
    stress = np.minimum(on_curve, np.sqrt(work * modulus))
    flowed_on = np.maximum(work - along[-1], 0.0) / curve.stress[-1]  # where the curve has ended
    plastic = np.interp(work, along, curve.plastic_strain) + flowed_on
    counted = plastic * constants.worth * np.exp(-constants.worth_slope * _PLACES)
    power = constants.yielded_worth - constants.yielded_slope * _PLACES
    return Rings(
        stress / loaded.stress,
        [
            counted * loaded.yielding ** (power - constants.mismatch * m / loaded.exponent)
            for m in creep_exponents
        ],
    )
