"""Once primary creep has spread, the specimen is the power-law solid of strain A t^p s^n, and C(t) is dJ/dt."""

import re
from dataclasses import replace

import pytest

import crackfront
from crackfront.analyses.response import solve_response
from crackfront.common.errors import InputError
from crackfront.materials.constitutive.laws import Material, Norton, Primary, RambergOsgood
from crackfront.meshing.density import PRESETS
from crackfront.validation.checks.models import CT

pytestmark = pytest.mark.fe

PRIMARY, NORTON = {"A": 1e-9, "n": 3, "p": 1 / 3}, {"A": 1e-16, "n": 5}
E = 160_000.0
TINY = {"wedges": 8, "rings": 6, "outer_rings": 2, "layers": 1}


def solve(state="plane_strain", hours=(), plastic=None, **laws):
    theory = "incremental" if hours else "deformation"
    material, density = Material(E, 0.3, plastic, **laws), replace(PRESETS["coarse"], **TINY)
    return solve_response(CT, material, state, [12_000], theory, hold_times=hours, density=density)


@pytest.fixture(scope="module")
def norton_alone():
    return solve(hours=[100], creep=Norton(**NORTON))


@pytest.mark.parametrize("state", ["plane_stress", "3d"])
def test_pure_primary_creep_scales_as_the_power_law_solid(state):
    held = solve(state, [1e6, 8e6], primary=Primary(**PRIMARY))
    solid = solve(state, plastic=RambergOsgood(1.0, 1e-9 * 1e6 ** (1 / 3) * E, 3)).table.iloc[0]
    opening, j = solid.opening_mm - held.table["opening_mm"][0], solid.J_plastic_N_per_mm
    for row, scale in zip(held.creep.itertuples(), (1, 2), strict=True):
        pace = scale / (3 * row.time_h)
        assert row.opening_creep_mm == pytest.approx(scale * opening, rel=0.02)
        assert row.opening_rate_mm_per_h == pytest.approx(pace * opening, rel=0.02)
        assert (row.c_t_N_per_mm_h, row.c_far_N_per_mm_h) == pytest.approx((pace * j,) * 2, rel=0.02)
    assert held.steady_creep == {}
    assert [each.code for each in held.notices] == ["never-steady"]


def test_steady_values_beside_a_primary_term_are_those_of_norton(norton_alone):
    both = solve(
        "plane_strain",
        [100],
        RambergOsgood(142, 2.25, 4.68),
        creep=Norton(**NORTON),
        primary=Primary(**PRIMARY),
    )
    assert both.steady_creep == pytest.approx(norton_alone.steady_creep, rel=0.003)
    assert 90 < both.creep["primary_share_pct"][0] < 100 and "primary_share_pct" not in norton_alone.creep
    assert [each.code for each in both.notices] == ["steady-without-primary"]


def test_a_primary_term_linear_in_time_is_a_norton_law(norton_alone):
    linear = solve(hours=[100], primary=Primary(**NORTON, p=1))
    assert linear.steady_creep == pytest.approx(norton_alone.steady_creep, rel=1e-4)
    assert linear.creep["c_t_N_per_mm_h"][0] == pytest.approx(
        norton_alone.creep["c_t_N_per_mm_h"][0], rel=1e-4
    )


def test_a_deck_takes_one_creep_term_and_says_how_it_hardens(case, tmp_path):
    material, analysis = {"ramberg_osgood": None, "primary": PRIMARY}, {"hold_times": [1000]}
    mesh = crackfront.mesh(case(material=material, analysis=analysis, mesh=TINY))
    mesh.write(tmp_path / "one.inp", calculix=True)
    assert "hardens primary creep by time" in repr(mesh)
    warned = [each["code"] for each in mesh.findings if each["level"] == "warning"]
    assert warned == ["mesh-too-coarse", "deck-time-not-hours"]
    # Time hardening for 1,000 h is Norton's law for 10, whose deck is tested by running CalculiX.
    steady = {"ramberg_osgood": None, "norton": {"A": 1e-9, "n": 3}}
    mesh = crackfront.mesh(case(material=steady, analysis={"hold_times": [10]}, mesh=TINY))
    mesh.write(tmp_path / "steady.inp", calculix=True)
    ours, expected = (
        re.sub(r"\*\*.*\n", "", (tmp_path / name).read_text()) for name in ("one.inp", "steady.inp")
    )
    assert ours == expected
    mesh = crackfront.mesh(case(material=material | {"norton": NORTON}, analysis=analysis, mesh=TINY))
    with pytest.raises(InputError, match="both primary and norton"):
        mesh.write(tmp_path / "two.inp", calculix=True)
