"""The record of `crackfront example weld`: a crack that grows along the heat-affected zone of a P91 weld.

No eta enters. At each of several lengths the specimen is loaded and held in 3D, and the crack grows at D C*^phi with
the steady C* of the domain integral.

    python -m crackfront.validation synthetic.weld FILE     write the record
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from crackfront.common.writing import write_text
from crackfront.creep.record.synthetic import logged_record, record_text
from crackfront.materials.constitutive.laws import Layer, Material, Norton, RambergOsgood
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.ct import CompactTension
from crackfront.validation.checks.models import respond

D, PHI = 0.05, 0.8
SPECIMEN, LOAD, GROWTH = CompactTension(32.0, 16.0, 16.0, side_groove=0.2), 3000.0, 3.0
# The Norton laws are those of Hyde, Saber and Sun (2010) at 650 C, as recalled. The rest is made up.
_PARENT = Material(125000.0, 0.3, RambergOsgood(200.0, 1.25, 12.0), Norton(1.092e-20, 8.462))
_HAZ = replace(_PARENT, plastic=RambergOsgood(170.0, 1.47, 12.0), creep=Norton(2.3e-20, 8.462))
_WELD = replace(_PARENT, plastic=RambergOsgood(230.0, 1.09, 12.0), creep=Norton(1.37e-20, 7.65))
MATERIAL = replace(_PARENT, layers=(Layer("haz", -1.25, 1.25, _HAZ), Layer("weld", 1.25, 20.0, _WELD)))


def _solved(length: float) -> dict[str, float]:
    specimen = SPECIMEN.with_crack(length)
    loaded = respond(specimen, MATERIAL, "3d", [LOAD], density=FOR_SLOPES).table.iloc[0]
    held = respond(
        specimen, MATERIAL, "3d", [LOAD], plasticity="elastic", hold_times=[100.0], density=FOR_SLOPES
    )
    return {"opening_mm": loaded["opening_mm"]} | held.steady_creep


def record() -> pd.DataFrame:
    lengths = SPECIMEN.crack_length + np.linspace(0, GROWTH, 4)
    table, crack = pd.DataFrame(map(_solved, lengths)), np.linspace(lengths[0], lengths[-1], 20001)
    opening, c_star, rate = (
        np.exp(CubicSpline(lengths, np.log(table[name]))(crack))
        for name in ("opening_mm", "c_star_N_per_mm_h", "opening_rate_mm_per_h")
    )
    time = cumulative_trapezoid(1 / (D * c_star**PHI), crack, initial=0)
    return logged_record(time, crack, opening + cumulative_trapezoid(rate, time, initial=0), rows=1000)


if __name__ == "__main__":
    write_text(Path(sys.argv[1]), record_text(record().round({"Time [h]": 4})))
