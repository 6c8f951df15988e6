"""Cutting a crack into a plate that holds an initial stress s0(x) along its length.

The stress is s0 + C strain(u). Since s0 is free of divergence, and the plate's ends go on carrying it, the
divergence theorem turns its whole load into a pressure s0 on the new crack faces (Bueckner 1958). Applying it
there is exact, and spares the coarse cells far from the crack from having to resolve a narrow weld.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.solvers.loading import Loading

InitialStress = Callable[[Floats], Floats]

_LINEAR_TOLERANCE = 1e-9


@dataclass(frozen=True, eq=False)
class CrackLine:
    """The three-node edges of a facet group on y = 0, in order of x, each sampled at the same points."""

    nodes: Indices
    """For each edge: its first end, its second, its middle."""
    shapes: Floats
    """The three shape functions at each sample."""
    position: Floats
    length: Floats
    """The length of line that each sample stands for."""

    @classmethod
    def of(cls, mesh: SpecimenMesh, group: str, samples: int = 24) -> "CrackLine":
        nodes, x = mesh.facet_groups[group], mesh.points[:, 0]
        nodes = np.where((x[nodes[:, 0]] > x[nodes[:, 1]])[:, None], nodes[:, [1, 0, 2]], nodes)
        nodes = nodes[np.argsort(x[nodes[:, 2]])]
        t, weights = np.polynomial.legendre.leggauss(samples)
        shapes = np.array([t * (t - 1) / 2, t * (t + 1) / 2, 1 - t**2])
        stretch = x[nodes] @ np.array([t - 0.5, t + 0.5, -2 * t])
        return cls(nodes, shapes, x[nodes] @ shapes, stretch * weights)

    def sample(self, nodal: Floats) -> Floats:
        return nodal[self.nodes] @ self.shapes


def release(plate: Loading, initial_stress: InitialStress) -> Floats:
    """The displacement that the cut causes in an elastic 2D plate, on one process."""
    model = plate.model
    face = CrackLine.of(model.mesh, "crack_face")
    force = np.zeros(model.mesh.points.shape)
    np.add.at(force[:, 1], face.nodes, (initial_stress(face.position) * face.length) @ face.shapes.T)
    return plate.linear.solve(model.copies * force[model.owned_nodes].ravel() * model.free, _LINEAR_TOLERANCE)
