"""The growing crack. `verify` holds its closed loop on another code's records."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront.creep.partitions.growing import Resolution
from crackfront.materials.constitutive.laws import Hardening, Material, Norton, Primary
from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import Density
from crackfront.solvers.settings import Settings
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.specimen import specimen_types

pytestmark = pytest.mark.fe

CT = CompactTension(50, 25, 25)
COARSE = Density(12, 6, 3, 0.03, 2)
STEEL = Material(160_000, 0.3, Hardening([140, 200, 450], [0, 0.02, 0.3]), Norton(7e-16, 5))
SHAPES = [shape for kind in specimen_types().values() for shape in kind.tabulated_shapes()]
SHAPES = list({shape.family: shape for shape in SHAPES}.values())


def grown(specimen, material, state, load, end, cells, gauges=("opening",), lead=0.0, density=COARSE, **more):
    from crackfront.analyses.growing_crack import grow_crack

    history = CrackHistory(
        *(np.linspace(*ends, cells + 1).tolist() for ends in ((specimen.crack_length, end), (20, 100))), lead
    )
    return grow_crack(
        specimen, material, Settings(state, "incremental", density=density), load, history, gauges, **more
    )


@pytest.mark.parametrize("shape", SHAPES, ids=lambda shape: shape.family)
def test_elasticity_alone_gives_the_stationary_compliance_of_every_specimen(shape):
    from crackfront.analyses.response import solve_response

    specimen, elastic = shape.with_crack(0.45), Material(160_000, 0.3)
    rows = grown(specimen, elastic, "plane_stress", 1.0, 0.48, 6, ("mouth_opening", "load_point")).table
    for _, row in rows.iloc[[1, -1]].iterrows():
        at_rest = solve_response(
            specimen.with_crack(row["crack_length_mm"]), elastic, "plane_stress", [1.0], "elastic"
        )
        for gauge in ("mouth_opening", "load_point"):
            assert row[f"{gauge} total"] == pytest.approx(at_rest.table[f"{gauge}_mm"][0], rel=0.01)
            assert row[f"{gauge} elastic"] == pytest.approx(row[f"{gauge} total"], rel=1e-4)


@pytest.mark.parametrize(
    ("state", "groove", "primary"), [("plane_stress", 0.2, Primary(1e-10, 3, 0.4)), ("3d", 0.2, None)]
)
def test_the_parts_sum_to_the_total(state, groove, primary):
    rows = grown(replace(CT, side_groove=groove), replace(STEEL, primary=primary), state, 12_000, 27, 2).table
    parts = rows[["opening elastic", "opening plastic", "opening creep"]]
    assert (parts.iloc[-1] > 0.03 * rows["opening total"].iloc[-1]).all()
    np.testing.assert_allclose(parts.sum(axis=1), rows["opening total"], rtol=1e-4)


def test_with_its_lead_the_tip_gives_the_opening_of_the_true_length_in_long_cells():
    """The reference is the stationary crack's, on a mesh with wedges. Without the lead, the crack acts shorter."""
    from crackfront.analyses.response import solve_response

    law = Material(160_000, 0.3, Hardening([140, 200, 450], [0, 0.02, 0.3]))
    at_rest = solve_response(CT, law, "plane_strain", [19_000], "incremental").table["opening_plastic_mm"][0]
    plain, led = (
        grown(CT, law, "plane_strain", 19_000, 27, 2, lead=lead, density="normal").table["opening plastic"][0]
        / at_rest
        - 1
        for lead in (0.0, Resolution().lead)
    )
    assert abs(led) < 0.02 and plain < -0.04


def test_tests_that_share_the_cores_give_what_each_gives_alone(make_case, monkeypatch, tmp_path):
    settings = {"partition": "growing", "growing_cell": 1.5, "growing_steps": 1, "compare_fe": False}
    case = make_case(ccg=settings | {"best_by": "table"}, analysis={"state": "3d"})
    case["mesh"] = {"wedges": 9, "outer_rings": 2, "layers": 1}
    case["test"] = [case["test"] | {"name": str(load), "load": load} for load in (9000, 11000)]
    heard = []
    shared = crackfront.ccg(case, workers=2, progress=lambda _, text: heard.append(text))
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "another store"))
    pd.testing.assert_frame_equal(shared.replay, crackfront.ccg(case, workers=1).replay, rtol=1e-6)
    assert "2 of 2 tests replayed" in heard


