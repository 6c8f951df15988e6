"""The paper-size grooved C(T): the default solver against the direct ones and CalculiX.

Run with `python -m crackfront.validation.benchmarks.solid`; it needs ccx and about five minutes.
CalculiX is run to the end on the coarse mesh, which gives its count of iterations and its J. On the full mesh
it is timed over the first iterations only.
"""

import tempfile
from pathlib import Path

from crackfront.common.machine.processes import usable_cores
from crackfront.meshing.density import PRESETS
from crackfront.validation.benchmarks.harness import PaperCase

_CALCULIX_SECONDS = 80.0
_SOLVERS = ("auto", "pardiso", "mumps")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        coarse, full = (PaperCase(Path(scratch, name), "3d", PRESETS[name]) for name in ("coarse", "normal"))
        coarse_j = coarse.solve()[1]  # also fills the caches of compiled code
        default = 0.0
        for solver in _SOLVERS:
            cost, j, effort = full.solve(solver)
            default = default or cost.seconds
            print(
                f"{solver}: {cost.seconds:.1f} s, {cost.seconds / default:.1f} times the default's; "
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
