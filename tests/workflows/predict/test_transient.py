"""The transient, from its table and by a hold of the specimen itself."""

from dataclasses import replace

import numpy as np
import pytest

import crackfront
from crackfront.common.errors import InputError
from crackfront.creep.prediction.response import creep_along, displacements_along
from crackfront.creep.prediction.stationary import gaps, hold_rows, hold_task, stationary_curves
from crackfront.materials.constitutive.laws import Material, Norton, Primary
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.sent import EdgeCrackedTension
from crackfront.specimens.specimen import specimen_types
from crackfront.specimens.transients import EXPONENTS, THETAS, relaxation_of, rise
from crackfront.validation.checks.models import data_table
from crackfront.validation.tables import transient_table
from crackfront.validation.tables.h_table import shipped_shapes
from crackfront.validation.tables.transient_holds import JUDGEMENT, drawn_hold, held

YIELDED = {"ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 3.5}, "norton": {"A": 1e-27, "n": 10}}
SLOW = {"D": 1e-4, "rate_unit": "mm/h"}  # the crack hardly stirs within the transient


def norton(exponent):
    return Material(160000, 0.3, None, Norton(1e-5 / 100**exponent, exponent))


def stationary(plan, time):
    time = np.append(0, time)
    curves = stationary_curves(plan, time)
    return creep_along(plan, curves, time), displacements_along(plan, curves, time)


def worst_gap(plan):
    return gaps(plan, hold_rows(hold_task(plan, "coarse")())).filter(like="_pct").abs().max()


@pytest.mark.fe
@pytest.mark.parametrize(
    "specimen",
    [EdgeCrackedTension(25, 11, 10), EdgeCrackedTension(25, 13, 10, height=170, ends="clamped")],
    ids=["pinned", "clamped"],
)
def test_between_the_tables_rows_it_is_that_of_a_hold(specimen):
    assert (worst_gap(held(specimen, "plane_strain", norton(6.5), 100)) < 6).all()


@pytest.mark.fe
@pytest.mark.parametrize("index", range(1, 6))
def test_primary_creep_and_yielding_against_the_first_holds_that_were_not_fitted(index):
    worst = worst_gap(drawn_hold(JUDGEMENT, "plane", index))
    assert worst["opening_gap_pct"] < 15 and not worst["c_t_gap_pct"] >= 15


@pytest.mark.fe
def test_a_row_is_made_again_and_a_plates_length_leaves_it_alone():
    """In plane strain the uncracked plate has a transient of its own, here larger than the crack's."""
    plate, thetas = CentreCracked(2.0, 0.3125, 1.0, height=16.0), np.array(THETAS)
    made = transient_table.row_of(plate, "plane_strain", 5, transient_table.hold_of(plate, "plane_strain", 5))
    tip, opening, load_line = made.reshape(3, -1)[:, 3:8]
    shipped, theta = relaxation_of(plate, "plane_strain", np.array([0.3125]), 5), thetas[3:8]
    assert 1 + shipped.tip_excess(theta) == pytest.approx(tip * (1 + 1 / theta), rel=0.02)
    for on_load_line, function in ((False, opening), (True, load_line)):
        extra = shipped.extra_displacement(theta, on_load_line)
        assert extra == pytest.approx(function * rise(theta, 5), rel=0.05)


@pytest.mark.parametrize("state", ["plane_stress", "plane_strain"])
@pytest.mark.parametrize("name", shipped_shapes())
def test_every_table_starts_near_riedel_and_rice_and_ends_steady(name, state):
    shape = shipped_shapes()[name]
    ratio = np.linspace(shape.table_ratios[0], shape.table_ratios[-1], 30)
    early, late = np.full(30, 1e-3), np.full(30, 1e5)
    assert 1e-3 * relaxation_of(shape, state, ratio, 3).tip_excess(early) == pytest.approx(0.85, abs=0.1)
    for exponent in EXPONENTS:
        assert abs(relaxation_of(shape, state, ratio, exponent).tip_excess(late)).max() < 0.002


def test_a_linear_solid_has_no_transient():
    creep, _ = stationary(held(CompactTension(50, 25, 25), "plane_stress", norton(1), 100), [1e-3, 1, 1e3])
    assert creep.c_t[1:] == pytest.approx(creep.c_star[1:])


@pytest.mark.parametrize("exponent", [4, 9])
def test_nortons_law_split_into_two_terms_gives_about_the_same(exponent):
    whole = held(CompactTension(50, 25, 25), "plane_strain", norton(exponent), 100)
    half = whole.material.creep.A / 2
    split = replace(whole.material, creep=Norton(half, exponent), primary=Primary(half, exponent, 1.0))
    time = np.geomspace(0.01, 1000, 6)
    (one, one_moved), (two, two_moved) = (
        stationary(plan, time) for plan in (whole, replace(whole, material=split))
    )
    assert two_moved["creep_mm"].to_numpy() == pytest.approx(one_moved["creep_mm"].to_numpy(), rel=0.08)
    assert two.c_t[1:] == pytest.approx(one.c_t[1:], rel=0.08)


@pytest.mark.fe
def test_a_hold_of_the_specimen_mends_what_the_table_misses_after_heavy_yielding(planned):
    """`solve` takes another mesh and other times."""
    case, times = planned(material=YIELDED, growth=SLOW), [0.3, 3, 30]
    analysis = {"state": "plane_strain", "loads": [34_000], "hold_times": times}
    model = {name: case[name] for name in ("specimen", "material")}
    solved = crackfront.solve(model | {"analysis": analysis, "mesh": {"density": "coarse"}})
    theirs = solved.creep[["c_t_N_per_mm_h", "opening_creep_mm"]].to_numpy().T

    def gap(method):
        result = crackfront.predict(case | {"predict": {"load": 34_000, "transient_by": method}})
        time, *columns = np.log(result.history[1:][["time_h", "c_t_N_per_mm_h", "creep_mm"]].to_numpy().T)
        return result, abs(
            np.exp([np.interp(np.log(times), time, each) for each in columns]) / theirs - 1
        ).max()

    (by_table, table_gap), (by_hold, hold_gap) = gap("table"), gap("fe")
    assert hold_gap < 0.05 and table_gap > 0.15
    assert by_table.to_dict()["transient_gaps"] is None and len(by_hold.to_dict()["transient_gaps"]) == 6


@pytest.mark.fe
def test_with_a_hold_the_load_found_gives_the_life_and_the_report_shows_the_gaps(planned, tmp_path):
    result = crackfront.predict(planned(predict={"load": None, "life": 500, "transient_by": "fe"}))
    assert result.life == pytest.approx(500, rel=1e-4)
    again = crackfront.predict(planned(predict={"load": result.load, "transient_by": "fe"}))
    assert again.life == pytest.approx(500, rel=0.005)
    assert "beside the finite element model" in (again.write(tmp_path) / "report.html").read_text()


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"predict": {"load": 25_000}}, "times the elastic one"),
        ({"material": {"norton": {"A": 1e-50, "n": 24}}}, "ends at 20"),
    ],
)
def test_where_the_table_is_weak_a_warning_names_the_hold(planned, changes, said):
    def warned(case):
        return [text for text in crackfront.predict(case).warnings if 'transient_by = "fe"' in text]

    assert any(said in text for text in warned(planned(**changes)))
    assert not warned(planned(material={"ramberg_osgood": None}))


@pytest.mark.parametrize(
    ("asked", "message"), [({"transient": False}, "needs the transient"), ({"load": 1e6}, "past collapse")]
)
def test_a_hold_is_refused_where_it_has_no_meaning(planned, asked, message):
    with pytest.raises(InputError, match=message):
        crackfront.predict(planned(predict={"transient_by": "fe", **asked}))


def test_creep_gained_against_calculix():
    """Holds on other meshes, and between the table's crack ratios."""
    for (kind, state, crack), rows in data_table("calculix/creep.csv").groupby(
        ["specimen", "state", "crack_length_mm"]
    ):
        first = rows.iloc[0]
        specimen = specimen_types()[kind](first.width_mm, crack, first.thickness_mm)
        material = Material(first.E_MPa, first.nu, creep=Norton(first.norton_A, first.norton_n))
        plan = held(specimen, state, material, first.load_N / specimen.reference_load(1.0, state))
        ours = stationary(plan, rows["time_h"][1:])[1]["creep_mm"].to_numpy()
        assert ours == pytest.approx((rows["opening_mm"] - first.opening_mm).to_numpy(), rel=0.03)
