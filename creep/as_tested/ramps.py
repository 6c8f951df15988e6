"""The ramps of a series of creep tests against the model: by the table, and by finite elements where they yield."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.store import stored_results
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.findings import Finding, note
from crackfront.common.machine.processes import has_fe_stack
from crackfront.creep.as_tested.check import LoadingCheck, loading_table
from crackfront.creep.as_tested.fit import FEWEST_POINTS, fit_loading
from crackfront.creep.as_tested.model import (
    Model,
    carried_over,
    loading_task,
    nominal,
    of_unit_span,
    reach_of,
    solved_model,
    tabled_model,
)
from crackfront.creep.judging.sources import Uncertainties, stress_doubt
from crackfront.creep.record.growth import Growth
from crackfront.creep.record.ramp import Ramp, Rising, rising_part
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.solvers.settings import Settings, usual_theory
from crackfront.specimens.specimen import Specimen, State


@dataclass(frozen=True, eq=False)
class Ramps:
    """By the tests' names: the `checks`, and why the others have none."""

    names: list[str]
    checks: dict[str, LoadingCheck] = field(default_factory=dict)
    unchecked: dict[str, str] = field(default_factory=dict)
    notes: list[Finding] = field(default_factory=list)

    @property
    def table(self) -> pd.DataFrame:
        table = loading_table(list(self.checks.values()), list(self.unchecked.items()))
        return table.set_index("specimen").loc[self.names].reset_index()

    @property
    def factors(self) -> dict[str, float]:
        return {name: each.factor for name, each in self.checks.items() if each.factor}


def check_ramps(
    tests: Sequence[Growth],
    materials: Mapping[str, Material],
    state: State,
    creep_exponent: float,
    given: Uncertainties,
    solving: Solving,
) -> Ramps:
    """`materials` are by the tests' names.

    `state` serves for a specimen that the 3D table lacks, if there are no finite elements.
    """
    ramps, setups = Ramps([test.setup.name for test in tests]), {t.setup.name: t.setup for t in tests}

    def check(setup: Setup, ramp: Ramp, points: Rising, model: Model) -> None:
        fit = fit_loading(points, model, stress_doubt(setup.specimen, given))
        ramps.checks[setup.name] = LoadingCheck(setup.name, ramp, points, model, fit)

    for test in tests:
        setup, ramp, material = test.setup, test.record.loading, materials[test.setup.name]
        points = ramp and rising_part(ramp, creep_exponent, material.primary)
        if ramp and points and points.load.size >= FEWEST_POINTS and points.load[0] < setup.load / 2:
            check(
                setup, ramp, points, tabled_model(setup, material, "3d" if setup.solid_functions else state)
            )
        else:
            ramps.unchecked[setup.name] = (
                "the record has no load column"
                if test.record.load is None
                else f"the ramp needs {FEWEST_POINTS} logged rows, from under half the load"
            )

    # A ramp that stays straight needs no better model. The table has none near collapse, and none of a weld.
    worth = [
        (setups[name], each)
        for name, each in ramps.checks.items()
        if materials[name].layers
        or (materials[name].plastic and ((each.has_compliance and each.yields) or not each.model.yields))
    ]
    if worth and has_fe_stack():
        try:
            for (setup, rough), model in zip(worth, _solved(worth, materials, solving), strict=True):
                check(setup, rough.ramp, rough.points, model)
        except (AnalysisError, InputError) as error:
            if any(materials[setup.name].layers for setup, _ in worth):
                raise
            text = f"The loading curves are set against the table, with wider bounds, since the solves failed: {error}"
            ramps.notes.append(note("loading-by-table", text))
    return ramps


def _solved(
    wanted: Sequence[tuple[Setup, LoadingCheck]], materials: Mapping[str, Material], solving: Solving
) -> list[Model]:
    """Like specimens share one solve, which reaches as far as any of them opened."""
    shared = [nominal(setup) for setup, _ in wanted]
    keys = [
        (like.specimen, of_unit_span(materials[setup.name], setup.specimen.span), setup.front_shapes[0])
        for like, (setup, _) in zip(shared, wanted, strict=True)
    ]
    reaches: dict[tuple[Specimen, Material, tuple[float, ...]], float] = defaultdict(float)
    for key, (setup, rough) in zip(keys, wanted, strict=True):
        reaches[key] = max(reaches[key], reach_of(setup, key[1], float(rough.measured[-1])))
    tasks = [
        loading_task(
            specimen,
            material,
            Settings("3d", usual_theory(material), density=solving.density, front=front),
            reach,
        )
        for (specimen, material, front), reach in reaches.items()
    ]
    workers = solving.processes(shared[0].specimen)
    solved = dict(zip(reaches, stored_results(tasks, workers, solving.progress), strict=True))
    return [
        carried_over(solved_model(like, key[1], "3d", solved[key]), (like, setup), key[1])
        for key, like, (setup, _) in zip(keys, shared, wanted, strict=True)
    ]
