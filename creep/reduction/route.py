"""One way from a test's measured rates to its C*, as plain data."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal

from crackfront.creep.as_tested.fronts import FrontEffect
from crackfront.creep.partitions.partition import Partition, Slopes
from crackfront.creep.partitions.table import Table
from crackfront.creep.partitions.welded import Welded
from crackfront.creep.record.growth import Growth
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.specimens.specimen import Specimen, State

type Eta = float | Literal["computed"] | None
"""None is the specimen's default."""


@dataclass(frozen=True, eq=False)
class Route:
    """`source` names the material's plastic law. The next of `fallbacks` serves if the partition's solves fail.

    A `stand_in` serves in just those tests and rows that the partition cannot give.
    `strengths` and `fronts` are what is known of each specimen as it was tested, by the test's name.
    `welded` serves the welded tests in place of the partition. Without it, they are taken as parent metal.
    """

    partition: Partition
    source: str
    material: Material
    state: State
    eta: Eta = None
    fallbacks: tuple[Partition, ...] = ()
    allows_for_wake: bool = False
    stand_in: "Route | None" = None
    strengths: Mapping[str, float] = field(default_factory=dict)
    fronts: Mapping[str, FrontEffect] = field(default_factory=dict)
    welded: Welded | None = None

    @property
    def name(self) -> str:
        return f"{self.source}, {self.partition.name}"

    @property
    def label(self) -> str:
        return f"{'measured curve' if self.is_on_curve else self.source}, by {self.partition.label}"

    @property
    def law(self) -> RambergOsgood | None:
        return self.material.plastic if isinstance(self.material.plastic, RambergOsgood) else None

    @property
    def is_on_curve(self) -> bool:
        """Whether it takes the measured tensile curve, and no fit."""
        return isinstance(self.material.plastic, Hardening)

    def computes_eta(self, specimen: Specimen) -> bool:
        return self.eta == "computed" or (self.eta is None and not specimen.eta_formula)

    def of_strengths(self, strengths: Mapping[str, float]) -> "Route":
        return replace(
            self, strengths=strengths, stand_in=self.stand_in and self.stand_in.of_strengths(strengths)
        )

    def by_table(self) -> "Route":
        """What sizes the wake, and the errors of the slopes."""
        tips = self.welded and replace(self.welded, tips_only=True)
        return replace(self, partition=Table(), allows_for_wake=False, welded=tips)

    def solves(self, test: Growth) -> bool:
        """Whether that test's slopes come from solves of its own specimen."""
        return self.partition.is_solved or bool(self.welded and test.setup.name in self.welded.welds)

    def slopes(self, tests: Sequence[Growth]) -> list[Slopes]:
        """The partition's own, for straight fronts."""
        own = [
            replace(t, setup=replace(t.setup, strength=self.strengths.get(t.setup.name, 1.0))) for t in tests
        ]
        found = self.welded.slopes(own, self.state) if self.welded else {}
        if rest := [test for test in own if test.setup.name not in found]:
            names = [test.setup.name for test in rest]
            found |= zip(names, self.partition.slopes(rest, self.material, self.state), strict=True)
        return [found[test.setup.name] for test in own]
