"""All that defines a test which is yet to run."""

from dataclasses import dataclass, field, replace
from typing import Self

from crackfront.creep.prediction.correction import Correction
from crackfront.creep.prediction.law import CrackLaw
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.materials.laws import Material, Primary
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import State


@dataclass(frozen=True, kw_only=True)
class Plan:
    """Lengths in mm and times in hours. Initiation is at `onset` of growth; `initiation_time` prescribes when."""

    setup: Setup
    material: Material
    state: State
    law: CrackLaw
    final_crack_length: float | None = None
    transient: bool = True
    onset: float = 0.2
    initiation_time: float | None = None
    ductility: float | None = None
    limits: Limits = field(default_factory=Limits)
    hold: Correction | None = None
    """From finite elements, for this specimen at about this load."""

    def at_load(self, load: float) -> Self:
        """A prescribed initiation time holds for its own load alone."""
        known = self.initiation_time if load == self.setup.load else None
        return replace(self, setup=replace(self.setup, load=load), initiation_time=known)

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
