"""Against a crack grown by node release in another code.

growing.csv is a plane strain 1T C(T) at 18 kN on the stand-in steel, with Norton's n = 5.
"""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crackfront.creep.prediction.curves import curves_at
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.response import displacements_along
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, Norton
from crackfront.specimens.ct import CompactTension
from crackfront.validation.checks.models import stand_in_steel


@pytest.mark.parametrize(("run", "rate"), [("creep", 7e-16), ("both", 7e-16), ("both_slow", 1.4e-16)])
def test_displacement_along_a_grown_crack(run, rate):
    grown = pd.read_csv(Path(__file__).with_name("growing.csv")).query("run == @run")
    material = Material(160000, 0.3, None if run == "creep" else stand_in_steel().plastic, Norton(rate, 5))
    setup = Setup(name=run, specimen=CompactTension(50, 25, 25), load=18000)
    plan = Plan(setup=setup, material=material, state="plane_strain", law=None)
    time = np.arange(0, grown.time_h.max() + 1, 2.5)
    curves = curves_at(plan, np.interp(time, grown.time_h, grown.crack_length_mm))
    ours = displacements_along(plan, curves, time).set_index(time).loc[grown.time_h]
    assert ours.displacement_mm.to_numpy() == pytest.approx(grown.opening_mm.to_numpy(), rel=0.08)
    assert ours.creep_mm.to_numpy() == pytest.approx(grown.creep_mm.to_numpy(), rel=0.08)
