"""A gauge on the front face, against finite element displacements."""

import numpy as np
import pytest
from scipy.integrate import cumulative_trapezoid
from scipy.interpolate import CubicSpline

from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens.ct import CompactTension
from crackfront.workflows.ccg.run import ccg

TIME = np.linspace(0, 300, 31)
LOAD = 18000


@pytest.fixture(scope="module")
def openings():
    """The load line and the mouth of a crack that grows at 0.01 mm/h, with about 70 % of creep."""
    from crackfront.analyses.response import solve_response

    lengths, loaded, creeping = [25, 26.5, 28], [], []
    for length in lengths:
        specimen = CompactTension(50, length, 25)
        material = Material(160000, 0.3, RambergOsgood(142, 2.25, 5))
        row = solve_response(specimen, material, "plane_strain", [LOAD], "deformation").table.iloc[0]
        loaded.append([row.opening_mm, row.mouth_opening_mm])
        # The steady creep rate goes as the plastic displacement of a power law with the creep exponent.
        material = Material(160000, 0.3, RambergOsgood(142, 2.25, 7))
        table = solve_response(specimen, material, "plane_strain", [1, 3 * LOAD], "deformation").table
        elastic, total = table[["opening_mm", "mouth_opening_mm"]].to_numpy()
        creeping.append(total - 3 * LOAD * elastic)
    loaded, creeping = (
        np.exp(CubicSpline(lengths, np.log(each))(25 + 0.01 * TIME)) for each in (loaded, creeping)
    )
    creep = cumulative_trapezoid(6e-4 * creeping / creeping[0, 0], TIME, axis=0, initial=0)
    return (loaded - loaded[0] + creep).T


@pytest.mark.fe
@pytest.mark.parametrize(("partition", "offset"), [("standard", 0), ("direct", 0), ("direct", 5), ("fe", 5)])
def test_the_mouth_gives_the_results_of_the_load_line(make_case, openings, partition, offset):
    line, mouth = openings
    tables = {"specimen": {"side_groove": 0}, "ccg": {"partition": partition}}
    wanted = ccg(make_case({"displacement": line}, test={"load": LOAD}, **tables)).rates
    gauge = {"load": LOAD, "displacement": "mouth", "gauge_offset": offset}
    found = ccg(
        make_case({"displacement": mouth + (mouth - line) * offset / 12.5}, test=gauge, **tables)
    ).rates
    for column in (
        "c_star_N_per_mm_h",
        "c_t_N_per_mm_h",
        "creep_share",
        "total_rate_mm_per_h",
        "displacement_mm",
    ):
        assert found[column].to_numpy() == pytest.approx(wanted[column].to_numpy(), rel=0.005)


def test_the_mouth_of_a_plate_is_its_centre(make_case):
    plate = {"type": "cct", "width": 100}
    mouth, centre = (
        ccg(make_case(specimen=plate, test={"displacement": name})).rates for name in ("mouth", "opening")
    )
    assert mouth.equals(centre)


def test_the_ratio_is_not_extrapolated(make_case):
    result = ccg(make_case(material={"norton": {"A": 1e-90, "n": 40}}, test={"displacement": "mouth"}))
    assert result.rates.reason.str.contains("no ratio of mouth to load line").all()
    assert any("30 row(s) have no C*" in text for text in result.warnings)
