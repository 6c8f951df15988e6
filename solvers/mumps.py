"""Factors of the tangent by MUMPS through PETSc, for any number of processes."""

from collections.abc import Callable
from typing import Any

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.stack import PETSc, fem

# Values of INFOG(1).
_SINGULAR, _NO_MEMORY = (-6, -10, -40), (-5, -7, -13, -19)
_SMALL_WORKSPACE = (-8, -9, -11, -12, -14, -15, -17, -20)
# ICNTL(14): workspace beyond MUMPS's own estimate, in percent. Pivoting can outgrow that estimate.
_MARGINS = (None, 100, 400, 1600)


class MumpsFactors:
    """Cholesky, or with `plain` the LU that dolfinx programs commonly use."""

    def __init__(self, model: Discretisation, plain: bool = False) -> None:
        self._model, self._plain = model, plain
        self._matrix = fem.petsc.create_matrix(model.tangent_form)
        self._right_side, self._solution = self._matrix.createVecs()
        if not plain:
            self._matrix.setOption(PETSc.Mat.Option.SPD, True)
        self._margins = list(_MARGINS)
        self._factors = self._new_factors()

    def factorise(self) -> bool:
        """Assemble and factorise the model's tangent; False if it is singular."""
        self._matrix.zeroEntries()
        fem.petsc.assemble_matrix(self._matrix, self._model.tangent_form, bcs=self._model.restraints)
        self._matrix.assemble()
        self._factors.setFailedReason(0)  # petsc4py takes only the number
        status = self._run(self._factors.setUp)
        if status in _SMALL_WORKSPACE and self._widen():
            return self.factorise()
        if status < 0 and status not in _SINGULAR:
            raise _failure("factorisation", status)
        return status >= 0

    def raise_precision(self) -> bool:
        return False

    def solve(self, right_side: Floats) -> Floats:
        self._right_side.array[:] = right_side
        status = self._run(lambda: self._factors.apply(self._right_side, self._solution))
        if status in _SMALL_WORKSPACE and self._widen() and self.factorise():
            return self.solve(right_side)
        if status < 0:
            raise _failure("solve", status)
        return self._solution.array_r.copy()

    def close(self) -> None:
        for item in (self._factors, self._matrix, self._right_side, self._solution):
            item.destroy()

    def _new_factors(self) -> Any:
        factors = PETSc.PC().create(self._model.comm)
        factors.setOperators(self._matrix)
        factors.setType("lu" if self._plain else "cholesky")
        factors.setFactorSolverType("mumps")
        factors.setFactorSetUpSolverType()
        if not self._plain and self._model.mesh.dimension == 3:
            # Block low-rank fronts, at an accuracy near round-off, avoid a slow BLAS routine in the wheel.
            factors.getFactorMatrix().setMumpsIcntl(35, 2)
            factors.getFactorMatrix().setMumpsCntl(7, 1e-12)
        if self._margins[0] is not None:
            factors.getFactorMatrix().setMumpsIcntl(14, self._margins[0])
        return factors

    def _widen(self) -> bool:
        """Take the next margin, if there is one. PETSc does not use factors again once they have failed so."""
        if len(self._margins) == 1:
            return False
        del self._margins[0]
        self._factors.destroy()
        self._factors = self._new_factors()
        return True

    def _run(self, phase: Callable[[], object]) -> int:
        """MUMPS's status after `phase`, the same on every rank. PETSc raises for some failures only."""
        try:
            phase()
        except PETSc.Error:
            if self._factors.getFactorMatrix().getMumpsInfog(1) >= 0:
                raise
        return self._factors.getFactorMatrix().getMumpsInfog(1)


def _failure(phase: str, status: int) -> AnalysisError:
    if status in _NO_MEMORY:
        return AnalysisError(f"the {phase} ran out of memory. Use a coarser mesh or more machines.")
    cause = f": too little workspace, even with {_MARGINS[-1]} % more" if status in _SMALL_WORKSPACE else ""
    return AnalysisError(
        f"MUMPS's {phase} failed (error {status}{cause}). Try another linear_solver or number of ranks."
    )
