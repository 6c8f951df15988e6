"""Time and memory of the grooved C(T) from 1,000 to 20,000 bricks, beside the estimate that guards memory.

Run with `python -m crackfront.validation.benchmarks.scaling`; it takes about five minutes.
"""

import tempfile
from dataclasses import replace
from pathlib import Path

from crackfront.meshing.density import PRESETS, Density
from crackfront.meshing.outlines import cell_count
from crackfront.solvers.memory import memory_needed
from crackfront.validation.benchmarks.harness import PaperCase

_DENSITIES = (
    replace(PRESETS["coarse"], layers=4),
    Density(wedges=20, rings=10, outer_rings=8, tip_size=0.008, layers=7),
    PRESETS["normal"],
    Density(wedges=36, rings=16, outer_rings=16, tip_size=0.002, layers=14),
)


def main() -> None:
    print("bricks  seconds  times the first     GB  estimated GB        J")
    with tempfile.TemporaryDirectory() as scratch:
        cases = [PaperCase(Path(scratch), "3d", density) for density in _DENSITIES]
        cases[0].solve()  # fills the caches of compiled code
        first = 0.0
        for case in cases:
            cost, j, _ = case.solve()
            first = first or cost.seconds
            estimate = memory_needed(case.specimen, case.settings) / 1e9
            print(
                f"{cell_count(case.specimen, case.density, 3):6d} {cost.seconds:8.1f} {cost.seconds / first:16.1f} "
                f"{cost.gigabytes:6.2f} {estimate:13.2f} {j:8.4f}",
                flush=True,
            )


if __name__ == "__main__":
    main()
