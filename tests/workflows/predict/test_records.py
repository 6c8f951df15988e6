"""A record laid over its prediction, and the command's files."""

import json
import subprocess
import sys
import tomllib
from importlib import resources

import pandas as pd
import pytest

import crackfront
from crackfront.validation.synthetic import ccg as synthetic

EXAMPLES = resources.files("crackfront.examples")
WITHOUT_FE = "import sys; sys.modules.update(dict.fromkeys(['dolfinx', 'gmsh', 'dolfinx_solver']))"


@pytest.fixture
def finite_element_test(monkeypatch):
    """The `ccg` example's case, and a record of it that owes nothing to `predict`."""
    monkeypatch.chdir(EXAMPLES / "ccg")
    case = tomllib.loads((EXAMPLES / "ccg" / "case.toml").read_text())
    case |= {"growth": {"D": 0.1, "phi": 0.85}, "predict": {"final_crack_length": 31, "transient": False}}
    return case, synthetic.synthetic_record("ct")


@pytest.mark.parametrize("share", [0.03, 0.6, 1])
def test_remaining_life_of_a_running_test(finite_element_test, share):
    case, record = finite_element_test
    life = record["Time [h]"].max()
    case["test"]["record"] = record[record["Time [h]"] <= share * life]
    result = crackfront.predict(case)
    assert (result.load, result.remaining_life) == (7000, pytest.approx((1 - share) * life, rel=0.02))


def test_a_record_corrects_a_law_that_is_too_fast_whatever_the_load_planned(finite_element_test):
    case, record = finite_element_test
    life = record["Time [h]"].max()
    case["test"]["record"], case["growth"]["D"] = record[record["Time [h]"] < 0.6 * life], 0.3
    case["predict"]["load"] = 5000
    result = crackfront.predict(case)
    row = result.records.iloc[0]
    assert (row.remaining_life_h, row.remaining_at_pace_h) == pytest.approx(
        (0.4 * life / 3, 0.4 * life), rel=0.03
    )
    assert row.least_remaining_h < 0.4 * life < row.most_remaining_h
    assert row.pace == pytest.approx(1 / 3, rel=0.02)
    assert any(f"{row.pace:.2g} times the predicted rate" in text for text in result.warnings)
    assert result.to_dict()["law"]["D_mm_per_h"] == pytest.approx(0.1, rel=0.03)


@pytest.mark.parametrize("name", ["ct", "cct_load_line", "cct_opening"])
def test_the_predicted_displacement_is_that_of_the_records_gauge(finite_element_test, name):
    case, setup = finite_element_test[0], synthetic.SETUPS[name]
    case["test"] = {"record": synthetic.synthetic_record(name, 200, noise=0), "load": setup.load}
    if name != "ct":
        case["specimen"] = {"type": "cct", "width": 100, "crack_length": 25, "thickness": 10}
        case["test"] |= {"gauge_length": setup.gauge_length, "displacement": setup.gauge or "load_line"}
    measured, predicted = crackfront.predict(case).plot("record").axes[1].lines
    assert predicted.get_ydata()[[0, -1]] == pytest.approx(measured.get_ydata()[[0, -1]], rel=0.08)


def test_an_overdue_initiation_is_warned_of(finite_element_test):
    case, record = finite_element_test
    case["test"]["record"], case["growth"]["D"] = record[record["Time [h]"] < 30], 0.9
    assert any("has not by" in text for text in crackfront.predict(case).warnings)


def test_the_record_of_the_ccg_example_is_the_prediction_of_its_case(finite_element_test):
    shipped = pd.read_csv(EXAMPLES / "ccg" / "synthetic_record.csv", skiprows=2)
    finite_element_test[0]["predict"]["calibrate"] = False
    written = crackfront.predict(finite_element_test[0]).record().drop(columns="Load [N]")
    assert shipped.to_numpy() == pytest.approx(written.to_numpy(), abs=0.0051)  # one step of the logger


def test_the_report_can_be_left_out_and_no_older_one_stays(planned, tmp_path):
    result = crackfront.predict(planned())
    assert (result.write(tmp_path) / "report.html").exists()
    result.write(tmp_path, report=False)
    left = {path.name for path in tmp_path.glob("[!.]*")}
    assert left == {"history.csv", "sensitivity.csv", "summary.json", "run.json"}


def test_the_example_runs_without_finite_elements_or_slow_imports(tmp_path):
    # Each of these takes longer to import than the prediction takes to run.
    slow = ["scipy.optimize", "scipy.interpolate", "scipy.special", "scipy.linalg", "openpyxl"]
    code = f"{WITHOUT_FE}; sys.modules.update(dict.fromkeys({slow})); from crackfront.cli.app import main; main()"
    arguments = ["predict", EXAMPLES / "predict" / "case.toml", "-o", tmp_path, "--json", "--record"]
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert json.loads(done.stdout) == json.loads((tmp_path / "summary.json").read_text())
    history = pd.read_csv(tmp_path / "history.csv")
    assert list(history)[:5] == [
        "time_h",
        "load_N",
        "crack_length_mm",
        "displacement_mm",
        "c_star_N_per_mm_h",
    ]
    assert history.time_h.iloc[[0, -1]].tolist() == pytest.approx([0, 2000], rel=1e-5)
    assert history.displacement_mm.to_numpy() == pytest.approx(
        history[["elastic_mm", "plastic_mm", "creep_mm"]].sum(axis=1)
    )
    assert len(pd.read_csv(tmp_path / "loads.csv")) == 9
    assert (tmp_path / "predicted_record.csv").read_text().startswith("Synthetic record")
    report = (tmp_path / "report.html").read_text()
    assert report.count("<img") == 3 and "has been compared with a measured test" in report
