"""The paper-size grooved C(T): the default solver against MUMPS, two ranks, the plain mode and CalculiX.

Run with `python -m crackfront.validation.benchmarks.solid`; it needs ccx and about a quarter of an hour.
CalculiX is run to the end on the coarse mesh, which gives its count of iterations and its J. On the full mesh
it is timed over the first iterations only.
"""

import sys
import tempfile
from pathlib import Path

from crackfront.common.processes import usable_cores
from crackfront.meshing.density import PRESETS
from crackfront.validation.benchmarks.harness import PaperCase

_CALCULIX_SECONDS = 80.0
_RUNS = (
    ("default", "auto", ()),
    ("mumps", "mumps", ()),
    ("two ranks", "auto", (str(Path(sys.executable).with_name("mpiexec")), "-n", "2")),
    ("plain", "plain", ()),
)


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        coarse, full = (PaperCase(Path(scratch, name), "3d", PRESETS[name]) for name in ("coarse", "normal"))
        coarse_j = coarse.solve()[1]  # also fills the caches of compiled code
        default = 0.0
        for name, solver, launcher in _RUNS:
            cost, j, effort = full.solve(solver, launcher)
            default = default or cost.seconds
            print(
                f"{name}: {cost.seconds:.1f} s, {cost.seconds / default:.1f} times the default's; "
                f"{cost.gigabytes:.2f} GB; J {j:.4f}; {effort}",
                flush=True,
            )

        from crackfront.validation.calculix import run_calculix

        iterations = run_calculix(coarse.deck(), usable_cores()).iterations
        gap = abs(coarse_j / coarse.calculix_j() - 1)
        print(f"CalculiX, coarse mesh: {iterations} iterations; J differs by {gap:.4%}", flush=True)
        each = run_calculix(full.deck(), usable_cores(), _CALCULIX_SECONDS).seconds_per_iteration
        print(
            f"CalculiX, full mesh: {each:.1f} s an iteration, so {each * iterations:.0f} s, "
            f"{each * iterations / default:.1f} times the default's"
        )


if __name__ == "__main__":
    main()
