import math
from dataclasses import replace

import numpy as np
import pytest

import crackfront
from crackfront.common.machine.caller import process_kept
from crackfront.meshing.density import PRESETS
from crackfront.meshing.outlines import cell_count
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension

pytestmark = pytest.mark.fe


def build(*arguments):
    from crackfront.meshing.build import build_mesh

    return build_mesh(*arguments)


def volume(mesh):
    from crackfront.solvers.discretisation import Discretisation

    return Discretisation(mesh).weights.sum()


@pytest.mark.parametrize("density", PRESETS)
@pytest.mark.parametrize("width", [0.5, 2000.0])
def test_outline_has_its_area_at_any_size_and_crack_length(density, width):
    for ratio in np.linspace(*CompactTension.mesh_range, 4):
        mesh = build(CompactTension(width, ratio * width, 1), 2, density)
        assert volume(mesh) == pytest.approx(width**2 * (1.25 * 1.2 - 2 * math.pi * 0.125**2), rel=1e-4)
        assert len(mesh.cells) == cell_count(mesh.specimen, PRESETS[density], 2)
    for ratio in np.linspace(*CentreCracked.mesh_range, 4):
        mesh = build(CentreCracked(width, ratio * width / 2, 1), 2, density)
        assert volume(mesh) == pytest.approx(3 * width**2, rel=1e-9)
        assert len(mesh.cells) == cell_count(mesh.specimen, PRESETS[density], 2)


@pytest.mark.parametrize("angle", [60, 90, 120])
def test_grooves_remove_a_v_of_their_depth_and_angle(angle):
    density = replace(PRESETS["normal"], layers=3)
    mesh = build(CompactTension(50, 25, 25, 0.2, angle), 3, density)
    plain = volume(build(CompactTension(50, 25, 25), 3, density))
    assert plain - volume(mesh) == pytest.approx(
        2 * 62.5 * 2.5**2 * math.tan(math.radians(angle / 2)), rel=0.05
    )
    assert mesh.points[mesh.facet_nodes("ligament"), 2].max() == pytest.approx(10)
    assert (np.diff(mesh.front_positions, 2) < 0).all()


@pytest.mark.parametrize("dimension", [2, 3])
def test_tip_nodes_coincide_and_only_one_line_of_them_is_on_the_ligament(dimension):
    mesh = build(CentreCracked(100, 20, 5), dimension, "coarse")
    tip = np.flatnonzero((mesh.ring == 0) & (mesh.layer == 0))
    assert len(tip) == 2 * PRESETS["coarse"].wedges + 1
    assert mesh.points[tip, :2] == pytest.approx(np.tile([20, 0], (len(tip), 1)))
    assert np.isin(tip, mesh.facet_nodes("ligament")).sum() == 1


def test_an_inverted_cell_is_refused():
    from crackfront.meshing.build import check_jacobians

    gradients = np.array([[[-1.0, -1], [1, -1], [1, 1], [-1, 1]]]) / 4
    square = np.array([[[0.0, 0], [1, 0], [1, 1], [0, 1]]])
    check_jacobians(square, gradients)
    with pytest.raises(crackfront.AnalysisError, match=r"inverted cell near \(0.5, 0.5\)"):
        check_jacobians(square[:, ::-1], gradients)


def test_a_running_gmsh_is_left_as_it_was_and_has_no_say_in_our_mesh():
    from crackfront.meshing.gmsh_model import gmsh

    alone = build(CompactTension(50, 25, 25), 2, "coarse")
    theirs = {"Mesh.SubdivisionAlgorithm": 1, "Mesh.Smoothing": 20, "Geometry.AutoCoherence": 0}
    with process_kept():
        gmsh.initialize(readConfigFiles=False, interruptible=False)
        try:
            gmsh.model.add("theirs")
            for name, value in theirs.items():
                gmsh.option.setNumber(name, value)
            beside = build(CompactTension(50, 25, 25), 2, "coarse")
            expected = theirs | {"Mesh.ElementOrder": 1, "Geometry.Tolerance": 1e-8}
            assert {name: gmsh.option.getNumber(name) for name in expected} == expected
            assert gmsh.model.getCurrent() == "theirs"
            with pytest.raises(crackfront.InputError, match="crack ratios"):
                build(CompactTension(50, 5, 25))
        finally:
            gmsh.finalize()
    np.testing.assert_array_equal(beside.points, alone.points)
    np.testing.assert_array_equal(beside.cells, alone.cells)


def test_a_failed_picture_names_its_real_cause(case, tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("raise TypeError('unexpected keyword algorithm')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with pytest.raises(crackfront.AnalysisError, match="TypeError: unexpected keyword") as raised:
        crackfront.mesh(case()).plot()
    assert "libosmesa6" not in str(raised.value)


@pytest.mark.parametrize("suffix", [".msh", ".vtu", ".xdmf", ".inp"])
@pytest.mark.parametrize(("state", "kind"), [("plane_strain", "quad8"), ("3d", "hexahedron20")])
def test_exported_mesh_reads_back_with_its_groups_and_node_order(case, tmp_path, suffix, state, kind):
    import meshio
    import pyvista

    plate = {"type": "cct", "width": 100, "thickness": 2}
    crackfront.mesh(case(specimen=plate, analysis={"state": state})).write(tmp_path / f"mesh{suffix}")
    read = meshio.read(tmp_path / f"mesh{suffix}", "gmsh" if suffix == ".msh" else None)
    assert "ligament" in {name.lower() for name in (*read.field_data, *read.point_data, *read.point_sets)}
    grid = pyvista.from_meshio(meshio.Mesh(read.points, [(kind, read.get_cells_type(kind))]))
    sizes = grid.compute_cell_sizes()["Volume" if state == "3d" else "Area"]
    assert sizes.sum() == pytest.approx(50 * 150, rel=1e-6)


def test_mesh_command_refuses_an_unknown_format(cli, case, tmp_path):
    assert ".msh, .vtu" in cli("mesh", case(), "-o", tmp_path / "mesh.stl", status=2).stderr


def test_only_a_mesh_of_ours_is_replaced_unasked(cli, case, tmp_path):
    (tmp_path / "mine.inp").write_text("*HEADING")
    assert "--overwrite" in cli("mesh", case(), "-o", tmp_path / "mine.inp", status=2).stderr
    assert (tmp_path / "mine.inp").read_text() == "*HEADING"
    crackfront.mesh(case()).write(tmp_path / "mine.inp", overwrite=True)
    assert "Replaced" in cli("mesh", case(), "-o", tmp_path / "mine.inp").stdout
