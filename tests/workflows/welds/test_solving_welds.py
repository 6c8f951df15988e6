"""[[layer]] in `solve` and `mesh`. The checks of `verify` judge J against CalculiX's on another mesh."""

import re
import shutil

import meshio
import numpy as np
import pytest

import crackfront
from crackfront.cases.problem import SolveCase
from crackfront.common.errors import InputError

SPECIMEN = {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25}
PARENT = {"modulus": 160000, "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5}}
SOFT = {"ramberg_osgood": {"sigma_0": 90, "alpha": 2, "n": 7}}
SMALL = {"wedges": 8, "rings": 6, "tip_size": 0.08, "outer_rings": 3, "layers": 2}
NORTON, FASTER = {"A": 1e-16, "n": 5}, {"A": 1e-13, "n": 4}


def layer(low, high, name="weld", **keys):
    return {"name": name, "from": low, "to": high} | keys


def welded(*layers, material=PARENT, specimen=None, mesh=None, **analysis):
    return {
        "specimen": SPECIMEN | (specimen or {}),
        "material": material,
        "layer": list(layers),
        "analysis": {"state": "plane_strain", "loads": [16000]} | analysis,
        "mesh": mesh or {"density": "coarse"},
    }


def numbers(result):
    return dict(
        result.table.iloc[-1][["J_N_per_mm", "opening_mm", "load_point_mm", "K_MPa_sqrt_m", "T_stress_MPa"]]
    )


@pytest.mark.parametrize(
    ("layers", "message"),
    [
        ([layer(2, 1)], r"layer\[1\]: 'weld' runs from 2 to 1 mm. Give the lower edge"),
        ([layer(-1, 1), layer(0.5, 3, "haz")], r"layer\[2\]: 'haz' overlaps 'weld' by 0.5 mm"),
        ([layer(-0.1, 0.1)], "0.2 mm thick .* too thin to mesh. Give 0.5 mm or more"),
        ([layer(29.9, 50)], "0.1 mm thick within the specimen"),
        ([layer(31, 40)], "outside the specimen, which reaches 30 mm"),
        ([layer(0.01, 4)], "ends 0.01 mm from the crack plane"),
        ([layer(-1, 1), layer(1.01, 3, "haz")], "leaves only 0.01 mm of parent metal"),
        ([layer(-3, -1), layer(1, 3, poisson=0.2)], "name of another layer"),
        ([{"name": "weld", "from": 1}], r"layer\[1\].to: is missing"),
        ([layer(-1, 1, form=2)], "Did you mean 'from'"),
        ([layer(-1, 1, proof_stress=100)], r"layer\[1\]: has proof_stress alone"),
        ([layer(-1, 1, fit="D")], r"layer\[1\]: has both fit and ramberg_osgood"),
    ],
)
def test_layers_that_cannot_be_are_refused(layers, message):
    with pytest.raises(InputError, match=message):
        SolveCase.load(welded(*layers)).problem()


@pytest.mark.parametrize("command", ["estimate", "study", "fcg"])
def test_a_command_for_one_metal_refuses_layers(command):
    with pytest.raises(InputError, match="layer: this command is for one metal"):
        getattr(crackfront, command)(welded(layer(-1, 1)))


def test_what_a_layer_leaves_out_is_the_parents(case):
    folder = case().parent
    parent = {"modulus": 150000, "poisson": 0.28, "hardening": folder / "table.csv", "norton": NORTON}
    layers = [
        layer(-3, -1, "a", norton=FASTER),
        layer(-1, 1, "b", **SOFT),
        layer(1, 3, "c", curve=folder / "curve.csv", fit="D"),
        layer(3, 5, "d", modulus=170000, primary={"A": 1e-9, "n": 3, "p": 0.5}),
    ]
    own, a, b, c, d = SolveCase.load(welded(*layers, material=parent)).problem().described.material.metals
    assert (a.plastic, a.modulus, a.creep.n) == (own.plastic, 150000, 4)
    assert (b.plastic.sigma_0, b.poisson, b.creep) == (90, 0.28, own.creep)
    assert c.plastic.sigma_0 == pytest.approx(142, rel=0.02) and c.creep == own.creep
    assert (d.modulus, d.plastic, d.creep, d.primary.p) == (170000, own.plastic, own.creep, 0.5)


@pytest.mark.fe
@pytest.mark.parametrize(
    ("state", "specimen"),
    [
        ("plane_stress", {}),
        ("3d", {"side_groove": 0.2}),
        ("3d", {"type": "sent", "ends": "clamped"}),
        ("3d", {"type": "senb", "thickness": 50}),
    ],
)
def test_both_halves_of_one_metal_give_the_plain_specimen(state, specimen):
    keys = {"state": state, "specimen": specimen, "mesh": SMALL, "tolerance": 1e-5}
    plain, both = (crackfront.solve(welded(*layers, **keys)) for layers in ([], [layer(-1, 4)]))
    assert "both halves" in repr(both) and abs(both.table["mouth_sliding_mm"][0]) < 1e-5
    assert numbers(both) == pytest.approx(numbers(plain), rel=1e-3)


@pytest.mark.fe
def test_a_band_wider_than_the_specimen_is_its_material():
    own = SOFT | {"modulus": 120000, "norton": FASTER}
    parent, hold = {"modulus": 200000, "norton": NORTON}, {"hold_times": [50], "loads": [9000], "mesh": SMALL}
    wide, alone = (
        crackfront.solve(welded(layer(-40, 90, **own), material=parent, **hold)),
        crackfront.solve(welded(material=own, **hold)),
    )
    assert "both halves" not in repr(wide)
    assert wide.table["J_N_per_mm"][0] == pytest.approx(alone.table["J_N_per_mm"][0], rel=1e-3)
    assert wide.table["K_MPa_sqrt_m"][0] == pytest.approx(alone.table["K_MPa_sqrt_m"][0], rel=1e-6)
    assert wide.steady_creep == pytest.approx(alone.steady_creep, rel=3e-3)


@pytest.mark.fe
def test_a_weld_and_its_mirror_image_slide_the_opposite_way_and_a_cct_warns_by_its_tips():
    weak = {"ramberg_osgood": {"sigma_0": 50, "alpha": 2, "n": 5}}
    below, above = (crackfront.solve(welded(layer(*ends, **weak))) for ends in ((-1.5, 0), (0, 1.5)))
    assert numbers(below) == pytest.approx(numbers(above), rel=1e-4)
    assert below.table["mouth_sliding_mm"][0] == pytest.approx(-above.table["mouth_sliding_mm"][0], rel=1e-3)
    plate = {"specimen": {"type": "cct", "crack_length": 12.5}, "loads": [70000]}
    for ends, slides in (((-1.5, 0), True), ((-1.5, 1.6), False)):
        codes = [each["code"] for each in crackfront.solve(welded(layer(*ends, **weak), **plate)).findings]
        assert ("crack-slides" in codes) == slides


@pytest.mark.fe
def test_primary_terms_of_different_powers_each_keep_their_own_clock():
    """Each law holds the whole hinge once, with the other far off."""
    early, late = ({"primary": {"A": 1e-10, "n": 3, "p": p}} for p in (0.3, 0.7))
    keys = {
        "hold_times": [3000],
        "loads": [3000],
        "specimen": {"crack_length": 40},
        "mesh": SMALL | {"wedges": 16},
    }
    for near, far in ((early, late), (late, early)):
        weld = welded(layer(-29, 29, **near), material={"modulus": 160000} | far, **keys)
        alone = welded(layer(-29, 29, poisson=0.300001), material={"modulus": 160000} | near, **keys)
        ours, expected = (crackfront.solve(each).creep["opening_creep_mm"][0] for each in (weld, alone))
        assert ours == pytest.approx(expected, rel=0.01)


@pytest.mark.fe
@pytest.mark.skipif(not shutil.which("ccx"), reason="CalculiX is not installed")
@pytest.mark.parametrize("is_held", [True, False])
def test_the_deck_gives_the_same_in_calculix(tmp_path, is_held):
    """A hold without plasticity; and a clamped plate that yields, whose two clamps move apart."""
    from crackfront.validation.calculix import calculix_result, run_calculix

    if is_held:
        parent = {"modulus": 160000, "norton": NORTON}
        case = welded(
            layer(-2, 0, norton=FASTER, modulus=120000),
            material=parent,
            hold_times=[60],
            loads=[12000],
            mesh=SMALL,
        )
    else:
        plate = {"type": "sent", "ends": "clamped", "height": 150}
        case = welded(
            layer(-5, 1, **SOFT), specimen=plate, loads=[80000], plasticity="incremental", mesh=SMALL
        )
    ours, mesh, problem = crackfront.solve(case), crackfront.mesh(case), SolveCase.load(case).problem()
    mesh.write(deck := tmp_path / "weld.inp", calculix=True)
    deck.write_text(
        re.sub(r"(\*VISCO.*\n.*, )(\S+)\n", r"\g<1>4\n", deck.read_text())
    )  # longer steps, to save time
    run_calculix(deck, threads=1)
    theirs = calculix_result(
        deck.with_suffix(".dat"), mesh._mesh, problem.described.material, problem.settings
    )
    if is_held:
        gained = theirs["opening_mm"] - ours.table["opening_mm"][0]
        assert ours.creep["opening_creep_mm"][0] == pytest.approx(gained, rel=0.02)
    else:
        assert dict(ours.table.iloc[0][list(theirs)]) == pytest.approx(theirs, rel=0.005)


@pytest.mark.fe
def test_exported_meshes_tell_the_layers_apart(tmp_path):
    mesh = crackfront.mesh({"specimen": SPECIMEN, "layer": [layer(-2, 0, **SOFT)], "mesh": SMALL})
    for name in ("m.vtu", "m.msh", "m.inp"):
        mesh.write(tmp_path / name)
    grid, gmsh = meshio.read(tmp_path / "m.vtu"), meshio.read(tmp_path / "m.msh")
    heights = grid.points[grid.cells[0].data[grid.cell_data["layer_1"][0] > 0], 1]
    assert (heights.min(), heights.max()) == pytest.approx((-2, 0))
    assert len(gmsh.get_cells_type("quad8")) == len(grid.cells[0].data) and "layer_1" in gmsh.field_data
    assert "ELSET=LAYER_1" in (tmp_path / "m.inp").read_text()
    assert np.count_nonzero(mesh.to_pyvista().cell_data["layer"]) == len(heights)
