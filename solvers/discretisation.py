"""A specimen mesh as dolfinx spaces and forms, the same in 2D and 3D, on one process or many.

Every integral is scaled up to the whole specimen here, so no symmetry factor appears anywhere else.
Vectors are numpy arrays of the unknowns that this process owns.
"""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.solvers.compilation import compile_expression, compile_form
from crackfront.solvers.element import CELL_NAMES, REDUCED_DEGREE, basix_order, nodal_serendipity
from crackfront.solvers.stack import MPI, basix, dolfinx, fem, ufl
from crackfront.specimens.specimen import EdgeLoad


class Discretisation:
    """`restrain_sides` holds the side faces of a 3D model in z, which makes it a plane strain model."""

    def __init__(self, mesh: SpecimenMesh, comm: Any = MPI.COMM_SELF, restrain_sides: bool = False) -> None:
        self.mesh, self.comm = mesh, comm
        dimension, specimen = mesh.dimension, mesh.specimen
        self.scalar_element = nodal_serendipity(dimension)
        element = basix.ufl.blocked_element(self.scalar_element, shape=(dimension,))
        cells = mesh.cells[:, basix_order(mesh.reference_nodes)]
        on_root = slice(None) if comm.rank == 0 else slice(0)
        self.domain = dolfinx.mesh.create_mesh(comm, cells[on_root], ufl.Mesh(element), mesh.points[on_root])
        self.space = fem.functionspace(self.domain, element)
        self.cells: Indices = np.asarray(self.domain.topology.original_cell_index)
        """The mesh's number of each local cell."""
        self.nodes = self.nodes_of(self.space)
        """The mesh's number of each local node, the owned ones first."""
        self.owned_nodes = self.nodes[: self.space.dofmap.index_map.size_local]
        self.size = dimension * len(self.owned_nodes)

        self.copies = 2 / mesh.halves * specimen.tips * (specimen.net_thickness if dimension == 2 else 2.0)
        """The specimen's volume over the model's."""
        self.dx = ufl.Measure("dx", self.domain, metadata={"quadrature_degree": REDUCED_DEGREE})
        self.components = 3 * (dimension - 1)
        self.stress = self.point_function(self.components)
        self.displacement = fem.Function(self.space)
        self._assembled = fem.Function(self.space)
        self._local_cells = np.arange(len(self.cells), dtype=np.int32)

        test = ufl.TestFunction(self.space)
        self._copies = copies = fem.Constant(self.domain, float(self.copies))
        self._force_form = compile_form(copies * ufl.dot(self.stress, mandel_strain(test)) * self.dx)
        gauss = basix.make_quadrature(basix.CellType[CELL_NAMES[dimension]], REDUCED_DEGREE)[0]
        self.points_per_cell = len(gauss)
        self.gauss_points = gauss
        self._strain = compile_expression(mandel_strain(self.displacement), gauss)
        volume_form = compile_form(copies * ufl.TestFunction(self.point_function().function_space) * self.dx)
        self.weights: Floats = fem.assemble_vector(volume_form).array.copy()
        """The volume that each quadrature point stands for."""

        tied = clamped(mesh)
        held = (restrained(mesh, restrain_sides) | (tied != 0))[self.nodes]
        self.clamp: Floats | None = (
            tied[self.owned_nodes].ravel() / np.linalg.norm(tied) if tied.any() else None
        )
        """The unit vector of a clamped end's movement. The matrix holds that end: see clamp.py."""
        self._restrain(held)
        given = mesh.unit_forces
        self.unit_load = self._unit_load() if given is None else given[self.owned_nodes].ravel() * self.free
        """Nodal forces for a load of 1 N. Its product with a displacement is the load-point displacement."""

    def release(self, nodes: Indices) -> None:
        """Let these nodes of the mesh leave the crack plane. Factors made before no longer fit."""
        held = ~self.free_with_ghosts.reshape(len(self.nodes), -1)
        held[np.isin(self.nodes, nodes), 1] = False
        self._restrain(held)

    def _restrain(self, held: Any) -> None:
        self.free_with_ghosts = ~held.ravel()
        self.free = self.free_with_ghosts[: self.size]
        unknowns = (np.flatnonzero(nodes).astype(np.int32) * held.shape[1] for nodes in held.T)
        self.restraints = [
            fem.dirichletbc(0.0, first + axis, self.space.sub(axis)) for axis, first in enumerate(unknowns)
        ]

    def nodes_of(self, space: Any) -> Indices:
        """The mesh's node number for each local block of unknowns of a space on the mesh's element."""
        geometry, index_map = self.domain.geometry, space.dofmap.index_map
        nodes = np.empty(index_map.size_local + index_map.num_ghosts, dtype=np.int64)
        nodes[space.dofmap.list] = np.asarray(geometry.input_global_indices)[geometry.dofmaps[0]]
        return nodes

    def point_function(self, *shape: int) -> Any:
        """A function with one value of this shape at each quadrature point."""
        cell = CELL_NAMES[self.mesh.dimension]
        element = basix.ufl.quadrature_element(cell, value_shape=shape, degree=REDUCED_DEGREE)
        return fem.Function(fem.functionspace(self.domain, element))

    @cached_property
    def tangent(self) -> Any:
        """The moduli of `tangent_form`. Both are made only if the whole matrix is wanted."""
        return self.point_function(self.components, self.components)

    @cached_property
    def tangent_form(self) -> Any:
        trial, test = (mandel_strain(kind(self.space)) for kind in (ufl.TrialFunction, ufl.TestFunction))
        return compile_form(self._copies * ufl.dot(self.tangent * trial, test) * self.dx)

    def inverse_jacobians(self) -> Floats:
        """(cell, point, reference direction, direction)."""
        gradients = self.scalar_element.tabulate(1, self.gauss_points)[1:]
        nodes = self.mesh.points[self.nodes[self.space.dofmap.list[: len(self.cells)]]]
        return np.linalg.inv(np.einsum("cnj,apn->cpja", nodes, gradients, optimize=True))

    @cached_property
    def point_positions(self) -> Floats:
        position = compile_expression(ufl.SpatialCoordinate(self.domain), self.gauss_points)
        return position.eval(self.domain, self._local_cells).reshape(-1, self.mesh.dimension)

    def points_in(self, cell_group: str) -> Floats:
        """1 at the quadrature points of a group of cells, 0 elsewhere."""
        inside = np.isin(self.cells, self.mesh.cell_groups.get(cell_group, []))
        return np.repeat(inside, self.points_per_cell).astype(float)

    def gauge(self, marked_node: str, axis: int = 1) -> Floats:
        """The vector whose product with a displacement is the opening across the crack at a marked node.

        Along axis 0 it is the sliding, which needs both halves.
        """
        vector, marks = np.zeros((len(self.owned_nodes), self.mesh.dimension)), self.mesh.marked_nodes
        vector[self.owned_nodes == marks[marked_node], axis] = 2 / self.mesh.halves
        if self.mesh.halves == 2:
            vector[self.owned_nodes == marks[f"{marked_node}_below"], axis] = -1.0
        return vector.ravel()

    @cached_property
    def sliding_gauges(self) -> dict[str, tuple[Floats, Floats]]:
        """By place, those of the sliding and of the opening. The crack of a model with one half cannot slide."""
        places = ("mouth", "near_tip") if self.mesh.halves == 2 else ()
        return {place: (self.gauge(place, 0), self.gauge(place)) for place in places}

    def measure(self, name: str) -> Floats:
        """Such a vector for a displacement of the results: "opening", "mouth_opening" or "load_point"."""
        return self.unit_load if name == "load_point" else self.gauge(name.removesuffix("_opening"))

    def set_displacement(self, vector: Floats) -> None:
        self.displacement.x.array[: self.size] = vector
        self.displacement.x.scatter_forward()

    def strain(self, vector: Floats) -> Floats:
        self.set_displacement(vector)
        return self._strain.eval(self.domain, self._local_cells).reshape(-1, self.components)

    def internal_force(self, stress: Floats) -> Floats:
        """Nodal forces that balance a stress, zero on the restraints."""
        self.stress.x.array[:] = stress.ravel()
        return self.admissible(self._assemble(self._force_form))

    def admissible(self, vector: Floats) -> Floats:
        """Zero on the restraints, and its mean over a clamped end."""
        if self.clamp is None:
            return vector * self.free
        return vector * self.free + self.clamp * self.dot(self.clamp, vector)

    def dot(self, left: Floats, right: Floats) -> float:
        # einsum, since waking BLAS's threads costs more than a product this short.
        local = float(np.einsum("i,i", left, right))
        return local if self.comm.size == 1 else self.comm.allreduce(local)

    def integrate(self, values: Floats) -> float:
        """The volume integral of a value given at each quadrature point."""
        return self.dot(self.weights, values)

    def gather(self, values: Floats, numbers: Indices) -> Floats:
        """Rows held by each process, under the mesh's `numbers`, as one array on every process."""
        parts = self.comm.allgather((numbers, values.reshape(len(numbers), -1) if len(numbers) else None))
        rows = np.concatenate([part for _, part in parts if part is not None])
        return rows[np.argsort(np.concatenate([held for held, _ in parts]))]

    def summed(self, add_cells: Callable[[Floats], object]) -> Floats:
        """The nodal vector to which each process adds its own cells' shares. The next call overwrites it."""
        vector = self._assembled.x
        vector.array[:] = 0
        add_cells(vector.array)
        vector.scatter_reverse(dolfinx.la.InsertMode.add)
        return vector.array[: self.size]

    def _assemble(self, form: Any) -> Floats:
        return self.summed(lambda vector: fem.assemble_vector(vector, form))

    def _unit_load(self) -> Floats:
        # A load on a held node is left to its reaction, which is the same where the loads balance.
        return self.admissible(
            sum(map(self._edge_load, self.mesh.specimen.edge_loads()), np.zeros(self.size))
        )

    def _edge_load(self, load: EdgeLoad) -> Floats:
        topology = self.domain.topology
        topology.create_connectivity(topology.dim - 1, topology.dim)
        facets = dolfinx.mesh.exterior_facet_indices(topology)
        corners = dolfinx.mesh.entities_to_geometry(self.domain, topology.dim - 1, facets)
        nodes = np.asarray(self.domain.geometry.input_global_indices)[corners]
        loaded = facets[np.isin(nodes, self.mesh.facet_nodes(load.edge)).all(axis=1)]
        tags = dolfinx.mesh.meshtags(self.domain, topology.dim - 1, loaded, 1)
        ds = ufl.Measure("ds", self.domain, subdomain_data=tags, metadata={"quadrature_degree": 7})
        position = ufl.SpatialCoordinate(self.domain) / fem.Constant(
            self.domain, float(self.mesh.specimen.span)
        )
        height = abs(position[1]) if self.mesh.halves == 2 else position[1]
        traction = load.traction(position[0], height) if load.traction else 1.0
        force = self._assemble(compile_form(traction * ufl.TestFunction(self.space)[load.axis] * ds(1)))
        force = load.travel * force / self.comm.allreduce(force.sum())
        # The lower half is pulled the other way.
        sides = np.sign(self.mesh.points[self.owned_nodes, 1]).repeat(self.mesh.dimension)
        return force * sides if load.axis == 1 else force


