"""`ccg` on records whose ramp is CalculiX's loading curve, so that their true strength factor is 1."""

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import crackfront
from crackfront.creep.as_tested import fronts, ramps
from crackfront.validation.checks.models import data_table

CURVE, HARDENING = data_table("loading_curve.csv"), data_table("ss316_500C_hardening.csv")
OPENING = CubicSpline([0, *CURVE["load_N"]], [0, *CURVE["opening_mm"]])
ACROSS, BEST = np.linspace(-1, 1, 9), "c_star_best_N_per_mm_h"
MESH = {"wedges": 12, "outer_rings": 3, "layers": 2}


def case(scale=1.0, load=15000, ramp_hours=0.01, primary=0.0, **tables):
    """`primary` mm of creep in the first hour goes as the root of the time, and as the fourth power of the load."""
    share, held = np.linspace(0, 1, 31), np.r_[np.geomspace(0.02, 8, 12), 10:301:10]
    time, shares = np.r_[ramp_hours * share, ramp_hours + held], np.r_[share, 1 + 0 * held]
    clock = np.r_[ramp_hours * share**9 / 9, ramp_hours / 9 + held]
    hours = np.r_[0 * share, held]
    record = {"time [h]": time, "load [N]": load * shares, "crack length [mm]": 25 + 0.005 * hours}
    record["LLD [mm]"] = OPENING(load * shares) + 0.002 * hours + primary * clock**0.5
    whole = {
        "specimen": {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25, "side_groove": 0.2},
        "material": {"modulus": 160000, "hardening": scale * HARDENING, "norton": {"A": 7e-16, "n": 5}},
        "test": {"record": pd.DataFrame(record), "load": load},
        "ccg": {"compare_fe": False},
    }
    return whole | {name: whole.get(name, {}) | keys for name, keys in tables.items()}


def codes(result):
    return {each["code"] for each in result.findings}


def assert_steps_multiply(result):
    best = result._content.best
    factors = np.prod([1 + best.rows[step.name] / 100 for step in best.planned if step.is_taken], axis=0)
    assert np.isfinite(factors).all()
    assert factors == pytest.approx(result.rates["c_star_N_per_mm_h"] / result.rates[BEST])


@pytest.mark.fe
def test_the_ramp_undoes_a_wrong_tensile_curve_in_the_best_estimate_alone(tmp_path):
    right = crackfront.ccg(case(ccg={"strength_from": "tensile"}))
    wrong, mended = (
        crackfront.ccg(case(0.9, ccg={"strength_from": each})) for each in ("tensile", "loading")
    )
    assert mended.loading_check["strength_factor"][0] == pytest.approx(1 / 0.9, rel=0.02)
    assert (wrong.rates[BEST] / right.rates[BEST]).max() < 0.95
    assert mended.rates[BEST].to_numpy() == pytest.approx(right.rates[BEST], rel=0.01)
    standard = [
        name for name in wrong.rates if "best" not in name and "_low" not in name and "_high" not in name
    ]
    pd.testing.assert_frame_equal(wrong.rates[standard], mended.rates[standard])
    assert wrong.to_dict()["law"] == mended.to_dict()["law"]
    assert (mended.uncertainty["tensile_curve_pct"] < 0.6 * right.uncertainty["tensile_curve_pct"]).all()
    assert mended.to_dict()["best"]["strength_shift_pct"] < -5
    assert_steps_multiply(mended)
    folder = mended.write(tmp_path / "out")
    assert pd.read_csv(folder / "loading_check.csv")["compliance_ratio"][0] == pytest.approx(1, abs=0.01)
    assert "The best estimate takes that strength" in (folder / "report.html").read_text()


