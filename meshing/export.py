"""Meshes and nodal fields as files, through meshio."""

from collections.abc import Mapping
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import InputError
from crackfront.meshing.mesh import SpecimenMesh

MESH_SUFFIXES = (".msh", ".vtu", ".xdmf", ".inp")
FIELD_SUFFIXES = (".vtu", ".xdmf")

_CELL_TYPES = {1: "line3", 2: "quad8", 3: "hexahedron20"}
# meshio, VTK and Abaqus share one node order, which differs from Gmsh's on a brick's edges.
_FROM_GMSH = {2: list(range(8)), 3: [*range(9), 11, 13, 9, 16, 18, 19, 17, 10, 12, 14, 15]}
# XDMF orders six components otherwise than VTK, and its readers disagree over them. Nine leave no doubt.
_FULL_TENSOR = [0, 3, 5, 3, 1, 4, 5, 4, 2]


def files_for(path: Path, suffixes: tuple[str, ...] = MESH_SUFFIXES) -> list[Path]:
    """All that writing to `path` makes: an XDMF file keeps its arrays in an .h5 file beside it."""
    if path.suffix.lower() not in suffixes:
        raise InputError(
            f"'{path.suffix}' is not a format that is written", file=path, remedy=f"Use {', '.join(suffixes)}"
        )
    return [path, path.with_suffix(".h5")] if path.suffix.lower() == ".xdmf" else [path]


def vtk_cells(mesh: SpecimenMesh) -> Indices:
    return mesh.cells[:, _FROM_GMSH[mesh.dimension]]


def points_3d(mesh: SpecimenMesh) -> Floats:
    return np.pad(mesh.points, ((0, 0), (0, 3 - mesh.dimension)))


def mesh_files(
    mesh: SpecimenMesh, path: Path, fields: Mapping[str, Floats] | None = None
) -> dict[Path, bytes]:
    """The content of each of `files_for(path)`, in the order to write them.

    The named groups become physical groups (.msh), sets (.inp), or arrays of 0 and 1 (.vtu, .xdmf).
    A field of six columns is a tensor: xx, yy, zz, xy, yz, xz.
    """
    import meshio

    targets, suffix = files_for(path), path.suffix.lower()
    if suffix == ".inp":
        # meshio's own deck overruns the 16 entries that a line may hold. These types are those it reads back.
        return {path: abaqus_mesh(mesh, "S8R" if mesh.dimension == 2 else "C3D20R").encode()}
    fields = dict(fields or {})
    if suffix == ".xdmf":
        fields |= {name: rows[:, _FULL_TENSOR] for name, rows in fields.items() if rows.shape[1:] == (6,)}
    with TemporaryDirectory() as scratch:
        draft = Path(scratch, path.name)
        if suffix == ".msh":
            meshio.write(draft, _with_physical_groups(mesh), "gmsh22", binary=False)
        else:
            meshio.write(draft, _with_arrays(mesh, fields), suffix[1:])
        return {target: Path(scratch, target.name).read_bytes() for target in reversed(targets)}


def abaqus_mesh(mesh: SpecimenMesh, element_type: str) -> str:
    """Nodes, elements and sets in the format of Abaqus and CalculiX, numbered from 1."""
    lines = ["*NODE, NSET=ALL_NODES"]
    lines += [f"{n}, {x:.12e}, {y:.12e}, {z:.12e}" for n, (x, y, z) in enumerate(points_3d(mesh), start=1)]
    lines.append(f"*ELEMENT, TYPE={element_type}")
    lines += [_wrapped([number, *nodes]) for number, nodes in enumerate(vtk_cells(mesh) + 1, start=1)]
    for name, cells in (
        {"all_cells": np.arange(len(mesh.cells))} | mesh.cell_groups | _layer_sets(mesh)
    ).items():
        lines += abaqus_set("ELSET", name, cells)
    for name, nodes in _node_sets(mesh).items():
        lines += abaqus_set("NSET", name, nodes)
    return "\n".join(lines) + "\n"


def abaqus_set(kind: str, name: str, members: Indices) -> list[str]:
    return [f"*{kind}, {kind}={name.upper()}", _wrapped(members + 1)]


def _wrapped(numbers: Any) -> str:
    return ",\n".join(", ".join(map(str, numbers[at : at + 12])) for at in range(0, len(numbers), 12))


def _layer_sets(mesh: SpecimenMesh) -> dict[str, Indices]:
    """By their numbers, since a user's name may be none that another program takes."""
    bands = mesh.cell_bands
    return {f"layer_{number}": np.flatnonzero(bands == number) for number in np.unique(bands[bands > 0])}


def _node_sets(mesh: SpecimenMesh) -> dict[str, Indices]:
    sets = {name: mesh.facet_nodes(name) for name in mesh.facet_groups}
    sets["tip"] = np.flatnonzero(mesh.ring == 0)
    return sets | {name: np.array([node]) for name, node in mesh.marked_nodes.items()}


def _with_arrays(mesh: SpecimenMesh, fields: Mapping[str, Floats]) -> Any:
    import meshio

    def member(count: int, numbers: Indices) -> Indices:
        return np.isin(np.arange(count), numbers).astype(np.int32)

    node_flags = {name: member(len(mesh.points), nodes) for name, nodes in _node_sets(mesh).items()}
    return meshio.Mesh(
        points_3d(mesh),
        [(_CELL_TYPES[mesh.dimension], vtk_cells(mesh))],
        point_data=dict(fields) | node_flags,
        cell_data={
            name: [member(len(mesh.cells), cells)]
            for name, cells in (mesh.cell_groups | _layer_sets(mesh)).items()
        },
    )


def _with_physical_groups(mesh: SpecimenMesh) -> Any:
    import meshio

    cells = vtk_cells(mesh)
    # A cell has one physical group, so those of the layers are taken out of the others.
    parent = {name: own[mesh.cell_bands[own] == 0] for name, own in mesh.cell_groups.items()}
    groups = [
        (name, mesh.dimension, cells[own]) for name, own in (parent | _layer_sets(mesh)).items() if len(own)
    ]
    groups += [(name, mesh.dimension - 1, facets) for name, facets in mesh.facet_groups.items()]
    tags = [np.full(len(block), tag) for tag, (_, _, block) in enumerate(groups, start=1)]
    return meshio.Mesh(
        points_3d(mesh),
        [(_CELL_TYPES[dimension], block) for _, dimension, block in groups],
        cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags},
        field_data={
            name: np.array([tag, dimension]) for tag, (name, dimension, _) in enumerate(groups, start=1)
        },
    )
