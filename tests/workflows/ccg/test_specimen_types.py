import json

import numpy as np
import pytest

import crackfront
from crackfront.analyses import constraint_solves


@pytest.fixture
def mixed(make_case):
    """A C(T) and a CCT, each with a crack that follows its opening rate."""
    time = np.linspace(0, 300, 31)
    bent = {"displacement": 0.002 * time + 4e-6 * time**2, "crack": 25 + 0.004 * time + 6e-6 * time**2}
    case = make_case(bent, ccg={"compare_fe": False})
    plate = {"type": "cct", "width": 100, "thickness": 5, "side_groove": 0}
    case["test"] = [
        case["test"] | {"name": "compact"},
        case["test"] | {"name": "plate", "load": 25000, "specimen": plate},
    ]
    return case


@pytest.mark.fe
def test_each_type_has_its_law_and_its_constraint(mixed, tmp_path):
    out = crackfront.ccg(mixed).write(tmp_path / "out")
    compact, plate = json.loads((out / "summary.json").read_text())["by_type"]["types"]
    for found, test in zip((compact, plate), mixed["test"], strict=True):
        alone = crackfront.ccg(mixed | {"test": test}).law
        assert (found["D_mm_per_h"], found["phi"]) == pytest.approx((alone.D, alone.phi))
    assert (compact["biaxiality"], plate["biaxiality"]) == pytest.approx((0.55, -1.05), abs=0.05)
    assert plate["Q"] < -0.2 and compact["Q"] > 0
    assert "Specimen types and constraint" in (out / "report.html").read_text()


@pytest.mark.fe
def test_a_load_beyond_plane_collapse_leaves_t():
    from crackfront.materials.constitutive.laws import Hardening, Material
    from crackfront.specimens.cct import CentreCracked

    weak = Material(160_000, 0.3, Hardening([50.0], [0.0]))
    found = constraint_solves.constraint_of(CentreCracked(100, 25, 5), 1e5, weak, "plane_strain")
    assert found["biaxiality"] == pytest.approx(-1.05, abs=0.05)
    assert "does not reach this load" in found["note"]


def test_the_laws_are_compared_without_the_fe_stack(mixed, monkeypatch, tmp_path, no_figures):
    monkeypatch.setattr(constraint_solves, "has_fe_stack", lambda: False)
    result = crackfront.ccg(mixed)
    assert "times as fast in the" in repr(result)
    assert "need dolfinx" in (result.write(tmp_path / "out") / "report.html").read_text()


def test_one_type_solves_nothing(make_case, monkeypatch):
    monkeypatch.setattr(constraint_solves, "stored_results", None)
    assert "by_type" not in crackfront.ccg(make_case(ccg={"compare_fe": False})).to_dict()
