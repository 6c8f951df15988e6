import shutil
from importlib import resources

import pandas as pd
import pytest

import crackfront

VM316 = {
    "specimen": {"type": "cct", "width": 80, "crack_length": 10, "thickness": 1},
    "material": {"modulus": 200_000, "ramberg_osgood": {"sigma_0": 400, "alpha": 1, "n": 10}},
    "analysis": {"state": "plane_stress", "loads": [22_500]},
}


def test_command_gives_vm316_with_the_handbook_table(cli, case, tmp_path):
    shutil.copy(resources.files("crackfront.validation.data") / "epri_cct_h1.csv", tmp_path / "h.csv")
    done = cli("estimate", case(**VM316), "--h-table", tmp_path / "h.csv", "-o", tmp_path / "out")
    assert pd.read_csv(tmp_path / "out" / "estimates.csv")["J_N_per_mm"][0] == pytest.approx(23.76, abs=0.01)
    assert "has no h2" in done.stdout


def test_estimate_is_near_calculix(case):
    result = crackfront.estimate(case(analysis={"loads": [0, 8382, 25146]}))
    assert list(result.table["J_N_per_mm"]) == pytest.approx([0, 1.2761, 30.833], rel=0.05)
    assert list(result.table["opening_mm"]) == pytest.approx([0, 0.075035, 0.50322], rel=0.05)
    assert len(result.plot().axes) == 2


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"specimen": {"crack_length": 11}}, "outside the shipped h table.*crackfront h-table"),
        ({"analysis": {"state": "3d"}, "specimen": {"thickness": 60}}, "3D table covers.*plane state"),
        ({"material": {"ramberg_osgood": None, "curve": "curve.csv"}}, 'fit = "D"'),
    ],
)
def test_refusals(case, changes, message):
    with pytest.raises(crackfront.InputError, match=message):
        crackfront.estimate(case(**changes))
