import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront import InputError
from crackfront.meshing.front import mean_length, shape_of
from crackfront.specimens.specimen import specimen_types

pytestmark = pytest.mark.fe

ACROSS = np.linspace(-1, 1, 9)
TUNNELLED = (28 - 3 * ACROSS**2).tolist()
MESH = {"wedges": 12, "rings": 6, "outer_rings": 3, "tip_size": 0.03, "layers": 3}
POWER_LAW = {"modulus": 160000, "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5}}


def case(readings=TUNNELLED, state="3d", **tables):
    return {
        "specimen": {"type": "ct", "width": 50, "thickness": 25, "crack_length": readings, "front": "curved"},
        "material": POWER_LAW,
        "analysis": {"state": state, "loads": [10000]},
        "mesh": MESH,
    } | tables


def notes(result):
    return {each["code"]: each["text"] for each in result.findings}


@pytest.mark.parametrize("groove", [0.0, 0.2])
@pytest.mark.parametrize("kind", specimen_types())
def test_the_front_passes_through_the_readings_and_the_outline_stays(kind, groove):
    from crackfront.meshing.build import build_mesh
    from crackfront.meshing.density import FOR_SLOPES

    specimen = specimen_types()[kind](50.0 * specimen_types()[kind].tips, 25.0, 25.0, groove)
    readings = 25 + np.array([-2.4, -0.2, 0.5, 0.3, 0.7, 0.3, 0.5, -0.2, -2.4])
    specimen = specimen.with_crack(mean_length(readings.tolist()))
    shape = shape_of(readings, specimen.crack_length, specimen.span)
    curved, straight = (build_mesh(specimen, 3, FOR_SLOPES, front=each) for each in (shape, ()))
    tip = np.unique(curved.points[curved.ring == 0].round(9)[:, ::-1], axis=0)
    assert len(tip) == 2 * FOR_SLOPES.layers + 1  # the wedges still meet in one line
    heights = ACROSS[4:] * specimen.net_thickness / 2
    assert np.interp(heights, tip[:, 0], tip[:, 2]) == pytest.approx(readings[4:], abs=0.12)
    assert np.abs(curved.from_front(curved.points[curved.ring == 0])).max() < 1e-9
    stay = [*curved.facet_nodes("load"), *curved.marked_nodes.values()]
    assert curved.points[stay] == pytest.approx(straight.points[stay])
    assert curved.points[:, 1:] == pytest.approx(straight.points[:, 1:])


def test_nine_equal_readings_give_the_straight_result():
    straight = crackfront.solve(
        case(specimen={"type": "ct", "width": 50, "thickness": 25, "crack_length": 27})
    )
    nearly = [27.0] * 4 + [27.001] + [27.0] * 4
    for readings in ([27.0] * 9, nearly):
        found = crackfront.solve(case(readings)).table
        for name in ("J_N_per_mm", "opening_mm", "triaxiality"):
            assert found[name][0] == pytest.approx(straight.table[name][0], rel=1e-3)


def test_j_along_the_front_is_the_energy_that_a_local_advance_releases():
    """The faces' own compliance is the reference: -d(potential) = integral of J da dz, for any bulge da."""

    def elastic(readings):
        tables = case(readings, material={"modulus": 160000}, mesh=MESH | {"layers": 8, "wedges": 16})
        return crackfront.solve(tables)

    steep = 29 - 6 * ACROSS**2
    front = elastic(steep.tolist()).front
    for bulge in (lambda x: 0.05 * x**2, lambda x: 0.05 * (1 - x**2)):
        less, more = (elastic((steep + side * bulge(ACROSS)).tolist()).table for side in (-1, 1))
        released = 10000 * (more["load_point_mm"][0] - less["load_point_mm"][0]) / 4
        z = np.linspace(0, 12.5, 500)
        j = np.interp(z, front["z_mm"], front["J_N_per_mm"])
        assert 2 * np.trapezoid(j * bulge(z / 12.5), z) == pytest.approx(released, rel=0.02)


def test_a_hold_gives_c_t_along_the_front_and_no_t_or_q(tmp_path):
    lopsided = (np.array(TUNNELLED) + 0.4 * ACROSS).tolist()
    material = {"modulus": 160000, "norton": {"A": 7e-16, "n": 5}}
    tables = case(lopsided, material=material, analysis={"state": "3d", "loads": [10000], "hold_times": [50]})
    result = crackfront.solve(tables, tmp_path / "out", report=False)
    along = pd.read_csv(tmp_path / "out/creep_front.csv")
    assert along["crack_length_mm"].to_numpy() == pytest.approx(28 - 3 * (along["z_mm"] / 12.5) ** 2)
    mean = np.trapezoid(along["c_t_N_per_mm_h"], along["z_mm"]) / 12.5
    assert mean == pytest.approx(result.creep["c_t_N_per_mm_h"][0])
    assert result.table[["T_stress_MPa", "Q"]].isna().all(axis=None) and "front is curved" in repr(result)
    assert "by up to 0.4 mm" in notes(result)["front-made-symmetric"]
    assert len(result.plot().axes) == 8


def test_plane_models_and_tables_say_that_they_took_the_mean():
    plane = case(state="plane_strain")
    for result in (crackfront.solve(plane), crackfront.mesh(plane), crackfront.estimate(case())):
        assert "at the mean of its readings" in notes(result)["front-mean-taken"]


@pytest.mark.parametrize(
    ("tables", "words"),
    [
        (case(27), "specimen.front.*nine readings"),
        (case([27, 27, 27, 27, 35, 27, 27, 27, 27]), "crack_length.*too crooked to mesh: two neighbouring"),
        (case((29 - 14 * ACROSS**2).tolist()), "too crooked to mesh: it lags"),
        (case((46.5 - 8 * ACROSS**2 + 2).tolist()), "too crooked to mesh: it leads"),
        (case([27, 28, 27, 28, 27, 28, 27, 28, 27]), "too crooked for 3 layer.*more layers"),
    ],
)
def test_a_front_that_cannot_be_meshed_is_refused(tables, words):
    for command in (crackfront.solve, crackfront.mesh):
        with pytest.raises(InputError, match=words):
            command(tables)
