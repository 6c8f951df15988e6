"""Factors by MUMPS through PETSc, for any number of processes."""

from collections.abc import Callable
from typing import Any

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.threads import on_one_thread
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.tangent import Tangent
from crackfront.solvers.stack import PETSc, petsc_assembly

# Values of INFOG(1).
_SINGULAR, _NO_MEMORY = (-6, -10, -40), (-5, -7, -13, -19)
_SMALL_WORKSPACE = (-8, -9, -11, -12, -14, -15, -17, -20)
# ICNTL(14): workspace beyond MUMPS's own estimate, in percent. Pivoting can outgrow that estimate.
_MARGINS = (None, 100, 400, 1600)


class _Mumps:
    """The factors of a PETSc matrix: Cholesky, or with `plain` the LU that dolfinx programs commonly use."""

    def __init__(self, matrix: Any, plain: bool = False, low_rank: bool = False) -> None:
        self.matrix, self._plain, self._low_rank = matrix, plain, low_rank
        self._right_side, self._solution = matrix.createVecs()
        if not plain:
            matrix.setOption(PETSc.Mat.Option.SPD, True)
        self._margins = list(_MARGINS)
        self._factors = self._new_factors()

    def factorise(self) -> bool:
        """False if the matrix is singular."""
        self._factors.setFailedReason(0)  # petsc4py takes only the number
        status = self._run(self._factors.setUp)
        if status in _SMALL_WORKSPACE and self._widen():
            return self.factorise()
        if status < 0 and status not in _SINGULAR:
            raise _failure("factorisation", status)
        return status >= 0

    def solve(self, right_side: Floats) -> Floats:
        self._right_side.array[:] = right_side
        status = self._run(lambda: self._factors.apply(self._right_side, self._solution))
        if status in _SMALL_WORKSPACE and self._widen() and self.factorise():
            return self.solve(right_side)
        if status < 0:
            raise _failure("solve", status)
        return self._solution.array_r.copy()

    def close(self) -> None:
        for item in (self._factors, self.matrix, self._right_side, self._solution):
            item.destroy()

    def _new_factors(self) -> Any:
        factors = PETSc.PC().create(self.matrix.comm)
        factors.setOperators(self.matrix)
        factors.setType("lu" if self._plain else "cholesky")
        factors.setFactorSolverType("mumps")
        factors.setFactorSetUpSolverType()
        if self._low_rank:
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
            with on_one_thread(PETSc.__file__):
                phase()
        except PETSc.Error:
            if self._factors.getFactorMatrix().getMumpsInfog(1) >= 0:
                raise
        return self._factors.getFactorMatrix().getMumpsInfog(1)


class MumpsFactors:
    """Of the whole tangent."""

    def __init__(self, model: Discretisation, tangent: Tangent, plain: bool = False) -> None:
        self._model, self._tangent = model, tangent
        low_rank = not plain and model.mesh.dimension == 3
        self._factors = _Mumps(petsc_assembly().create_matrix(model.tangent_form), plain, low_rank)
        self.stages, self.close = [self._factors.solve], self._factors.close

    def factorise(self) -> bool:
        model, matrix = self._model, self._factors.matrix
        model.tangent.x.array[:] = self._tangent.values.ravel()
        matrix.zeroEntries()
        petsc_assembly().assemble_matrix(matrix, model.tangent_form, bcs=model.restraints)
        matrix.assemble()
        return self._factors.factorise()

    def raise_precision(self) -> bool:
        return False


def _failure(phase: str, status: int) -> AnalysisError:
    if status in _NO_MEMORY:
        return AnalysisError(f"the {phase} ran out of memory. Use a coarser mesh or more machines.")
    cause = f": too little workspace, even with {_MARGINS[-1]} % more" if status in _SMALL_WORKSPACE else ""
    return AnalysisError(
        f"MUMPS's {phase} failed (error {status}{cause}). Try another linear_solver or number of ranks."
    )
