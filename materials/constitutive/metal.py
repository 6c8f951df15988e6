"""One metal as the stress update takes it, with what its laws give at a set of points."""

import math

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.materials.constitutive.stress_update import Constants, Power, StrainHardening

_CREEP_STRESS = 100.0  # any stress serves as the scale; this one keeps the strain in range
_MOST_DECADES = 200  # a small p would take a time out of the range of floats


class Metal:
    """Stresses given to its methods are von Mises stresses, and strains are equivalent ones."""

    def __init__(
        self, material: Material, region: int, state: str, incremental: bool, stiffening: float
    ) -> None:
        self._modulus, self.law = material.modulus, material.plastic
        self.creep, self.primary = material.creep, material.primary
        if incremental and isinstance(self.law, RambergOsgood):
            self.law = self.law.tabulated(material.modulus)
        self.table = self.law if isinstance(self.law, Hardening) else None
        modulus, poisson = material.modulus * stiffening, material.poisson
        self.constants = Constants(
            modulus / (3 * (1 - 2 * poisson)),
            modulus / (2 * (1 + poisson)),
            6 if state == "3d" else 3,
            state == "plane_stress",
            region=region,
        )
        if isinstance(self.law, RambergOsgood):
            strain = self.law.plastic_strain(self.law.sigma_0, material.modulus)
            power = Power(*map(float, (strain, self.law.sigma_0, self.law.n)))
            self.constants = self.constants._replace(plastic=power)
        elif self.table:
            self.constants = self.constants._replace(
                rows=len(self.table.stress),
                table_stress=np.array(self.table.stress, dtype=float),
                table_strain=np.array(self.table.plastic_strain, dtype=float),
            )

    def allow_creep(self, hours: float, is_first: bool) -> None:
        """For `hours` at the rates of their end. In a hold's first step, the primary term takes its closed form."""
        power, hardening = Power(), StrainHardening()
        if self.creep:
            power = Power(float(hours * self.creep.rate(_CREEP_STRESS)), _CREEP_STRESS, float(self.creep.n))
        if (law := self.primary) and hours:
            strain = law.strain(_CREEP_STRESS, hours if is_first else law.p * hours)
            hardening = StrainHardening(*map(float, (strain, _CREEP_STRESS, law.n, law.p)))
        self.constants = self.constants._replace(creep=power, primary=hardening)

    def norton_rate(self, stress: Floats) -> Floats | float:
        return self.creep.rate(stress) if self.creep else 0.0

    def primary_rate(self, stress: Floats, strain: Floats) -> Floats | float:
        return self.primary.rate(stress, strain) if self.primary else 0.0

    def potential_rate(self, stress: Floats, strain: Floats) -> Floats | float:
        """The sum of n/(n + 1) times the rate, over the creep terms."""
        terms = (self.creep, self.norton_rate(stress)), (self.primary, self.primary_rate(stress, strain))
        return sum(law.n / (law.n + 1) * rate for law, rate in terms if law)

    def relaxation_time(self, stress: float, share: float) -> float:
        """The hours in which a fresh point held at this stress loses about `share`/n of it, by the faster term."""
        hours = math.inf
        if self.creep:
            hours = share * (stress / (self._modulus * self.creep.n * self.creep.rate(stress)))
        if law := self.primary:
            clock = share * stress / (self._modulus * law.n / law.p * law.strain(stress, 1.0))
            hours = min(hours, 10 ** min(max(math.log10(clock) / law.p, -_MOST_DECADES), _MOST_DECADES))
        return hours

    def flow_stress(self, strain: Floats) -> Floats | float:
        """Infinite without a table: a power law has no yield surface."""
        return np.interp(strain, self.table.plastic_strain, self.table.stress) if self.table else math.inf

    def is_beyond_table(self, strain: Floats) -> Floats | float:
        """A table of one row is perfect plasticity, and has no end."""
        return strain > self.table.plastic_strain[-1] if self.table and len(self.table.stress) > 1 else 0.0

    def plastic_work(self, stress: Floats, strain: Floats, strength: Floats) -> Floats | float:
        """The area under the flow curve, per volume, in MPa."""
        if isinstance(self.law, RambergOsgood):
            return self.law.n / (self.law.n + 1) * stress * strain
        if self.table is None:
            return 0.0
        stresses, strains = self.table.stress, self.table.plastic_strain
        areas = np.concatenate([[0.0], np.cumsum(np.diff(strains) * (stresses[1:] + stresses[:-1]) / 2)])
        row = np.searchsorted(strains, strain, side="right") - 1
        return strength * (
            areas[row] + (stresses[row] + self.flow_stress(strain)) / 2 * (strain - strains[row])
        )
