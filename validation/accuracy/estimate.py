"""`estimate` against finite elements, on drawn specimens and laws: the figures of docs/methods/ge-epri.md.

Run with `python -m crackfront.validation.accuracy.estimate`; it takes about seven minutes.
"""

from typing import Any

import numpy as np
import pandas as pd

import crackfront
from crackfront.analyses.crack_series import Solving, load_each
from crackfront.cases.problem import SolveCase
from crackfront.validation.tables.transient_holds import log_uniform

SHAPES: list[dict[str, Any]] = [
    {"type": "ct", "width": 20},
    {"type": "cct", "width": 40},
    {"type": "senb", "width": 20},
    {"type": "sent", "width": 20},
    {"type": "sent", "width": 20, "ends": "clamped"},
    {"type": "dent", "width": 40},
]
PLANES, SOLIDS = 240, 24
WRONG = 0.15


def drawn(index: int) -> dict[str, Any]:
    """The shapes take turns, over the whole of their tables. The first cases are plane, and the rest 3D."""
    random, specimen = np.random.default_rng([29, index]), dict(SHAPES[index % len(SHAPES)])
    is_plane = index < PLANES
    specimen |= {"crack_length": 10, "thickness": 20 * log_uniform(random, 0.25, 1)}
    specimen["side_groove"] = random.uniform(0.1, 0.25) * (random.random() < 0.5)
    if is_plane and specimen["type"] == "senb":
        specimen["span"] = 20 * log_uniform(random, 3, 8)
    if is_plane and "ends" in specimen:
        specimen["height"] = 20 * log_uniform(random, 2, 20)
    alpha, n = log_uniform(random, 0.1, 10), log_uniform(random, 2, 30 if is_plane else 20)
    ratios = (np.arange(0.2, 1.45, 0.15) + random.uniform(-0.07, 0.07)) * (1 if is_plane else 1.2)
    case = {
        "specimen": specimen,
        "material": {"modulus": 200_000, "ramberg_osgood": {"sigma_0": 300, "alpha": alpha, "n": n}},
        "analysis": {
            "state": ("plane_strain", "plane_stress")[random.integers(2)] if is_plane else "3d",
            "load_ratios": ratios.tolist(),
        },
    }
    built = SolveCase.load(case).specimen.build()
    cracks = built.table_ratios if is_plane else built.solid_grid.ratios
    specimen["crack_length"] = 20 * random.uniform(cracks[0], cracks[-1])
    return case


def errors(case: dict[str, Any]) -> pd.DataFrame:
    """For each load within small-strain theory, the worse error of J and the opening, and the flag."""
    rows, loaded = crackfront.estimate(case).table, SolveCase.load(case)
    rows = rows[~rows["flags"].str.contains("large_displacement")].reset_index()
    wanted = [(loaded.specimen.build(), load) for load in rows["load_N"]]
    solved = load_each(wanted, loaded.material.build().material, loaded.analysis.state, Solving())
    truth = pd.DataFrame(solved)[["J_N_per_mm", "opening_mm"]].to_numpy()
    return pd.DataFrame(
        {
            "handbook": abs(rows[["J_N_per_mm", "opening_mm"]] / truth - 1).max(axis=1),
            "refined": abs(rows[["J_refined_N_per_mm", "opening_refined_mm"]] / truth - 1).max(axis=1),
            "flagged": rows["flags"] == "estimate_off",
        }
    )


def main() -> None:
    for name, indices in (("plane", range(PLANES)), ("3D", range(PLANES, PLANES + SOLIDS))):
        rows = pd.concat(errors(drawn(index)) for index in indices)
        wrong = rows["handbook"] > WRONG
        print(
            f"{name}: {len(rows)} rows, {wrong.sum()} wrong, {(wrong & ~rows['flagged']).sum()} of them silent"
        )
        print(rows.groupby("flagged").describe(percentiles=[0.05, 0.95]).T.round(3))
        print("refined:", rows["refined"].quantile([0.95, 0.99, 1]).round(3).tolist(), flush=True)


if __name__ == "__main__":
    main()
