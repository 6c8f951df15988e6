"""CalculiX run on our own exported deck."""

import shutil

import pytest

import crackfront
from crackfront.cases.problem import SolveCase

pytestmark = [pytest.mark.fe, pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")]

TABLE = {"ramberg_osgood": None, "hardening": "table.csv"}
SMALL = {"wedges": 8, "rings": 6, "tip_size": 0.08, "outer_rings": 2, "layers": 2}


def run_deck(path):
    from crackfront.validation.calculix import calculix_result, run_calculix

    run_calculix(path.with_suffix(".inp"), threads=1)
    problem = SolveCase.load(path).problem()
    mesh = crackfront.mesh(path)._mesh
    return calculix_result(path.with_suffix(".dat"), mesh, problem.described.material, problem.settings)


@pytest.mark.parametrize(
    ("specimen", "state"),
    [({"side_groove": 0.2}, "3d"), ({"type": "cct", "width": 120}, "plane_stress"), ({}, "plane_strain")],
)
def test_incremental_plasticity(case, specimen, state):
    analysis = {"state": state, "loads": None, "load_ratios": [1.2]}
    path = case(specimen=specimen, material=TABLE, analysis=analysis, mesh=SMALL)
    crackfront.mesh(path).write(path.with_suffix(".inp"), calculix=True)
    ours, theirs = crackfront.solve(path).table.iloc[0], run_deck(path)
    assert dict(ours[list(theirs)]) == pytest.approx(theirs, rel=0.005)


def test_creep_gained_early_in_a_hold(cli, case):
    material = {"ramberg_osgood": None, "norton": {"A": 1e-16, "n": 5}}
    path = case(material=material, analysis={"loads": [12_000], "hold_times": [60]}, mesh=SMALL)
    ours = crackfront.solve(path)
    cli("mesh", path, "-o", path.with_suffix(".inp"), "--calculix")
    gained = run_deck(path)["opening_mm"] - ours.table["opening_mm"][0]
    assert ours.creep["opening_creep_mm"][0] == pytest.approx(gained, rel=0.01)


def test_a_deck_that_would_be_another_model_is_refused(cli, case, tmp_path):
    done = cli("mesh", case(), "-o", tmp_path / "deck.inp", "--calculix", status=2)
    assert "no small-strain deformation plasticity" in done.stderr
