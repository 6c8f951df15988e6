"""Constants and predictions from a series of tests."""

import json
from importlib import resources

import numpy as np
import pandas as pd
import pytest

from crackfront.common.errors import InputError
from crackfront.fatigue import CyclicCurve, StrainLife, masing_energy
from crackfront.validation.synthetic.fatigue import record
from crackfront.workflows.lcf_series.run import lcf_series

LAW = StrainLife(200_000, 900, -0.1, 0.3, -0.5)
EXAMPLE = resources.files("crackfront.examples") / "lcf"


def exact_tests(mean=0.0):
    cycles = np.array([200, 1e3, 5e3, 3e4, 1e5])
    stress, plastic = (900 - np.asarray(mean)) * (2 * cycles) ** -0.1, 0.3 * (2 * cycles) ** -0.5
    columns = {
        "strain_amplitude": stress / 200_000 + plastic,
        "stress_amplitude_MPa": stress,
        "cycles": cycles,
    }
    return pd.DataFrame(columns).assign(mean_stress_MPa=mean, loop_energy_MJ_per_m3=500 * cycles**-0.6)


def test_constants_are_recovered():
    result = lcf_series(exact_tests(), modulus=200_000)
    assert vars(result.strain_life) == pytest.approx(vars(LAW))
    assert (result.cyclic_curve.k_prime, result.cyclic_curve.n_prime) == pytest.approx((900 / 0.3**0.2, 0.2))
    assert result.to_dict()["constants"]["energy_life"] == pytest.approx({"C_MJ_per_m3": 500, "alpha": 0.6})
    assert result.models.set_index("model").loc["swt", "leave_one_out_worst_factor"] == pytest.approx(1)


def test_morrow_takes_the_tests_mean_stress_out():
    result = lcf_series(exact_tests(mean=[0, 80, -40, 120, 0]), modulus=200_000)
    assert vars(result.strain_life) == pytest.approx(vars(LAW), rel=1e-5)
    scores = result.models.set_index("model")["fit_worst_factor"]
    assert scores["morrow"] < 1.001 < 1.1 < scores["strain_life"]


def test_mean_stress_corrections_by_hand():
    # At 2N = 1024, (2N)^b is 1/2 and (2N)^c is 1/32.
    assert LAW.cycles(800 / 200_000 / 2 + 0.3 / 32, mean_stress=100) == pytest.approx(512)
    assert LAW.swt_cycles(450 * (0.00225 + 0.3 / 32) / 600, max_stress=600) == pytest.approx(512)
    assert np.isnan(LAW.swt_cycles(0.004, max_stress=-10))
    assert CyclicCurve(200_000, 1000, 0.5).stress_amplitude(0.0005 + 0.01) == pytest.approx(100)


def test_a_prediction_warns_outside_the_tests():
    result = lcf_series(exact_tests(), modulus=200_000)
    inside = result.predict(strain_amplitude_pct=0.5)
    assert inside.table["predicted_cycles"][0] == pytest.approx(LAW.cycles(0.005))
    assert not inside.warnings
    outside = result.predict(strain_amplitude=[0.005, 0.03], mean_stress_MPa=[100, 0])
    assert "mean_stress_MPa 100 is outside" in outside.warnings[0]
    assert "strain_amplitude 0.03 is outside" in outside.warnings[1]
    assert outside.table.set_index("model").loc["strain_life", "ignores"].iloc[0] == "mean_stress_MPa"


def test_a_run_out_is_left_out():
    tests = exact_tests().assign(runout=[False] * 4 + [True])
    tests.loc[4, "cycles"] = 1e4
    result = lcf_series(tests, modulus=200_000)
    assert result.strain_life.c == pytest.approx(-0.5)
    assert "without row 5" in repr(result)
    assert result.warnings == []


def test_non_masing_records():
    result = lcf_series([EXAMPLE / f"synthetic_{name}.csv" for name in ("low", "mid", "high")])
    tests = result.tests
    assert result.to_dict()["masing"] is False
    assert tests["proportional_limit_shift_MPa"].tolist() == pytest.approx([0, 30, 90], abs=2)
    assert tests["non_masing_check_cycles"].tolist() == pytest.approx(tests["cycles"].tolist(), rel=0.01)
    assert (tests["masing_check_cycles"] > 1.1 * tests["cycles"]).all()


def test_masing_records_that_did_not_fail(tmp_path):
    files = [tmp_path / f"{plastic}.csv" for plastic in (0.003, 0.01)]
    for file in files:
        record(range(50, 54), 160, 200, plastic_range=float(file.stem), samples=100).to_csv(file, index=False)
    result = lcf_series(files)
    assert result.to_dict()["masing"] is True
    assert result.cyclic_curve.n_prime == pytest.approx(0.113, rel=0.01)
    assert result.strain_life is None
    assert (result.write(tmp_path / "out") / "report.html").exists()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: LAW.cycles(0.5), "0.005 for 0.5 %"),
        (lambda: masing_energy(600, 0.8, 0.1), "0.005 for 0.5 %"),
        (lambda: LAW.cycles(0.005, 950), "not below sigma_f"),
        (lambda: StrainLife(200, 900, -0.1, 0.3, -0.5), "Give it in MPa"),
        (
            lambda: lcf_series(exact_tests().eval("strain_amplitude = 100 * strain_amplitude")),
            "amplitude_pct",
        ),
        (
            lambda: lcf_series(exact_tests().rename(columns={"strain_amplitude": "strain_amplitude_pct"})),
            "_pct",
        ),
        (lambda: lcf_series(exact_tests(), modulus=200), "Give it in MPa"),
        (lambda: lcf_series(exact_tests().iloc[:1]), "all at one level"),
        (lambda: lcf_series(exact_tests()).predict(strain_amplitde=0.004), "Did you mean 'strain_amplitude'"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_the_command(cli, tmp_path):
    exact_tests().to_csv(tmp_path / "tests.csv", index=False)
    flags = ("--modulus", 200_000, "--at", "strain_amplitude_pct=0.5,3", "--json", "-o", "out")
    done = cli("lcf-series", "tests.csv", *flags, cwd=tmp_path)
    assert json.loads(done.stdout)["predictions"][0]["predicted_cycles"] == pytest.approx(LAW.cycles(0.005))
    assert "row 2 is an extrapolation" in done.stderr
    assert pd.read_csv(tmp_path / "out" / "predictions.csv")["extrapolated"].any()


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda t: t.assign(stress_range_MPa=t["stress_amplitude_MPa"]), "stress_range_MPa is not twice"),
        (lambda t: t.eval("stress_amplitude_MPa = 2 * stress_amplitude_MPa"), "exceeds the total strain"),
        (lambda t: t.assign(plastic_strain_amplitude=0.6 * (2 * t["cycles"]) ** -0.5), "do not add up"),
        (lambda t: t.assign(max_stress_MPa=2 * t["stress_amplitude_MPa"]), "not the mean plus the amplitude"),
        (lambda t: t.assign(cycles=t["cycles"] * [1, 1, 10, 1, 1]), "and row 3 by 10"),
        (lambda t: t.assign(cycles=t["cycles"] ** 0.3), "where metals give"),
        (lambda t: t.iloc[:2], "No test is spare"),
    ],
)
def test_tests_that_contradict_themselves(change, message):
    assert lcf_series(exact_tests(), modulus=200_000).warnings == []
    assert message in repr(lcf_series(change(exact_tests()), modulus=200_000))
