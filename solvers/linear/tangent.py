"""The tangent stiffness without its matrix: strain, stress and force in one pass over the cells, on every thread.

The shape functions, Jacobians and weights are dolfinx's. Only corrections are found with it: whether a state is in
equilibrium is judged by dolfinx's own forms. The loops are in tangent.c.
"""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.machine.compiling import kernels
from crackfront.common.machine.threads import in_shares
from crackfront.solvers.discretisation import Discretisation

_CELLS_FOR_A_THREAD = {2: 3000, 3: 1200}


class Cells(NamedTuple):
    size: int
    nodes: Any
    gradients: Floats
    """Of the shape functions in the reference cell: (direction, point, node)."""
    inverse_jacobians: Floats
    """(cell, reference direction, direction, point)."""
    moduli: Floats
    """The lower triangle of the tangent, times the point's weight: (cell, entry, point)."""


class Tangent:
    def __init__(self, model: Discretisation, threads: int = 1) -> None:
        self._model, self._threads = model, threads
        dimension, count = model.mesh.dimension, len(model.cells)
        self._kernels = kernels(Path(__file__).with_suffix(".c"), DIM=dimension)
        gradients = np.ascontiguousarray(model.scalar_element.tabulate(1, model.gauss_points)[1:])
        self._cells = Cells(
            count,
            np.ascontiguousarray(model.space.dofmap.list[:count], np.int32),
            gradients,
            np.ascontiguousarray(model.inverse_jacobians().transpose(0, 2, 3, 1)),
            np.zeros((count, model.components * (model.components + 1) // 2, model.points_per_cell)),
        )
        self._bound = self._kernels.converted(self._cells)
        self._forces = np.zeros((count, dimension, gradients.shape[2]))
        self.values: Floats = np.zeros(0)
        """A matrix for each quadrature point."""

    def set(self, values: Floats) -> None:
        model = self._model
        self.values = np.ascontiguousarray(values, float).reshape(len(model.weights), *[model.components] * 2)
        self._over_cells("pack_moduli", self.values, model.weights)

    def times(self, vector: Floats) -> Floats:
        """Zero on the restraints."""
        model = self._model
        model.set_displacement(vector)
        self._over_cells("cell_products", model.displacement.x.array, self._forces)
        return model.admissible(model.summed(lambda force: self.call("add_forces", self._forces, force)))

    def call(self, kernel: str, *arguments: object) -> None:
        self._kernels.call(kernel, self._bound, *arguments)

    def _over_cells(self, kernel: str, *arguments: object) -> None:
        least = _CELLS_FOR_A_THREAD[self._model.mesh.dimension]
        in_shares(lambda *ends: self.call(kernel, *arguments, *ends), self._cells.size, self._threads, least)
