"""Hong-Nam and Oh-Nam from tables of tests."""

import json
from importlib import resources

import numpy as np
import pandas as pd
import pytest

from crackfront.common.errors import InputError
from crackfront.fatigue import HongNam
from crackfront.workflows.creep_fatigue.run import creep_fatigue

DATA = resources.files("crackfront.validation.data")
ALL = pd.read_csv(DATA / "creep_fatigue.csv")
NAM, ERMI = (ALL[ALL["data_set"] == name].reset_index(drop=True) for name in ("304_nam", "304_ermi"))
CONDITION = {"temperature_K": 860, "plastic_strain_range_pct": 1.2, "stress_time_integral_MPa_s": 3e5}


def test_mixed_sets_keep_their_row_order():
    shuffled = ALL.sample(frac=1, random_state=0)
    lives = pd.Series(creep_fatigue(shuffled).predicted_cycles, shuffled.index).sort_index()
    assert lives[ALL["data_set"] == "304_ermi"].tolist() == pytest.approx(
        creep_fatigue(ERMI).predicted_cycles
    )


def test_leave_one_out_equals_the_closed_form_for_a_line():
    tests = creep_fatigue(ERMI).tests
    design = np.column_stack([np.ones(len(tests)), np.log(tests["plastic_strain_range"])])
    leverage = np.diag(design @ np.linalg.pinv(design))
    fitted, forecast = (
        np.log(tests[f"hong_nam_modified_{end}"] / tests["cycles"]) for end in ("cycles", "left_out_cycles")
    )
    assert forecast.tolist() == pytest.approx((fitted / (1 - leverage)).tolist())


def test_the_plot_shows_the_original_model_drifting():
    lines = {line.get_label(): line for line in creep_fatigue(ERMI).plot().axes[1].lines}
    slopes = [
        np.polyfit(*np.log(lines[f"{name} Hong-Nam"].get_xydata().T), 1)[0]
        for name in ("original", "modified")
    ]
    assert slopes == pytest.approx([0.6 * 1.613, 0], abs=1e-3)


def test_sound_tests_get_no_warning():
    assert creep_fatigue(ERMI).warnings == []


def test_one_reference_test():
    lives = creep_fatigue(ERMI, model="hong_nam", reference_test=5).predicted_cycles
    assert lives[4] == pytest.approx(706)
    assert lives[5] == pytest.approx(706 * (671346 / 117107) ** -0.4)
    alone = creep_fatigue(ERMI.iloc[[4]], m_prime=1.5)
    assert alone.predicted_cycles == pytest.approx([706])


def test_a_prediction_is_the_formula_with_the_fitted_constants():
    result = creep_fatigue(NAM)
    constants = result.to_dict()["sets"][0]["constants"]["hong_nam_modified"]
    prediction = result.predict(**CONDITION)
    assert prediction.table["predicted_cycles"][0] == pytest.approx(
        HongNam(*constants.values()).cycles(0.012, 3e5, 860)
    )
    assert not prediction.warnings
    hotter = result.predict(**CONDITION | {"temperature_K": 950})
    assert hotter.table["extrapolated"].all()
    assert "temperature_K 950 is outside the calibrated 823 to 898" in hotter.warnings[0]


def test_celsius_and_fractions_give_the_same_lives():
    other = NAM.assign(
        temperature_C=NAM["temperature_K"] - 273.15,
        plastic_strain_range=NAM["plastic_strain_range_pct"] / 100,
    )
    other = other.drop(columns=["temperature_K", "plastic_strain_range_pct", "Q_kJ_per_mol"])
    assert creep_fatigue(other, activation_energy=195).predicted_cycles == pytest.approx(
        creep_fatigue(NAM).predicted_cycles
    )


def test_one_temperature_needs_no_activation_energy():
    result = creep_fatigue(ERMI.drop(columns="Q_kJ_per_mol"))
    assert result.m_prime == pytest.approx(creep_fatigue(ERMI).m_prime)
    assert (
        "hong_nam_modified" not in result.predict(**CONDITION | {"temperature_K": 900}).table["model"].array
    )


def test_a_row_without_a_life_is_predicted_and_one_without_a_hold_is_not():
    tests = ERMI.astype({"cycles": float})
    tests.loc[7, "cycles"] = np.nan
    tests.loc[0, ["hold_min", "stress_time_integral_MPa_s"]] = 0
    result = creep_fatigue(tests)
    assert np.isnan(result.predicted_cycles[0])
    assert result.predicted_cycles[7] == pytest.approx(10406, rel=0.5)
    assert "without row 1:" in result.warnings[0]
    assert "row 8 is an extrapolation" in result.warnings[1]


