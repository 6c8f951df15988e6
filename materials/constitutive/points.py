"""The material at a set of quadrature points: trial stresses, and the history they are committed to."""

from collections.abc import Callable
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.materials.constitutive.metal import Metal
from crackfront.materials.constitutive.stress_update import History, empty_update, form_tangent, update_stress


class MaterialPoints:
    """`incremental` chooses flow theory; otherwise the stress depends on the total strain alone.

    `stiffening` multiplies the elastic moduli and leaves the inelastic strains as they are.
    `regions` gives each point its place in the material's `metals`.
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
        regions: Indices | int = 0,
    ) -> None:
        self._threads, self.incremental = threads, incremental
        self.metals = [
            Metal(metal, region, state, incremental, stiffening)
            for region, metal in enumerate(material.metals)
        ]
        self.regions: Any = np.full(count, regions, dtype=np.int32)
        self._places = [np.flatnonzero(self.regions == region) for region in range(len(self.metals))]
        self.yields = material.yields
        self.has_table = any(metal.table for metal in self.metals)
        self.strength = np.ones(count)
        """A factor on each point's flow stress."""
        self.inelastic: Floats = np.zeros((count, 6))
        self.hardened: Floats = np.zeros(count)
        self.crept: Floats = np.zeros(count)
        """The equivalent primary creep strain. It is zero until a hold, so no checkpoint holds it."""
        self.update = empty_update(count, self.metals[0].constants.components)
        self.plastic_strain: Floats = np.zeros(count)
        """The equivalent plastic strain at the last commit."""
        self._bulk = self.by_metal(lambda metal: metal.constants.bulk)
        self._shear = self.by_metal(lambda metal: metal.constants.shear)

    def by_metal(self, function: Callable[..., Floats | float], *at_points: Floats) -> Floats:
        """At each point, the `function` of its own metal and of its values in the arrays."""
        found = np.empty(len(self.regions))
        for metal, places in zip(self.metals, self._places, strict=True):
            own = slice(None) if len(places) == len(found) else places  # which saves a copy
            found[own] = function(metal, *(values[own] for values in at_points))
        return found

    def try_strain(self, strain: Floats) -> Floats:
        """The stress at a total strain; `update` holds the rest. The history stays as it is."""
        history = History(self.inelastic, self.hardened, self.crept, self.strength)
        laws = [metal.constants for metal in self.metals]
        update_stress(laws, self.regions, strain, history, self.update, self._threads)
        return self.update.stress

    def tangent(self, added: Floats | float = 0.0) -> Floats:
        """The consistent tangent of the last trial, with `added` MPa on its diagonal."""
        laws = [metal.constants for metal in self.metals]
        return form_tangent(laws, self.regions, self.update, added, self._threads)

    def commit(self) -> None:
        """Accept the last trial."""
        self.plastic_strain = self.by_metal(
            lambda metal, flow, by_table: (
                equivalent_strain(flow) if isinstance(metal.law, RambergOsgood) else by_table
            ),
            self.update.flow,
            self.hardened + self.update.table_flow,
        )
        if self.incremental:
            self.inelastic += self.update.flow
            self.hardened = self.plastic_strain
            if self.primary_power:
                self.crept = self.crept + self.update.primary_flow

    @property
    def has_norton(self) -> bool:
        return any(metal.creep for metal in self.metals)

    @property
    def primary_power(self) -> float | None:
        """The least p of the primary terms, which is the one that counts at first; None without such a term."""
        return min((metal.primary.p for metal in self.metals if metal.primary), default=None)

    def allow_creep(self, hours: float, is_first: bool = False) -> None:
        """Let the next trials creep, as in `Metal.allow_creep`."""
        if not (self.has_norton or self.primary_power) or not self.incremental:
            raise ValueError("creep needs a creep law and the incremental theory")
        for metal in self.metals:
            metal.allow_creep(hours, is_first)

    def end_primary(self) -> None:
        """Go on without the primary terms that fade, as after a time without end."""
        for metal in self.metals:
            metal.primary = metal.primary if metal.primary and metal.primary.p == 1 else None
            metal.allow_creep(0.0, False)

    def norton_rate(self) -> Floats:
        """The equivalent rate at the last trial's stress."""
        return self.by_metal(Metal.norton_rate, self.mises / self.strength)

    def primary_rate(self) -> Floats:
        """The equivalent rate at the last trial's stress, and the committed primary strain."""
        return self.by_metal(Metal.primary_rate, self.mises / self.strength, self.crept)

    def primary_strain(self, hours: float) -> Floats:
        """What the last trial's stress would give a fresh point."""
        return self.by_metal(
            lambda metal, stress: metal.primary.strain(stress, hours) if metal.primary else 0.0,
            self.mises / self.strength,
        )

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
        mises = self.mises
        return mises * self.by_metal(Metal.potential_rate, mises / self.strength, self.crept)

    def relaxation_time(self, stress: float, share: float = 1.0) -> float:
        """That of the metal which creeps fastest at this stress."""
        return min(metal.relaxation_time(stress, share) for metal in self.metals)

    def flow_stress(self, plastic_strain: Floats) -> Floats:
        return self.strength * self.by_metal(Metal.flow_stress, plastic_strain)

    def is_beyond_table(self) -> Mask:
        return self.by_metal(Metal.is_beyond_table, self.plastic_strain) > 0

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
        return 2 * self._shear * self.update.secant

    def elastic_energy(self) -> Floats:
        """Per volume, in MPa."""
        return self.mean_stress**2 / (2 * self._bulk) + self.mises**2 / (6 * self._shear)

    def plastic_work(self) -> Floats:
        """The area under the flow curve up to the committed plastic strain, per volume, in MPa."""
        return self.by_metal(Metal.plastic_work, self.mises, self.plastic_strain, self.strength)

    def stress_work(self) -> Floats:
        """The w of the J-integral: elastic energy and plastic work, per volume, in MPa."""
        return self.elastic_energy() + self.plastic_work()


def equivalent_strain(deviator: Floats) -> Floats:
    return np.sqrt(2 / 3 * np.einsum("pi,pi->p", deviator, deviator))
