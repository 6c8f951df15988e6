"""The material at a set of quadrature points: trial stresses, and the history they are committed to."""

import math

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.materials.constitutive.stress_update import (
    Constants,
    History,
    Power,
    StrainHardening,
    empty_update,
    form_tangent,
    update_stress,
)

_CREEP_STRESS = 100.0  # any stress serves as the scale; this one keeps the strain in range
_MOST_DECADES = 200  # a small p would take a time out of the range of floats


class MaterialPoints:
    """`incremental` chooses flow theory; otherwise the stress depends on the total strain alone.

    `stiffening` multiplies the elastic moduli and leaves the inelastic strains as they are.
    """

    def __init__(
        self,
        material: Material,
        count: int,
        state: str,
        *,
        incremental: bool,
        stiffening: float = 1.0,
        threads: int = 1,
    ) -> None:
        self.material, self._threads = material, threads
        self.incremental = incremental
        self.creep, self.primary = material.creep, material.primary
        self.law = material.plastic
        if incremental and isinstance(self.law, RambergOsgood):
            self.law = self.law.tabulated(material.modulus)
        modulus, poisson = material.modulus * stiffening, material.poisson
        self._constants = Constants(
            modulus / (3 * (1 - 2 * poisson)),
            modulus / (2 * (1 + poisson)),
            6 if state == "3d" else 3,
            state == "plane_stress",
        )
        if isinstance(self.law, RambergOsgood):
            strain = self.law.plastic_strain(self.law.sigma_0, material.modulus)
            power = Power(*map(float, (strain, self.law.sigma_0, self.law.n)))
            self._constants = self._constants._replace(plastic=power)
        elif isinstance(self.law, Hardening):
            self._constants = self._constants._replace(
                rows=len(self.law.stress),
                table_stress=np.array(self.law.stress, dtype=float),
                table_strain=np.array(self.law.plastic_strain, dtype=float),
            )
        self.strength = np.ones(count)
        """A factor on each point's flow stress."""
        self.inelastic: Floats = np.zeros((count, 6))
        self.hardened: Floats = np.zeros(count)
        self.crept: Floats = np.zeros(count)
        """The equivalent primary creep strain. It is zero until a hold, so no checkpoint holds it."""
        self.update = empty_update(count, self._constants.components)
        self.plastic_strain: Floats = np.zeros(count)
        """The equivalent plastic strain at the last commit."""

    def try_strain(self, strain: Floats) -> Floats:
        """The stress at a total strain; `update` holds the rest. The history stays as it is."""
        history = History(self.inelastic, self.hardened, self.crept, self.strength)
        update_stress(self._constants, strain, history, self.update, self._threads)
        return self.update.stress

    def tangent(self, added: Floats | float = 0.0) -> Floats:
        """The consistent tangent of the last trial, with `added` MPa on its diagonal."""
        return form_tangent(self._constants, self.update, added, self._threads)

    def commit(self) -> None:
        """Accept the last trial."""
        if isinstance(self.law, RambergOsgood):
            self.plastic_strain = equivalent_strain(self.update.flow)
        else:
            self.plastic_strain = self.hardened + self.update.table_flow
        if self.incremental:
            self.inelastic += self.update.flow
            self.hardened = self.plastic_strain
            if self.primary:
                self.crept = self.crept + self.update.primary_flow

    def allow_creep(self, hours: float, primary_hours: float | None = None) -> None:
        """Let the next trials creep for `hours` at their own end rates; the primary term for its own, if given."""
        if not (self.creep or self.primary) or not self.incremental:
            raise ValueError("creep needs a creep law and the incremental theory")
        power, hardening = Power(), StrainHardening()
        if self.creep:
            power = Power(float(hours * self.creep.rate(_CREEP_STRESS)), _CREEP_STRESS, float(self.creep.n))
        if (law := self.primary) and hours:
            strain = law.strain(_CREEP_STRESS, law.p * (hours if primary_hours is None else primary_hours))
            hardening = StrainHardening(*map(float, (strain, _CREEP_STRESS, law.n, law.p)))
        self._constants = self._constants._replace(creep=power, primary=hardening)

    def end_primary(self) -> None:
        """Go on by Norton's law alone, as after a time without end."""
        self.primary = None
        self.allow_creep(0.0)

    def norton_rate(self) -> Floats:
        """The equivalent rate at the last trial's stress."""
        return self.creep.rate(self.mises / self.strength) if self.creep else np.zeros_like(self.strength)

    def primary_rate(self) -> Floats:
        """The equivalent rate at the last trial's stress, and the committed primary strain."""
        if self.primary is None:
            return np.zeros_like(self.strength)
        return self.primary.rate(self.mises / self.strength, self.crept)

    def along_flow(self, equivalent: Floats) -> Floats:
        """The tensor of an equivalent strain or rate: (3/2) equivalent/s times the stress deviator."""
        return (1.5 * equivalent / np.maximum(self.mises, 1e-300))[:, None] * self.deviator

    def creep_power(self) -> Floats:
        return self.mises * (self.norton_rate() + self.primary_rate())

    def creep_potential(self) -> Floats:
        """W* = n/(n + 1) s rate of each term, the counterpart of the strain energy density.

        The primary term takes the n of its strain, not the n/p of its rate at a fixed strain: from point to point
        the strain varies with the stress, so the rate goes as s^n, and only so is C(t) free of its path.
        """
        mises, potential = self.mises, np.zeros_like(self.strength)
        for law, rate in ((self.creep, self.norton_rate), (self.primary, self.primary_rate)):
            if law:
                potential += law.n / (law.n + 1) * mises * rate()
        return potential

    def relaxation_time(self, stress: float, share: float = 1.0) -> float:
        """The hours in which a fresh point held at this stress loses about `share`/n of it, by the faster term."""
        modulus, hours = self.material.modulus, math.inf
        if self.creep:
            hours = share * (stress / (modulus * self.creep.n * self.creep.rate(stress)))
        if law := self.primary:
            clock = share * stress / (modulus * law.n / law.p * law.strain(stress, 1.0))
            hours = min(hours, 10 ** min(max(math.log10(clock) / law.p, -_MOST_DECADES), _MOST_DECADES))
        return hours

    @property
    def deviator(self) -> Floats:
        return self.update.full_stress - self.mean_stress[:, None] * (1, 1, 1, 0, 0, 0)

    @property
    def mises(self) -> Floats:
        return 1.5 * equivalent_strain(self.deviator)

    @property
    def mean_stress(self) -> Floats:
        return self.update.full_stress[:, :3].mean(axis=1)

    def secant_modulus(self) -> Floats:
        """2G times the share of the trial stress that the last return kept."""
        return 2 * self._constants.shear * self.update.secant

    def elastic_energy(self) -> Floats:
        """Per volume, in MPa."""
        return self.mean_stress**2 / (2 * self._constants.bulk) + self.mises**2 / (6 * self._constants.shear)

    def plastic_work(self) -> Floats:
        """The area under the flow curve up to the committed plastic strain, per volume, in MPa."""
        if isinstance(self.law, RambergOsgood):
            return self.law.n / (self.law.n + 1) * self.mises * self.plastic_strain
        if self.law is None:
            return np.zeros_like(self.plastic_strain)
        stress, strain = self.law.stress, self.law.plastic_strain
        areas = np.concatenate([[0.0], np.cumsum(np.diff(strain) * (stress[1:] + stress[:-1]) / 2)])
        row = np.searchsorted(strain, self.plastic_strain, side="right") - 1
        mean = (stress[row] + np.interp(self.plastic_strain, strain, stress)) / 2
        return self.strength * (areas[row] + mean * (self.plastic_strain - strain[row]))

    def stress_work(self) -> Floats:
        """The w of the J-integral: elastic energy and plastic work, per volume, in MPa."""
        return self.elastic_energy() + self.plastic_work()


def equivalent_strain(deviator: Floats) -> Floats:
    return np.sqrt(2 / 3 * np.einsum("pi,pi->p", deviator, deviator))
