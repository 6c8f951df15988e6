"""The CalculiX results that the checks of creep, of a 3D CCT and of the edge-cracked specimens read.

    python -m crackfront.validation.tables.calculix_references creep FILE     data/calculix/creep.csv
    python -m crackfront.validation.tables.calculix_references cct FILE       data/calculix/cct_3d.csv
    python -m crackfront.validation.tables.calculix_references edge FILE      data/calculix/edge_cracks.csv
    python -m crackfront.validation.tables.calculix_references grid FILE      data/calculix/grid.csv

Each needs ccx and a minute or two. But for the last, the decks are our own export, on meshes that no preset gives.
"""

import sys
import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import pandas as pd

from crackfront.common.writing import write_csv
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.meshing.build import build_mesh
from crackfront.meshing.density import Density
from crackfront.solvers.calculix import calculix_deck
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.calculix import calculix_result, run_calculix
from crackfront.validation.checks.models import CCT, CT, EDGE_CRACKED, ELASTIC, stand_in_steel
from crackfront.validation.tables.calculix_grid import grid_result

_DENSITY = Density(wedges=12, rings=6, outer_rings=4, tip_size=0.025, layers=4)
_PLANE_DENSITY = Density(wedges=18, rings=7, outer_rings=8, tip_size=0.02, layers=1)
_HARDENING = "ss316_500C_hardening.csv"
_NORTON = Norton(1e-16, 5)
# Near the transition time, then twice in the steady state.
_HOLD_TIMES = (500.0, 20_000.0, 40_000.0)
_HOLD_INCREMENTS = 30
_CRACK_STEP = 0.25  # mm

Row = dict[str, object]


def creep_rows() -> Iterator[Row]:
    """Elastic loading and a hold, at two crack lengths, so that C* follows with no domain integral."""
    cases: tuple[tuple[Specimen, State, float], ...] = (
        (CT, "plane_strain", 12_000.0),
        (CCT, "plane_stress", 20_000.0),
    )
    material = replace(ELASTIC, creep=_NORTON)
    for middle, state, load in cases:
        for change in (-_CRACK_STEP, _CRACK_STEP):
            specimen = middle.with_crack(middle.crack_length + change)
            steps = _solve(specimen, material, state, [load], _HOLD_TIMES)
            for hours, found in zip((0.0, *_HOLD_TIMES), steps, strict=True):
                del found["J_N_per_mm"]  # it has no meaning once the solid creeps
                held = {"norton_A": _NORTON.A, "norton_n": _NORTON.n, "load_N": load, "time_h": hours}
                yield _model(specimen, material, state) | held | found


def cct_rows() -> Iterator[Row]:
    """A plain and a grooved plate, thick enough to be in neither plane state, to beyond general yield."""
    material = stand_in_steel(_HARDENING)
    for groove in (0.0, 0.2):
        specimen = replace(CCT, thickness=20, side_groove=groove)
        loads = [round(share * specimen.reference_load(142, "3d")) for share in (0.4, 1.2)]
        for load, found in zip(loads, _solve(specimen, material, "3d", loads), strict=True):
            loaded = {"plasticity": "incremental", "hardening_file": _HARDENING, "load_N": load}
            yield _model(specimen, material, "3d") | loaded | found


def edge_crack_rows() -> Iterator[Row]:
    """From contained yielding to beyond general yield; in 3D, elastic."""
    for name, (specimen, state) in EDGE_CRACKED.items():
        solid = state == "3d"
        material, density = (ELASTIC, _DENSITY) if solid else (stand_in_steel(_HARDENING), _PLANE_DENSITY)
        loads = [
            round(share * specimen.reference_load(142, state)) for share in ((0.5,) if solid else (0.5, 1.2))
        ]
        for load, found in zip(loads, _solve(specimen, material, state, loads, density=density), strict=True):
            yield {"model": name, "load_N": load} | found


def grid_rows() -> Iterator[Row]:
    models = [("senb", 0.2, 4), ("senb", 0.6, 3), ("senb", 0.45, 8), ("pinned", 0.4, 3), ("clamped", 0.3, 3)]
    for shape, ratio, length in (*models, ("clamped", 0.7, 10), ("dent", 0.35, 6), ("dent", 0.5, 6)):
        found = {name: float(f"{value:.5g}") for name, value in grid_result(shape, ratio, length).items()}
        yield {"shape": shape, "a_over_W": ratio, "length_over_W": length} | found


def _model(specimen: Specimen, material: Material, state: State) -> Row:
    return {
        "specimen": specimen.kind,
        "width_mm": specimen.width,
        "crack_length_mm": specimen.crack_length,
        "thickness_mm": specimen.thickness,
        "side_groove": specimen.side_groove,
        "state": state,
        "E_MPa": material.modulus,
        "nu": material.poisson,
    }


def _solve(
    specimen: Specimen,
    material: Material,
    state: State,
    loads: Sequence[float],
    times: Sequence[float] = (),
    density: Density = _DENSITY,
) -> list[dict[str, float]]:
    """The results at each load and then at each time, to the seven digits that CalculiX prints."""
    settings = Settings(state, "incremental", density=density)
    mesh = build_mesh(specimen.modelled_in(state), settings.dimension, density)
    with tempfile.TemporaryDirectory() as folder:
        deck = Path(folder, "model.inp")
        deck.write_text(
            calculix_deck(mesh, material, settings, loads, times, _HOLD_INCREMENTS), encoding="utf-8"
        )
        run_calculix(deck, threads=1)
        steps = [
            calculix_result(deck.with_suffix(".dat"), mesh, material, settings, step)
            for step in range(len(loads) + len(times))
        ]
    return [{name: float(f"{value:.7g}") for name, value in step.items()} for step in steps]


if __name__ == "__main__":
    tables = {"creep": creep_rows, "cct": cct_rows, "edge": edge_crack_rows, "grid": grid_rows}
    if len(sys.argv) != 3 or sys.argv[1] not in tables:
        sys.exit(__doc__)
    write_csv(Path(sys.argv[2]), pd.DataFrame(tables[sys.argv[1]]()))
