"""Computing a table of the GE/EPRI influence functions."""

from collections.abc import Sequence
from dataclasses import astuple, replace
from functools import partial
from itertools import product
from typing import Any

import pandas as pd

from crackfront.analyses.fully_plastic import influence_functions
from crackfront.analyses.solid_solves import functions_task
from crackfront.analyses.store import stored_results
from crackfront.common.errors import InputError, suggest
from crackfront.common.machine.parallel import run_all
from crackfront.common.progress import Progress, no_progress
from crackfront.meshing.density import FOR_TABLES, Density, check_meshable
from crackfront.specimens import h_solid
from crackfront.specimens.h_functions import NAMES, TILT
from crackfront.specimens.specimen import Specimen, State, specimen_types

STATES: tuple[State, ...] = ("plane_strain", "plane_stress")
EXPONENTS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8.5, 10, 13, 16, 20, 25, 30)
HIGHEST_EXPONENT = 50


def shipped_shapes() -> dict[str, Specimen]:
    return {
        shape.table_name: shape for kind in specimen_types().values() for shape in kind.tabulated_shapes()
    }


def unit_specimen(name: str, ratio: float) -> Specimen:
    shapes = shipped_shapes()
    if name not in shapes:
        raise InputError(f"there is no specimen '{name}'", remedy=suggest(name, shapes))
    return shapes[name].with_crack(ratio)


def compute_h_table(
    only_kind: str | None = None,
    only_state: State | None = None,
    ratios: Sequence[float] | None = None,
    exponents: Sequence[float] | None = None,
    density: str | None = None,
    workers: int = 1,
    progress: Progress = no_progress,
) -> pd.DataFrame:
    """With no arguments, the shipped table."""
    exponents = sorted(set(exponents or EXPONENTS))
    _check_exponents(exponents)
    tasks, states = [], [only_state] if only_state else STATES
    for kind in [only_kind] if only_kind else shipped_shapes():
        for ratio in sorted(set(ratios or unit_specimen(kind, 0.5).table_ratios)):
            check_meshable(unit_specimen(kind, ratio))
            tasks += [partial(compute_h_rows, kind, state, ratio, exponents, density) for state in states]
    parts = run_all(
        tasks, workers, lambda count: progress(count / len(tasks), f"{count} of {len(tasks)} cracks")
    )
    return pd.concat(parts).sort_values(["specimen", "state", "a_over_W", "n"], ignore_index=True)


def solid_shapes() -> list[str]:
    """Those of the shipped 3D table: one of each family, with its default span or height."""
    return [name for name, shape in shipped_shapes().items() if name == shape.family]


def compute_solid_table(
    only_kind: str | None = None, workers: int = 1, progress: Progress = no_progress
) -> pd.DataFrame:
    """The shipped 3D table, in which n = 0 is the elastic solid. Solves are stored, so it resumes."""
    grid: list[tuple[Any, ...]] = [
        (kind, *sizes)
        for kind in ([only_kind] if only_kind else solid_shapes())
        for sizes in product(*astuple(unit_specimen(kind, 0.5).solid_grid))
    ]
    tasks = [
        functions_task(
            replace(unit_specimen(kind, ratio), thickness=thickness, side_groove=groove), h_solid.EXPONENTS
        )
        for kind, thickness, groove, ratio in grid
    ]
    rows = [
        (*point, n, *_rounded(functions))
        for point, solved in zip(grid, stored_results(tasks, workers, progress), strict=True)
        for n, functions in zip(h_solid.EXPONENTS, solved, strict=True)
    ]
    return pd.DataFrame(rows, columns=["specimen", "B_over_W", "side_groove", "a_over_W", "n", *NAMES])


def _rounded(functions: Sequence[float]) -> list[float]:
    """Five digits are beyond the mesh's accuracy, and keep the file the same from machine to machine."""
    return [float(f"{h:.5g}") for h in functions]


def compute_h_rows(
    kind: str, state: State, ratio: float, exponents: Sequence[float], density: str | None
) -> pd.DataFrame:
    return h_rows_of(unit_specimen(kind, ratio), state, exponents, density)


def h_rows_of(
    specimen: Specimen, state: State, exponents: Sequence[float], density: Density | str | None = None
) -> pd.DataFrame:
    """For a plain-sided specimen of this shape. With no `density`, on the mesh of its shipped table."""
    _check_exponents(exponents)
    specimen = replace(specimen.of_unit_span(), thickness=1.0, side_groove=0.0)
    tilts = specimen.gauges["mouth"].on_edge
    values = influence_functions(
        specimen, state, exponents, density or specimen.table_density or FOR_TABLES, with_tilt=tilts
    )
    table = pd.DataFrame(map(_rounded, values), columns=[*NAMES, *[TILT] * tilts])
    keys = {"specimen": specimen.table_name, "state": state, "a_over_W": specimen.crack_ratio, "n": exponents}
    return pd.DataFrame(keys).join(table)


def _check_exponents(exponents: Sequence[float]) -> None:
    for n in exponents:
        if not 1 <= n <= HIGHEST_EXPONENT:
            raise InputError(f"n is {n:.4g}", remedy=f"h is computed for n from 1 to {HIGHEST_EXPONENT}")
