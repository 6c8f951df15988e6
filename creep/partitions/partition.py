"""What every partition gives: the displacement that crack growth alone causes under a steady load.

The elastic and plastic rates are these slopes times da/dt; the creep rate is what is left of the total
(Huh, Kim and Yoon 2006, eqs. 2 and 3).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, Protocol

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding
from crackfront.creep.partitions.overlay import Overlay
from crackfront.creep.record.growth import Growth
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.specimen import State

PartitionName = Literal["standard", "direct", "table", "fe", "growing"]


class SteadyCreep(NamedTuple):
    """What the tables would give, for a specimen that none of them holds. At each rate of a test."""

    c_star_per_rate: Floats
    gauge_ratio: Floats | None
    """Of a gauge outside the load line, over the load line."""


@dataclass(frozen=True, eq=False)
class Slopes:
    """At each rate of a test: displacement per crack growth in mm/mm, and J_p in N/mm. NaN for the reason `gap`.

    `at_gauge` is the sum of the elastic and plastic slopes where the record's gauge sits. `tip` is what a
    relaxed tip would take off the plastic slope, and `wake` what was taken off; it is NaN for a crack that was grown.
    `front` is what a curved front added to the two slopes, and `eta_ratio` its factor on eta.
    """

    elastic: Floats
    plastic: Floats
    plastic_j: Floats
    at_gauge: Floats
    gap: str = "outside the GE/EPRI table"
    findings: tuple[Finding, ...] = ()
    overlay: Overlay | None = None
    tip: Floats | float = 0.0
    wake: Floats | float = math.nan
    front: Floats | float = 0.0
    eta_ratio: Floats | float = 1.0
    steady: SteadyCreep | None = None


class Partition(Protocol):
    name: str
    """As the result files have it."""
    label: str
    """In a sentence, after "by"."""
    method: str
    """For a report's list of methods."""
    is_solved: bool
    """Whether the slopes come from finite element solves of this specimen, and not from a table."""

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        """A partition that serves the best estimate takes each setup's `strength`."""
