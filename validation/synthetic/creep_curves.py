"""The synthetic creep curves of the `norton` example.

Write them with: python -m crackfront.validation.synthetic.creep_curves FOLDER
"""

import sys
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.writing import write_text
from crackfront.materials.constitutive.laws import Norton

LAW = Norton(A=1e-16, n=5.0)
STRESSES = (140.0, 170.0, 200.0, 240.0)


def creep_curve(stress: float, rows: int, seed: int) -> tuple[Floats, Floats]:
    """Hours and strain: primary, steady and tertiary creep, with noise, read to 10 microstrain."""
    steady = LAW.rate(stress)
    share = np.linspace(0, 1, rows) ** 1.5  # of the life, logged more densely at first
    life = 0.04 / steady
    time = life * share
    strain = 0.006 * -np.expm1(-share / 0.05) + steady * time + 0.04 * share**14
    noise = np.random.default_rng(seed).normal(0, 1e-5, rows)
    return time, np.round(strain + noise, 5)


def main(folder: Path) -> None:
    for seed, stress in enumerate(STRESSES):
        header = f"Synthetic creep curve: not a measurement\nStress [MPa],{stress:g}\n\nTime [h],Creep strain [%]\n"
        rows = (
            f"{time:.3f},{100 * strain:.3f}\n"
            for time, strain in zip(*creep_curve(stress, 200, seed), strict=True)
        )
        write_text(folder / f"creep_{stress:g}MPa.csv", header + "".join(rows))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
