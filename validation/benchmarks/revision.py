"""This tree against a git revision: whole processes on the same cases, taking turns.

Run with `python -m crackfront.validation.benchmarks.revision 82681d2`, or name some of the cases after it. All take
about fifteen minutes. What the revision needs must be installed: bde8622 needs `pip install numba`.
"""

import argparse
import statistics
import sys
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from crackfront.common.errors import AnalysisError, InputError
from crackfront.meshing.density import PRESETS
from crackfront.validation.benchmarks.harness import Cost, PaperCase, installed_copy, mpiexec
from crackfront.validation.benchmarks.series import SeriesCase

# The case, and how many runs a time is the median of.
_CASES: dict[str, tuple[Callable[[Path], PaperCase | SeriesCase], int]] = {
    "plane": (partial(PaperCase, state="plane_strain"), 5),
    "hold": (partial(PaperCase, state="3d", density=PRESETS["coarse"], hold_times=(1, 10, 100, 1000)), 3),
    "normal": (partial(PaperCase, state="3d"), 3),
    "fine": (partial(PaperCase, state="3d", density=PRESETS["fine"]), 1),
    "replay-2": (partial(SeriesCase, state="3d", growth=2, partition="growing"), 3),
    "replay-4": (partial(SeriesCase, state="3d", partition="growing"), 1),
    "three-replays": (partial(SeriesCase, state="3d", tests=3, growth=3, partition="growing"), 1),
    "thirty-tests": (partial(SeriesCase, state="plane_strain", tests=30), 1),
}


def compare(revision: str, names: list[str], folder: Path) -> None:
    launchers = installed_copy(folder / "then", revision), installed_copy(folder / "now")
    for launcher in launchers:  # fills the caches of compiled code
        PaperCase(folder, "plane_strain", PRESETS["coarse"]).solve(launcher=launcher)
        PaperCase(folder, "3d", PRESETS["coarse"]).solve(launcher=launcher)
    for name in names:
        make, repeats = _CASES[name]
        (folder / name).mkdir()
        case = make(folder / name)
        runs = [[case.run(launcher) for launcher in launchers] for _ in range(repeats)]
        then, now = (_median([run[side][0] for run in runs]) for side in (0, 1))
        gap = np.nanmax(np.abs(np.divide(runs[0][1][1], runs[0][0][1]) - 1))
        print(
            f"{name}: {then.seconds:.1f} s and {then.gigabytes:.2f} GB, now {now.seconds:.1f} s and "
            f"{now.gigabytes:.2f} GB; {then.seconds / now.seconds:.2f} times as fast; results within {gap:.2%}",
            flush=True,
        )
        if name == "normal":
            ranks = case.run([*launchers[1], *mpiexec(2)])[0]
            print(
                f"  on two ranks: {ranks.seconds:.1f} s, {ranks.seconds / now.seconds:.2f} times the default's; "
                f"{ranks.gigabytes:.2f} GB on each, {ranks.gigabytes / now.gigabytes:.0%} of the default's",
                flush=True,
            )


def _median(costs: list[Cost]) -> Cost:
    return Cost(
        statistics.median(cost.seconds for cost in costs),
        max(cost.gigabytes for cost in costs),
        statistics.median(cost.processor_seconds for cost in costs),
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("revision")
    parser.add_argument("cases", nargs="*", choices=list(_CASES))
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        try:
            compare(given.revision, given.cases or list(_CASES), Path(scratch))
        except (InputError, AnalysisError) as error:
            sys.exit(f"error: {error}")


if __name__ == "__main__":
    main()
