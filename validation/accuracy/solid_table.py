"""The shipped 3D table against direct 3D solves, and the picture of when a plane model will do.

python -m crackfront.validation.accuracy.solid_table table       fully plastic solves at points off its grid
python -m crackfront.validation.accuracy.solid_table partition   the `table` partition against elastic-plastic solves
python -m crackfront.validation.accuracy.solid_table plot FILE   the figure in docs/methods/three-dimensions.md
"""

import sys
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.stats import qmc

from crackfront.analyses.crack_series import Solving, load_each
from crackfront.analyses.solid_solves import functions_task
from crackfront.analyses.store import stored_results
from crackfront.common.arrays import Floats
from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.figure import png_bytes
from crackfront.common.machine.processes import usable_cores
from crackfront.common.writing import write_bytes
from crackfront.creep.partitions.table import table_slopes
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_functions import NAMES
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.accuracy.solid_convergence import STEEP
from crackfront.validation.checks.models import PLANE_STATES, stand_in_steel
from crackfront.validation.tables.h_table import solid_shapes, unit_specimen

_HALF_STEP = 0.008  # of the span
_POINTS = 8  # of each shape


def off_grid_points(name: str, count: int) -> list[tuple[Specimen, float]]:
    """Specimens and exponents up to 12, in a Latin hypercube over the table. Every fifth is plain-sided."""
    grid, points = unit_specimen(name, 0.5).solid_grid, []
    shortest, longest = grid.ratios[0] + 0.01, grid.ratios[-1] - 0.01
    thinnest, thickest = grid.thicknesses[0], grid.thicknesses[-1]
    for index, (a, b, g, n) in enumerate(qmc.LatinHypercube(4, seed=0).random(count).round(3).tolist()):
        specimen = replace(
            unit_specimen(name, shortest + (longest - shortest) * a),
            thickness=thinnest * (thickest / thinnest) ** b,
            side_groove=grid.grooves[-1] * g if index % 5 else 0.0,
        )
        points.append((specimen, 1.2 * 10**n))
    return points


def table_errors(points: Sequence[tuple[Specimen, float]], workers: int = 1) -> pd.DataFrame:
    """In percent: J and the opening of the power-law solid just either side of each point, and the slope."""
    pairs = [
        [specimen.with_crack(specimen.crack_length + side * _HALF_STEP) for side in (-1, 1)]
        for specimen, _ in points
    ]
    tasks = [functions_task(each, [n]) for pair, (_, n) in zip(pairs, points, strict=True) for each in pair]
    solved, rows = np.reshape(stored_results(tasks, workers), (len(points), 2, 3)), []
    for (specimen, n), pair, direct in zip(points, pairs, solved, strict=True):
        cracks, law = np.array([each.crack_length for each in pair]), RambergOsgood(1.0, 1.0, n)
        load = specimen.reference_load(1.0, "3d")
        functions = direct.T[[0, NAMES.index(specimen.gauges["opening"].h)]]
        j, opening = np.array(epri.plastic_scales(specimen, law, 1.0, "3d", load, cracks)) * functions
        ours = epri.plastic_parts(specimen, law, 1.0, "3d", load, cracks)
        ratios = {
            "J": ours.j / j,
            "opening": ours.opening / opening,
            "slope": np.diff(ours.opening) / np.diff(opening),
        }
        sizes = {
            "specimen": specimen.table_name,
            "a/W": specimen.crack_ratio,
            "B/W": specimen.thickness,
            "groove": specimen.side_groove,
            "n": n,
        }
        rows.append(sizes | {name: 100 * max(ratio - 1, key=abs) for name, ratio in ratios.items()})
    return pd.DataFrame(rows)


def partition_errors() -> pd.DataFrame:
    """The error of the plastic slope, in percent of the elastic and plastic slopes together."""
    rows = []
    for sizes in ((27, 25, 0.2), (27, 25, 0.0), (27, 12.5, 0.1), (32, 40, 0.3)):
        specimen = CompactTension(50, *sizes)
        for name, material in {"n = 10": STEEP, "500 C curve": stand_in_steel()}.items():
            limit = specimen.reference_load(material.reference_stress or 0.0, "3d")
            loads = {ratio: ratio * limit for ratio in (0.5, 0.75, 0.95, 1.1, 1.25, 1.4)}
            wanted = [
                (specimen.with_crack(sizes[0] + side), load)
                for load in loads.values()
                for side in (-0.4, 0.4)
            ]
            solved = pd.DataFrame(load_each(wanted, material, "3d", Solving(workers=None)))
            slopes = solved[["opening_mm", "opening_plastic_mm"]].diff()[1::2].to_numpy() / 0.8
            row: dict[object, object] = {"a, B, groove": sizes, "material": name}
            for (ratio, load), (total, plastic) in zip(loads.items(), slopes, strict=True):
                ours = table_slopes(
                    Setup(name="", specimen=specimen, load=load), material, "3d", np.array(sizes[:1])
                )
                row[ratio] = 100 * (ours.plastic[0] - plastic) / total
            rows.append(row)
    return pd.DataFrame(rows)


def _plastic_opening(specimen: Specimen, state: State, n: float) -> Floats:
    return epri.plastic_parts(
        specimen, RambergOsgood(1.0, 1.0, n), 1.0, state, specimen.net_thickness
    ).opening


def plot_plane_error() -> plotstyle.Figure:
    figure, axes = plotstyle.new_figure(1, 2, sharey=True)
    thicknesses = np.geomspace(0.125, 1.0, 25)
    for axis, state in zip(axes, PLANE_STATES, strict=True):
        axis.axhspan(1 / 1.25, 1.25, color="#dbe7f0")
        for index, (groove, n) in enumerate((groove, n) for groove in (0.0, 0.2) for n in (5, 10)):
            plates = [replace(CompactTension(1.0, 0.5, 1.0, groove), thickness=size) for size in thicknesses]
            ratios = [
                _plastic_opening(plate, state, n) / _plastic_opening(plate, "3d", n) for plate in plates
            ]
            label = f"{f'{groove:.0%} grooves' if groove else 'plain-sided'}, n = {n}"
            axis.loglog(thicknesses, ratios, label=label, **plotstyle.line(index))
        axis.set(title=state.replace("_", " ").capitalize(), xlabel="B/W, at a/W 0.5")
        axis.set_xticks([0.125, 0.25, 0.5, 1], ["0.125", "0.25", "0.5", "1"])
        axis.set_yticks([0.03, 0.1, 0.3, 1, 3, 10, 30], ["0.03", "0.1", "0.3", "1", "3", "10", "30"])
        axis.minorticks_off()
    axes[0].set(ylabel="Plastic opening: plane model over 3D")
    axes[0].legend()
    return figure


def main(arguments: list[str]) -> None:
    match arguments:
        case ["table"]:
            points = [point for name in solid_shapes() for point in off_grid_points(name, _POINTS)]
            print(table_errors(points, usable_cores()).round(2).to_string(index=False))
        case ["partition"]:
            print(partition_errors().round(0).to_string(index=False))
        case ["plot", file]:
            write_bytes(Path(file), png_bytes(plot_plane_error()))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
