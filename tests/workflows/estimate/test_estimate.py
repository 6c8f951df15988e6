import shutil
from importlib import resources

import pandas as pd
import pytest

import crackfront
from crackfront.analyses import solid_solves
from crackfront.workflows.estimate import run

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


def test_a_clamped_plate_that_hardly_hardens_is_flagged_and_refined():
    """The last three J are those of `solve`, on the normal and on the fine mesh."""
    result = crackfront.estimate(
        {
            "specimen": {"type": "sent", "ends": "clamped", "width": 20, "thickness": 10, "crack_length": 10},
            "material": {"modulus": 200_000, "ramberg_osgood": {"sigma_0": 400, "alpha": 1, "n": 15}},
            "analysis": {"state": "plane_strain", "load_ratios": [0, 0.4, 0.9, 1, 1.1]},
        }
    )
    assert list(result.table["flags"]) == ["", "", *["estimate_off"] * 3]
    assert list(result.table["J_N_per_mm"][2:]) == pytest.approx([42.1, 59.4, 98.4], abs=0.05)
    assert list(result.table["J_refined_N_per_mm"][2:]) == pytest.approx([58.2, 95.3, 174.8], rel=0.04)
    assert any("At 3 of 5 loads" in text and "% low" in text for text in result.warnings)


def test_an_own_table_beyond_the_shipped_one_is_said_to_be_unchecked(case):
    own = pd.DataFrame({"a_over_W": [0.5], "n": [40], "h1": [0.1]})
    law = {"ramberg_osgood": {"sigma_0": 400, "alpha": 1, "n": 40}}
    result = crackfront.estimate(case(material=law), h_table=own)
    assert result.table["J_N_per_mm"].notna().all() and result.table["J_refined_N_per_mm"].isna().all()
    assert "There are no refined values" in repr(result)


def test_a_specimen_beyond_the_3d_table_takes_the_solve_of_its_own_crack(case, monkeypatch):
    """Just past the table's thickest, whose own row stands in for the solve."""
    rows = pd.read_csv(resources.files("crackfront.specimens") / "h_functions_3d.csv").query(
        "specimen == 'ct' and B_over_W == 1 and side_groove == 0 and a_over_W == 0.5"
    )
    monkeypatch.setattr(run, "has_fe_stack", lambda: True)
    monkeypatch.setattr(solid_solves, "stored_results", lambda *_: [rows[["h1", "h2", "h3"]].to_numpy()])
    inside, beyond = (
        crackfront.estimate(
            case(specimen={"thickness": size}, analysis={"state": "3d", "loads": [4e4]})
        ).table
        for size in (50, 50.01)
    )
    for column in ("J_N_per_mm", "J_refined_N_per_mm", "opening_refined_mm"):
        assert beyond[column][0] == pytest.approx(inside[column][0], rel=0.01)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"specimen": {"crack_length": 11}}, "outside the shipped h table.*crackfront h-table"),
        ({"analysis": {"state": "3d"}, "specimen": {"thickness": 60}}, "3D table covers.*plane state"),
        ({"material": {"ramberg_osgood": None, "curve": "curve.csv"}}, 'fit = "D"'),
    ],
)
def test_refusals(case, changes, message, monkeypatch):
    monkeypatch.setattr(run, "has_fe_stack", lambda: False)
    with pytest.raises(crackfront.InputError, match=message):
        crackfront.estimate(case(**changes))