def test_a_replay_that_was_cut_off_goes_on_from_its_last_cell(monkeypatch, tmp_path):
    monkeypatch.setattr("crackfront.analyses.growing_crack._SAVE_INTERVAL", 0.0)
    whole, heard = grown(CT, STEEL, "plane_strain", 15_000, 27, 4), []
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path))

    def cut_off(share, text):
        if share == 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        grown(CT, STEEL, "plane_strain", 15_000, 27, 4, progress=cut_off)
    resumed = grown(
        CT, STEEL, "plane_strain", 15_000, 27, 4, progress=lambda share, text: heard.append(share)
    )
    assert heard == [0.5, 0.75]
    pd.testing.assert_frame_equal(resumed.table, whole.table, rtol=1e-4)

    (stored,) = tmp_path.glob("growing-*.npz")
    again = grown(CT, STEEL, "plane_strain", 15_000, 27, 4, progress=lambda *_: 1 / 0)
    for name, values in resumed.fields.values.items():
        np.testing.assert_allclose(again.fields.values[name], values, atol=1e-6 * abs(values).max())
    stored.write_bytes(stored.read_bytes()[:2000])
    pd.testing.assert_frame_equal(grown(CT, STEEL, "plane_strain", 15_000, 27, 4).table, whole.table)


def test_at_collapse_the_rows_up_to_the_limit_load_are_kept(make_case, tmp_path):
    """Green and Hundy's limit load of a C(T), near EPRI's P0, falls to the test load within the record."""
    (tmp_path / "perfect.csv").write_text("true stress [MPa],plastic strain [mm/mm]\n200,0\n200,1\n")
    material = {"ramberg_osgood": None, "norton": None, "hardening": str(tmp_path / "perfect.csv")}
    settings = {"partition": "growing", "creep_exponent": 7, "growing_cell": 0.5, "compare_fe": False}
    result = crackfront.ccg(make_case(material=material, test={"load": 23_000}, ccg=settings))
    reached = result.replay["crack_length_mm"].max()
    assert 25.5 <= reached < 28
    assert list(result.rates["c_star_N_per_mm_h"].notna()) == list(result.rates["crack_length_mm"] <= reached)
    assert "replay reached" in result.rates["reason"].iloc[-1]
    assert all(
        any(words in text for text in result.warnings) for words in ("collapses", "in plasticity alone")
    )


def test_the_command_lays_the_model_over_the_record_and_writes_the_wake(cli, case, make_case, tmp_path):
    import meshio

    test = make_case(test={"displacement": "mouth"})["test"]
    settings, norton = {"compare_growing": True, "growing_cell": 1.0}, {"norton": {"A": 1e-19, "n": 7}}
    path = case(test=test, ccg=settings, material=norton, analysis={"loads": None})
    done = cli("ccg", path, "-o", tmp_path / "out")
    summary = json.loads((tmp_path / "out/summary.json").read_text())
    assert summary["route"].endswith("standard") and summary["sensitivity"]["reference"].endswith("growing")
    last = pd.read_csv(tmp_path / "out/replay.csv").iloc[-1]
    ratio = (last["measured_mm"] - last["elastic_mm"] - last["plastic_mm"]) / last["creep_mm"]
    assert summary["replays"][0]["creep_ratio"] == pytest.approx(ratio) and ratio > 1.5
    assert "times the creep displacement" in done.stderr
    fields = meshio.read(tmp_path / "out/wake_1.vtu")
    behind = np.hypot(fields.points[:, 0] - 26.5, fields.points[:, 1]) < 0.6
    assert fields.point_data["plastic_strain"][behind].mean() > 1e-3
    assert fields.point_data["creep_strain"][behind].mean() > 1e-4


def test_a_crack_that_hardly_grows_is_not_replayed(make_case):
    crack = 25 + np.linspace(0, 0.02, 31)
    result = crackfront.ccg(make_case({"crack": crack}, ccg={"partition": "growing"}))
    assert result.rates["reason"].str.contains("too little growth").all() and result.replay.empty
