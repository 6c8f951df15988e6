"""Tests that went wrong for a while, gauges that failed, and sets with a bad curve. All files are synthetic."""

import json
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from crackfront import norton
from crackfront.common.errors import InputError

DATA = Path(__file__).parent / "data"
TIME = np.linspace(0, 1000, 1001)
NOISE = np.random.default_rng(0).normal(size=(3, TIME.size))


def crept(hours, rate=2e-5):
    return -0.004 * np.expm1(-hours / 40) + rate * hours + 0.03 * (hours / 1000) ** 12 + 5e-6 * NOISE[0]


def fitted(strain, time=TIME, **logged):
    return norton(pd.DataFrame({"Time [h]": time, "Strain [-]": strain} | logged), stresses=[150])


def rate(result):
    return result.curves.minimum_rate_per_h[0]


def codes(result, level="warning"):
    return [each["code"] for each in result.findings if each["level"] == level]


@pytest.mark.parametrize(
    ("name", "said"),
    [
        ("furnace_dip", "The temperature was 11"),
        ("load_sag", "The force was 5"),
        ("unloaded_spell", "The force was zero from 450"),
        ("gauge_saturates", "the gauge is at the end of its travel"),
        ("strain_steps_back", "The strain jumps at 72"),
        ("s_shaped", "s_shaped"),
    ],
)
def test_the_rate_is_right_and_the_fault_is_a_note(name, said):
    result = norton(DATA / f"{name}.csv", exponent=5)
    assert rate(result) == pytest.approx(2e-5, rel=0.02)
    assert result.warnings == [] and said in repr(result)
    assert np.isnan(result.curve_fits.rupture_life_h[0])


def test_a_slip_does_not_stop_the_law():
    assert norton([DATA / "strain_steps_back.csv", DATA / "plain_200MPa.csv"]).law.n == pytest.approx(
        6, abs=0.05
    )


def test_the_window_is_given_in_the_hours_of_the_file():
    off = (TIME > 50) & (TIME <= 250)
    result = fitted(crept(np.cumsum(~off) - 1.0) - 1e-3 * off, **{"Load": 7.5 * ~off})
    assert rate(result) == pytest.approx(2e-5, rel=0.01)
    assert result.curves.window_start_h[0] > 350 and result.curves.rows_left_out[0] == 200


def test_a_gap_in_the_logging_is_no_slip():
    logged = (TIME < 250) | (TIME > 400)
    result = fitted((crept(TIME) + 5e-5 * NOISE[1])[logged], TIME[logged])
    assert "strain-jumps" not in codes(result, "note") and rate(result) == pytest.approx(2e-5, rel=0.03)


def test_heating_before_the_test_and_cooling_after_it_are_no_faults():
    on = (TIME > 30) & (TIME <= 800)
    celsius = np.interp(TIME, [0, 10, 800, 830], [20, 600, 600, 20]) + 0.3 * NOISE[1]
    strain = crept(np.clip(TIME - 30, 0, 770)) + 1e-3 * on + 2e-6 * celsius
    result = fitted(strain, **{"Force [kN]": 7.5 * on + 0.004 * NOISE[2], "Temperature [°C]": celsius})
    assert rate(result) == pytest.approx(2e-5, rel=0.01)
    assert result.findings == [] and result.curves.temperature_K[0] == pytest.approx(873.15, abs=0.1)


@pytest.mark.parametrize(
    "logged",
    [
        {"Force [kN]": 7.5 / (1 + crept(TIME))},
        {"True stress [MPa]": 150 * (1 + crept(TIME))},
        {"Force [kN]": 0.001 * NOISE[1]},
        {"Force [kN]": 0 * TIME},
        {"Temperature": 600 + 3 * np.sin(TIME / 4)},
        {"T1 [°C]": 600 + NOISE[1], "T2 [°C]": 601 + NOISE[2], "T3 [°C]": 599.0 * (TIME < 300)},
    ],
    ids=["constant stress", "true stress", "no load cell", "zeros", "cycles", "a failed thermocouple"],
)
def test_columns_of_a_sound_test_cost_no_rows(logged):
    result = fitted(crept(TIME), **logged)
    assert result.warnings == [] and result.curves.rows_left_out[0] == 0


