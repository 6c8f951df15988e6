import json

import numpy as np
import pandas as pd
import pytest

import crackfront

pytestmark = pytest.mark.fe

TABLE = {"ramberg_osgood": None, "hardening": "table.csv"}
PERFECT = {"ramberg_osgood": None, "hardening": "perfect.csv"}
PLATE = {"type": "cct", "width": 100, "thickness": 5}


def levels(**lists):
    return {"loads": None, **lists}


def test_command_writes_a_row_for_each_load_in_the_order_given(cli, case, tmp_path):
    import meshio

    cli("solve", case(analysis={"loads": [16764, 0, 8382, 8382]}), "-o", tmp_path / "out")
    table = pd.read_csv(tmp_path / "out" / "results.csv")
    assert list(table["load_N"]) == [16764, 0, 8382, 8382]
    # CalculiX's values
    assert list(table["J_N_per_mm"]) == pytest.approx([7.1255, 0, 1.2761, 1.2761], rel=0.005)
    assert list(table["J_elastic_N_per_mm"]) == pytest.approx([4.7352, 0, 1.1838, 1.1838], rel=0.005)
    fields = meshio.read(tmp_path / "out" / "fields.vtu")
    opening = 2 * fields.point_data["displacement_mm"][fields.point_data["opening"] == 1, 1]
    assert opening == pytest.approx(table["opening_mm"][0])
    assert (tmp_path / "out" / "report.html").read_text().count("data:image/png") == 4


def test_far_field_stress_of_a_plate_is_the_applied_stress(case, tmp_path):
    result = crackfront.solve(case(specimen=PLATE, analysis={"plasticity": "elastic", "loads": [10_000]}))
    grid = result.to_pyvista()
    at_grip = grid.point_data["stress_MPa"][grid.points[:, 1] > 149]
    assert at_grip[:, :3] == pytest.approx(np.tile([0, 20, 6], (len(at_grip), 1)), abs=0.1)
    result.write_fields(tmp_path / "fields.xdmf")
    assert (tmp_path / "fields.h5").exists()


@pytest.mark.parametrize("material", [{}, TABLE], ids=["deformation", "incremental"])
@pytest.mark.parametrize("control", ["opening", "load_point"])
def test_displacement_control_finds_the_load_of_load_control(case, material, control):
    by_load = crackfront.solve(case(material=material, analysis={"loads": [12_000, 25_000]})).table
    moved = levels(**{f"{control}s": list(by_load[f"{control}_mm"])})
    by_displacement = crackfront.solve(case(material=material, analysis=moved)).table
    assert list(by_displacement["load_N"]) == pytest.approx([12_000, 25_000], rel=1e-3)
    assert list(by_displacement["J_N_per_mm"]) == pytest.approx(list(by_load["J_N_per_mm"]), rel=5e-3)


def test_past_collapse_it_says_so_and_keeps_what_converged(cli, case, tmp_path):
    path = case(specimen=PLATE, material=PERFECT, analysis=levels(load_ratios=[0.5, 0.9, 1.2]))
    done = cli("solve", path, "-o", tmp_path / "out", "--no-report", status=1)
    assert "plastic collapse" in done.stderr
    assert float(done.stderr.split(" P0)")[0].rpartition("(")[2]) == pytest.approx(1.0, abs=0.03)
    assert list(pd.read_csv(tmp_path / "out" / "results.csv")["load_ratio"]) == pytest.approx([0.5, 0.9])


@pytest.mark.parametrize("state", ["plane_strain", "plane_stress"])
def test_a_yield_plateau_is_not_taken_for_collapse(case, tmp_path, state):
    (tmp_path / "perfect.csv").write_text("stress_MPa,plastic_strain\n400,0\n400,0.02\n520,0.06\n600,0.2\n")
    result = crackfront.solve(case(material=PERFECT, analysis=levels(state=state, load_ratios=[1.0, 1.25])))
    assert result.stopped is None
    moved = levels(state=state, openings=list(result.table["opening_mm"]))
    loads = crackfront.solve(case(material=PERFECT, analysis=moved)).table["load_N"]
    assert list(loads) == pytest.approx(list(result.table["load_N"]), rel=3e-3)


@pytest.mark.parametrize("state", ["plane_strain", "plane_stress"])
def test_fully_plastic_j_scales_with_the_power_51_at_n_50(case, state):
    law = {"ramberg_osgood": {"sigma_0": 142, "alpha": 1, "n": 50}}
    result = crackfront.solve(case(material=law, analysis=levels(state=state, load_ratios=[1.3, 1.33])))
    low, high = result.table["J_plastic_N_per_mm"]
    assert high / low == pytest.approx((1.33 / 1.3) ** 51, rel=0.01)
    assert any("beyond small-strain" in warning for warning in result.warnings)


def test_eta_is_the_deep_crack_value(case):
    row = crackfront.solve(
        case(specimen={"crack_length": 32.5}, analysis=levels(load_ratios=[1.5]))
    ).table.iloc[0]
    assert (row.eta_opening, row.eta_load_point) == pytest.approx([2 + 0.522 * 0.35] * 2, rel=0.05)