@pytest.mark.fe
@pytest.mark.parametrize("keys", [{"best_by": "replay"}, {"partition": "fe", "best_by": "table"}])
def test_solves_and_replays_take_the_strength_too(keys):
    tables = {"mesh": MESH, "analysis": {"state": "3d" if "partition" in keys else "plane_strain"}}
    keys |= {"growing_cell": 1.0}
    mended = crackfront.ccg(case(0.9, ccg=keys, **tables), workers=1)
    factor = mended.loading_check["strength_factor"][0]
    scaled = crackfront.ccg(case(0.9 * factor, ccg=keys | {"strength_from": "tensile"}, **tables), workers=1)
    assert mended.rates[BEST].to_numpy() == pytest.approx(scaled.rates[BEST], rel=0.002)
    assert_steps_multiply(mended)


@pytest.mark.fe
def test_creep_on_a_slow_ramp_is_not_taken_for_yielding():
    row = crackfront.ccg(case(ramp_hours=1.0, primary=0.03)).loading_check.iloc[0]
    assert row["creep_mm"] == pytest.approx(0.01, rel=0.3)  # left on, it would lower the factor by 5 %
    assert row["strength_factor_low"] < 1 < row["strength_factor_high"]
    assert not abs(row["strength_factor"] - 1) > 0.03


def test_an_elastic_ramp_fixes_no_factor_and_costs_no_solve():
    result = crackfront.ccg(case(load=4500), progress=lambda *_: pytest.fail("it solved"))
    assert result.loading_check["reason"][0] == "it stays elastic" and "no-strength-factor" in codes(result)
    assert np.isnan(result.to_dict()["best"]["strength_shift_pct"])


def test_a_record_without_a_load_column_has_a_blank_row():
    tables = case()
    tables["test"]["record"] = tables["test"]["record"].drop(columns="load [N]")
    result = crackfront.ccg(tables)
    assert result.loading_check["reason"][0] == "the record has no load column"
    with pytest.raises(crackfront.InputError, match="no load column"):
        result.plot("loading")


def test_without_finite_elements_the_table_serves_and_the_fronts_are_not_followed(monkeypatch):
    for module in (ramps, fronts):
        monkeypatch.setattr(module, "has_fe_stack", lambda: False)
    result = crackfront.ccg(
        case(0.8, specimen={"crack_length": [24, *[25 + 1 / 7] * 7, 24], "front": "curved"})
    )
    row = result.loading_check.iloc[0]
    assert (
        row["model"] == "the table in 3D" and row["strength_factor_low"] < 1.25 < row["strength_factor_high"]
    )
    assert {"strength-far-off", "front-not-followed"} <= codes(result)


@pytest.mark.fe
def test_the_allowance_for_a_tunnelling_front_meets_solves_along_its_way():
    def front(grown):
        return (25 + grown + 2 * grown * (0.34375 - ACROSS**2)).tolist()

    def parts(readings):
        tables = case(
            specimen=plain | {"crack_length": readings, "front": "curved"}, mesh=MESH | {"rings": 6}
        )
        tables["mesh"] |= {"tip_size": 0.03}
        row = crackfront.solve(tables | {"analysis": {"state": "3d", "loads": [15000]}}).table.iloc[0]
        return np.array([row["opening_mm"] - row["opening_plastic_mm"], row["opening_plastic_mm"]])

    def reduced(shape):
        keys = {"test": {"final_crack_length": front(1.5)}, "mesh": MESH, "ccg": {"strength_from": "tensile"}}
        return crackfront.ccg(case(specimen=plain | {"front": shape}, **keys), workers=1)

    plain = {"side_groove": 0.0}
    straight, curved = reduced("straight"), reduced("curved")
    assert curved.rates["c_star_N_per_mm_h"].equals(straight.rates["c_star_N_per_mm_h"])
    assert_steps_multiply(curved)
    assert len(curved.plot("fronts").axes[0].lines) == 4

    # The solves load afresh, so the allowance is set against them before the wake.
    test, route = curved._content.outcomes[0].test, curved._content.best.route
    (afresh,) = route.slopes([test])
    allowed, steps = (
        route.fronts[test.setup.name].applied(test, afresh),
        np.diff(test.points["crack_length_mm"]),
    )
    added = np.array([allowed.elastic - afresh.elastic, allowed.plastic - afresh.plastic]) @ steps
    assert added == pytest.approx(parts(front(1.5)) - parts([26.5] * 9), rel=0.1)
