"""The true history of each virtual test: our own replay in 3D, finer than a reduction's, stored in truths.csv.

No shipped 3D table enters. The true C* is the replay's creep rate times the ratio of C* to that rate in steady creep,
which is solved for the specimen at its middle crack length.

    python -m crackfront.validation.calibration.truths FILE [FIRST LAST]     solve for the seeds again
"""

import sys
from dataclasses import replace
from functools import cache
from importlib import resources
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid

from crackfront.analyses.crack_series import Solving, load_each
from crackfront.analyses.solid_solves import functions_task
from crackfront.analyses.store import stored_results
from crackfront.common.arrays import Floats
from crackfront.common.writing import write_csv
from crackfront.creep.partitions.growing import Growing, Resolution
from crackfront.creep.partitions.table import table_slopes
from crackfront.creep.record.growth import Growth, measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.meshing.density import FOR_SLOPES
from crackfront.records.options import ReadOptions
from crackfront.records.sources import as_source
from crackfront.specimens.epri import plastic_scales
from crackfront.specimens.h_functions import NAMES
from crackfront.specimens.h_solid import SolidFunctions
from crackfront.validation.calibration.specimens import Drawn, drawn

JUDGED = range(60, 121)
"""Other seeds served to choose the allowance for the wake, and to find what the budget lacked."""
_FINER = replace(FOR_SLOPES, layers=7)
_COARSE = replace(
    FOR_SLOPES, outer_rings=4, layers=3
)  # for the shape of the ramp and for eta, which are ratios
_CELL = 0.5  # of a reduction's
_RAMP = np.linspace(0.2, 1, 9)  # of the load
_POINTS = 41


@cache
def stored_truths() -> pd.DataFrame:
    with resources.files(__package__).joinpath("truths.csv").open("rb") as stream:
        return pd.read_csv(stream)


def solve_truth(seed: int) -> pd.DataFrame:
    """The ramp, at time zero, and then the replay. Displacements are at the record's gauge."""
    test = drawn(seed)
    setup, material = test.setup(1.0), test.material
    crack = setup.specimen.crack_length + np.linspace(0, test.growth, _POINTS)
    unit_c_star, unit_rate = _steady_creep(test, crack)

    # The load is that at which the solid creeps as a plane strain model does at `load_ratio`.
    specimen, exponent = setup.specimen, test.norton.n
    plane = test.setup(test.load_ratio * float(specimen.reference_load(test.proof_stress, "plane_strain")))
    functions = plane.computed_h_table("plane_strain")(specimen.crack_ratio, exponent)
    scale = plastic_scales(specimen, _as_power_law(test), 1.0, "plane_strain", plane.load)[1]
    load = round((scale * functions[NAMES.index(setup.recorded.h)] / unit_rate[0]) ** (1 / exponent))
    setup, creep_rate = test.setup(load), unit_rate * float(load) ** exponent

    by_growth = table_slopes(plane, material, "plane_strain", crack).at_gauge
    da_dt, middle = unit_c_star**test.phi, _POINTS // 2
    da_dt *= (creep_rate / by_growth / da_dt)[middle] * (1 / test.creep_share - 1)
    hours = cumulative_trapezoid(1 / da_dt, crack, initial=0)

    resolution = Resolution(_CELL * Resolution().cell_for(specimen, "3d"))
    growth = _growth(setup, hours + test.incubation * hours[-1], crack)
    (slopes,) = Growing(Solving(_FINER), resolution).slopes([growth], material, "3d")
    assert slopes.overlay
    held = slopes.overlay.table.drop(columns=["displacement_mm", "measured_mm"]).assign(load_N=load)
    table = pd.concat([_ramp(test, setup, held.iloc[0]), held], ignore_index=True)
    per_rate = np.interp(table["crack_length_mm"], crack, unit_c_star / unit_rate * load)
    return table.assign(seed=seed, c_star_per_rate_N_per_mm2=per_rate)


def _as_power_law(test: Drawn) -> RambergOsgood:
    return RambergOsgood(1.0, test.norton.A, test.norton.n)


def _steady_creep(test: Drawn, crack: Floats) -> tuple[Floats, Floats]:
    """C* and the gauge's rate under 1 N. Over so short a path, their h functions change as in plane strain."""
    setup, exponent = test.setup(1.0), test.norton.n
    task = functions_task(setup.specimen.with_crack(crack[_POINTS // 2]), [exponent], _COARSE)
    solved = np.array(stored_results([task], 1, Solving().progress)[0][0])
    plane = np.array(setup.computed_h_table("plane_strain")(crack / setup.specimen.span, exponent))
    h = dict(zip(NAMES, plane * (solved / plane[:, _POINTS // 2])[:, None], strict=True))
    j_scale, scale = plastic_scales(setup.specimen, _as_power_law(test), 1.0, "3d", 1.0, crack)
    return j_scale * h["h1"], scale * h[setup.recorded.h]


def _growth(setup: Setup, hours: Floats, crack: Floats) -> Growth:
    """A replay follows the crack alone. Its J_p, which no truth needs, is left blank by a table that covers nothing."""
    if hours[0]:
        hours, crack = np.append(0.0, hours), np.append(crack[0], crack)
    record = as_source(
        {"time [h]": hours, "displacement [mm]": hours / hours[-1], "crack length [mm]": crack}
    )
    nothing = SolidFunctions(setup.specimen, [0.86, 0.87], [0, 1], np.zeros((2, 2, 3)), "no table")
    setup = replace(setup, hold_start=0.0, solid_functions=nothing)
    return measure_growth(setup, read_held_record(record, ReadOptions(), setup, 1.0), "secant", 0)


def _ramp(test: Drawn, setup: Setup, loaded: pd.Series) -> pd.DataFrame:
    """From solves of the crack at rest, scaled to meet the replay's first row. It is too quick for any creep."""
    plastic = test.material.plastic
    curve = plastic.tabulated(test.material.modulus) if isinstance(plastic, RambergOsgood) else plastic
    wanted = [(setup.specimen, float(share * setup.load)) for share in _RAMP]
    rows = pd.DataFrame(load_each(wanted, replace(test.material, plastic=curve), "3d", Solving(_COARSE)))
    yielded = rows[f"{setup.measured.measure}_plastic_mm"].clip(lower=0).to_numpy()
    ramp = pd.DataFrame([loaded] * len(_RAMP)).assign(plastic_mm=loaded["plastic_mm"] * yielded / yielded[-1])
    return ramp.assign(load_N=_RAMP * setup.load, elastic_mm=_RAMP * loaded["elastic_mm"]).iloc[:-1]


def main(arguments: list[str]) -> None:
    if len(arguments) not in (1, 3):
        sys.exit(__doc__)
    seeds = range(int(arguments[1]), int(arguments[2]) + 1) if arguments[1:] else JUDGED
    write_csv(Path(arguments[0]), pd.concat(map(solve_truth, seeds)).map(lambda value: float(f"{value:.8g}")))


if __name__ == "__main__":
    main(sys.argv[1:])
