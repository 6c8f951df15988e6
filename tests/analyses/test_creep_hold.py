import json

import pandas as pd
import pytest

import crackfront
from crackfront.solvers import hold

pytestmark = pytest.mark.fe

NORTON = {"A": 1e-16, "n": 5}
TABLE = {"ramberg_osgood": None, "hardening": "table.csv", "norton": NORTON}
PLATE = {"type": "cct", "width": 100, "thickness": 5}
TINY = {"wedges": 8, "rings": 6, "outer_rings": 2}


def solve_plate(case, times, material=TABLE, **mesh):
    analysis = {"state": "plane_stress", "loads": [42_000], "hold_times": times}
    return crackfront.solve(case(specimen=PLATE, material=material, analysis=analysis, mesh=mesh))


def test_c_t_early_in_a_hold_after_yielding_is_that_of_a_tight_tolerance(case):
    result = solve_plate(case, [1e-9, 1e-4, 0.01, 10])
    creep = result.creep
    assert creep["c_t_N_per_mm_h"][2] == pytest.approx(0.219, rel=0.01)
    # So early, the rates cannot have changed yet.
    assert creep["opening_creep_mm"][1] / 1e-4 == pytest.approx(creep["opening_rate_mm_per_h"][2], rel=0.02)
    assert list(creep["flags"]) == ["rates_unresolved", "tip_yields", "tip_yields", ""]
    assert not any("tip_size" in text for text in result.warnings)


def test_a_start_that_cannot_be_settled_goes_on_with_a_flag(case, monkeypatch):
    monkeypatch.setattr(hold, "_MOST_SETTLING", 0)
    result = solve_plate(case, [0.01], **TINY)
    assert result.stopped is None and list(result.creep["flags"]) == ["rates_unresolved"]


def test_a_tip_that_flows_more_than_it_creeps_is_flagged_though_its_rings_agree(case):
    creep = solve_plate(case, [1], TABLE | {"hardening": "perfect.csv"}).creep
    assert creep["c_t_spread_pct"][0] < 3 and creep["flags"][0] == "tip_yields"


def test_a_creep_zone_smaller_than_the_mesh_asks_for_a_finer_one(case):
    result = solve_plate(case, [1e-5], {"ramberg_osgood": None, "norton": NORTON}, **TINY)
    assert result.creep["flags"][0] == "tip_spread"
    assert any("lower tip_size" in text for text in result.warnings)


def test_a_large_opening_is_flagged_from_the_time_it_is_reached(case, tmp_path):
    path = case(material=TABLE, analysis={"loads": [25_000], "hold_times": [100, 1e4, 1e5]})
    crackfront.solve(path, tmp_path / "out", report=False)
    creep = pd.read_csv(tmp_path / "out" / "creep.csv", keep_default_na=False)
    assert list(creep["flags"]) == ["", "large_displacement", "large_displacement"]
    plane, warning = json.loads((tmp_path / "out" / "summary.json").read_text())["warnings"]
    assert "far from plane strain" in plane and "a steady C* about" in plane
    assert "2 of 3 times" in warning and "beyond small-strain" in warning


def test_steady_values_that_small_strain_cannot_reach_are_flagged(case):
    soft = {"ramberg_osgood": None, "modulus": 2000, "norton": NORTON}
    result = crackfront.solve(case(material=soft, analysis={"loads": [12_000], "hold_times": [1]}, mesh=TINY))
    assert any("steady values: the opening exceeds" in text for text in result.warnings)


@pytest.mark.parametrize(("elastic_pin", "c_star"), [(False, 0.00293), (True, 0.00159)])
def test_a_creeping_pin_hole_is_flagged(case, elastic_pin, c_star):
    result = crackfront.solve(
        case(
            specimen={"crack_length": 15},
            material={"ramberg_osgood": None, "norton": {"A": 1.134e-24, "n": 10}},
            analysis={"loads": [20_000], "hold_times": [1e4], "elastic_pin": elastic_pin},
        )
    )
    assert result.steady_creep["c_star_N_per_mm_h"] == pytest.approx(c_star, rel=0.01)
    assert result.creep["flags"][0] == ("" if elastic_pin else "pin_creeps")
    assert any("steady values: the pin hole creeps" in text for text in result.warnings) != elastic_pin


def test_c_t_of_a_low_exponent_does_not_hang_on_the_times_asked_for(case):
    """The tip then holds next to none of the creep power. Many times force short steps."""
    material = {"ramberg_osgood": None, "norton": {"A": 1e-11, "n": 3}}
    analysis = {"state": "plane_strain", "loads": [42_000]}
    alone, among_many = (
        crackfront.solve(
            case(specimen=PLATE, material=material, analysis=analysis | {"hold_times": times})
        ).creep.iloc[-1]
        for times in ([0.5], [0.5 / 1.08**back for back in range(40)])
    )
    assert alone["c_t_N_per_mm_h"] > 5 * alone["c_far_N_per_mm_h"] and not alone["flags"]
    assert alone["c_t_N_per_mm_h"] == pytest.approx(among_many["c_t_N_per_mm_h"], rel=0.015)
