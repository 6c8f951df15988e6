"""What real records bring: ramps, noise, potential drop, other units."""

import numpy as np
import pytest

from crackfront.workflows.ccg.run import ccg

TIME = np.linspace(0, 300, 31)
RAMP = np.linspace(0, 1, 11)[:-1]


def rates_of(case):
    return ccg(case).rates


def assert_steady(rates, rel=1e-6):
    assert rates.da_dt_mm_per_h.to_numpy() == pytest.approx(0.01, rel=rel)
    assert rates.total_rate_mm_per_h.to_numpy() == pytest.approx(0.002, rel=rel)


@pytest.mark.parametrize("rows", [4, 10, 50, 200])
def test_a_clean_record_keeps_every_row(make_case, rows):
    rates = rates_of(make_case({"time": np.linspace(0, 300, rows)}))
    assert len(rates) == rows - 1
    assert_steady(rates)


def test_seven_point_rates_are_exact_for_a_parabola(make_case):
    time = 300 * np.linspace(0, 1, 20) ** 1.3
    rates = rates_of(
        make_case({"time": time, "crack": 25 + 3e-5 * time**2}, ccg={"rate_method": "seven_point"})
    )
    assert rates.da_dt_mm_per_h.to_numpy() == pytest.approx(6e-5 * time[3:-3])


@pytest.mark.parametrize(("rows", "scatter"), [(200, 0.15), (20_000, 0.02)])
def test_a_noisy_record_is_averaged(make_case, rows, scatter):
    time, random = np.linspace(0, 300, rows), np.random.default_rng(1)
    crack = np.round(25 + 0.01 * time + random.normal(0, 0.005, rows), 2)
    rates = rates_of(make_case({"time": time, "crack": crack}))
    assert len(rates) == 29
    assert_steady(rates, rel=scatter)


def test_seven_point_rates_follow_the_end_of_an_incubation(make_case):
    time = np.linspace(0, 600, 6000)
    crack = 25 + 1.5 * np.expm1(np.maximum(time - 300, 0) / 200)
    rates = rates_of(make_case({"time": time, "crack": crack}, ccg={"rate_method": "seven_point"}))
    grown = rates[rates.crack_extension_mm >= 0.2]
    assert grown.da_dt_mm_per_h.to_numpy() == pytest.approx((grown.crack_length_mm - 23.5) / 200, rel=0.01)


def ramped(start):
    """Five idle hours, a ramp to 0.12 mm, then the steady test from `start`."""
    return {
        "time": np.r_[start - 5, start - 0.1 + 0.1 * RAMP, start + TIME],
        "displacement": 7 + np.r_[0, 0.12 * RAMP, 0.12 + 0.002 * TIME],
        "crack": np.r_[25, 25 + 0 * RAMP, 25 + 0.01 * TIME],
    }


@pytest.mark.parametrize(
    ("columns", "test"),
    [({}, {}), ({"load [kN]": np.r_[0, 10 * RAMP, 10 + 0 * TIME]}, {}), ({}, {"hold_start": 40})],
)
def test_the_ramp_is_left_out_and_time_counts_from_its_end(make_case, columns, test):
    result = ccg(make_case(ramped(40) | columns, test=test))
    assert len(result.rates) == 30
    assert_steady(result.rates)
    first = result.rates.iloc[0]
    assert (first.time_h, first.hold_time_h, first.displacement_mm) == pytest.approx((45, 5, 0.13), abs=0.011)
    assert result.specimens.initiation_time_h[0] == pytest.approx(20.1)  # with the ramp's 0.1 h


def test_primary_creep_is_not_taken_for_a_ramp(make_case):
    assert len(rates_of(make_case({"displacement": 0.1 * TIME ** (1 / 3)}))) == 30


def test_rows_after_unloading_are_left_out(make_case):
    broken = TIME > 285
    columns = {"load [N]": np.where(broken, 0, 10000), "crack": np.where(broken, 80, 25 + 0.01 * TIME)}
    result = ccg(make_case(columns))
    assert_steady(result.rates)
    assert any("2 row(s) after loading" in text for text in result.warnings)


def test_other_units_and_crack_extension(make_case):
    columns = {"time": TIME, "displacement": None, "crack": None}
    case = make_case(columns | {"LLD (um)": 2 * TIME, "Crack extension (in)": 0.01 * TIME / 25.4})
    rates = rates_of(case)
    assert_steady(rates)
    assert rates.crack_length_mm[0] == pytest.approx(25.05)


def test_rows_of_one_time_count_once(make_case):
    assert_steady(rates_of(make_case({"time": np.repeat(TIME, 2)})))


@pytest.mark.parametrize("specimen", [{}, {"type": "cct", "width": 100}])
def test_potential_drop(make_case, specimen):
    # Johnson's equation the other way round, for probes 12 mm apart and a span of 50 mm.
    potential = np.arccosh(np.cosh(np.pi * 6 / 100) / np.cos(np.pi * (25 + 0.01 * TIME) / 100))
    columns = {"crack": None, "PD [mV]": 0.37 * potential}
    assert_steady(rates_of(make_case(columns, specimen=specimen, test={"probe_spacing": 12})))

    ratio = {"crack": None, "V/V0": potential / potential[0]}
    assert_steady(rates_of(make_case(ratio, specimen=specimen, test={"probe_spacing": 12})))

    corrected = make_case(columns, specimen=specimen, test={"probe_spacing": 12, "final_crack_length": 28.6})
    result = ccg(corrected)
    assert result.rates.da_dt_mm_per_h.to_numpy() == pytest.approx(0.012)
    assert any("over 15 %" in text for text in result.warnings)


def test_two_tips_are_averaged(make_case):
    columns = {"crack": None, "left [mm]": 25 + 0.008 * TIME, "right [mm]": 25 + 0.012 * TIME}
    read = {"columns": {"crack_length": ["left", "right"]}}
    assert_steady(rates_of(make_case(columns, specimen={"type": "cct", "width": 100}, test={"read": read})))