def restrained(mesh: SpecimenMesh, restrain_sides: bool = False) -> Any:
    """A (node, direction) mask, from facet groups: of the coincident tip nodes only one is on the ligament."""
    held = np.zeros(mesh.points.shape, dtype=bool)
    planes = {"mid_plane": 2} | ({"side": 2} if restrain_sides else {}) if mesh.dimension == 3 else {}
    for name, axis in {**mesh.specimen.restraints, **planes}.items():
        held[mesh.facet_nodes(name) if name in mesh.facet_groups else mesh.marked_nodes[name], axis] = True
    if mesh.halves == 2:
        _support_both_halves(mesh, held)
    return held


def _support_both_halves(mesh: SpecimenMesh, held: Any) -> None:
    """Free the ligament. The loads balance, so single nodes that bear no force hold the specimen in its place."""

    def nearest(nodes: Indices, x: float) -> int:
        nodes = nodes[mesh.layer[nodes] == 0]
        return nodes[np.abs(mesh.points[nodes, 0] - x).argmin()]

    specimen, ligament, anchor = mesh.specimen, mesh.facet_nodes("ligament"), mesh.marked_nodes["anchor"]
    held[ligament, 1] = False
    if (ends := clamped(mesh)[:, 1]).any():  # clamps stay in line with each other
        held[anchor, 0] = False
        held[[nearest(np.flatnonzero(ends == side), specimen.span / 2) for side in (-1, 1)], 0] = True
        return
    held[anchor, 1] = True
    if "anchor" in specimen.restraints:  # no plane of symmetry keeps it from turning
        held[nearest(ligament, specimen.crack_length + specimen.ligament / 4), 1] = True


