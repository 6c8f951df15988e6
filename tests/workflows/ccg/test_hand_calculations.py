"""One row of each specimen type, worked on paper. The plastic exponent is 5 and the creep exponent 7."""

import numpy as np
import pytest

from crackfront.creep.reduction.growth_law import nsw_rate
from crackfront.workflows.ccg.run import ccg

# The middle secant stands at 50 h and a = 25 mm, with da/dt = 0.01 mm/h and a total rate of 0.002 mm/h.
RECORD = {"time": [0, 40, 60, 100], "crack": [24.5, 24.9, 25.1, 25.5]}
COMPACT = {"specimen": {"crack_length": 24.5}, "test": {"load": 15000}}
PLATE = {
    "specimen": {"type": "cct", "width": 100, "crack_length": 24.5, "thickness": 10, "side_groove": 0.1},
    "analysis": {"state": "plane_stress"},
    "test": {"load": 60000},
}


@pytest.fixture
def middle_row(make_case, tmp_path):
    def row(tables, h1=None, **changes):
        if h1:
            (tmp_path / "h.csv").write_text(f"a_over_W,n,h1\n0.4,5,{h1}\n0.6,5,{h1}\n")
            changes["ccg"] = {"h_table": str(tmp_path / "h.csv")}
        merged = {name: tables.get(name, {}) | changes.get(name, {}) for name in {*tables, *changes}}
        return ccg(make_case(RECORD, **merged)).rates.iloc[1]

    return row


def test_compact_tension(middle_row):
    row = middle_row(COMPACT, h1=0.896)
    by_hand = {
        "time_h": 50,
        "crack_length_mm": 25,
        "k_MPa_sqrt_m": 28.977,  # 15000 * 9.659/sqrt(25 * 20 * 50) = 916.33 MPa sqrt(mm)
        "elastic_rate_mm_per_h": 1.2735e-4,  # 0.01 * 20/15000 * 2 * 4.7756, with E' = 175824
        "j_plastic_N_per_mm": 3.2595,  # 2.25 * 142^2/160000 * 25 * 0.896 * (15000/16764)^6
        "plastic_rate_mm_per_h": 2.6076e-4,  # 0.01 * 20/15000 * 6 * 3.2595
        "creep_rate_mm_per_h": 1.61189e-3,
        "c_star_N_per_mm_h": 0.095668,  # 15000 * 1.61189e-3/(20 * 25) * 7/8 * 2.261
        "transition_time_h": 6.2398,  # 4.7756/(8 * 0.095668)
        "c_t_N_per_mm_h": 0.066562,  # 15000 * 1.61189e-3/(22.361 * 50) * (0.4 + 3 - 0.44/1.366)
    }
    assert row[list(by_hand)].to_dict() == pytest.approx(by_hand, rel=2e-4)
    assert row.valid and row.reason == ""


def test_centre_cracked(middle_row):
    row = middle_row(PLATE, h1=1.844)
    by_hand = {
        "k_MPa_sqrt_m": 21.078,  # 60000/(100 sqrt(90)) * sqrt(25 pi sec 45) = 666.55 MPa sqrt(mm)
        "elastic_rate_mm_per_h": 1.6661e-5,  # 0.01 * 2 * 9/60000 * 2 * 2.7768
        "j_plastic_N_per_mm": 4.4793,  # 2.25 * 142^2/160000 * 25 * 0.5 * 1.844 * (60000/63900)^6
        "plastic_rate_mm_per_h": 8.0628e-5,  # 0.01 * 2 * 9/60000 * 6 * 4.4793
        "creep_rate_mm_per_h": 1.90271e-3,
        "c_star_N_per_mm_h": 0.190271,  # 60000 * 1.90271e-3/(2 * 9 * 25) * 6/8
    }
    assert row[list(by_hand)].to_dict() == pytest.approx(by_hand, rel=2e-4)


def test_the_shipped_table_gives_nearly_the_same_row(middle_row):
    assert middle_row(COMPACT).plastic_rate_mm_per_h == pytest.approx(2.6076e-4, rel=0.03)
    assert middle_row(PLATE).plastic_rate_mm_per_h == pytest.approx(8.0628e-5, rel=0.03)


def test_centre_opening_has_its_own_factor(middle_row):
    row = middle_row(PLATE, test={"displacement": "opening"})
    assert row.c_star_N_per_mm_h == pytest.approx(60000 * row.creep_rate_mm_per_h / 450 * 7 / 8)


def test_the_creep_of_the_plate_is_taken_off(middle_row):
    row = middle_row(PLATE, h1=1.844, test={"gauge_length": 200})
    assert row.uncracked_rate_mm_per_h == pytest.approx(200 * 1e-19 * 60**7)
    assert row.creep_rate_mm_per_h == pytest.approx(1.90271e-3 - 5.599e-5, rel=2e-4)


def test_eta_can_be_set(middle_row):
    ratio = middle_row(COMPACT, ccg={"eta": 2.2}).c_star_N_per_mm_h / middle_row(COMPACT).c_star_N_per_mm_h
    assert ratio == pytest.approx(2.2 / 2.261)


def test_nsw_takes_megajoules():
    # 1000 N/(mm h) is 1 MJ/(m2 h).
    assert [nsw_rate(np.float64(1000), 0.3, state) for state in (False, True)] == pytest.approx([10, 300])
