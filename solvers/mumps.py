"""Factors of the tangent by MUMPS through PETSc, for any number of processes."""

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.stack import PETSc, fem


class MumpsFactors:
    """Cholesky, or with `plain` the LU that dolfinx programs commonly use."""

    def __init__(self, model: Discretisation, plain: bool = False) -> None:
        self._model = model
        self._matrix = fem.petsc.create_matrix(model.tangent_form)
        self._right_side, self._solution = self._matrix.createVecs()
        self._factors = PETSc.PC().create(model.comm)
        self._factors.setOperators(self._matrix)
        self._factors.setType("lu" if plain else "cholesky")
        self._factors.setFactorSolverType("mumps")
        if not plain:
            self._matrix.setOption(PETSc.Mat.Option.SPD, True)
        self._factors.setFactorSetUpSolverType()
        if not plain and model.mesh.dimension == 3:
            # Block low-rank fronts, at an accuracy near round-off, avoid a slow BLAS routine in the wheel.
            self._factors.getFactorMatrix().setMumpsIcntl(35, 2)
            self._factors.getFactorMatrix().setMumpsCntl(7, 1e-12)

    def factorise(self) -> bool:
        """Assemble and factorise the model's tangent; False if it is singular."""
        self._matrix.zeroEntries()
        fem.petsc.assemble_matrix(self._matrix, self._model.tangent_form, bcs=self._model.restraints)
        self._matrix.assemble()
        self._factors.setFailedReason(0)  # type: ignore[arg-type]  # petsc4py takes only the number
        self._factors.setUp()
        status = self._factors.getFactorMatrix().getMumpsInfog(1)
        if status == -13:
            raise AnalysisError("the factorisation ran out of memory. Use a coarser mesh or more machines.")
        return status >= 0

    def raise_precision(self) -> bool:
        return False

    def solve(self, right_side: Floats) -> Floats:
        self._right_side.array[:] = right_side
        self._factors.apply(self._right_side, self._solution)
        return self._solution.array_r.copy()

    def close(self) -> None:
        for item in (self._factors, self._matrix, self._right_side, self._solution):
            item.destroy()
