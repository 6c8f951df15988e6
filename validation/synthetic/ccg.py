"""Synthetic creep crack growth records, from finite element displacements and a known growth law.

No test formula enters, and nothing of `predict`: the crack grows at D C*^phi with C* from the domain integral,
and the displacement is the sum of the finite element elastic, plastic and creep parts. Those are stored in
data/ccg_truth.csv.

    python -m crackfront.validation.synthetic.ccg truth FILE      solve for that table again
    python -m crackfront.validation.synthetic.ccg record FILE     write the record of the C(T)
"""

import sys
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from crackfront.common.arrays import Floats
from crackfront.common.writing import write_csv, write_text
from crackfront.creep.record.synthetic import logged_record, record_text
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import data_table, stand_in_steel

D, PHI = 0.1, 0.85
GROWTH = 6.0  # mm
STATE: State = "plane_strain"
NORTON = Norton(A=2e-14, n=5.0)

_PLATE = CentreCracked(width=100.0, crack_length=25.0, thickness=10.0)
SETUPS = {
    "ct": Setup(name="ct", specimen=CompactTension(50.0, 25.0, 25.0, side_groove=0.2), load=7000.0),
    "cct_load_line": Setup(
        name="cct_load_line", specimen=_PLATE, load=40000.0, gauge_length=2 * _PLATE.half_height
    ),
    "cct_opening": Setup(name="cct_opening", specimen=_PLATE, load=40000.0, gauge="opening"),
}


@cache
def material() -> Material:
    """The stand-in curve of 316 steel at 700 C, with made-up Norton constants."""
    return Material(140000.0, 0.3, stand_in_steel("ss316_700C_hardening.csv").plastic, NORTON)


@cache
def _solved(specimen: Specimen, load: float) -> tuple[pd.Series, dict[str, float]]:
    """Loading on the real curve, and steady creep."""
    from crackfront.analyses.response import solve_response

    loaded = solve_response(specimen, material(), STATE, [load], density="fine")
    held = solve_response(
        specimen, replace(material(), plastic=None), STATE, [load], "elastic", hold_times=[1.0]
    )
    return loaded.table.iloc[0], held.steady_creep


def solve_truth(setup: Setup) -> pd.DataFrame:
    """Cracks 0.4 mm apart, which resolves the sharp rise of the plastic part near the limit load."""
    gauge, rows = setup.measured.measure, []
    for length in setup.specimen.crack_length + np.linspace(0, GROWTH, 16):
        loaded, steady = _solved(setup.specimen.with_crack(length), setup.load)
        rows.append(
            {
                "test": setup.name,
                "crack_length_mm": length,
                "elastic_mm": loaded[f"{gauge}_mm"] - loaded[f"{gauge}_plastic_mm"],
                "plastic_mm": loaded[f"{gauge}_plastic_mm"],
                "creep_rate_mm_per_h": steady[f"{gauge}_rate_mm_per_h"],
                "c_star_N_per_mm_h": steady["c_star_N_per_mm_h"],
            }
        )
    return pd.DataFrame(rows)


@dataclass(frozen=True)
class Truth:
    """The stored finite element results of one of `SETUPS`, as smooth functions of the crack length."""

    name: str

    @property
    def table(self) -> pd.DataFrame:
        return data_table("ccg_truth.csv").query("test == @self.name")

    def __call__(self, column: str, crack_length: Floats) -> Floats:
        table = self.table
        return np.exp(CubicSpline(table["crack_length_mm"], np.log(table[column]))(crack_length))


def synthetic_record(name: str, rows: int = 2000, seed: int = 0, noise: float = 1.0) -> pd.DataFrame:
    """As `logged_record` gives it."""
    truth, setup = Truth(name), SETUPS[name]
    crack = setup.specimen.crack_length + np.linspace(0, GROWTH, 20001)
    hours_per_mm = 1 / (D * truth("c_star_N_per_mm_h", crack) ** PHI)
    time = cumulative_trapezoid(hours_per_mm, crack, initial=0)
    creep = cumulative_trapezoid(truth("creep_rate_mm_per_h", crack), time, initial=0)
    displacement = truth("elastic_mm", crack) + truth("plastic_mm", crack) + creep
    if setup.gauge_length:
        # The model's plate is in plane strain throughout, and a real one only at the crack.
        modelled = setup.specimen.uncracked_stretch(NORTON.rate, STATE, setup.load)
        displacement += (setup.plate_stretch(NORTON.rate) - modelled) * time
        displacement += material().poisson ** 2 * setup.plate_stretch(
            lambda stress: stress / material().modulus
        )
    return logged_record(time, crack, displacement, rows, seed, noise)


def write_record(path: Path, record: pd.DataFrame) -> None:
    write_text(path, record_text(record))


def main(arguments: list[str]) -> None:
    match arguments:
        case ["truth", file]:
            write_csv(Path(file), pd.concat(map(solve_truth, SETUPS.values())))
        case ["record", file]:
            write_record(Path(file), synthetic_record("ct").round({"Time [h]": 4}))
        case _:
            sys.exit(__doc__)


if __name__ == "__main__":
    main(sys.argv[1:])
