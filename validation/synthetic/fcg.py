"""Synthetic fatigue crack growth data with known answers.

`python -m crackfront.validation.synthetic.fcg crackfront/examples` writes the examples' files.
"""

import sys
from pathlib import Path

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.writing import write_csv

WIDTH, THICKNESS, LOAD = 100.0, 6.0, 56_450.0
ELBER_C, ELBER_M = 1.31e-11, 2.9  # m/cycle and MPa sqrt(m), the fit of Lee et al. to 304 steel
SPECIMENS = {"R0": 0.0, "R03": 0.3}


def true_u(stress_ratio: float) -> float:
    return 0.6 + 0.4 * stress_ratio


def loop(
    low: float, high: float, opening: float, *, noise: float, gradual: bool, random: np.random.Generator
) -> tuple[Floats, Floats]:
    """Two cycles of load, and of displacement over the open crack's compliance. `noise` is a share of range.

    Below `opening` the compliance is 40 % less, at once or rising evenly to that at the lowest load.
    """
    load = low + (high - low) * (1 - np.cos(np.linspace(0, 4 * np.pi, 240) + 1)) / 2
    shut = np.maximum(opening - load, 0)
    displacement = load + 0.4 * (shut**2 / (2 * (opening - low)) if gradual else shut)
    errors = random.normal(0, noise * (high - low), (2, load.size))
    return load + errors[0] / 3, displacement + errors[1]


def _test_files(random: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Two CCTs that follow Elber's law, integrated here without the package's own K or life."""
    records, loops = [], []
    for name, ratio in SPECIMENS.items():
        length = np.linspace(6, 28, 4401)
        k_max = LOAD / (WIDTH * THICKNESS) * np.sqrt(np.pi * length / 1000 / np.cos(np.pi * length / WIDTH))
        per_mm = 1 / (1000 * ELBER_C * (true_u(ratio) * (1 - ratio) * k_max) ** ELBER_M)
        cycles = np.concatenate([[0], np.cumsum((per_mm[1:] + per_mm[:-1]) / 2 * np.diff(length))])
        left, right = (length[::100] + lead + random.normal(0, 0.02, 45) for lead in (0.08, -0.08))
        columns = {
            "cycles": cycles[::100].round(),
            "a left (mm)": left.round(2),
            "a right (mm)": right.round(2),
        }
        records.append(pd.DataFrame({"specimen": name} | columns))
        opening = LOAD * (1 - true_u(ratio) * (1 - ratio))
        for crack in (7, 17, 27):
            load, signal = loop(ratio * LOAD, LOAD, opening, noise=0.002, gradual=False, random=random)
            gauge = signal * 4 * crack / (193_000 * WIDTH * THICKNESS)
            columns = {"load (kN)": (load / 1000).round(2), "COD (um)": (1000 * gauge).round(3)}
            loops.append(pd.DataFrame({"specimen": name, "a (mm)": crack} | columns))
    return {"fcg/record.csv": pd.concat(records), "fcg/loops.csv": pd.concat(loops)}


def _hole_drilling(random: np.random.Generator) -> pd.DataFrame:
    """Terada's profile with a peak of 200 MPa and a half width of 12 mm."""
    position = np.arange(-45.0, 46.0, 5.0)
    stress = 200 * (1 - (position / 12) ** 2) * np.exp(-((position / 12) ** 2) / 2)
    measured = (stress + random.normal(0, 8, position.size)).round()
    return pd.DataFrame({"position (mm)": position, "residual stress (MPa)": measured})


def main() -> None:
    random = np.random.default_rng(304)
    files = _test_files(random) | {"fcg-weld/hole_drilling.csv": _hole_drilling(random)}
    for name, table in files.items():
        write_csv(Path(sys.argv[1]) / name, table)


if __name__ == "__main__":
    main()
