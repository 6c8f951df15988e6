"""The back-solves of cholesky.py against PARDISO's, and against the rate at which one core can read their factors.

Run with `python -m crackfront.validation.benchmarks.back_solves`. A back-solve reads its factors twice.
"""

import timeit
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from crackfront.meshing.build import build_mesh
from crackfront.solvers.loading import Loading
from crackfront.solvers.settings import Settings
from crackfront.validation.checks.models import CT, stand_in_steel


def best_of(work: Callable[[], object]) -> float:
    return min(timeit.repeat(work, number=1, repeat=15))


def plane() -> None:
    seconds = []
    for settings in (
        Settings("plane_strain", "elastic"),
        Settings("plane_strain", "elastic", linear_solver="pardiso"),
    ):
        with Loading(build_mesh(CT), stand_in_steel(), settings) as loading:
            seconds.append(best_of(partial(loading.linear.factors.stages[0], loading.model.unit_load)))
    print(f"2D: {1000 * seconds[0]:.2f} ms, {seconds[1] / seconds[0]:.1f} times as fast as PARDISO")


def solid(density: str) -> None:
    mesh = build_mesh(replace(CT, side_groove=0.2), 3, density)
    with Loading(mesh, stand_in_steel(), Settings("3d", "elastic"), threads=1) as loading:
        layered: Any = loading.linear.factors
        factors, size = layered.set.factors, layered.section.size
        solving = best_of(lambda: [layered.set.solve(place, np.ones(size)) for place in range(len(factors))])
        reading = best_of(factors.view(np.int64).max)
    rates = 2e-9 * factors.nbytes / solving, 1e-9 * factors.nbytes / reading
    print(
        f"{len(mesh.cells)} bricks: {factors.nbytes / 1e6:.0f} MB of factors, solved at {rates[0]:.1f} GB/s "
        f"and read at {rates[1]:.1f} GB/s, {rates[0] / rates[1]:.0%} of the limit"
    )


if __name__ == "__main__":
    plane()
    for preset in ("coarse", "normal", "fine"):
        solid(preset)
