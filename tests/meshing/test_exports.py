"""Mesh and field files, opened by Gmsh and by VTK's own readers. meshio would undo its own mistakes."""

import numpy as np
import pytest

import crackfront

pytestmark = pytest.mark.fe

TINY = {"wedges": 8, "rings": 6, "outer_rings": 2, "tip_size": 0.1, "layers": 1}
ELASTIC = {"ramberg_osgood": None}
TABLE = ELASTIC | {"hardening": "table.csv"}
NORTON = {"norton": {"A": 1e-16, "n": 5}}
PRIMARY = {"primary": {"A": 1e-10, "n": 3, "p": 0.4}}
PLATE = {"width": 20, "crack_length": 6, "thickness": 5}
HOLD = {"loads": [5000], "hold_times": [10]}
MODELS = {
    "ct": ({"side_groove": 0.2}, TABLE, {"state": "3d"}),
    "cct": (PLATE | {"type": "cct"}, ELASTIC | NORTON, HOLD | {"state": "plane_stress"}),
    "senb": (PLATE | {"type": "senb"}, {}, {"loads": [800]}),
    "sent": (PLATE | {"type": "sent"}, ELASTIC, {"state": "3d"}),
    "clamped": (PLATE | {"type": "sent", "ends": "clamped"}, TABLE | NORTON, HOLD),
    "dent": (PLATE | {"type": "dent"}, ELASTIC | PRIMARY, HOLD),
}


@pytest.fixture(params=MODELS)
def model(request, case):
    specimen, material, analysis = MODELS[request.param]
    return case(specimen=specimen, material=material, analysis=analysis, mesh=TINY)


def in_vtk(path):
    import pyvista
    from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridReader

    if path.suffix == ".xdmf":
        reader = pytest.importorskip("vtkmodules.vtkIOXdmf2").vtkXdmfReader()
    else:
        reader = vtkXMLUnstructuredGridReader()
    reader.SetFileName(str(path))
    reader.Update()
    return pyvista.wrap(reader.GetOutputDataObject(0))


def assert_is_the_mesh(grid, mesh):
    assert np.array_equal(grid.points[:, : mesh.dimension], mesh.points)
    cell = grid.GetCell(0)
    assert cell.GetClassName() == {2: "vtkQuadraticQuad", 3: "vtkQuadraticHexahedron"}[mesh.dimension]
    # VTK's own word on where each node of a cell stands.
    places = np.reshape(cell.GetParametricCoords(), (-1, 1, 3))[..., : mesh.dimension]
    order = (places == mesh.reference_nodes).all(axis=2).argmax(axis=1)
    assert np.array_equal(grid.cell_connectivity.reshape(mesh.cells.shape), mesh.cells[:, order])
    for name in mesh.facet_groups:
        assert np.array_equal(np.flatnonzero(grid.point_data[name]), mesh.facet_nodes(name))
    for name, cells in mesh.cell_groups.items():
        assert np.array_equal(np.flatnonzero(grid.cell_data[name]), np.sort(cells))


@pytest.mark.parametrize("suffix", [".vtu", ".xdmf"])
def test_vtk_reads_the_mesh(case, tmp_path, suffix):
    meshed = crackfront.mesh(case(mesh=TINY))
    meshed.write(path := tmp_path / f"Probe ä & 1.5{suffix}")
    assert_is_the_mesh(in_vtk(path), meshed._mesh)


def test_vtk_reads_the_fields(model, tmp_path):
    result = crackfront.solve(model, tmp_path / "out", report=False)
    result.write_fields(tmp_path / "fields.xdmf")
    fields, last = result._response.fields, (result.creep if len(result.creep) else result.table).iloc[-1]
    xx, yy, zz, xy, yz, xz = fields.values["stress_MPa"].T
    full = {"stress_MPa": np.column_stack([xx, xy, xz, xy, yy, yz, xz, yz, zz])}
    for name, values in (("out/fields.vtu", fields.values), ("fields.xdmf", fields.values | full)):
        grid = in_vtk(tmp_path / name)
        assert_is_the_mesh(grid, fields.mesh)
        assert all(np.array_equal(grid.point_data[key], values[key]) for key in values)
        assert 2 * grid["displacement_mm"][grid["opening"] == 1, 1] == pytest.approx([last["opening_mm"]])