def test_2d_grooves_give_the_handbook_k_and_the_limit_load_of_the_net_section(case):
    grooved = PLATE | {"side_groove": 0.2}
    row = crackfront.solve(
        case(specimen=grooved, material=PERFECT, analysis=levels(load_points=[1.5]))
    ).table.iloc[0]
    assert row.load_N == pytest.approx(4 / 3**0.5 * 25 * 4 * 200, rel=0.01)
    stress = row.load_N / (100 * (5 * 4) ** 0.5)
    assert row.K_MPa_sqrt_m == pytest.approx(stress * (np.pi * 0.025 / np.cos(np.pi / 4)) ** 0.5, rel=0.005)


def test_a_yielding_pin_hole_is_flagged_and_can_be_held_elastic(case):
    short, loads = {"crack_length": 12.5}, levels(load_ratios=[1.1])
    plain = crackfront.solve(case(specimen=short, analysis=loads)).table.iloc[0]
    held = crackfront.solve(case(specimen=short, analysis=loads | {"elastic_pin": True})).table.iloc[0]
    assert ("pin_yields" in plain["flags"], "pin_yields" in held["flags"]) == (True, False)
    assert held.load_point_plastic_mm < 0.8 * plain.load_point_plastic_mm


def test_a_table_that_ends_too_soon_is_flagged(case, tmp_path):
    (tmp_path / "perfect.csv").write_text("stress_MPa,plastic_strain\n200,0\n220,0.002\n")
    result = crackfront.solve(case(material=PERFECT, analysis=levels(load_ratios=[0.2, 1.0])))
    assert ["beyond_table" in flags for flags in result.table["flags"]] == [False, True]


def test_every_linear_solver_gives_the_same_j(case):
    j = [
        crackfront.solve(case(material=TABLE, analysis={"linear_solver": name, "tolerance": 1e-8})).table[
            "J_N_per_mm"
        ][1]
        for name in ("pardiso", "mumps", "plain")
    ]
    assert j[1:] == pytest.approx([j[0]] * 2, rel=1e-8)


def test_strengths_alone_give_fit_e(case):
    strengths = {"ramberg_osgood": None, "proof_stress": 142, "tensile_strength": 448}
    table_1 = {"ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5.91}}
    ours, theirs = (crackfront.solve(case(material=m)).table["J_N_per_mm"][1] for m in (strengths, table_1))
    assert ours == pytest.approx(theirs, rel=2e-3)


def test_front_of_a_3d_specimen_averages_to_j_and_loses_constraint_at_the_surface(case, tmp_path):
    small = {"wedges": 9, "outer_rings": 3, "layers": 4}
    result = crackfront.solve(case(analysis={"state": "3d", "loads": [15_000]}, mesh=small), tmp_path / "out")
    front, row = pd.read_csv(tmp_path / "out" / "front.csv"), result.table.iloc[0]
    assert np.trapezoid(front["J_N_per_mm"], front["z_mm"]) / 12.5 == pytest.approx(row.J_N_per_mm)
    assert front["J_N_per_mm"].iloc[0] == pytest.approx(row.J_mid_N_per_mm)
    assert front["J_N_per_mm"].iloc[-1] < row.J_N_per_mm < row.J_mid_N_per_mm
    assert front["triaxiality"].iloc[-1] < 1.5 < front["triaxiality"].iloc[0]
    assert (tmp_path / "out" / "front.png").exists()


def test_a_hold_writes_its_history_and_steady_state(cli, case, tmp_path):
    creeping = TABLE | {"norton": {"A": 1e-16, "n": 5}}
    path = case(material=creeping, analysis={"loads": [12_000], "hold_times": [1e5, 9e4]})
    said = cli("solve", path, "-o", tmp_path / "out", "--no-report").stdout
    creep = pd.read_csv(tmp_path / "out" / "creep.csv")
    steady = json.loads((tmp_path / "out" / "summary.json").read_text())["steady_creep"]
    assert list(creep["time_h"]) == [9e4, 1e5]
    assert np.diff(creep["opening_mm"])[0] / 1e4 == pytest.approx(steady["opening_rate_mm_per_h"], rel=0.005)
    assert all(f"{value:.5g}" in said for value in (*steady.values(), *creep["c_t_N_per_mm_h"]))


def test_a_load_that_looks_like_kilonewtons_is_warned_of(case):
    assert "Loads are in N" in crackfront.solve(case(analysis={"loads": 8.382})).warnings[0]


def test_a_hold_far_shorter_than_the_first_time_step(case):
    slow = {"ramberg_osgood": None, "norton": {"A": 1e-30, "n": 5}}
    creep = crackfront.solve(case(material=slow, analysis={"loads": [12_000], "hold_times": [1e-3]})).creep
    assert list(creep["time_h"]) == [1e-3]
    assert creep["opening_creep_mm"][0] == pytest.approx(0, abs=1e-9)


def test_too_few_outer_rings_are_warned_of_since_j_is_then_far_off(case):
    poor, fair = (crackfront.solve(case(mesh={"outer_rings": count})) for count in (2, 4))
    assert poor.table["J_N_per_mm"].iloc[-1] > 1.05 * fair.table["J_N_per_mm"].iloc[-1]
    assert ["mesh-too-coarse" in str(result.findings) for result in (poor, fair)] == [True, False]