@pytest.mark.parametrize("hours", [(150, 550), (0, 400)])
def test_a_spell_that_may_hold_the_minimum_is_warned_of(hours):
    off = (hours[0] <= TIME) & (hours[1] > TIME)
    result = fitted(crept(np.cumsum(1 - 0.5 * off)), **{"Force [kN]": 7.5 - 0.9 * off})
    assert "conditions-not-held" in codes(result)


@pytest.mark.parametrize(("pace", "code"), [(0, "strain-stands-still"), (0.5, "rate-in-a-dip")])
def test_a_slow_spell_that_no_column_explains_is_warned_of(pace, code):
    assert code in codes(fitted(crept(np.cumsum(np.where((TIME > 300) & (TIME < 400), pace, 1)))))


@pytest.mark.parametrize("below", [("left", "right"), ("1", "2"), None])
@pytest.mark.parametrize(("bending", "warned"), [(0.05, []), (0.2, ["strain-gauges-disagree"])])
def test_two_gauges_are_averaged(tmp_path, below, bending, warned):
    book = openpyxl.Workbook()
    book.active.append(["Time [h]", *(f"Creep strain {side} [%]" for side in below or ("", ""))])
    for hours in TIME[::10]:
        book.active.append([hours, 2e-3 * (1 - bending) * hours, 2e-3 * (1 + bending) * hours])
    book.save(tmp_path / "test.xlsx")
    result = norton(tmp_path / "test.xlsx", stresses=[150])
    assert rate(result) == pytest.approx(2e-5) and codes(result) == warned


def test_specimens_side_by_side_are_not_averaged():
    table = {
        "Time [h]": TIME,
        "Specimen 1 strain [-]": crept(TIME),
        "Specimen 2 strain [-]": crept(TIME, 3e-5),
    }
    with pytest.raises(InputError, match="2 columns could be"):
        norton(table, stresses=[150])


@pytest.fixture
def good(tmp_path):
    def write(stress, celsius=600, sign=1):
        path, hours = tmp_path / f"{stress}.csv", TIME[::20]
        head = f"Stress [MPa],{stress}\nTemperature [°C],{celsius}\n\ntime [h],strain [-]"
        rows = np.c_[hours, sign * 1e-16 * stress**5 * hours]
        np.savetxt(path, rows, delimiter=",", header=head, comments="", encoding="utf-8")
        return path

    return write


@pytest.mark.parametrize("fault", ["falls", "another temperature", "no table"])
def test_a_bad_curve_is_named_and_the_rest_are_fitted(cli, good, fault):
    bad = good(170, sign=-1) if fault == "falls" else good(170, celsius=650)
    if fault == "no table":
        bad.write_text("The rig was down.")
    done = cli("norton", good(100), bad, good(150), "--json")
    found = json.loads(done.stdout)
    assert found["n"] == pytest.approx(5) and len(found["curves"]) == 2
    assert [each["code"] for each in found["findings"]] == ["curve-left-out"]
    assert "170.csv" in found["warnings"][0] and "[curve-left-out]" in done.stderr


def test_no_usable_curve_and_a_misspelt_file_are_refused(good, tmp_path):
    with pytest.raises(InputError, match=r"100\.csv: the strain does not rise"):
        norton([good(100, sign=-1), good(150, sign=-1)])
    with pytest.raises(InputError, match=r"gone\.csv"):
        norton([good(100), good(150), tmp_path / "gone.csv"])


def test_a_temperature_without_a_unit_is_warned_of_only_where_files_differ(good):
    files = [good(100), good(150), good(170, celsius=650)]
    for file in files:
        file.write_text(file.read_text("utf-8").replace(" [°C]", ""))
    assert codes(norton(files[:2])) == [] and codes(norton(files)) == ["temperatures-differ"]
