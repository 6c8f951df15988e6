"""Records are CalculiX's loading curve, spoilt as laboratories spoil them. Its true strength factor is 1."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy.interpolate import CubicSpline

import crackfront
from crackfront import InputError
from crackfront.validation.checks.models import CT, data_table, stand_in_steel

pytestmark = pytest.mark.fe

CURVE, HARDENING = data_table("loading_curve.csv"), data_table("ss316_500C_hardening.csv")
OPENING = CubicSpline([0, *CURVE["load_N"]], [0, *CURVE["opening_mm"]])
COMPLIANCE, LOAD = 9.53e-6, np.linspace(0, 15000, 301)
SPECIMEN = {"type": "ct", "width": 50, "thickness": 25, "crack_length": 25, "side_groove": 0.2}
MESH = {"wedges": 16, "rings": 6, "outer_rings": 4, "tip_size": 0.03, "layers": 3, "follow_groove": True}


def record(load, opening, noise=1e-4, **columns):
    random = np.random.default_rng(1)
    logged = {"Load [N]": load + random.normal(0, 5e4 * noise, len(load))}
    return pd.DataFrame(logged | {"COD [mm]": opening + random.normal(0, noise, len(load))} | columns)


def case(table, scale=1.0, **keys):
    return {
        "specimen": SPECIMEN,
        "material": {"modulus": 160000, "hardening": scale * HARDENING},
        "analysis": {"state": "3d", "loads": [500]},
        "mesh": MESH,
        "measured": {"record": table} | keys,
    }


def checked(table, scale=1.0, **keys):
    result = crackfront.solve(case(table, scale, **keys))
    return result.loading_check.iloc[0], {each["code"] for each in result.findings}


def with_unloadings(load, opening, compliance_at):
    rows = []
    for row, (p, v) in enumerate(zip(load, opening, strict=True)):
        rows.append((p, v))
        if row and row % 40 == 0:
            drops = 0.2 * p * (1 - np.abs(np.linspace(-1, 1, 21)))
            rows += [(p - drop, v - drop * compliance_at(p)) for drop in drops]
    return np.array(rows).T


def torn(share):
    """From 13 kN the ligament carries ever less than that of a crack at rest."""
    opening = np.linspace(0, 0.185, 400)
    load = np.interp(opening, OPENING(LOAD), LOAD)
    return load * (1 - share * ((opening - OPENING(13000)).clip(0) / 0.04) ** 2), opening


SPOILT = {
    "a zero, and a soft start": lambda: record(LOAD, 3 + OPENING(LOAD) - 0.02 * np.exp(-LOAD / 600)),
    "a gauge that sticks": lambda: record(LOAD, OPENING(LOAD).clip(0.025)),
    "both signs reversed": lambda: record(-LOAD, 1 - OPENING(LOAD)),
    "unloadings": lambda: record(*with_unloadings(LOAD, OPENING(LOAD), lambda p: COMPLIANCE)),
    "tearing to a peak": lambda: record(*torn(0.15)),
    "a crack length": lambda: record(*torn(0.04), **{"Crack [mm]": 25 + (torn(0)[0] - 13000).clip(0) / 1000}),
    "softer unloadings": lambda: record(
        *with_unloadings(*torn(0.04), lambda p: COMPLIANCE * (1 + max(p - 13000, 0) / 1e4)), noise=2e-5
    ),
    "a pop-in": lambda: record(
        np.r_[LOAD[:270], 12000:15000:30], np.r_[OPENING(LOAD[:270]), np.linspace(0.17, 0.4, 100)]
    ),
    "much noise": lambda: record(LOAD, OPENING(LOAD), noise=1e-3),
}


@pytest.mark.parametrize("name", SPOILT)
def test_a_spoilt_record_gives_the_strength(name):
    row, codes = checked(SPOILT[name]())
    assert row["strength_factor"] == pytest.approx(1, abs=0.02)
    assert row["strength_factor_low"] < 1 < row["strength_factor_high"]
    assert row["compliance_ratio"] == pytest.approx(1, abs=0.012)
    assert not codes & {"loading-misfit", "strength-far-off"}


def test_a_wrong_modulus_is_not_taken_for_yielding():
    row, _ = checked(record(LOAD, OPENING(LOAD) + 0.1 * COMPLIANCE * LOAD))
    assert row["compliance_ratio"] == pytest.approx(1.1, abs=0.01)
    assert row["strength_factor"] == pytest.approx(1, abs=0.02)


def test_an_elastic_curve_fixes_no_factor():
    row, codes = checked(record(LOAD[:90], OPENING(LOAD[:90])))
    assert np.isnan(row["strength_factor"]) and row["reason"] == "it stays elastic"
    assert "no-strength-factor" in codes and not row["strength_factor_low"] > 1
    assert row["compliance_ratio_low"] < 1 < row["compliance_ratio_high"]


def test_an_elastic_model_takes_the_compliance_of_the_straight_part():
    tables = case(record(LOAD, OPENING(LOAD))) | {"material": {"modulus": 160000}}
    row = crackfront.solve(tables).loading_check.iloc[0]
    assert row["compliance_ratio"] == pytest.approx(1, abs=0.04) and np.isnan(row["strength_factor"])


def test_a_curve_that_stays_straight_where_the_model_yields_is_a_warning():
    row, codes = checked(record(LOAD, COMPLIANCE * LOAD))
    assert (
        np.isnan(row["strength_factor"]) and row["strength_factor_low"] > 1.5 and "strength-far-off" in codes
    )


def test_a_far_factor_is_found_and_warned_of():
    row, codes = checked(record(0.7 * LOAD, 0.7 * OPENING(LOAD)))
    assert row["strength_factor"] == pytest.approx(0.7, rel=0.02) and "strength-far-off" in codes


def test_a_slip_of_the_gauge_is_a_warning():
    _, codes = checked(record(LOAD, OPENING(LOAD) + 0.015 * (LOAD > 9000)))
    assert "loading-misfit" in codes


def test_a_gauge_in_the_wrong_place_gives_no_factor():
    row, codes = checked(record(LOAD, 1.45 * OPENING(LOAD)))
    assert np.isnan(row["strength_factor"]) and "loading-mismatch" in codes


@pytest.mark.parametrize(
    ("table", "keys", "words"),
    [
        (record(LOAD / 1000, OPENING(LOAD), 0), {}, "Check the units"),
        (record(LOAD, OPENING(LOAD) / 25.4, 0), {}, "Check the units"),
        (record(LOAD / 4.448, OPENING(LOAD), 0), {}, "Check the units"),
        (record(LOAD / 1000, OPENING(LOAD) / 1000, 0), {}, "times the yield load"),
        (record(0 * LOAD + 15000, OPENING(LOAD)), {}, "holds no loading"),
        (record(LOAD[::-1], OPENING(LOAD[::-1])), {}, "holds no loading"),
        (record(0 * LOAD, OPENING(LOAD), 0), {}, "holds no loading"),
        (record(LOAD, 0 * LOAD, 0), {}, "opens 0 times"),
        (record(LOAD[::100], OPENING(LOAD[::100])), {}, "too little of the loading"),
        (record(LOAD, OPENING(LOAD), 0), {"up_to": 1e-3}, "too little of the loading"),
        (record(LOAD, OPENING(LOAD)), {"gauge_offset": 2}, "gauge_offset"),
        (record(LOAD, OPENING(LOAD)), {"gauge_length": 20}, "gauge_length"),
    ],
)
def test_a_record_that_cannot_serve_is_refused_before_any_solve(table, keys, words):
    with pytest.raises(InputError, match=words):
        crackfront.solve(case(table, **keys), progress=lambda *_: pytest.fail("it solved"))


@pytest.mark.parametrize(
    ("specimen", "gauge", "column"),
    [
        ({"type": "ct", "crack_length": 30}, "mouth", "mouth_opening_mm"),
        ({"type": "senb", "crack_length": 25}, "load_line", "load_point_mm"),
        ({"type": "sent", "crack_length": 20}, "mouth", "mouth_opening_mm"),
        ({"type": "cct", "crack_length": 10}, "opening", "opening_mm"),
        ({"type": "dent", "crack_length": 12}, "load_line", "load_point_mm"),
    ],
)
def test_each_gauge_meets_a_solve_of_a_weaker_metal(specimen, gauge, column):
    def tables(sigma_0):
        return {
            "specimen": {"width": 50, "thickness": 20} | specimen,
            "material": {"modulus": 160000, "ramberg_osgood": {"sigma_0": sigma_0, "alpha": 1.5, "n": 7}},
            "analysis": {"state": "plane_stress", "load_ratios": np.linspace(0.1, 1.2, 12)},
            "mesh": {"density": "coarse"},
        }

    rows = crackfront.solve(tables(180)).table
    measured = {"record": record(rows["load_N"], rows[column], 0), "displacement": gauge}
    own = tables(200) | {"analysis": {"state": "plane_stress", "load_ratios": 0.1}, "measured": measured}
    row = crackfront.solve(own).loading_check.iloc[0]
    assert (row["strength_factor"], row["compliance_ratio"]) == pytest.approx((0.9, 1), abs=0.004)


def test_a_study_ranks_first_the_law_that_the_specimen_followed(tmp_path):
    laws = {"soft": {"sigma_0": 125, "alpha": 2.25, "n": 5}, "near": {"sigma_0": 142, "alpha": 2.25, "n": 5}}
    tables = {
        "specimen": SPECIMEN | {"side_groove": 0},
        "analysis": {"state": "plane_strain", "loads": np.linspace(2000, 22000, 11)},
        "mesh": {"density": "coarse"},
    }
    rows = crackfront.solve(tables | {"material": {"modulus": 160000, "ramberg_osgood": laws["soft"]}}).table
    tables["analysis"]["loads"] = [12000, 17000, 22000, 24000]
    tables["material"] = {"modulus": 160000, "hardening": HARDENING, "ramberg_osgood_sets": laws}
    tables |= {"study": {"fits": []}, "measured": {"record": record(rows["load_N"], rows["opening_mm"], 0)}}
    result = crackfront.study(tables, tmp_path / "out")
    ranking = result.ranking.set_index("fit")
    assert ranking["rank"].idxmin() == "near" and ranking["measured_rank"].idxmin() == "soft"
    assert abs(ranking["measured_error_pct"]["soft"]) < 2
    assert result.errors.dropna(subset="measured_error_pct")["load_N"].max() == pytest.approx(22000)
    assert "fit soft is the closest" in (tmp_path / "out/report.html").read_text()
    assert pd.read_csv(tmp_path / "out/loading_check.csv")["strength_factor"][0] < 0.95


def test_creep_between_dead_weights_is_taken_off():
    """The weights go on at 3 minute intervals, in a model whose creep laws the case does not know."""
    from crackfront.materials.constitutive.laws import Norton, Primary
    from crackfront.meshing.build import build_mesh
    from crackfront.solvers.hold import Hold
    from crackfront.solvers.loading import Loading
    from crackfront.solvers.settings import Settings
    from crackfront.solvers.stepping import Stepper

    steel, rows = (
        replace(stand_in_steel(), creep=Norton(1e-20, 7), primary=Primary(2e-14, 5, 0.5)),
        [(0, 0, 0)],
    )
    with Loading(build_mesh(CT, 2, "coarse"), steel, Settings("plane_strain", "incremental")) as loading:
        gauge = loading.model.gauge("opening")
        for step, load in enumerate(range(1000, 20001, 1000)):
            list(Stepper(loading).advance(load))
            hold = Hold(loading) if load > 10000 else None
            for hours in [0.025, 0.05] if load < 20000 else np.geomspace(0.025, 12, 14):
                while hold and hold.time < hours:
                    hold.advance(hours)
                if hours == 0.025 or load == 20000:
                    rows.append((0.05 * step + hours, load, loading.model.dot(gauge, loading.displacement)))
    logged = pd.DataFrame(rows, columns=["time [h]", "load [N]", "LLD [mm]"])
    plane = {"specimen": SPECIMEN | {"side_groove": 0}, "mesh": {"density": "coarse"}}
    plane["analysis"] = {"state": "plane_strain", "loads": [500]}
    timed, untimed = (
        crackfront.solve(case(table) | plane).loading_check.iloc[0] for table in (logged, logged.iloc[:, 1:])
    )
    assert timed["strength_factor"] == pytest.approx(1, abs=0.02) and timed["strength_factor_high"] > 1
    assert untimed["strength_factor_high"] < 1
