"""T and Q as a user meets them. Their values are checked in validation/checks/constraint.py."""

import json
import math
import shutil
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackfront

pytestmark = pytest.mark.fe

TABLE = {"ramberg_osgood": None, "hardening": "table.csv"}
SMALL_TIP = {"wedges": 10, "rings": 22, "outer_rings": 4, "tip_size": 1e-5}


def ratios(*values, **analysis):
    return {"loads": None, "load_ratios": list(values), **analysis}


def test_q_is_blank_with_its_reason_and_no_warning(case, tmp_path):
    result = crackfront.solve(case(analysis=ratios(0.3, 1.4, 2.4)), tmp_path / "out", report=False)
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert list(table.columns[-3:]) == ["flags", "T_stress_MPa", "Q"]
    assert table["Q"].isna().tolist() == [True, False, True]
    assert np.ptp(table["T_stress_MPa"] / table["load_N"]) < 1e-8
    near, far = json.loads((tmp_path / "out" / "summary.json").read_text())["Q_notes"]
    assert ("too near the tip" in near, "small-strain" in far) == (True, True)
    assert near in repr(result)
    assert not any("Q" in warning for warning in result.warnings)


def test_q_is_blank_where_its_distance_rivals_the_crack(case):
    short = {"type": "cct", "width": 100, "crack_length": 1}
    assert "not small beside" in repr(crackfront.solve(case(specimen=short, analysis=ratios(2.6))))


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"analysis": {"plasticity": "elastic"}}, "the analysis is elastic"),
        ({"analysis": ratios(0.2)}, "too near the tip"),
        ({"analysis": ratios(0.2), "material": TABLE, "mesh": SMALL_TIP}, "too few steps"),
    ],
)
def test_no_boundary_layer_is_solved_for_a_blank(case, tmp_path, monkeypatch, changes, reason):
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "store"))
    result = crackfront.solve(case(**changes))
    assert result.table["Q"].isna().all() and result.table["T_stress_MPa"].gt(0).all()
    assert reason in repr(result)
    assert not (tmp_path / "store").exists()


def test_a_material_with_no_linear_range_has_no_q(case):
    soft = {"ramberg_osgood": {"sigma_0": 142, "alpha": 1, "n": 1.3}}
    assert "no linear range" in repr(crackfront.solve(case(material=soft, mesh=SMALL_TIP)))


def test_grooves_keep_the_biaxiality_and_q_is_near_zero_in_small_scale_yielding(case):
    plain, grooved = (
        crackfront.solve(
            case(specimen={"side_groove": share}, analysis=ratios(0.1), mesh=SMALL_TIP)
        ).table.iloc[0]
        for share in (0, 0.5)
    )
    assert grooved.T_stress_MPa / grooved.K_MPa_sqrt_m == pytest.approx(
        plain.T_stress_MPa / plain.K_MPa_sqrt_m
    )
    # A reference with the plain moduli would put the grooved one 0.5 higher.
    assert abs(plain.Q) < 0.05 and abs(grooved.Q) < 0.05


def solved_in_3d(case, layers, groove=0, load=26_000):
    mesh = {"wedges": 9, "rings": 9, "tip_size": 0.004, "outer_rings": 3, "layers": layers}
    analysis = {"state": "3d", "loads": [load]}
    return crackfront.solve(case(specimen={"side_groove": groove}, analysis=analysis, mesh=mesh))


def test_constraint_falls_towards_the_surface(case):
    result = solved_in_3d(case, 8)
    front, row = result.front, result.table.iloc[0]
    assert (front["T_stress_MPa"][0], front["Q"][0]) == (row.T_stress_MPa, row.Q)
    assert math.isnan(front["T_stress_MPa"].iloc[-1]) and front["Q"].iloc[-2:].isna().all()
    assert abs(row.Q) < 0.3 and front["Q"].min() < -0.8
    assert len(result.plot_constraint().axes) == 4


def test_too_few_layers_give_no_q(case):
    result = solved_in_3d(case, 3)
    assert result.front["Q"].isna().all() and "add layers" in repr(result)


def test_with_grooves_q_is_that_of_finer_layers_or_blank(case):
    coarse, fine = (solved_in_3d(case, layers, groove=0.2, load=19_000) for layers in (5, 12))
    given = coarse.front.dropna(subset="Q")
    expected = np.interp(given["z_mm"], fine.front["z_mm"], fine.front["Q"])
    assert len(given) > 1 and given["Q"].tolist() == pytest.approx(expected.tolist(), abs=0.05)
    assert "groove's root" in repr(coarse)


def test_a_checkpoint_without_constraint_gets_t_and_the_q_of_its_own_state(case, tmp_path):
    path, out = case(material=TABLE, analysis=ratios(1.2, 1.3)), tmp_path / "out"
    whole = crackfront.solve(path, out, report=False).table
    with np.load(out / "checkpoint.npz") as file:
        arrays = dict(file)
    header = json.loads(str(arrays["header"]))
    for row in header["notes"]["rows"]:
        del row["T_stress_MPa"], row["Q"], row["why_no_q"], row["front"]["T_stress_MPa"], row["front"]["Q"]
    del header["notes"]["history"]["load"], header["notes"]["history"]["longest_step"]
    np.savez(out / "checkpoint.npz", **arrays | {"header": json.dumps(header)})
    resumed = crackfront.solve(path, out, report=False)
    assert resumed.table["T_stress_MPa"].tolist() == pytest.approx(whole["T_stress_MPa"].tolist())
    assert resumed.table["Q"].tolist() == pytest.approx([math.nan, whole["Q"][1]], nan_ok=True)
    assert whole["Q"].notna().all() and "holds a later state" in repr(resumed)


def test_the_released_checkpoint_gets_t(tmp_path):
    shutil.copytree(Path(__file__).parents[2] / "project" / "format_1", tmp_path, dirs_exist_ok=True)
    table = crackfront.solve(tmp_path / "case.toml", tmp_path / "out", report=False).table
    biaxiality = table["T_stress_MPa"] * math.sqrt(math.pi * 0.025) / table["K_MPa_sqrt_m"]
    assert biaxiality.tolist() == pytest.approx([-1.05] * 2, abs=0.03)
