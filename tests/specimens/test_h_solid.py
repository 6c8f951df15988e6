from dataclasses import replace

import numpy as np
import pytest

import crackfront
from crackfront.materials.constitutive.laws import Hardening, Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.ct import CompactTension
from crackfront.specimens.h_solid import tabulated_functions
from crackfront.specimens.plane_error import plane_doubts
from crackfront.specimens.reference_stress import local_power_law

CT = CompactTension(50, 25, 25)
LAW = RambergOsgood(142, 2.25, 4.68)
STEEL = Material(160000, 0.3, LAW)


@pytest.mark.parametrize("n", [1, 3, 8, 20])
@pytest.mark.parametrize("ratio", [0.45, 0.6, 0.8])
def test_a_plain_specimen_moves_from_plane_stress_towards_plane_strain_as_it_thickens(ratio, n):
    places = [
        tabulated_functions(CompactTension(1, ratio, size)).place(ratio, n)
        for size in np.geomspace(0.125, 1, 9)
    ]
    assert (np.diff(places) < 0.01).all()  # at n = 1 that is 0.3 % of h: the gap between the two meshes
    assert (0.5 if ratio > 0.7 else 0.8) < places[0] < 1.05 and 0 < places[-1] < 0.65


def test_with_no_poisson_effect_an_elastic_plain_specimen_is_in_both_plane_states():
    material = Material(160000, 0.0)
    solid = epri.elastic_parts(CT, material, "3d", 1e4, table=tabulated_functions(CT))
    plane = epri.elastic_parts(CT, material, "plane_stress", 1e4)
    assert (solid.j, solid.opening) == pytest.approx((plane.j, plane.opening), rel=0.015)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"thickness": 5}, "B/W is 0.1, and the 3D table covers"),
        ({"side_groove": 0.35}, "covers up to 30%"),
        ({"side_groove": 0.2, "groove_angle": 45}, "grooves of 90 degrees"),
        ({"crack_length": 17}, "outside the shipped 3D table"),
    ],
)
def test_nothing_is_extrapolated(case, changes, message, monkeypatch):
    monkeypatch.setattr("crackfront.workflows.estimate.run.has_fe_stack", lambda: False)
    with pytest.raises(crackfront.InputError, match=f"{message}.*Use `solve`"):
        crackfront.estimate(case(specimen=changes, analysis={"state": "3d"}))


@pytest.mark.parametrize("n", [3, 9])
def test_a_curve_that_is_a_power_law_is_its_own_local_law(n):
    law = RambergOsgood(200, 1.6, n)
    found = local_power_law(
        CT, Material(160000, 0.3, law.tabulated(160000)), "3d", 2.5e4, tabulated_functions(CT)
    )
    assert (found.sigma_0, found.alpha, found.n) == pytest.approx((200, 1.6, n), rel=0.01)


def test_there_is_no_local_law_near_collapse():
    perfect, table = Material(160000, 0.3, Hardening([200, 200], [0, 1])), tabulated_functions(CT)
    limit = CT.reference_load(200, "plane_stress")
    assert local_power_law(CT, perfect, "3d", 0.7 * limit, table).n > 15
    assert local_power_law(CT, perfect, "3d", 1.3 * limit, table) is None


def test_a_plane_model_is_told_how_far_it_is_from_the_specimen():
    """CalculiX gives this specimen a J of 10.45 N/mm in 3D."""
    for state in ("plane_strain", "plane_stress"):
        (warning,) = plane_doubts(CT, STEEL, state, 17e3)
        said = float(warning.split("J about ")[1].split()[0])
        assert said == pytest.approx(10.45 / epri.estimate(CT, STEEL, state, 17e3).j, rel=0.06)
    assert plane_doubts(replace(CT, side_groove=0.2), STEEL, "plane_strain", 15e3) == []
    assert plane_doubts(replace(CT, thickness=6.25), STEEL, "plane_stress", 4e3) == []


@pytest.mark.parametrize("command", ["estimate", pytest.param("solve", marks=pytest.mark.fe)])
def test_a_grooved_cct_in_a_plane_state_is_warned_of(case, command):
    plate = {"type": "cct", "width": 50, "crack_length": 12.5, "thickness": 12.5, "side_groove": 0.2}
    result = getattr(crackfront, command)(case(specimen=plate, analysis={"loads": [45000]}))
    assert any("is far from plane strain: by the 3D table" in warning for warning in result.warnings)
    # No table holds so deep a groove.
    deeper = case(specimen=plate | {"side_groove": 0.4}, analysis={"loads": [35000]})
    assert any(
        "may be far from plane strain" in warning for warning in getattr(crackfront, command)(deeper).warnings
    )


def test_an_estimate_flags_a_large_opening(case):
    result = crackfront.estimate(case(analysis={"loads": [1e4, 6e4]}))
    assert list(result.table["flags"]) == ["", "large_displacement"]
    assert any("beyond small-strain theory" in warning for warning in result.warnings)
