"""The records gct and gcct are synthetic, built from 3D displacements on another mesh, with a known C*."""

import os
import tomllib
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront.analyses import crack_series

DATA = Path(__file__).parents[1] / "data"
SOLID = {"state": "3d"}
AFRESH = {"best_by": "table"}
TINY = {"wedges": 9, "outer_rings": 2, "layers": 1}


def reduce(name, **tables):
    case = tomllib.loads((DATA / f"{name}.toml").read_text())
    case["test"]["record"] = DATA / case["test"]["record"]
    return crackfront.ccg(case | {key: case.get(key, {}) | keys for key, keys in tables.items()}, workers=1)


def true_ct(rates):
    ligament = 50 - rates["crack_length_mm"].to_numpy()
    return 19000 * 1e-3 * (25 / ligament) ** 14 / (20 * ligament) * 7 / 8 * 2.2


def told(result, text):
    return any(text in warning for warning in result.warnings)


@pytest.mark.fe
def test_grooved_ct_by_3d_solves():
    result = reduce("grooved_ct", analysis=SOLID, ccg=AFRESH)
    assert result.rates["c_star_N_per_mm_h"].to_numpy() == pytest.approx(true_ct(result.rates), rel=0.03)
    best = result.to_dict()["best"]
    assert "3D solves" in best["method"]
    # Plane strain's error, against the creep rate that the record was built with.
    plane = reduce("grooved_ct", ccg={"partition": "table"}).rates.query("valid")
    true = 1e-3 * (25 / (50 - plane["crack_length_mm"])) ** 14
    error = 100 * (plane["creep_rate_mm_per_h"] / true - 1).max()
    assert error > 3 and best["plane_shift_pct"] == pytest.approx(error, abs=1)


@pytest.mark.fe
def test_grooved_cct_by_3d_solves():
    rates = reduce("grooved_cct", analysis=SOLID, mesh={"layers": 3}, ccg=AFRESH).rates
    true = np.interp(rates["crack_length_mm"], *pd.read_csv(DATA / "gcct_truth.csv").to_numpy().T)
    assert rates["c_star_N_per_mm_h"].to_numpy() == pytest.approx(true, rel=0.03)


def test_a_default_run_keeps_the_standards_rows_and_gives_a_better_estimate_beside_them():
    result = reduce("grooved_ct")
    rates, true = result.rates, true_ct(result.rates)
    assert (rates["c_star_N_per_mm_h"] / true).median() > 1.1
    # This record was built with no wake.
    afresh = rates["c_star_best_N_per_mm_h"] * (1 + result._content.best.rows["wake"] / 100)
    assert afresh.to_numpy() == pytest.approx(true, rel=0.05)
    assert told(result, "below the best estimate") and "the 3D table" in result.to_dict()["best"]["method"]
    best = np.interp(0.2, rates["c_star_best_N_per_mm_h"], rates["da_dt_mm_per_h"])
    assert result.best_law.rate(0.2) == pytest.approx(best, rel=0.03)


def test_a_default_run_says_when_only_solves_can_give_the_best_estimate(tmp_path):
    result = reduce("grooved_cct", specimen={"groove_angle": 60})
    assert result.rates["c_star_best_N_per_mm_h"].isna().all() and result.best_law is None
    assert told(result, "no best estimate") and told(result, 'set best_by = "replay"')
    assert "is not known for this test" in (result.write(tmp_path) / "report.html").read_text()


def test_rows_past_the_table_have_no_best_estimate(make_case):
    time = np.linspace(0, 300, 31)
    result = crackfront.ccg(
        make_case({"crack": 38.5 + 0.01 * time}, specimen={"crack_length": 38.5}, test={"load": 1500})
    )
    rates = result.rates
    assert list(rates["c_star_best_N_per_mm_h"].isna()) == list(rates["crack_length_mm"] > 40)
    assert told(result, "15 row(s) have no best estimate")


@pytest.mark.parametrize("partition", ["standard", "direct", "table"])
def test_each_handbook_partition_takes_the_3d_table(make_case, partition):
    """CalculiX's slopes between 25 and 27 mm. Only `table` holds the contained yielding."""
    case = make_case(
        {"time": np.linspace(0, 200, 21)},
        specimen={"side_groove": 0.0},
        material={"ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 4.68}},
        test={"load": 17000},
        analysis=SOLID,
        ccg={"partition": partition},
    )
    rates = crackfront.ccg(case).rates
    assert rates["elastic_rate_mm_per_h"].mean() / 0.01 == pytest.approx(0.017494, rel=0.02)
    assert rates["plastic_rate_mm_per_h"].mean() / 0.01 == pytest.approx(
        0.06352, rel=0.03 if partition == "table" else 0.08
    )
    assert (rates["eta"] == rates["computed_eta"]).all() and 2.05 < rates["eta"].iloc[0] < 2.15


def test_the_three_shifts_make_up_the_gap_to_the_best_estimate(make_case):
    """Where nothing yields, the partitions agree, and C* goes with the creep rate and with eta."""
    result = crackfront.ccg(make_case(material={"ramberg_osgood": None}, ccg={"partition": "direct"}))
    rates, rows = result.rates, result._content.best.rows
    gap = (1 + rows["plane"] / 100) * (1 + rows["eta"] / 100)
    assert (rates["c_star_best_N_per_mm_h"] * gap).to_numpy() == pytest.approx(
        rates["c_star_N_per_mm_h"].to_numpy()
    )
    assert result.plot("assumptions").axes[0].lines


@pytest.mark.fe
def test_tests_and_runs_share_their_solves(make_case, monkeypatch, tmp_path):
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "store"))
    case = make_case(analysis=SOLID, mesh=TINY, material={"ramberg_osgood": None}, ccg=AFRESH)
    make_case({"crack": 25.5 + 0.007 * np.linspace(0, 300, 31)}, file="second.csv")
    second = {"record": tmp_path / "second.csv", "load": 9000, "specimen": {"crack_length": 25.5}}
    case["test"], heard = [case["test"], second], []
    first = crackfront.ccg(case, workers=1, progress=lambda share, text: heard.append(text))
    assert heard[:5] == [f"{count} of 4 solves" for count in range(5)]

    monkeypatch.setattr(crack_series.solve_loads, "__code__", (lambda *_, **__: 1 / 0).__code__)
    pd.testing.assert_frame_equal(crackfront.ccg(case, workers=1).rates, first.rates)
    monkeypatch.undo()

    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "store"))
    for file in (tmp_path / "store").iterdir():
        os.truncate(file, 10)
    pd.testing.assert_frame_equal(crackfront.ccg(case, workers=1).rates, first.rates)


@pytest.mark.fe
def test_a_short_crack_has_the_eta_of_its_plain_pin_hole_and_is_warned_of():
    result = reduce("short")
    first = result.rates.iloc[0]
    hold = {
        "specimen": {"type": "ct", "width": 50, "thickness": 25, "crack_length": first["crack_length_mm"]},
        "material": {"modulus": 160000, "norton": {"A": 1e-25, "n": 10}},
        "analysis": {"state": "plane_strain", "loads": [1e4], "hold_times": [1]},
        "mesh": {"rings": 8},
    }
    assert first["eta"] == pytest.approx(crackfront.solve(hold).steady_creep["eta_opening"], rel=0.02)
    assert told(result, "the pin hole creeps")
