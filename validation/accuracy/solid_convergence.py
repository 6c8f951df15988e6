"""How the slopes of a 3D reduction depend on its mesh and its crack lengths.

It prints the tables in docs/methods/three-dimensions.md.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.interpolate import CubicSpline

from crackfront.analyses.crack_series import SOLID_STEP, Solving, load_each
from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.meshing.density import FOR_SLOPES, PRESETS, Density
from crackfront.meshing.outlines import cell_count
from crackfront.specimens.specimen import Specimen
from crackfront.validation.checks.models import CT, MODULUS, POISSON, stand_in_steel

GROOVED = replace(CT, side_groove=0.2)
STEEP = Material(MODULUS, POISSON, RambergOsgood(200.0, 1.6, 10.0))
_CASES = {"500 C curve, 15 kN": (stand_in_steel(), 15e3), "n = 10, 19 kN": (STEEP, 19e3)}
_FINER = Density(wedges=24, rings=8, outer_rings=8, tip_size=0.015, layers=8, follow_groove=True)
_MESHES = {
    "finer, following the groove": _FINER,
    "default": FOR_SLOPES,
    "default, with straight rays": replace(FOR_SLOPES, follow_groove=False),
    "default, with 3 layers": replace(FOR_SLOPES, layers=3),
    "`coarse` preset": PRESETS["coarse"],
}


def openings(specimen: Specimen, material: Material, load: float, cracks: Floats, density: Density) -> Floats:
    """Two rows: the elastic and the plastic opening at each crack length."""
    wanted = [(specimen.with_crack(float(crack)), load) for crack in cracks]
    rows = pd.DataFrame(load_each(wanted, material, "3d", Solving(density, None)))
    return np.array([rows["opening_mm"] - rows["opening_plastic_mm"], rows["opening_plastic_mm"]])


def _by_mesh() -> None:
    print("| mesh | bricks |", *(f"{name}: elastic | plastic |" for name in _CASES))
    print("|---|" + "--:|" * (1 + 2 * len(_CASES)))
    cracks, finest = np.array([25.0, 26.25]), None
    for name, density in _MESHES.items():
        slopes = np.ravel([np.diff(openings(GROOVED, *case, cracks, density)) for case in _CASES.values()])
        finest = slopes if finest is None else finest
        print(
            f"| {name} | {cell_count(GROOVED, density, 3):,} |", *(f"{e:+.1%} |" for e in slopes / finest - 1)
        )


def _by_step() -> None:
    print("\n| step of a/W | solves | worst elastic slope | worst plastic slope |\n|--:|--:|--:|--:|")
    cracks = GROOVED.span * (0.475 + SOLID_STEP / 2 * np.arange(13)).round(9)
    logs, at = (
        np.log(openings(GROOVED, stand_in_steel(), 13e3, cracks, FOR_SLOPES)),
        np.linspace(25, 31.25, 51),
    )
    slopes = {}
    for every in (1, 2, 4):
        spline = CubicSpline(cracks[::every], logs[:, ::every], axis=1)
        slopes[every] = np.exp(spline(at)) * spline(at, 1)
        worst = np.abs(slopes[every] / slopes[1] - 1).max(axis=1)
        print(
            f"| {every * SOLID_STEP / 2:g} | {len(cracks[::every])} |", *(f"{error:.1%} |" for error in worst)
        )


if __name__ == "__main__":
    _by_mesh()
    _by_step()
