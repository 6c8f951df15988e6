"""An allowance for the shape of the crack front, from 3D solves of the first and the last one, curved and straight.

Each gives three ratios of curved to straight: of the elastic opening, the plastic opening, and eta in steady creep.
Only two fronts are ever seen, so each ratio r is taken to change geometrically with the crack length between them. A
part v of the opening then has the slope r dv/da + v dr/da: a front that starts to tunnel opens the gauge by that alone.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from crackfront.analyses.crack_series import Solving, solve_loads
from crackfront.analyses.solid_solves import solve_functions
from crackfront.analyses.store import stored_results
from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, InputError, without_remedy
from crackfront.common.findings import Finding, note, warning
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.as_tested.model import gauge_compliance, opening_at_gauge
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Hardening, Material
from crackfront.meshing.front import Shape, check_front, mean_taken, symmetry_notes
from crackfront.solvers.settings import Settings, usual_theory
from crackfront.specimens.h_functions import NAMES

_MOST_STRESS = 0.7  # of a curve's highest. The last front is often at collapse, and is then loaded less
_ELASTIC_LOAD = 0.02
_NO_YIELDING = 1e-4  # of the elastic opening


@dataclass(frozen=True, eq=False)
class FrontEffect:
    """`ratios` has a row for each of the two `lengths`: elastic, plastic and eta. `openings` are the first two parts
    at the first length, straight, in mm at the gauge."""

    lengths: Floats
    ratios: Floats
    openings: Floats

    def applied(self, test: Growth, slopes: Slopes) -> Slopes:
        crack, logs = test.crack_lengths, np.log(self.ratios)
        turning = (logs[1] - logs[0]) / np.ptp(self.lengths)
        ratios = np.exp(logs[0] + np.outer(crack - self.lengths[0], turning)).T
        to_gauge = slopes.at_gauge / (slopes.elastic + slopes.plastic)
        parts, steps = np.array([slopes.elastic, slopes.plastic]), np.diff(crack, prepend=self.lengths[0])
        gained = np.nan_to_num(parts * to_gauge * steps)
        openings = (self.openings[:, None] + gained.cumsum(axis=1) - gained / 2) / to_gauge
        added = (ratios[:2] - 1) * parts + ratios[:2] * turning[:2, None] * openings
        return replace(
            slopes,
            elastic=slopes.elastic + added[0],
            plastic=slopes.plastic + added[1],
            at_gauge=slopes.at_gauge + added.sum(axis=0) * to_gauge,
            front=added.sum(axis=0),
            eta_ratio=ratios[2],
        )

    @property
    def statement(self) -> str:
        elastic, plastic, eta = (f"{a:.3f} and {b:.3f}" for a, b in self.ratios.T)
        return (
            f"Beside straight fronts of the same mean lengths, the first and the last give {elastic} times the elastic "
            f"opening, {plastic} times the plastic opening, and {eta} times η. The best estimate allows for that."
        )


def front_effects(
    tests: Sequence[Growth], materials: Sequence[Material], creep_exponent: float, solving: Solving
) -> tuple[dict[str, FrontEffect], list[Finding]]:
    """Of each test whose fronts are to be followed, with its own material."""
    effects, findings = {}, list[Finding]()
    for test, material in zip(tests, materials, strict=True):
        setup, own = test.setup, list[Finding]()
        if any(setup.front_shapes):
            own += [
                *symmetry_notes(setup.initial_front, "initial"),
                *symmetry_notes(setup.final_front, "final"),
            ]
            own.append(mean_taken("the standard's K and C*"))
            try:
                effects[setup.name] = _effect(
                    test, material.without("creep", "primary"), creep_exponent, solving
                )
            except (AnalysisError, InputError) as error:
                text = f"The best estimate takes the mean of each crack front, and not its shape. The cause: {error}"
                own.append(warning("front-not-followed", text))
        elif setup.is_curved and not (setup.initial_front or setup.final_front):
            own.append(
                note("front-mean-taken", "No crack front has nine readings, so each was taken as straight.")
            )
        findings += [each.about(setup.name) for each in own]
    return effects, findings


def _effect(test: Growth, material: Material, exponent: float, solving: Solving) -> FrontEffect:
    if not has_fe_stack():
        raise AnalysisError("dolfinx is not installed. See docs/start/installing.md.")
    setup, first = test.setup, test.setup.specimen.crack_length
    lengths = np.array([first, setup.final_crack_length or max(test.crack_lengths.max(), 1.001 * first)])
    ends = [replace(setup, specimen=setup.specimen.with_crack(float(a)), gauge_length=None) for a in lengths]
    tasks = []
    for end, shape in zip(ends, setup.front_shapes, strict=True):
        check_front(end.specimen, shape)
        tasks += [task for front in (shape, ()) for task in _tasks(end, material, exponent, front, solving)]
    solved = stored_results(tasks, solving.processes(setup.specimen), solving.progress)
    values = np.array([_values(ends[n // 2], material, *solved[2 * n : 2 * n + 2]) for n in range(4)])
    return FrontEffect(lengths, values[::2] / values[1::2], values[1, :2])


def _tasks(
    setup: Setup, material: Material, exponent: float, front: Shape, solving: Solving
) -> list[partial[Any]]:
    specimen, load = setup.specimen, setup.load
    if isinstance(material.plastic, Hardening):
        load = min(load, _MOST_STRESS * float(specimen.reference_load(material.plastic.stress[-1], "3d")))
    settings = Settings("3d", usual_theory(material), density=solving.density, front=front)
    return [
        partial(solve_loads, specimen, material, settings, [_ELASTIC_LOAD * load, load]),
        partial(solve_functions, specimen.of_unit_span(), [exponent], solving.density, front),
    ]


def _values(setup: Setup, material: Material, loaded: dict[str, Any], creeping: list[Any]) -> list[float]:
    if loaded["stopped"]:
        crack = setup.specimen.crack_length
        raise AnalysisError(f"with a crack of {crack:.4g} mm, {without_remedy(loaded['stopped'])}.")
    rows, functions = pd.DataFrame(loaded["rows"]), dict(zip(NAMES, creeping[0], strict=True))
    elastic = gauge_compliance(setup, material, "3d", rows) * rows["load_N"].iloc[-1]
    plastic = max(opening_at_gauge(setup, material, "3d", rows)[-1] - elastic, 0.0)
    return [elastic, plastic + _NO_YIELDING * elastic, functions["h1"] / functions[setup.measured.h]]