def clamped(mesh: SpecimenMesh) -> Any:
    """By node and direction: 1 where the upper clamp moves it, -1 where the lower one does, and else 0."""
    tied = np.zeros(mesh.points.shape)
    for load in mesh.specimen.edge_loads():
        if load.traction is None:
            nodes = mesh.facet_nodes(load.edge)
            tied[nodes, load.axis] = np.sign(mesh.points[nodes, 1])
    return tied


def _shear_pairs(dimension: int) -> list[tuple[int, int]]:
    return [(i, j) for i in range(dimension) for j in range(i + 1, dimension)]


def mandel_strain(displacement: Any) -> Any:
    gradient, dimension = ufl.grad(displacement), len(displacement)
    shears = [(gradient[i, j] + gradient[j, i]) / math.sqrt(2) for i, j in _shear_pairs(dimension)]
    return ufl.as_vector([*(gradient[i, i] for i in range(dimension)), *shears])


def stress_tensor(mandel: Any, dimension: int) -> Any:
    rows = [[mandel[i] for _ in range(dimension)] for i in range(dimension)]
    for k, (i, j) in enumerate(_shear_pairs(dimension), start=dimension):
        rows[i][j] = rows[j][i] = mandel[k] / math.sqrt(2)
    return ufl.as_matrix(rows)
