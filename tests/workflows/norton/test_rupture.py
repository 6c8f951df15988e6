from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crackfront import norton

DATA = Path(__file__).parent / "data"  # synthetic
NONE = np.nan


def life(*data, **options):
    return norton(*data, **options).curve_fits.rupture_life_h[0]


def test_a_late_steep_end_is_rupture_and_a_run_out_is_not():
    assert life(DATA / "ruptured.csv") == pytest.approx(1000)
    assert np.isnan(life(DATA / "run_out.csv"))


@pytest.mark.parametrize(
    ("line", "if_steep", "if_flat"),
    [
        ("Status,Ruptured", 500, 500),
        ("Reason for stop: specimen broken", 500, 500),
        ("End of test,Stopped at rupture", 500, 500),
        ("Fractured,yes", 500, 500),
        ("Versuchsende: Bruch", 500, 500),
        ("Time to rupture (h),500.2", 500, 500),
        ("Rupture time: 620 h", 620, 620),
        ("Bruchzeit,h,620", 620, 620),
        ("Status: stopped", NONE, NONE),
        ("Test result,Interrupted", NONE, NONE),
        ("Ruptured,No", NONE, NONE),
        ("Result,did not fail", NONE, NONE),
        ("Run-out,yes", NONE, NONE),
        ("Remarks,test ended without fracture", NONE, NONE),
        ("Bemerkung,kein Bruch", NONE, NONE),
        ("Rupture time [h],>500", NONE, NONE),
        ("Rupture time [h],500\nStatus,not ruptured", NONE, NONE),
        ("Test type,Creep rupture", 500, NONE),
        ("Creep rupture test", 500, NONE),
        ("End criterion,rupture", 500, NONE),
        ("Expected rupture time [h],900", 500, NONE),
        ("Remarks,thermocouple 2 broken and test interrupted at 20 h", 500, NONE),
        ("Remarks,no extensometer reset before the specimen ruptured", 500, 500),
    ],
)
def test_the_header_goes_before_the_shape(tmp_path, line, if_steep, if_flat):
    hours, path = np.linspace(0, 500, 100), tmp_path / "curve.csv"
    for strain, expected in ((-0.03 * np.log1p(-hours / 500.05), if_steep), (1e-4 * hours, if_flat)):
        np.savetxt(
            path, np.c_[hours, strain], delimiter=",", header=f"{line}\n\ntime [h],strain [-]", comments=""
        )
        assert life(path, stresses=[100]) == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("seed", range(6))
def test_drawn_curves_break_at_their_end_and_not_before(seed):
    rng = np.random.default_rng(seed)
    fine = 1 - np.linspace(1, 0.003, 20_000) ** 2
    strain = np.cumsum((1 - fine) ** -rng.uniform(0.35, 1) * np.diff(fine, prepend=0))
    age = np.union1d(np.linspace(0, 0.998, 500), 1 - np.geomspace(2e-3, 1e-4, 5))
    strain = 0.15 * np.interp(age, fine, strain / strain[-1]) + rng.normal(0, 1e-5, age.size)
    table = pd.DataFrame({"time [h]": 800 * age, "strain [-]": strain})
    assert life(table, stresses=[100]) == pytest.approx(800, rel=1e-3)
    assert np.isnan(life(table[age < rng.uniform(0.5, 0.93)], stresses=[100]))


def test_the_life_is_the_time_under_load():
    clock = np.linspace(0, 700, 1401)
    on = (clock > 20) & ((clock <= 200) | (clock > 300)) & (clock <= 620)
    strain = -0.03 * np.log1p(-0.5 * np.cumsum(on) / 500.05)
    table = {"time [h]": clock, "strain [-]": strain + 1e-3 * on, "force [kN]": 5.0 * on}
    row = norton(table, stresses=[100]).curve_fits.iloc[0]
    assert row.rupture_life_h == pytest.approx(500)
    assert row.ductility == pytest.approx(0.2763, abs=1e-3)  # the elastic strain, lost as it breaks
