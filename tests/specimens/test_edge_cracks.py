"""SEN(B), SEN(T) and DEN(T) through every command. Their numbers are judged by the checks of `verify`."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront.meshing.density import FOR_SLOPES, PRESETS
from crackfront.meshing.outlines import cell_count
from crackfront.specimens.h_functions import plane_functions
from crackfront.specimens.specimen import specimen_types
from crackfront.validation.checks.models import CLAMPED, DENT, ELASTIC, PINNED, POWER_LAW, SENB, respond

SIZES = {"width": 20, "crack_length": 9, "thickness": 10}
SPECIMENS = {
    "senb": SIZES | {"type": "senb", "span": 100},
    "pinned": SIZES | {"type": "sent"},
    "clamped": SIZES | {"type": "sent", "ends": "clamped", "height": 120},
    "dent": SIZES | {"type": "dent", "width": 40},
}
LOADS = {"senb": 900, "pinned": 5000, "clamped": 10000, "dent": 26000}
STEEL = {"modulus": 160000, "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5}}
CREEPING = STEEL | {"norton": {"A": 1e-19, "n": 7}}
each_shape = pytest.mark.parametrize("shape", SPECIMENS)


def solve_case(shape, state="plane_strain", **sizes):
    analysis = {"state": state, "load_ratios": [0.02, 3.0]}
    return {
        "specimen": SPECIMENS[shape] | sizes,
        "material": STEEL,
        "analysis": analysis,
        "mesh": {"density": "coarse"},
    }


def ccg_case(shape, record=None, ccg=None, **test):
    time = np.linspace(0, 300, 31)
    columns = {"time [h]": time, "displacement [mm]": 0.002 * time, "crack length [mm]": 9 + 0.002 * time}
    test = {
        "record": pd.DataFrame(record or columns),
        "load": LOADS[shape],
        "displacement": "load_line",
    } | test
    return {"specimen": SPECIMENS[shape], "material": CREEPING, "test": test, "ccg": ccg or {}}


@pytest.mark.fe
@pytest.mark.parametrize("base", [SENB, replace(SENB, support_span=40), PINNED, CLAMPED, DENT])
def test_the_whole_range_meshes_with_the_cells_foreseen(base):
    from crackfront.meshing.build import build_mesh

    density = replace(PRESETS["coarse"], layers=1, follow_groove=True)
    for ratio in base.mesh_range:
        specimen = replace(base, crack_length=ratio * base.span, side_groove=0.2)
        assert len(build_mesh(specimen, 3, density).cells) == cell_count(specimen, density, 3)


@pytest.mark.fe
def test_following_a_groove_leaves_the_flat_as_wide():
    from crackfront.meshing.build import build_mesh

    for groove in (0.02, 0.2):
        mesh = build_mesh(replace(SENB, side_groove=groove, crack_length=5), 3, replace(FOR_SLOPES, layers=1))
        assert mesh.points[mesh.facet_nodes("load"), 1].max() == pytest.approx(0.08 * 20 / 2)


@pytest.mark.fe
@each_shape
def test_estimate_is_near_the_solve(shape):
    """At the elastic and the fully plastic end, where GE/EPRI is exact."""
    solved, estimated = (
        crackfront.solve(solve_case(shape)).table,
        crackfront.estimate(solve_case(shape)).table,
    )
    for column in ("J_N_per_mm", "opening_mm"):
        assert estimated[column].to_numpy() == pytest.approx(solved[column].to_numpy(), rel=0.025)
    assert list(solved["mouth_opening_mm"]) == list(solved["opening_mm"])


@pytest.mark.fe
@pytest.mark.parametrize(("state", "crack"), [("plane_strain", 4), ("plane_stress", 6)])
def test_rollers_add_nothing_to_the_turn_of_the_hinge(state, crack):
    """At the shortest crack with no warning, in a solid that hardly hardens, the halves turn as rigid bodies."""
    bar = SENB.with_crack(crack)
    assert not bar.loading_doubts(state) and bar.with_crack(crack - 0.5).loading_doubts(state)
    steel = replace(POWER_LAW, plastic=replace(POWER_LAW.plastic, n=20))
    response = respond(bar, steel, state, [2.0], control="load_point", density="coarse")
    points, moved = response.fields.mesh.points, response.fields.values["displacement_mm"]
    end = points[:, 1] > 0.499 * 80
    turn = -np.polyfit(points[end, 0], moved[end, 1], 1)[0]
    assert response.table["load_point_mm"][0] == pytest.approx(40 * turn, rel=0.05)


@pytest.mark.fe
@pytest.mark.parametrize(
    ("state", "solver"), [("plane_strain", "plain"), ("plane_strain", "mumps"), ("3d", "auto")]
)
def test_a_clamped_end_stays_straight_by_every_solver(state, solver):
    density = replace(PRESETS["coarse"], layers=2)
    response = respond(CLAMPED, ELASTIC, state, [1e4], density=density, linear_solver=solver)
    end = response.fields.mesh.facet_nodes("load")
    lift = response.fields.values["displacement_mm"][end, 1]
    assert 2 * lift == pytest.approx(response.table["load_point_mm"][0], rel=1e-9)
    assert response.table["K_MPa_sqrt_m"][0] * 1000**0.5 == pytest.approx(
        CLAMPED.stress_intensity(1e4), rel=0.04
    )


@pytest.mark.fe
def test_knife_edges_turn_with_the_cracked_edge():
    response = respond(SENB.with_crack(9), ELASTIC, "plane_stress", [1e3])
    points, moved = response.fields.mesh.points, response.fields.values["displacement_mm"]
    edge = (points[:, 0] < 1e-9) & (points[:, 1] < 2)
    turn = np.polyfit(points[edge, 1], moved[edge, 0], 1)[0]
    expected = 1 + 2 * 2.5 * turn / response.table["mouth_opening_mm"][0]
    flush, outside = (
        crackfront.ccg(
            ccg_case("senb", displacement="mouth", **offset) | {"analysis": {"state": "plane_stress"}}
        ).rates
        for offset in ({}, {"gauge_offset": 2.5})
    )
    assert 1 + 2.5 / 20 * plane_functions(SENB, "plane_stress").mouth_tilt(0.45, 1) == pytest.approx(
        expected, 0.003
    )
    ratios = flush["total_rate_mm_per_h"] / outside["total_rate_mm_per_h"]
    assert ratios.to_numpy() == pytest.approx(1 + 2.5 / (9.3 + 0.45 * 10.7), rel=0.01)  # a rigid hinge


@pytest.mark.fe
@each_shape
@pytest.mark.parametrize("gauge", [{}, {"displacement": "mouth", "gauge_offset": 2}])
def test_table_and_solves_split_the_rate_alike(shape, gauge):
    by_table, solved = (
        crackfront.ccg(ccg_case(shape, ccg={"partition": partition}, **gauge)).rates
        for partition in ("table", "fe")
    )
    tolerances = {"elastic_rate_mm_per_h": 0.03, "plastic_rate_mm_per_h": 0.06, "c_star_N_per_mm_h": 0.01}
    for column, tolerance in tolerances.items():
        assert by_table[column].to_numpy() == pytest.approx(solved[column].to_numpy(), rel=tolerance)


@each_shape
def test_default_eta_is_the_computed_one_and_no_3d_table_is_borrowed(shape):
    result = crackfront.ccg(ccg_case(shape))
    assert list(result.rates["eta"]) == list(result.rates["computed_eta"])
    # The 3D table is for the usual span and height, and this bar and these clamps have others.
    is_tabled = shape in ("pinned", "dent")
    assert (result.rates["c_star_best_N_per_mm_h"].notna() == is_tabled).all()
    assert any("the 3D table is for a" in text for text in result.warnings) != is_tabled


def test_potential_drop_and_both_cracks_of_a_dent():
    time = np.linspace(0, 300, 31)
    crack, base = 9 + 0.002 * time, {"time [h]": time, "displacement [mm]": 0.002 * time}
    volts = np.arccosh(np.cosh(np.pi * 3 / 40) / np.cos(np.pi * crack / 40)) * 1e-3
    plain = crackfront.ccg(ccg_case("dent")).rates["c_star_N_per_mm_h"].to_numpy()
    for column, keys in (
        ({"potential [V]": volts}, {"probe_spacing": 6}),
        ({"crack length 2a [mm]": 2 * crack}, {}),
    ):
        rates = crackfront.ccg(ccg_case("dent", base | column, **keys)).rates
        assert rates["c_star_N_per_mm_h"].to_numpy() == pytest.approx(plain, rel=0.002)


def test_a_series_of_two_types_keeps_each_one_s_keys():
    case = ccg_case("senb")
    plate = ccg_case("pinned")["test"] | {"name": "plate", "specimen": {"type": "sent"}}
    rates = crackfront.ccg(case | {"test": [case["test"] | {"name": "bar"}, plate]}).rates
    alone = crackfront.ccg(ccg_case("pinned")).rates
    assert list(rates.query("specimen == 'plate'")["c_star_N_per_mm_h"]) == list(alone["c_star_N_per_mm_h"])


@each_shape
def test_a_prediction_reduces_to_its_own_c_star(shape):
    plan = {"load": LOADS[shape], "final_crack_length": 11, "transient": False}
    case = {
        "specimen": SPECIMENS[shape],
        "material": CREEPING,
        "growth": {"D": 0.1, "phi": 0.85},
        "predict": plan,
    }
    history = crackfront.predict(case).history
    record = {
        "time [h]": "time_h",
        "displacement [mm]": "displacement_mm",
        "crack length [mm]": "crack_length_mm",
    }
    record = {heading: history[column] for heading, column in record.items()}
    rates = crackfront.ccg(ccg_case(shape, record, {"partition": "table"}, hold_start=0)).rates
    expected = np.interp(rates["crack_length_mm"], history["crack_length_mm"], history["c_star_N_per_mm_h"])
    assert rates["c_star_N_per_mm_h"].to_numpy() == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize(("shape", "factor"), [("senb", 4 * 2.6625), ("pinned", 2.8266 * (np.pi / 2) ** 0.5)])
def test_fatigue_rates_take_the_handbook_k(shape, factor):
    record = pd.DataFrame({"cycles": np.arange(11) * 1e4, "crack length [mm]": np.linspace(9, 11, 11)})
    sizes = {key: size for key, size in SPECIMENS[shape].items() if key != "span"}
    rates = crackfront.fcg(
        {"specimen": sizes, "test": {"record": record, "load": 5000, "stress_ratio": 0.1}}
    ).rates
    at_half = np.interp(10, rates["crack_length_mm"], rates["delta_k_MPa_sqrt_m"])
    assert at_half == pytest.approx(4500 * factor / (10 * 20_000**0.5), rel=0.002)


@pytest.mark.parametrize(
    ("shape", "sizes", "message"),
    [
        ("senb", {"height": 80}, r"height does not apply to a SEN\(B\)"),
        ("dent", {"ends": "clamped"}, r"ends does not apply to a DEN\(T\)"),
        ("pinned", {"span": 80}, r"span does not apply to a SEN\(T\)"),
        ("pinned", {"ends": "welded"}, "ends"),
        ("senb", {"span": 4}, "span is 4 mm.*40 to 400 mm"),
        ("senb", {"flat": 10}, "flat is 10 mm"),
        ("senb", {"span": 300}, "span of 3 to 8 widths, not 15"),
        ("clamped", {"height": 30}, r"clamped SEN\(T\) with a height of 2 to 20 widths"),
        ("dent", {"crack_length": 22}, "the length of one crack"),
    ],
)
def test_what_does_not_apply_is_refused_by_name(shape, sizes, message):
    with pytest.raises(crackfront.InputError, match=message):
        crackfront.estimate(solve_case(shape, **sizes))


def test_keys_of_other_specimens_are_refused():
    with pytest.raises(crackfront.InputError, match=r"elastic_pin.*does not apply to a SEN\(B\)"):
        crackfront.estimate(
            solve_case("senb") | {"analysis": {"state": "3d", "loads": [1e3], "elastic_pin": True}}
        )
    with pytest.raises(crackfront.InputError, match=r"gauge_length.*plate in tension"):
        crackfront.ccg(ccg_case("senb", gauge_length=50))


@pytest.mark.parametrize(
    ("case", "warning"),
    [
        (solve_case("senb", "plane_stress", crack_length=3, span=80), "the roller sinks"),
        (solve_case("dent", height=40), "those of a long plate"),
        (solve_case("senb", flat=1), "for the default flat"),
    ],
)
def test_a_shape_that_the_formulas_miss_is_warned_of(case, warning):
    assert any(warning in text for text in crackfront.estimate(case).warnings)


@pytest.mark.fe
def test_a_3d_estimate_solves_its_own_functions():
    case = solve_case("clamped", "3d", side_groove=0.2, height=60)
    case["mesh"] = {
        "wedges": 16,
        "rings": 6,
        "outer_rings": 6,
        "tip_size": 0.03,
        "layers": 3,
        "follow_groove": True,
    }
    solved, estimated = crackfront.solve(case).table, crackfront.estimate(case).table
    assert estimated["J_N_per_mm"].to_numpy() == pytest.approx(solved["J_N_per_mm"].to_numpy(), rel=0.05)


def test_every_shape_has_its_own_table():
    shapes = [shape for kind in specimen_types().values() for shape in kind.tabulated_shapes()]
    assert len({float(plane_functions(shape, "plane_strain")(0.5, 3)[0]) for shape in shapes}) == len(shapes)
