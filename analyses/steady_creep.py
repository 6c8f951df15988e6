"""Steady creep of a specimen whose metals each follow their own Norton law, from stored solves.

Steady creep is a power-law solid whose strains stand for rates, so J stands for C*. The load point is moved by a set
amount, and the hours of creep that this is worth are changed until the load is the wanted one. With one exponent any
load would do, and all share one solve.
"""

from collections.abc import Sequence
from functools import partial
from typing import Any

import pandas as pd

from crackfront.analyses.crack_series import Solving
from crackfront.analyses.store import stored_results
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.meshing.density import FOR_TABLES, Density
from crackfront.specimens.specimen import Specimen, State

RATES = ["opening", "load_point", "mouth_opening"]
# In MPa. The parent's rate is made one there, so that casts of one mismatch share their solves.
_STRESS = 100.0


def steady_creep(
    specimens: Sequence[Specimen],
    material: Material,
    state: State,
    load: float,
    solving: Solving,
    plane_mesh: Density = FOR_TABLES,
) -> pd.DataFrame:
    """A row for each specimen: `c_star` in N/(mm h), the `RATES` in mm/h, and the `exponent` of the load in them."""
    laws: list[Any] = [metal.creep for metal in material.metals]
    pace = laws[0].rate(_STRESS)

    def reduced(metal: Any) -> Material:
        return Material(1.0, creep=Norton(float(f"{metal.creep.A / pace:.9g}"), metal.creep.n))

    solved_at = load if len({law.n for law in laws}) > 1 else specimens[0].reference_load(_STRESS, state)
    solved_at, density = float(f"{solved_at:.2g}"), solving.density if state == "3d" else plane_mesh
    tasks = [
        partial(solve_steady, each, material.changed(reduced), state, density, solved_at)
        for each in specimens
    ]
    workers = solving.sharing(specimens[0], state, 4 * len(tasks))
    rows = pd.DataFrame(stored_results(tasks, workers, solving.progress))
    ratio = load / rows.pop("load")
    rows[RATES] = rows[RATES].mul(pace * ratio ** rows["exponent"], axis=0)
    rows["c_star"] *= pace * ratio ** (rows["exponent"] + 1)
    return rows


def solve_steady(
    specimen: Specimen,
    material: Material,
    state: State,
    density: Density,
    load: float,
    threads: int | None = None,
) -> dict[str, float]:
    from crackfront.analyses.fully_plastic import creeping_solid  # the FE stack loads only here

    return creeping_solid(specimen, material, state, density, load, threads)


def due_to_crack(
    rows: pd.DataFrame, measure: str, specimen: Specimen, parent: Norton, state: State, load: float
) -> Any:
    """One of the `RATES`, less what a plate of parent metal would stretch by with no crack."""
    return rows[measure].to_numpy() - (measure == "load_point") * specimen.uncracked_stretch(
        parent.rate, state, load
    )
