"""Each specimen and each kind of material as a deck, run in CalculiX and compared with our own solve."""

import re
import shutil
import tomllib
from functools import partial
from importlib import resources

import numpy as np
import pytest

import crackfront
from crackfront.common.errors import InputError

pytestmark = [pytest.mark.fe, pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")]

TINY = {"wedges": 8, "rings": 6, "outer_rings": 2, "tip_size": 0.1, "layers": 1}
ELASTIC = {"ramberg_osgood": None}
TABLE = ELASTIC | {"hardening": "table.csv"}
NORTON = {"norton": {"A": 1e-16, "n": 5}}
PLATE = {"width": 20, "crack_length": 8, "thickness": 5}
DENT = PLATE | {"type": "dent", "width": 40}
# To be quick a hold has 8 increments, which leave CalculiX's backward Euler about 2 % low; 32 leave 1 %, and the
# deck's own 200 leave 0.4 %. test_against_calculix.py runs those.
INCREMENTS, CREEP_TOLERANCE = 8, 0.03
EXAMPLES = resources.files("crackfront.examples")


@pytest.fixture(autouse=True)
def few_increments(monkeypatch):
    from crackfront.solvers.calculix import calculix_deck

    monkeypatch.setattr(
        "crackfront.workflows.mesh.deck.calculix_deck", partial(calculix_deck, hold_increments=INCREMENTS)
    )


def run(deck):
    """The displacements of all nodes, at each load and time."""
    from crackfront.validation.calculix import run_calculix

    run_calculix(deck, threads=1)
    blocks = deck.with_suffix(".dat").read_text().split("\n displacements (")[1:]
    return np.array([np.loadtxt(block.split("\n\n")[1].splitlines())[:, 1:] for block in blocks])


def beyond_wedges(result):
    """A single layer of bricks leaves the collapsed ones at the tip all but free to hourglass."""
    return result._response.fields.mesh.ring > 1


def compare(case, tmp_path):
    """The opening at each load and its gain at each time; without a hold, the nodes' displacements too."""
    ours, meshed, deck = crackfront.solve(case), crackfront.mesh(case), tmp_path / "deck.inp"
    meshed.write(deck, calculix=True)
    theirs, loads = run(deck), len(ours.table)
    # A weld that is not symmetric has a node on each face.
    faces = [theirs[:, int(node) - 1, 1] for node in re.findall(r"NSET=OPENING\w*\n(\d+)", deck.read_text())]
    opening = faces[0] - faces[1] if faces[1:] else 2 * faces[0]
    assert list(opening[:loads]) == pytest.approx(list(ours.table["opening_mm"]), rel=0.003)
    if len(ours.creep):
        gained = opening[loads:] - opening[loads - 1]
        assert list(gained) == pytest.approx(list(ours.creep["opening_creep_mm"]), rel=CREEP_TOLERANCE)
        assert gained[-1] > 0.01 * opening[-1]
    else:
        gaps = abs(theirs[-1] - ours.to_pyvista()["displacement_mm"])[beyond_wedges(ours)]
        assert gaps.max() < 0.003 * opening[-1]
    return ours, " ".join(each["text"] for each in meshed.findings)


@pytest.mark.parametrize(
    ("specimen", "material", "analysis"),
    [
        (PLATE | {"type": "senb"}, {}, {"plasticity": "incremental", "loads": [200, 500]}),
        (PLATE | {"type": "sent", "ends": "clamped"}, TABLE, {"state": "plane_stress", "loads": [5000]}),
        (DENT, ELASTIC | {"hardening": "one_row.csv"}, {"loads": [15_000]}),
        (PLATE | {"type": "sent"}, ELASTIC | NORTON, {"state": "3d", "loads": [3000], "hold_times": [100]}),
        ({"side_groove": 0.2}, TABLE | NORTON, {"loads": [8000], "hold_times": [1000], "elastic_pin": True}),
    ],
    ids=["Ramberg-Osgood", "table", "perfectly plastic", "Norton in 3D", "plastic with creep"],
)
def test_a_deck_is_our_model(case, tmp_path, specimen, material, analysis):
    (tmp_path / "one_row.csv").write_text("true stress [MPa],plastic strain [mm/mm]\n200,0\n")
    compare(case(specimen=specimen, material=material, analysis=analysis, mesh=TINY), tmp_path)


def test_primary_creep(case, tmp_path):
    material = ELASTIC | {"primary": {"A": 1e-10, "n": 3, "p": 0.4}}
    path = case(
        specimen=DENT, material=material, analysis={"loads": [10_000], "hold_times": [100]}, mesh=TINY
    )
    assert "by time" in compare(path, tmp_path)[1]


def test_a_creep_constant_under_the_least_that_calculix_takes(case, tmp_path):
    material, plate = ELASTIC | {"norton": {"A": 2e-21, "n": 7}}, DENT | {"type": "cct"}
    analysis = {"state": "plane_stress", "loads": [12_000], "hold_times": [100]}
    assert (
        "in GPa"
        in compare(case(specimen=plate, material=material, analysis=analysis, mesh=TINY), tmp_path)[1]
    )


def test_an_elastic_hold_gets_going_at_a_fine_tip(case, tmp_path):
    """The tip relaxes in 1e-10 h, and one step of CalculiX spans six decades at most."""
    material, analysis = ELASTIC | {"norton": {"A": 1e-27, "n": 10}}, {"loads": [10_000], "hold_times": [100]}
    compare(
        case(specimen=DENT, material=material, analysis=analysis, mesh=TINY | {"tip_size": 0.003}), tmp_path
    )
    assert (tmp_path / "deck.inp").read_text().count("*VISCO") > 1


def test_the_stress_at_our_nodes_is_that_of_calculix(case, tmp_path):
    """Its results file has the components in the order that we state, extrapolated to the nodes by its own code."""
    path = case(material=ELASTIC, analysis={"state": "3d", "loads": [10_000]}, mesh=TINY | {"layers": 2})
    ours = crackfront.solve(path)
    crackfront.mesh(path).write(deck := tmp_path / "deck.inp", calculix=True)
    deck.write_text(deck.read_text().replace("*END STEP", "*EL FILE\nS\n*END STEP"))
    run(deck)
    block = deck.with_suffix(".frd").read_text().split(" -4  STRESS")[1].split("\n -3")[0].splitlines()
    assert [line.split()[1] for line in block[1:7]] == ["SXX", "SYY", "SZZ", "SXY", "SYZ", "SZX"]
    theirs = np.array([[float(line[at : at + 12]) for at in range(13, 85, 12)] for line in block[7:]])
    ours, theirs = ours.to_pyvista()["stress_MPa"][beyond_wedges(ours)], theirs[beyond_wedges(ours)]
    assert (np.linalg.norm(ours - theirs, axis=0) < 0.01 * np.linalg.norm(theirs, axis=0)).all()


@pytest.mark.parametrize(("state", "kind"), [("plane_strain", "CPE8R"), ("3d", "C3D20R")])
def test_a_bare_mesh_takes_a_users_own_cards(case, tmp_path, state, kind):
    """Stretched evenly by its sets, with no lateral contraction, it has the displacement 0.001 y everywhere."""
    meshed = crackfront.mesh(case(specimen=DENT, analysis={"state": state}, mesh=TINY))
    meshed.write(deck := tmp_path / "bare.inp")
    height = meshed.to_pyvista().points[:, 1]
    cards = ["*MATERIAL, NAME=M", "*ELASTIC", "1e5, 0.", "*SOLID SECTION, ELSET=ALL_CELLS, MATERIAL=M"]
    cards += ["*BOUNDARY", "LIGAMENT, 2, 2", "CRACK_FACE, 2, 2", "TIP, 2, 2", "CENTRE, 1, 1"]
    cards += ["MID_PLANE, 3, 3"] * (state == "3d")
    cards += ["*STEP", "*STATIC", "*BOUNDARY", f"LOAD, 2, 2, {height.max() / 1000}"]
    cards += ["*NODE PRINT, NSET=ALL_NODES", "U", "*END STEP\n"]
    deck.write_text(deck.read_text().replace("S8R", kind) + "\n".join(cards))
    assert run(deck)[0, :, 1] == pytest.approx(height / 1000, abs=1e-6)


@pytest.mark.parametrize(
    ("material", "analysis", "message"),
    [
        (TABLE, {"loads": None, "openings": [0.1]}, "displacement control. Solve the case"),
        (ELASTIC | {"norton": {"A": 2.78e-50, "n": 5}}, {"hold_times": [10]}, "units of A in norton"),
        (ELASTIC | {"norton": {"A": 1e-60, "n": 40}}, {"hold_times": [10]}, "Raise tip_size"),
        (
            TABLE | {"norton": {"A": 1e-27, "n": 10}},
            {"loads": [20_000], "hold_times": [10, 1e5]},
            "cannot yield and creep at once.* miss 4. % .* by 10 h. Keep only the times after 10 h",
        ),
    ],
)
def test_what_calculix_cannot_express_is_refused(case, tmp_path, material, analysis, message):
    meshed = crackfront.mesh(case(material=material, analysis=analysis, mesh=TINY))
    with pytest.raises(InputError, match=message):
        meshed.write(tmp_path / "deck.inp", calculix=True)
    assert not (tmp_path / "deck.inp").exists()


REFUSED_EXAMPLES = {
    "solve": "no small-strain deformation plasticity",
    "paper": "material",
    "ccg": "has no loads",
    "predict": "has no loads",
    "fcg": "material",
    "fcg-weld": "material",
}


@pytest.mark.parametrize(
    "name", sorted(each.name for each in EXAMPLES.iterdir() if (each / "case.toml").is_file())
)
def test_an_example_runs_or_is_refused(name, tmp_path, monkeypatch):
    """On a small mesh, and up to its first two loads or times. A weld has both halves, and so only one."""
    monkeypatch.chdir(EXAMPLES / name)
    tables = tomllib.loads((EXAMPLES / name / "case.toml").read_text()) | {"mesh": TINY}
    for key in {"load_ratios", "hold_times"} & set(analysis := tables.get("analysis", {})):
        analysis[key] = analysis[key][: 1 if "layer" in tables else 2]
    if name in REFUSED_EXAMPLES:
        with pytest.raises(InputError, match=REFUSED_EXAMPLES[name]):
            crackfront.mesh(tables).write(tmp_path / "deck.inp", calculix=True)
    else:
        compare(tables, tmp_path)
