"""The redistribution of stress between loading and steady creep, from the table of `specimens/transients.py`.

Each creep term has its own clock, theta = (m + 1) J_creep/J_elastic, which is t/t_T for Norton's law. On that clock
the table is exact for one term that hardens by time. Strain hardening scales it by a small power of p.

Two terms share the specimen. Their creep zones, which grow about as theta^(2/m), add in the norm of order
m/2. C(t) - C* is the mean of each term's own, weighted by a power of the strain that it alone would give the tip.

Yielding sets the clocks ahead, by an amount that differs from ring to ring of `head_start.py`, and the mean over the
rings is taken. With Y = J/J_elastic after loading, it also slows the clocks and widens the zone by powers of Y.
"""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.prediction.head_start import FITTED, Constants, Loaded, Rings, rings_of
from crackfront.materials.constitutive.laws import Primary
from crackfront.specimens.specimen import Specimen, State
from crackfront.specimens.transients import relaxation_of


@dataclass(frozen=True, eq=False)
class Crept:
    """One creep term at each time: its J over the elastic J, and its strain at the reference stress."""

    term: Primary
    tau: Floats
    strain: Floats

    @property
    def theta(self) -> Floats:
        return (self.term.n + 1) * self.tau


class Transient:
    """At the lengths `crack`, for creep terms of these stress `exponents`. The first length was the one `loaded`."""

    def __init__(
        self,
        specimen: Specimen,
        state: State,
        crack: Floats,
        exponents: list[float],
        loaded: Loaded,
        constants: Constants = FITTED,
    ) -> None:
        self._tables = [relaxation_of(specimen, state, crack, m) for m in exponents]
        self._tip_rings = rings_of(loaded, exponents, constants.outer_tip_ring, constants)
        self._zone_rings = rings_of(loaded, exponents, constants.outer_zone_ring, constants)
        self._constants, self.loaded = constants, loaded

    def tip_factor(self, terms: list[Crept]) -> Floats:
        """C(t)/C*, once there has been some creep."""
        constants = self._constants
        clocks = self._clocks(terms, self._tip_rings, constants.tip_slowing)[1]
        excesses, logs = [], []
        for each, table, theta in zip(terms, self._tables, clocks, strict=True):
            n, p = each.term.n, each.term.p
            hardening = p ** (constants.tip_hardening * table.thick)
            excesses.append(p * each.tau * hardening * table.tip_excess(theta).mean(axis=0))
            logs.append(constants.tip_contrast * np.log(each.tau * constants.tip_stress**n) / (n + 1))
        weights = np.exp(logs - np.logaddexp.reduce(logs))
        return 1 + (weights * excesses).sum(axis=0) / sum(each.term.p * each.tau for each in terms)

    def extra_displacement(self, terms: list[Crept], on_load_line: bool) -> Floats:
        """Beyond the settled creep of each term, as a share of the elastic displacement."""
        constants, order = self._constants, max(min(each.term.n for each in terms) / 2, 1.0)

        def zone(clocks: list[Floats]) -> Floats:
            alone = [
                each.term.p**constants.zone_hardening * table.extra_displacement(theta, on_load_line)
                for each, table, theta in zip(terms, self._tables, clocks, strict=True)
            ]
            return np.linalg.norm(alone, order, axis=0)

        start, now = self._clocks(terms, self._zone_rings, constants.zone_slowing)
        return self.loaded.yielding**constants.zone_widening * (zone(now) - zone(start)).mean(axis=0)

    def _clocks(self, terms: list[Crept], rings: Rings, slowing: float) -> tuple[list[Floats], list[Floats]]:
        """Each term's theta after loading and now, with a row for each ring."""
        crept = sum(each.strain * rings.stress**each.term.n for each in terms)
        gains = [each.theta / self.loaded.yielding**slowing for each in terms]
        starts = [gain / crept * counted for gain, counted in zip(gains, rings.strains, strict=True)]
        return starts, [start + gain for start, gain in zip(starts, gains, strict=True)]