def test_vtk_reads_the_wake_of_a_growing_crack(case, tmp_path):
    """As `ccg` writes it."""
    from crackfront.analyses.growing_crack import grow_crack
    from crackfront.cases.problem import SolveCase
    from crackfront.meshing.crack_path import CrackHistory
    from crackfront.meshing.export import mesh_files

    problem = SolveCase.load(case(material=TABLE | NORTON)).problem()
    model, history = (problem.specimen, problem.described.material), CrackHistory([25, 26, 27], [20, 60, 100])
    fields = grow_crack(*model, problem.settings, 12_000, history).fields
    path = tmp_path / "wake_1.vtu"
    path.write_bytes(mesh_files(fields.mesh, path, fields.values)[path])
    grid = in_vtk(path)
    assert_is_the_mesh(grid, fields.mesh)
    assert all(np.array_equal(grid.point_data[name], values) for name, values in fields.values.items())
    behind = np.hypot(grid.points[:, 0] - 26, grid.points[:, 1]) < 0.6
    assert grid["plastic_strain"][behind].mean() > 1e-3 and grid["creep_strain"][behind].mean() > 1e-4


def test_gmsh_reads_the_mesh(model, tmp_path):
    from crackfront.meshing.gmsh_model import gmsh, private_model

    meshed = crackfront.mesh(model)
    meshed.write(tmp_path / "mesh.msh")
    mesh, groups = meshed._mesh, {}
    with private_model():
        gmsh.open(str(tmp_path / "mesh.msh"))
        tags, points, _ = gmsh.model.mesh.getNodes()
        for dimension, group in gmsh.model.getPhysicalGroups():
            (entity,) = gmsh.model.getEntitiesForPhysicalGroup(dimension, group)
            _, (elements,), (nodes,) = gmsh.model.mesh.getElements(dimension, entity)
            groups[gmsh.model.getPhysicalName(dimension, group)] = nodes.reshape(len(elements), -1) - 1
        (kind,), (cells,), _ = gmsh.model.mesh.getElements(mesh.dimension)
        places = gmsh.model.mesh.getElementProperties(kind)[4]
        jacobians = gmsh.model.mesh.getJacobians(kind, [0.0, 0.0, 0.0])[1]
    assert np.array_equal(points.reshape(-1, 3)[tags.argsort(), : mesh.dimension], mesh.points)
    assert np.array_equal(places, 2 * mesh.reference_nodes.ravel() - 1)
    assert len(cells) == len(mesh.cells) and jacobians.min() > 0
    expected = {name: mesh.cells[numbers] for name, numbers in mesh.cell_groups.items()} | mesh.facet_groups
    assert groups.keys() == expected.keys()
    assert all(np.array_equal(groups[name], expected[name]) for name in expected)


@pytest.mark.parametrize(("state", "load"), [("plane_strain", 25_000), ("3d", 20_000)])
def test_no_node_is_stressed_beyond_a_flat_table(case, state, load):
    material, analysis = ELASTIC | {"hardening": "perfect.csv"}, {"state": state, "loads": [load]}
    grid = crackfront.solve(case(material=material, analysis=analysis, mesh=TINY)).to_pyvista()
    xx, yy, zz, *shears = grid["stress_MPa"].T
    mises = np.sqrt(
        ((xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2) / 2 + 3 * np.square(shears).sum(axis=0)
    )
    assert grid["von_mises_MPa"].max() == pytest.approx(200)
    assert 199 < mises.max() < 200 + 1e-6


def test_a_table_leaves_the_peak_at_an_elastic_surface(case):
    elastic, with_table = (
        crackfront.solve(case(material=material, analysis={"loads": [500]}, mesh=TINY)).to_pyvista()
        for material in (ELASTIC, ELASTIC | {"hardening": "perfect.csv"})
    )
    for name in ("stress_MPa", "von_mises_MPa"):
        assert np.array(with_table[name]) == pytest.approx(np.array(elastic[name]), abs=1e-3)
