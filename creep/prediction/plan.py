"""All that defines a test which is yet to run."""

from dataclasses import dataclass, field, replace
from typing import Self

from crackfront.creep.prediction.correction import Correction
from crackfront.creep.prediction.law import CrackLaw
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, Primary, Rupture
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import State


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Lengths in mm and times in hours. Initiation is reported at `onset` of growth; `initiation_time` prescribes when.

    `delay` is the k of `life.py`, if it is known. The ligament ruptures when its damage sums to `endurance`.
    """

    setup: Setup
    material: Material
    state: State
    law: CrackLaw
    final_crack_length: float | None = None
    transient: bool = True
    onset: float = 0.2
    initiation_time: float | None = None
    incubation_length: float = 0.2
    delay: float | None = None
    rupture: Rupture | None = None
    ductility: float | None = None
    endurance: float = 1.0
    limits: Limits = field(default_factory=Limits)
    hold: Correction | None = None
    """From finite elements, for this specimen at about this load."""

    def at_load(self, load: float) -> Self:
        """A prescribed initiation time holds for its own load alone."""
        known = self.initiation_time if load == self.setup.load else None
        return replace(self, setup=replace(self.setup, load=load), initiation_time=known)

    def creeping(self, factor: float) -> Self:
        """For a cast that passes through the same strains `factor` times as fast, and so ruptures as much sooner."""
        steady, primary = self.material.creep, self.material.primary
        material = replace(
            self.material,
            creep=steady and replace(steady, A=steady.A * factor),
            primary=primary and replace(primary, A=primary.A * factor**primary.p),
        )
        rupture = self.rupture and replace(self.rupture, B=self.rupture.B / factor)
        return replace(self, material=material, rupture=rupture)

    def growing(self, factor: float) -> Self:
        return replace(self, law=replace(self.law, D=self.law.D * factor))

    @property
    def table(self) -> HFunctions:
        return self.setup.computed_h_table(self.state)

    @property
    def creep_terms(self) -> list[Primary]:
        """Each as strain = A stress^n hours^p, with Norton's first. Steady creep has no other."""
        steady, primary = self.material.creep, self.material.primary
        terms = [Primary(steady.A, steady.n, 1.0)] if steady else []
        return terms + ([primary] if primary and self.transient else [])

    @property
    def creep_exponent(self) -> float:
        return self.creep_terms[0].n
