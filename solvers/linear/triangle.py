"""The upper triangle of a symmetric sparse matrix, in CSR."""

from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.tangent import Tangent
from crackfront.solvers.stack import fem

# On the unit diagonal, tried in turn. The wedges' softest modes lie below rounding in single precision, and this keeps
# their pivots positive; conjugate gradients take the shift out again.
SINGLE_SHIFTS = (2.0**-22, 2.0**-21, 2.0**-20)


class WholeTangent:
    """As dolfinx assembles it, within one process."""

    def __init__(self, model: Discretisation, tangent: Tangent) -> None:
        self._model, self._tangent = model, tangent
        self._matrix = fem.create_matrix(model.tangent_form)
        self._take, self.starts, self.columns = upper_triangle(self._matrix, model.mesh.dimension)

    def values(self) -> Floats:
        model, matrix = self._model, self._matrix
        model.tangent.x.array[:] = self._tangent.values.ravel()
        matrix.data[:] = 0
        fem.assemble_matrix(matrix, model.tangent_form, bcs=model.restraints)
        return matrix.data[self._take]


def upper_triangle(matrix: Any, block: int) -> tuple[Any, Any, Any]:
    """Of a blocked dolfinx matrix: where its values lie, row starts, columns."""
    block_rows = np.repeat(np.arange(len(matrix.indptr) - 1, dtype=np.int32), np.diff(matrix.indptr))
    kept = np.flatnonzero(matrix.indices >= block_rows).astype(np.int32)
    block_rows, within = block_rows[kept], np.arange(block, dtype=np.int32)
    lengths = (block * np.bincount(block_rows)[:, None] - within).ravel()
    starts = np.concatenate([[0], np.cumsum(lengths)]).astype(np.int32)
    along = block * (np.arange(len(kept)) - np.searchsorted(block_rows, block_rows))
    take, columns = np.empty((2, starts[-1]), dtype=np.int32)
    for row, column in np.ndindex(block, block):
        is_upper = (along > 0) | (column >= row)
        places = (starts[block * block_rows + row] + along + column - row)[is_upper]
        take[places] = (kept[is_upper] * block + row) * block + column
        columns[places] = matrix.indices[kept[is_upper]] * block + column
    return take, starts, columns


def scale_to_unit_diagonal(values: Floats, starts: Indices, columns: Indices, kept: Any) -> Floats | None:
    """Scale a matrix in place, which keeps single precision clear of underflow, and return each unknown's factor.

    Unknowns that are not `kept` get the factor zero. None is returned for a matrix that cannot be positive definite.
    """
    diagonal = np.where(kept, values[starts[:-1]], np.inf)
    if not ((diagonal > 0).all() and np.isfinite(values).all()):
        return None
    scale = diagonal**-0.5
    values *= scale[columns]
    values *= np.repeat(scale, np.diff(starts))
    values[starts[:-1]] = 1
    return scale
