"""All that defines a test which is yet to run."""

from dataclasses import dataclass, field, replace
from typing import Any, Self

from crackfront.creep.prediction.correction import Correction
from crackfront.creep.prediction.law import CrackLaw
from crackfront.creep.reduction.validity import Limits
from crackfront.creep.setup import Setup
from crackfront.creep.welds.mismatch import Mismatch
from crackfront.materials.constitutive.laws import Material, Primary, Rupture
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import State

LIMIT_EXPONENT = 30.0  # of the power law that gives a weld's limit load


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
    weld: Material | None = None
    """With all its layers. `material` is then the metal at the crack, and `mismatch` what the others change."""
    mismatch: Mismatch = field(default_factory=Mismatch)

    @property
    def whole(self) -> Material:
        return self.weld or self.material

    def yielding_as(self, crack_length: float) -> Material:
        """The one metal that has this specimen's limit load."""
        stress = self.mismatch.on_stress("limit", LIMIT_EXPONENT, crack_length, self.setup.load)
        return self.material.stronger(float(1 / stress))

    def creep_stress_factor(self, crack_length: Any) -> Any:
        name = "steady" if self.material.creep else "primary"
        return self.mismatch.on_stress(name, self.creep_exponent, crack_length, self.setup.load)

    def at_load(self, load: float) -> Self:
        """A prescribed initiation time holds for its own load alone."""
        known = self.initiation_time if load == self.setup.load else None
        return replace(self, setup=replace(self.setup, load=load), initiation_time=known)

    def creeping(self, factor: float) -> Self:
        """For a cast that passes through the same strains `factor` times as fast, and so ruptures as much sooner."""

        def faster(metal: Material) -> Material:
            steady, primary = metal.creep, metal.primary
            return replace(
                metal,
                creep=steady and replace(steady, A=steady.A * factor),
                primary=primary and replace(primary, A=primary.A * factor**primary.p),
            )

        rupture = self.rupture and replace(self.rupture, B=self.rupture.B / factor)
        weld = self.weld and self.weld.changed(faster)
        return replace(self, material=faster(self.material), weld=weld, rupture=rupture)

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