def test_without_the_integral_the_hold_time_leads():
    tests = ERMI.drop(columns="stress_time_integral_MPa_s")
    result = creep_fatigue(tests)
    assert result.predicted_cycles == creep_fatigue(tests, model="hold_time").predicted_cycles
    assert (result.findings[0]["code"], result.findings[0]["level"]) == ("model-chosen", "note")


def test_the_published_sets_bring_no_warning():
    assert creep_fatigue(ALL).warnings == []


def test_the_hold_exponent_is_measured_at_each_level():
    levels = creep_fatigue(ERMI).to_dict()["sets"][0]["hold_exponents"]
    assert [level["tests"] for level in levels] == [2, 4, 3]
    assert levels[0]["hold_exponent"] == pytest.approx(np.log(1253 / 10406) / np.log(60))


def test_oh_nam_by_temperature(tmp_path):
    result = creep_fatigue(DATA / "crmov_low_cycle.csv")
    levels = pd.DataFrame(result.to_dict()["sets"][0]["exponents"])
    assert result.m_prime is None
    assert levels["alpha_f"].tolist() == pytest.approx([0.056, 0.046, 0.03], abs=0.001)
    assert levels["measured_exponent"].tolist() == pytest.approx([0.74, 0.77, 0.81], abs=0.02)
    life = result.predict(temperature_K=823, plastic_strain_range=0.0135).table["predicted_cycles"][0]
    assert life == pytest.approx(700, rel=0.05)
    assert "process_zone_mm" in pd.read_csv(result.write(tmp_path) / "tests.csv")


@pytest.mark.parametrize(
    ("tests", "options", "message"),
    [
        (NAM.eval("temperature_K = temperature_K - 273"), {}, "row 1: a temperature of 550 K.*Celsius"),
        (ERMI.eval("temperature_K = 593").drop(columns="Q_kJ_per_mol"), {}, "looks like Celsius"),
        (NAM.eval("temperature_K = 25"), {}, "name the column temperature_C"),
        (NAM.rename(columns={"plastic_strain_range_pct": "plastic_strain_range"}), {}, "range_pct"),
        (NAM.eval("plastic_strain_range_pct = plastic_strain_range_pct / 100"), {}, "take _pct off"),
        (
            NAM.eval("plastic_strain_range_pct = plastic_strain_range_pct * 100"),
            {},
            "plastic_strain_range is",
        ),
        (NAM.eval("hold_min = 60 * hold_min"), {}, "Check the units of both"),
        (NAM.eval("cycles = -cycles"), {}, "cannot be negative"),
        (NAM.drop(columns="Q_kJ_per_mol"), {}, "Give --activation-energy"),
        (
            NAM.drop(columns="stress_time_integral_MPa_s"),
            {"model": "hong_nam"},
            "needs stress_time_integral_MPa_s",
        ),
        (ALL.drop(columns="data_set"), {}, "row 15: the activation energy changes"),
        (NAM.iloc[:3], {}, "one plastic strain range"),
        (pd.concat([NAM, ERMI.iloc[:1]]), {}, "set '304_ermi'"),
        (NAM, {"activation_energy": 195_000}, "in kJ/mol"),
        (NAM, {"model": "ostegren"}, "Did you mean 'ostergren'"),
        (NAM, {"reference_test": 15}, "from 1 to 14"),
        (NAM, {"predict": CONDITION | {"temperature_K": 600}}, "the conditions, row 1.*Celsius"),
        (NAM, {"predict": {"temperature_K": 860}}, "needs plastic_strain_range"),
        (ALL, {"predict": CONDITION | {"data_set": "304"}}, "there is no set '304'"),
    ],
)
def test_bad_tables(tests, options, message):
    with pytest.raises(InputError, match=message):
        creep_fatigue(tests, **options)


def test_the_command(cli, tmp_path):
    printed = json.loads(cli("creep-fatigue", DATA / "creep_fatigue.csv", "--json").stdout)
    assert list(printed["m_prime"]) == list(ALL["data_set"].unique())
    assert np.abs(np.log(printed["predicted_cycles"] / ALL["cycles"])).max() < np.log(1.5)
    ERMI.assign(data_set="=$x^$").to_csv(tmp_path / "one.csv", index=False)
    at = [part for name, value in CONDITION.items() for part in ("--at", f"{name}={value}")]
    done = cli("creep-fatigue", "one.csv", "--json", "-o", "out", *at, cwd=tmp_path)
    assert json.loads(done.stdout)["m_prime"] == pytest.approx(1.591, abs=0.03)
    assert "temperature_K 860 is outside" in done.stderr
    assert pd.read_csv(tmp_path / "out" / "tests.csv")["data_set"][0] == "'=$x^$"
    ERMI.assign(temperature_K=593).to_csv(tmp_path / "one.csv", index=False)
    assert "one.csv, line 2" in cli("creep-fatigue", "one.csv", cwd=tmp_path, status=2).stderr
