"""Spikes, jumps and interruptions must not reach a valid row."""

import numpy as np
import pytest

from crackfront.workflows.ccg.run import ccg
from crackfront.workflows.norton.run import norton

TIME = np.linspace(0, 300, 3001)
REASON = "across a jump or an unloading"


@pytest.fixture
def columns():
    random = np.random.default_rng(0)
    return {
        "time": TIME,
        "displacement": np.round(0.002 * TIME + random.normal(0, 0.0005, TIME.size), 3),
        "crack": np.round(25 + 0.01 * TIME + random.normal(0, 0.003, TIME.size), 2),
    }


def assert_valid_rows_are_steady(rates, fewest):
    valid = rates[rates.valid]
    assert len(valid) >= fewest
    assert valid.total_rate_mm_per_h.to_numpy() == pytest.approx(0.002, rel=0.02)
    assert valid.da_dt_mm_per_h.to_numpy() == pytest.approx(0.01, rel=0.03)


@pytest.mark.parametrize(
    ("name", "value"), [("displacement", -999), ("displacement", 0), ("displacement", 5), ("crack", 40)]
)
def test_a_spike_is_replaced_and_told_of(make_case, columns, name, value):
    columns[name][2000:2002] = value
    result = ccg(make_case(columns))
    assert_valid_rows_are_steady(result.rates, 27)
    assert any(
        f"2 spike(s) in the {name}" in each["text"] and "line 2002" in each["text"]
        for each in result.findings
    )


@pytest.mark.parametrize("method", ["secant", "seven_point"])
@pytest.mark.parametrize(("name", "step"), [("displacement", 0.05), ("displacement", -0.05), ("crack", 0.3)])
def test_rates_across_a_jump_are_invalid(make_case, columns, name, step, method):
    columns[name][2050:] += step
    result = ccg(make_case(columns, ccg={"rate_method": method}))
    assert_valid_rows_are_steady(result.rates, 22)
    assert result.rates.time_h[result.rates.reason.str.contains(REASON)].between(190, 220).all()
    assert any("jumps at 204.95 h" in text for text in result.warnings)


def test_rates_across_an_unloading_are_invalid(make_case):
    time = np.linspace(0, 300, 31)
    off, loaded = (time > 100) & (time < 140), time - np.clip(time - 105, 0, 30)
    record = {"displacement": 0.002 * loaded, "crack": 25 + 0.01 * loaded, "load [N]": 10000 * ~off}
    rates = ccg(make_case(record)).rates
    assert_valid_rows_are_steady(rates, 24)
    assert rates.time_h[rates.reason.str.contains(REASON)].tolist() == [120]


def test_gaps_steps_of_the_resolution_and_a_fast_end_are_no_glitches(make_case):
    time = TIME[(TIME < 100) | (TIME > 180)]
    crack = np.round(25 + 0.01 * time + 0.3 / (300.1 - time), 1)
    result = ccg(make_case({"time": time, "crack": crack, "displacement": 0.1 * np.cbrt(time)}))
    assert not any("spike" in text or "jump" in text for text in result.warnings)


@pytest.mark.parametrize("value", [0.02, 0.5])
def test_a_spike_neither_ends_a_creep_curve_nor_lowers_its_rate(tmp_path, value):
    strain = -0.005 * np.expm1(-TIME / 15) + 1e-4 * TIME + 0.02 * (TIME / 300) ** 20
    strain[200] = value
    path = tmp_path / "curve.csv"
    np.savetxt(path, np.c_[TIME, 100 * strain], delimiter=",", header="time [h],strain [%]", comments="")
    result = norton(path, stresses=[100])
    assert result.curves.minimum_rate_per_h[0] == pytest.approx(1e-4, rel=0.01)
    assert any("1 spike(s) in the strain, the first at line 202" in each["text"] for each in result.findings)
