"""This Python's finite element stack against another's: whole processes of this tree, taking turns.

Run with `python -m crackfront.validation.benchmarks.stacks OTHER_PYTHON`, or name some cases after it. It fails if
the two give different J. The default, 8,340 bricks, takes about two minutes.
"""

import argparse
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from crackfront.common.errors import AnalysisError, InputError
from crackfront.meshing.density import PRESETS
from crackfront.specimens.specimen import State
from crackfront.validation.benchmarks.harness import PaperCase, installed_copy

# The state, the mesh and the number of ranks.
_CASES: dict[str, tuple[State, str, int]] = {
    "plane": ("plane_strain", "normal", 1),
    "coarse": ("3d", "coarse", 1),
    "ranks": ("3d", "coarse", 2),
    "normal": ("3d", "normal", 1),
}
_SAME_J = 1e-5  # the meshes are the same, so only rounding within the Newton tolerance is left
_NAME = "from crackfront.common.machine.installation import stack_name; print(stack_name())"


def compare(other: Path, names: list[str], repeats: int, folder: Path) -> None:
    pythons, tree = (Path(sys.executable), other), installed_copy(folder)
    stacks = [
        subprocess.check_output([*tree, python, "-P", "-c", _NAME], text=True).strip() for python in pythons
    ]
    for name in names:
        state, density, ranks = _CASES[name]
        launchers = [[*tree, *_launcher(python, ranks)] for python in pythons]
        if repeats > 1:
            for launcher in launchers:  # fills the caches of compiled code
                PaperCase(folder, state, PRESETS["coarse"]).solve(launcher=launcher)
        case = PaperCase(folder, state, PRESETS[density])
        turns = [[case.solve(launcher=launcher) for launcher in launchers] for _ in range(repeats)]
        for stack, runs in zip(stacks, zip(*turns, strict=True), strict=True):
            costs = [cost for cost, _, _ in runs]
            print(
                f"{name}, {stack}: {statistics.median(cost.seconds for cost in costs):.1f} s, "
                f"{statistics.median(cost.processor_seconds for cost in costs):.1f} s of processor time, "
                f"{max(cost.gigabytes for cost in costs):.2f} GB, J {runs[0][1]:.6f} N/mm"
            )
        ratios = [here[0].seconds / there[0].seconds for here, there in turns]
        gap = max(abs(here[1] / there[1] - 1) for here, there in turns)
        spread = f"{statistics.median(ratios):.2f} times as long ({min(ratios):.2f} to {max(ratios):.2f}); "
        print(f"  {spread * (repeats > 1)}J differs by {gap:.1e}", flush=True)
        if not gap <= _SAME_J:
            raise AnalysisError(f"the two stacks differ in J by more than {_SAME_J:g}.")


def _launcher(python: Path, ranks: int) -> list[str]:
    """Each stack has its own mpiexec. The shell puts `python` in place of this Python, which the harness names next."""
    mpiexec = [str(python.with_name("mpiexec")), "-n", str(ranks)] if ranks > 1 else []
    return [*mpiexec, "sh", "-c", 'shift; exec "$0" "$@"', str(python)]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("python", type=Path, help="of an environment with crackfront on the other stack")
    parser.add_argument("cases", nargs="*", choices=list(_CASES))
    parser.add_argument("--repeats", type=int, default=5, help="1 compares J alone, with no warming up")
    given = parser.parse_args()
    if not given.python.is_file() or given.repeats < 1:
        parser.error("give the path of a Python, and one repeat or more")
    with tempfile.TemporaryDirectory() as scratch:
        try:
            compare(given.python.absolute(), given.cases or ["normal"], given.repeats, Path(scratch))
        except (InputError, AnalysisError, subprocess.CalledProcessError) as error:
            sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
