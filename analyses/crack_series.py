"""A specimen loaded afresh at each of several crack lengths, from stored solves."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.store import stored_results
from crackfront.common.machine.memory import memory_available
from crackfront.common.machine.parallel import has_executor
from crackfront.common.machine.processes import usable_cores
from crackfront.common.progress import Progress, no_progress
from crackfront.materials.constitutive.laws import Material
from crackfront.meshing.density import FOR_SLOPES, Density
from crackfront.solvers.memory import check_memory, memory_needed
from crackfront.solvers.settings import Settings, usual_theory
from crackfront.specimens.specimen import Specimen, State

FEWEST_CRACKS = 4
_PLANE_STEP, _SHORTEST_REACH = 0.015, 0.03  # of the span
_SHARED_STEP = 0.01
_SHARING_GAIN = 3  # times fewer solves, since each then passes through several loads
_PLANE_SOLVES_PER_START = 10  # a process takes about half as long to start as these do to solve
SOLID_STEP = 0.025  # from validation/accuracy/solid_convergence.py


@dataclass(frozen=True)
class Solving:
    """How solves are run. With no `workers`, as many as the cores and the memory allow."""

    density: Density = FOR_SLOPES
    workers: int | None = 1
    progress: Progress = no_progress

    def processes(self, specimen: Specimen) -> int:
        if has_executor():  # its workers check their own memory
            return 1
        settings = Settings("3d", "deformation", density=self.density)
        check_memory(specimen, settings)
        room = int(memory_available() // memory_needed(specimen, settings, precise=True))
        return max(1, min(self.workers or usable_cores(), room))

    def sharing(self, specimen: Specimen, state: State, solves: int) -> int:
        """The processes that are worth starting for so many solves, or cells of a growing crack."""
        if state == "3d":
            return self.processes(specimen)
        return max(1, min(self.workers or usable_cores(), solves // _PLANE_SOLVES_PER_START))


def crack_ratios(paths: Sequence[tuple[Specimen, float, float]], state: State) -> list[list[float]]:
    """Where to solve each specimen, for slopes between two crack lengths.

    In 3D, and in a long series of like specimens, they take their lengths from one lattice and so share the solves.
    """
    step = SOLID_STEP if state == "3d" else _SHARED_STEP
    shared = [
        lattice(each.mesh_range, a / each.span, b / each.span, step, FEWEST_CRACKS) for each, a, b in paths
    ]

    def solves(ratios: list[list[float]]) -> int:
        return len(
            {
                each.with_crack(x * each.span)
                for (each, *_), own in zip(paths, ratios, strict=True)
                for x in own
            }
        )

    own = [_evenly(*path) for path in paths]
    return shared if state == "3d" or _SHARING_GAIN * solves(shared) < solves(own) else own


def _evenly(specimen: Specimen, first: float, last: float) -> list[float]:
    lowest, highest = specimen.mesh_range
    last = float(np.clip(last / specimen.span, lowest + _SHORTEST_REACH, highest))
    first = float(np.clip(first / specimen.span, lowest, last - _SHORTEST_REACH))
    return np.linspace(first, last, max(FEWEST_CRACKS, math.ceil((last - first) / _PLANE_STEP) + 1)).tolist()


def lattice(limits: Sequence[float], first: float, last: float, step: float, fewest: int) -> list[float]:
    """Whole multiples of `step` that enclose two crack ratios, so that tests which overlap share their solves.

    If they are too few, shorter cracks are added, which do not collapse.
    """
    lowest, highest = math.ceil(limits[0] / step - 1e-9), math.floor(limits[1] / step + 1e-9)
    end = min(max(math.ceil(last / step - 1e-9), lowest + fewest - 1), highest)
    start = max(min(math.floor(first / step + 1e-9), end - fewest + 1), lowest)
    return [round(index * step, 9) for index in range(start, end + 1)]


def load_each(
    wanted: Sequence[tuple[Specimen, float]], material: Material, state: State, solving: Solving
) -> list[pd.Series | str]:
    """For each specimen and load, its row of results, or why the load was not reached.

    A specimen that is wanted at several loads is solved once, through them all.
    """
    loads = defaultdict(list)
    for specimen, load in sorted(set(wanted), key=lambda pair: (-pair[0].crack_length, pair[1])):
        loads[specimen].append(load)  # the longest crack first, as it takes longest
    settings = Settings(state, usual_theory(material))
    if state == "3d":
        settings = replace(settings, density=solving.density)
    workers = solving.sharing(wanted[0][0], state, sum(map(len, loads.values())))
    material = material.without("creep")
    tasks = [partial(solve_loads, specimen, material, settings, levels) for specimen, levels in loads.items()]
    solved = dict(zip(loads, stored_results(tasks, workers, solving.progress), strict=True))
    found: list[pd.Series | str] = []
    for specimen, load in wanted:
        rows, index = solved[specimen]["rows"], loads[specimen].index(load)
        found.append(pd.Series(rows[index]) if index < len(rows) else solved[specimen]["stopped"])
    return found


def solve_loads(
    specimen: Specimen, material: Material, settings: Settings, loads: list[float], threads: int | None = None
) -> dict[str, Any]:
    from crackfront.analyses.response import run_analysis  # the FE stack loads only here

    response = run_analysis(specimen, material, settings, loads, threads=threads)
    return {"rows": response.table.to_dict("records"), "stopped": response.stopped}
