"""A 2D solve against CalculiX on the same mesh, and the cost of the example study.

Run with `python -m crackfront.validation.benchmarks.plane`; it needs ccx.
"""

import tempfile
import timeit
from functools import partial
from pathlib import Path

from crackfront.common.machine.processes import usable_cores
from crackfront.validation.benchmarks.harness import PaperCase, run_command
from crackfront.validation.checks.models import PLANE_STATES, solve_one, stand_in_steel


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        # Before the solver is imported, since a child's peak memory counts its parent's when it starts.
        folder = Path(scratch, "study")
        run_command("example", "study", "-o", folder)
        study = [
            run_command("study", folder / "case.toml", "-o", folder / name) for name in ("cold", "warm")
        ][1]
        print(f"study of fits A-E, whole process: {study.seconds:.1f} s, {study.gigabytes:.2f} GB")

        from crackfront.validation.calculix import run_calculix

        for state in PLANE_STATES:
            case = PaperCase(Path(scratch, state), state)
            whole, j, _ = case.solve()
            mesh_and_solve = partial(solve_one, case.specimen, stand_in_steel(), state, case.load)
            warm, deck = min(timeit.repeat(mesh_and_solve, number=1, repeat=4)), case.deck()
            peer = min(run_calculix(deck, threads).seconds for threads in {1, usable_cores()})
            print(
                f"{state}: CalculiX {peer:.2f} s; warm {warm:.3f} s, {peer / warm:.1f} times as fast; "
                f"whole process {whole.seconds:.2f} s, {peer / whole.seconds:.1f} times; "
                f"J differs by {abs(j / case.calculix_j() - 1):.4%}"
            )


if __name__ == "__main__":
    main()
