"""The whole job: the example, the files it writes, several specimens and the sensitivity."""

import json
import subprocess
import sys
import tomllib
from importlib import resources

import numpy as np
import pandas as pd
import pytest

from crackfront.common.errors import InputError
from crackfront.validation.checks.ccg import reduce_synthetic
from crackfront.validation.synthetic import ccg as synthetic
from crackfront.workflows.ccg.run import ccg

EXAMPLE = resources.files("crackfront.examples") / "ccg"
CURVE = resources.files("crackfront.validation.data") / "ss316_500C_reconstructed.csv"
WITHOUT_FE = "import sys; sys.modules.update(dolfinx=None, gmsh=None, dolfinx_solver=None)"


def error_of_c_star(rates, name):
    valid = rates[rates.valid]
    return valid.c_star_N_per_mm_h / synthetic.Truth(name)("c_star_N_per_mm_h", valid.crack_length_mm) - 1


@pytest.mark.fe
def test_the_example_returns_the_law_it_was_made_from(cli, tmp_path):
    printed = json.loads(cli("ccg", EXAMPLE / "case.toml", "-o", tmp_path, "--json").stdout)
    assert printed == json.loads((tmp_path / "summary.json").read_text())
    assert printed["law"]["phi"] == pytest.approx(synthetic.PHI, abs=0.03)
    assert error_of_c_star(pd.read_csv(tmp_path / "rates.csv"), "ct").abs().max() < 0.05

    routes = pd.read_csv(tmp_path / "sensitivity.csv", index_col="route").largest_shift_pct.abs()
    assert routes["real curve, FE"] == 0
    assert min(routes[f"fit {name}, standard"] for name in "AC") > max(
        routes[f"fit {name}, standard"] for name in "BDE"
    )
    assert "Against the measured tensile curve" in printed["sensitivity"]["statement"]
    report = (tmp_path / "report.html").read_text()
    assert report.count("claim no conformance") == 1


@pytest.mark.parametrize("name", ["cct_load_line", "cct_opening"])
def test_closed_loop_of_a_plate(name):
    reduction = reduce_synthetic(name, "direct")
    assert reduction.growth_law.phi == pytest.approx(synthetic.PHI, abs=0.03)
    assert error_of_c_star(reduction.rates, name).abs().max() < 0.05


def test_it_runs_without_the_finite_element_stack(tmp_path, monkeypatch):
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "store"))
    code = f"{WITHOUT_FE}; from crackfront.cli.app import main; main()"
    command = [sys.executable, "-c", code, "ccg", EXAMPLE / "case.toml", "-o", tmp_path]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert (
        "no result by 'real curve, FE'" in done.stderr and "Against the measured tensile curve" in done.stdout
    )
    assert pd.read_csv(tmp_path / "rates.csv").columns[:10].tolist() == [
        *("time_h", "crack_length_mm", "da_dt_mm_per_h", "total_rate_mm_per_h", "elastic_rate_mm_per_h"),
        *("plastic_rate_mm_per_h", "creep_rate_mm_per_h", "c_star_N_per_mm_h", "valid", "reason"),
    ]


def test_bad_input_exits_2_and_writes_nothing(cli, tmp_path):
    case = (EXAMPLE / "case.toml").read_text().replace("hardening =", "# hardening =")
    (tmp_path / "case.toml").write_text(case)
    (tmp_path / tomllib.loads(case)["test"]["record"]).write_text("time,LLD,a\n0,0,25\n2,0.1,26\n1,0.2,27\n")
    assert (
        "line 4: the time runs backwards"
        in cli("ccg", "case.toml", "-o", "out", cwd=tmp_path, status=2).stderr
    )
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize(("load", "verdict"), [(3000, "does not matter"), (13000, "matters")])
def test_the_statement_says_whether_the_fit_matters(make_case, load, verdict):
    material = {"ramberg_osgood": None, "curve": str(CURVE)}
    result = ccg(make_case(material=material, test={"load": load}, ccg={"compare_fe": False}))
    assert f"The choice of fit {verdict} here" in repr(result)
    assert result.sensitivity.route.tolist() == [
        *(f"fit {name}, standard" for name in "ABCDE"),
        "fit D, direct",
        "real curve, table",
    ]


def test_each_plot_by_name(make_case):
    result = ccg(make_case())
    labels = [result.plot(name).axes[0].get_ylabel() for name in ("growth", "sensitivity", "record")]
    assert labels == ["da/dt (mm/h)", "Shift of C* (%)", "Crack length (mm)"]
    with pytest.raises(InputError, match=r"no plot 'grwth'. Did you mean 'growth'"):
        result.plot("grwth")
    with pytest.raises(InputError, match="no specimen 'second'"):
        result.plot("record", specimen="second")


def test_constants_alone_cannot_judge_the_fit(make_case):
    assert "The choice of fit was not judged" in repr(ccg(make_case()))


@pytest.mark.fe
def test_finite_elements_agree_with_the_handbook_on_a_power_law(make_case):
    tables = {"specimen": {"side_groove": 0}, "test": {"load": 40000}, "columns": {"time": [0, 30, 60, 90]}}
    handbook, fe = (ccg(make_case(**tables, ccg={"partition": way})).rates for way in ("direct", "fe"))
    for column in ("elastic_rate_mm_per_h", "plastic_rate_mm_per_h", "j_plastic_N_per_mm"):
        assert fe[column].to_numpy() == pytest.approx(handbook[column].to_numpy(), rel=0.03)


@pytest.mark.fe
def test_rows_past_collapse_have_no_finite_element_result(make_case, tmp_path):
    # The limit load of this perfectly plastic C(T) falls to the test load at a crack of about 28 mm.
    (tmp_path / "flat.csv").write_text("true stress [MPa],plastic strain [-]\n142,0\n")
    material = {"ramberg_osgood": None, "hardening": str(tmp_path / "flat.csv")}
    result = ccg(make_case({"time": np.linspace(0, 500, 11)}, material=material, test={"load": 13500}))
    assert result.rates.plastic_rate_mm_per_h[0] > 0
    assert result.rates.reason.iloc[-1] == "no finite element solution at this crack length"
    assert any("partition is by finite elements" in found["text"] for found in result.findings)


def test_several_specimens_and_their_names_stay_text(make_case, tmp_path):
    time = np.linspace(0, 300, 31)
    case = make_case({"displacement": 0.002 * time + 5e-6 * time**2})
    thin = {**case["test"], "name": "=<b>$thin$", "load": 5000, "specimen": {"thickness": 12.5}}
    result = ccg(case | {"test": [case["test"], thin]})
    first, second = (rows.c_star_N_per_mm_h.to_numpy() for _, rows in result.rates.groupby("specimen"))
    assert first == pytest.approx(second)  # the load per thickness is the same
    assert result.law.to_dict()["points"] == 56
    folder = result.write(tmp_path / "out")
    assert "<b>" not in (folder / "report.html").read_text()
    assert "'=<b>" in (folder / "rates.csv").read_text()
