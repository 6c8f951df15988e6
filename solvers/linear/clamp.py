"""An end that moves as one along the load, with no constraint in the matrix.

The matrix holds that end still. Its movement is one more unknown, solved for outside the factors:

    solution = held solution + shape (shape . forces)/(shape . K shape),

where `shape` is the body's own response to a movement of the end. Displacements keep the end's value at each of its
nodes, and forces keep their sum, spread evenly. With exact factors this is exact; with others it is a preconditioner.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from crackfront.common.arrays import Floats
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.tangent import Tangent


class ClampedFactors:
    """Stands in for the `factors` of a model with a clamp."""

    def __init__(self, factors: Any, model: Discretisation, tangent: Tangent) -> None:
        self._factors, self._model, self._tangent = factors, model, tangent
        # An even stretch is near the shape, so that rough factors lose little.
        heights = model.mesh.points[model.owned_nodes, 1:2] / model.mesh.points[:, 1].max()
        along_y = [axis == 1 for axis in range(model.mesh.dimension)]
        self._stretch = model.admissible((heights * along_y).ravel())

    @property
    def stages(self) -> list[Callable[[Floats], Floats]]:
        return [partial(self._solve, stage) for stage in self._factors.stages]

    def factorise(self) -> bool:
        if not self._factors.factorise():
            return False
        shape, stages = self._stretch, list(self._factors.stages)
        for stage in stages * len(stages):  # once where the factors are whole, else a few cycles
            shape = shape - self._held(stage, self._tangent.times(shape))
        self._shape, self._stiffness = shape, self._model.dot(shape, self._tangent.times(shape))
        return self._stiffness > 0

    def raise_precision(self) -> bool:
        return self._factors.raise_precision()

    def close(self) -> None:
        self._factors.close()

    def _solve(self, stage: Callable[[Floats], Floats], forces: Floats) -> Floats:
        return (
            self._held(stage, forces) + self._shape * self._model.dot(self._shape, forces) / self._stiffness
        )

    def _held(self, stage: Callable[[Floats], Floats], forces: Floats) -> Floats:
        return stage(forces * self._model.free) * self._model.free
