"""Uniaxial creep of a `Material`: its primary and Norton terms together. MPa, hours, strains as fractions.

At constant stress the creep strain is A_p s^n_p t^p + A s^n t. Under a changing stress the primary term hardens
by its own strain, and Norton's has no history. Neither describes tertiary creep.
"""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.roots import root_between
from crackfront.materials.constitutive.laws import PROOF_STRAIN, Hardening, Material, RambergOsgood

_TABLE_STRAINS = np.geomspace(1e-7, 100.0, 426)  # 5 % apart, as `RambergOsgood.tabulated`


def creep_strain(material: Material, stress: Any, hours: Any) -> Any:
    """After `hours` at a constant stress."""
    strain = 0.0 * stress * hours
    if material.creep:
        strain = strain + material.creep.rate(stress) * hours
    if material.primary:
        strain = strain + material.primary.strain(stress, hours)
    return strain


def creep_rate(material: Material, stress: Any, primary_strain: Any) -> Any:
    """Per hour, once the primary term alone has reached `primary_strain`. Infinite at none, unless p = 1."""
    rate = 0.0 * stress
    if material.creep:
        rate = rate + material.creep.rate(stress)
    if material.primary:
        rate = rate + material.primary.rate(stress, primary_strain)
    return rate


@dataclass(frozen=True)
class Isochronous:
    """Strain against the constant stress that has been held for `hours`."""

    material: Material
    hours: float

    def __post_init__(self) -> None:
        if not 0 <= self.hours < math.inf:
            raise InputError(f"the time is {self.hours:g} h", remedy="Give a time of zero or more")

    def elastic_strain(self, stress: Any) -> Any:
        return stress / self.material.modulus

    def plastic_strain(self, stress: Any) -> Any:
        """Infinite above the highest stress of a hardening table; on a plateau, the strain at its end."""
        law = self.material.plastic
        if isinstance(law, Hardening):
            return np.interp(stress, law.stress, law.plastic_strain, left=0.0, right=math.inf)
        return 0.0 * stress if law is None else law.plastic_strain(stress, self.material.modulus)

    def creep_strain(self, stress: Any) -> Any:
        return creep_strain(self.material, stress, self.hours)

    def strain(self, stress: Any) -> Any:
        """The total: elastic, plastic and creep."""
        return self.elastic_strain(stress) + self.plastic_strain(stress) + self.creep_strain(stress)

    @property
    def proof_stress(self) -> float:
        """Where plastic and creep strain together are 0.2 %. Infinite if there is neither."""
        highest = float(self._stress_bound(np.array([PROOF_STRAIN]))[0])

        def excess(stress: float) -> float:
            return float(self.plastic_strain(stress) + self.creep_strain(stress) - PROOF_STRAIN)

        if math.isinf(highest) or excess(highest) <= 0:
            return highest
        return root_between(excess, 0.0, highest, 1e-13 * highest)

    def tabulated(self) -> Hardening:
        """Stress against plastic and creep strain together, as a plastic law for finite elements."""
        law = self.material.plastic
        stress = self._stress_bound(_TABLE_STRAINS)
        if np.isinf(stress).any():
            raise InputError(
                "the isochronous curve is a straight line",
                remedy="Give the material a plastic or a creep law",
            )
        if isinstance(law, Hardening):
            # The table's own rows keep its corners and plateaus.
            stress = np.setdiff1d(stress, law.stress)
            plastic = np.append(self.plastic_strain(stress), law.plastic_strain)
            stress = np.append(stress, law.stress)
        else:
            plastic = self.plastic_strain(stress)
        strain, rows = np.unique(plastic + self.creep_strain(stress), return_index=True)
        return Hardening(np.maximum.accumulate(stress[rows]), strain - strain[0])

    def _stress_bound(self, strain: Floats) -> Floats:
        """The least stress at which one inelastic term alone gives each strain."""
        material, law = self.material, self.material.plastic
        bounds = [np.full_like(strain, math.inf)]
        if isinstance(law, Hardening):
            bounds.append(np.interp(strain, law.plastic_strain, law.stress))
        elif isinstance(law, RambergOsgood):
            bounds.append(law.sigma_0 * (strain / self.plastic_strain(law.sigma_0)) ** (1 / law.n))
        if material.creep and self.hours:
            bounds.append((strain / (material.creep.A * self.hours)) ** (1 / material.creep.n))
        if material.primary and self.hours:
            bounds.append((strain / material.primary.strain(1.0, self.hours)) ** (1 / material.primary.n))
        return np.min(bounds, axis=0)
