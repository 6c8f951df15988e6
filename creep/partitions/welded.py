"""The slopes of welded specimens, each with its own layers, and what steady creep makes of its displacement rate.

No table holds a weld, so both come from solves. Where the exponents differ, C* over the rate depends on the load, and
is taken at the test's.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from crackfront.analyses.crack_series import Solving, lattice
from crackfront.analyses.steady_creep import due_to_crack, steady_creep
from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.creep.mouth import at_gauge
from crackfront.creep.partitions.growing import Growing
from crackfront.creep.partitions.partition import Slopes, SteadyCreep
from crackfront.creep.partitions.solved import Solved
from crackfront.creep.partitions.table import Table
from crackfront.creep.record.growth import Growth
from crackfront.creep.welds.weld import Weld
from crackfront.specimens.specimen import State

NOT_SYMMETRIC = "its layers are not symmetric about the crack, so the crack cannot be grown through them"
_STEP, _FEWEST = 0.05, 3  # of the span, between solves of steady creep


@dataclass(frozen=True, eq=False)
class Welded:
    """`welds` are by the tests' names. Each length is loaded afresh, unless there is a `growing` crack.

    With `tips_only`, the slopes are the table's for the metal at the crack, which serve to size the wake.
    """

    welds: Mapping[str, Weld]
    solving: Solving
    growing: Growing | None = None
    tips_only: bool = False

    def slopes(self, tests: Sequence[Growth], state: State) -> dict[str, Slopes]:
        """Of those tests that are welded, by their names."""
        found: dict[str, Slopes] = {}
        own = [test for test in tests if test.setup.name in self.welds]
        for weld in dict.fromkeys(self.welds[test.setup.name] for test in own):
            group = [test for test in own if self.welds[test.setup.name] == weld]
            found |= zip(
                (test.setup.name for test in group), self._of_one_weld(group, weld, state), strict=True
            )
        return found

    def _of_one_weld(self, tests: list[Growth], weld: Weld, state: State) -> list[Slopes]:
        if self.tips_only:
            softer = min(weld.material.at_crack, key=lambda metal: metal.reference_stress or np.inf)
            return Table().slopes(tests, softer, state)
        found = Solved(self.solving).slopes(tests, weld.material, state)
        if self.growing and all(weld.is_symmetric(test.setup) for test in tests):
            replayed = self.growing.slopes(tests, weld.material, state)
            found = [replace(new, plastic_j=old.plastic_j) for new, old in zip(replayed, found, strict=True)]
        elif self.growing:
            found = [
                replace(each, plastic=np.nan * each.plastic, gap=NOT_SYMMETRIC, findings=()) for each in found
            ]
        return [
            replace(own, steady=self._steady(test, weld, state))
            for test, own in zip(tests, found, strict=True)
        ]

    def _steady(self, test: Growth, weld: Weld, state: State) -> SteadyCreep:
        setup, specimen, parent = test.setup, test.setup.specimen, weld.steady.creep
        wanted = test.crack_lengths / specimen.span
        ratios = np.array(
            lattice(specimen.mesh_range, float(wanted.min()), float(wanted.max()), _STEP, _FEWEST)
        )
        cracked = [specimen.with_crack(ratio * specimen.span) for ratio in ratios.tolist()]
        rows = steady_creep(cracked, weld.steady, state, setup.load, self.solving)
        assert parent
        rate = due_to_crack(rows, setup.measured.measure, specimen, parent, state, setup.load)
        inside = np.where((wanted > ratios[0] - 1e-9) & (wanted < ratios[-1] + 1e-9), wanted, np.nan)

        def along(values: Floats) -> Floats:
            return spline_weights(ratios)(np.nan_to_num(inside, nan=ratios[0])) @ values + 0 * inside

        per_rate = along(rows["c_star"].to_numpy() / rate * (1 - ratios)) / (1 - inside)
        if not setup.recorded.arm:
            return SteadyCreep(per_rate, None)
        return SteadyCreep(per_rate, at_gauge(setup, 1.0, along(rows["mouth_opening"].to_numpy() / rate)))
