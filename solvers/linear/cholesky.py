"""Cholesky factors of a plane model, or of the plane problems of a solid, by the multifrontal method.

A plane problem is small, and is solved thousands of times. The libraries' back-solves are made for large ones, and
here take several times as long as reading the factors does: see docs/methods/performance.md. These are stored in
the order in which they are read. The loops are in cholesky.c.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.compiling import Kernels, kernels
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.elimination import plan_fronts
from crackfront.solvers.linear.tangent import Tangent
from crackfront.solvers.linear.triangle import SINGLE_SHIFTS, WholeTangent, scale_to_unit_diagonal


class CholeskySet:
    """The factors of `count` matrices with one pattern: an upper triangle in CSR, made of whole blocks.

    Each may be used by its own thread. Single precision halves the memory and the time, until it breaks down.
    """

    def __init__(
        self, starts: Indices, columns: Indices, block: int, count: int, single: bool = True
    ) -> None:
        self._pattern, self._block = (starts, columns), block
        self._fronts = plan_fronts(starts, columns, block)
        self._scales: list[Any] = [None] * count
        self._use(single)

    def factorise(self, place: int, values: Floats, kept: Any = True) -> bool:
        """False if the matrix is not positive definite. It is overwritten; unknowns not `kept` stay zero."""
        self._scales[place] = scale_to_unit_diagonal(values, *self._pattern, kept)
        if self._scales[place] is None:
            return False
        for shift in SINGLE_SHIFTS if self.is_single else [0.0]:
            values[self._pattern[0][:-1]] = 1 + shift
            status = self._kernels.call("factorise", self._bound, values, self.factors[place])
            if status < 0:
                raise AnalysisError("the factorisation ran out of memory. Use a coarser mesh.")
            if status:
                return True
        return False

    def solve(self, place: int, vector: Floats) -> None:
        """Overwrite a right side with its solution."""
        self._kernels.call("solve", self._bound, self.factors[place], self._scales[place], vector)

    def raise_precision(self) -> bool:
        """Use double precision from the next factorisation on; False if it is in use already."""
        was_single = self.is_single
        if was_single:
            self._use(single=False)
        return was_single

    def close(self) -> None:
        self.factors = np.empty(0)

    def _use(self, single: bool) -> None:
        self.is_single = single
        self._kernels: Kernels = kernels(
            Path(__file__).with_suffix(".c"), SINGLE=int(single), BLOCK=self._block
        )
        self._bound = self._kernels.converted(self._fronts)
        size = self._kernels.call("factor_bytes", self._bound)
        self.factors = np.empty((len(self._scales), size // 8))
        """A row for each matrix, as raw bytes."""


class PlaneFactors:
    """Of the whole tangent of a plane model."""

    def __init__(self, model: Discretisation, tangent: Tangent) -> None:
        self._whole = WholeTangent(model, tangent)
        self._set = CholeskySet(self._whole.starts, self._whole.columns, 2, count=1, single=False)
        self.raise_precision, self.close = self._set.raise_precision, self._set.close

    @property
    def stages(self) -> list[Callable[[Floats], Floats]]:
        return [self._solve]

    def factorise(self) -> bool:
        return self._set.factorise(0, self._whole.values())

    def _solve(self, right_side: Floats) -> Floats:
        self._set.solve(0, solution := right_side.copy())
        return solution
