"""A lab's usual mishaps. The records in data/ are synthetic: D is 0.05, phi 0.85, and 0.2 mm takes 106.1 h."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from crackfront.workflows.ccg.run import ccg

DATA = Path(__file__).parents[1] / "data"
TIME = np.linspace(0, 300, 601)
RAMP = np.linspace(0, 1, 11)[:-1]
ELASTIC = 0.0877  # mm: 10 kN times 36.99/(175824 * 24)


@pytest.fixture
def sample(tmp_path):
    def reduce(name, change=None, **test):
        case = tomllib.loads((DATA / f"{name}.toml").read_text())
        record = pd.read_csv(DATA / case["test"]["record"])
        (change(record) if change else record).to_csv(tmp_path / "record.csv", index=False)
        return ccg(case | {"test": case["test"] | test | {"record": str(tmp_path / "record.csv")}})

    return reduce


def assert_right(result, rel=0.005, initiation=106.1, hours=0.15):
    valid = result.rates[result.rates.valid]
    assert len(valid) > 8
    assert valid.c_star_N_per_mm_h.to_numpy() == pytest.approx(
        (valid.da_dt_mm_per_h / 0.05) ** (1 / 0.85), rel=rel
    )
    assert (result.law.D, result.law.phi) == pytest.approx((0.05, 0.85), rel=rel)
    assert result.specimens.initiation_time_h[0] == pytest.approx(initiation, abs=hours)


def warns(result, text):
    return any(text in warning for warning in result.warnings)


def test_a_soak_is_no_time_under_load(sample):
    result = sample("soak")
    assert_right(result, initiation=106.3)  # the ramp takes 0.2 h
    assert (result.specimens.force_applied_h[0], result.specimens.dropped_rows[0]) == (24, 76)
    assert result.warnings == [] and "first application of force" in repr(result)


def test_a_soak_with_no_ramp_in_the_record_is_warned_of(sample):
    def zeroed(record):
        record.iloc[:, 1] = (record.iloc[:, 1] - 0.08415225).clip(lower=0)
        return record

    assert warns(sample("soak", zeroed), "hardly moves until about 24")
    assert_right(sample("soak", zeroed, hold_start=24.2))


def test_a_record_cut_after_its_soak_is_warned_of(sample):
    assert warns(sample("soak", lambda record: record[76:]), "give hold_start")


def test_a_settling_potential_is_taken_off(sample):
    result = sample("potential")
    assert_right(result, hours=1)  # the growth beneath the fall is an estimate: 1 h is 0.002 mm
    assert (result.rates.crack_extension_mm > 0).all() and warns(result, "settling worth 0.16 mm")


@pytest.mark.parametrize("first_reading", [25, 25.1])
def test_a_settling_length_before_an_incubation(make_case, first_reading):
    crack = first_reading + 0.1 * np.expm1(-TIME / 8) + 0.02 * np.maximum(TIME - 150, 0) ** 2 / 150
    result = ccg(make_case({"time": TIME, "crack": crack}))
    assert result.specimens.initiation_time_h[0] == pytest.approx(150 + 1500**0.5, rel=0.03)


@pytest.mark.parametrize("name", ["cmod", "front"])
def test_a_heading_that_names_the_mouth(sample, name):
    result = sample(name)
    assert_right(result, rel=0.03)  # the record was made with a hinge
    assert warns(result, "converted to the load line")
    assert sample(name, displacement="mouth").warnings == []
    assert warns(sample(name, displacement="load_line"), "names the front face")


@pytest.mark.parametrize("logged", [True, False])
@pytest.mark.parametrize("name", ["over", "dip"])
def test_no_valid_row_is_touched_by_a_change_of_load(sample, name, logged):
    result = sample(name, None if logged else lambda record: record.drop(columns="Load [N]"))
    assert_right(result)
    assert warns(result, "from the test load" if logged else "as if the load were another")


def test_the_transition_time_starts_again_after_a_change_of_load(make_case):
    time = np.linspace(0, 300, 61)
    result = ccg(make_case({"time": time, "displacement": 6e-4 * time, "load [kN]": 10 + (time == 150)}))
    rates, transition = result.rates, result.specimens.transition_time_h[0]
    after = rates.time_h[rates.reason == "within the transition time after a change of load"]
    assert after.tolist() == [start + 2.5 for start in range(155, 300, 5) if start - 150 < transition] != []


def test_a_load_that_never_comes_back(sample):
    result = sample("dip", lambda record: record[record["Time [h]"] < 590].drop(columns="Load [N]"))
    assert result.rates.time_h[result.rates.valid].max() < 344


def test_a_reloading_is_not_the_loading(make_case):
    off, loaded = (TIME > 100) & (TIME < 140), TIME - np.clip(TIME - 100, 0, 40)
    result = ccg(
        make_case({"time": TIME, "displacement": 0.002 * loaded - ELASTIC * off, "crack": 25 + 0.01 * loaded})
    )
    assert result.specimens.initiation_time_h[0] == pytest.approx(20)
    assert result.rates.total_rate_mm_per_h[result.rates.valid].to_numpy() == pytest.approx(0.002)


def test_a_preload_is_no_application_of_force(make_case):
    soak = np.linspace(0, 400, 50)[:-1]
    share = np.r_[0.08 + 0 * soak, 0.08 + 0.92 * RAMP, 1 + 0 * TIME]
    time = np.r_[soak, 400 + RAMP, 401 + TIME]
    held = np.maximum(time - 401, 0)
    record = {"time": time, "displacement": ELASTIC * share + 0.002 * held, "crack": 25 + 0.01 * held}
    assert ccg(make_case(record | {"load [kN]": 10 * share})).specimens.initiation_time_h[0] == pytest.approx(
        21
    )


@pytest.mark.parametrize("logged", [True, False])
@pytest.mark.parametrize(
    ("factor", "gauge", "doubted"),
    [(1, None, False), (0.6, None, True), (1.46, None, True), (1.46, "mouth", False)],
)
def test_loading_is_held_against_the_compliance(make_case, logged, factor, gauge, doubted):
    share, held = np.r_[RAMP, 1 + 0 * TIME], np.r_[0 * RAMP, TIME]
    record = {"time": np.r_[0.1 * RAMP, 0.1 + TIME], "displacement": factor * ELASTIC * share + 0.002 * held}
    record |= {"crack": 25 + 0.01 * held, "load [kN]": 10 * share if logged else None}
    result = ccg(make_case(record, material={"ramberg_osgood": None}, test={"displacement": gauge}))
    assert warns(result, "times the specimen's elastic") == doubted


@pytest.mark.parametrize(
    ("crack", "text"),
    [
        (25 + 0.01 * TIME - 0.15 * np.expm1(-TIME / 2), "rose as it settled"),
        (25 + 0.01 * TIME - 0.6 * np.exp(-(((TIME - 200) / 20) ** 2)), "which no crack does"),
    ],
)
def test_a_crack_signal_unlike_a_crack(make_case, crack, text):
    assert warns(ccg(make_case({"time": TIME, "crack": crack})), text)


def test_rows_and_summary_share_one_transition_time(make_case):
    time = np.linspace(0, 300, 31)
    # Creep slows, so that a late row sets a time that early rows, by their own, would pass.
    result = ccg(
        make_case(
            {"displacement": 0.004 * time**0.6, "crack": 25.1 + 0.001 * time}, specimen={"crack_length": 25.1}
        )
    )
    rates, transition = result.rates, result.specimens.transition_time_h[0]
    assert transition == rates.transition_time_h.max()
    early = rates.reason.str.contains("before the transition time")
    assert (early == (rates.hold_time_h <= transition)).all()
    assert (early & (rates.hold_time_h > rates.transition_time_h)).any()
