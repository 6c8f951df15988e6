"""Solving with the tangent: conjugate gradients, preconditioned by the factors of an earlier tangent."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, InputError
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.mumps import MumpsFactors
from crackfront.solvers.pardiso import PardisoFactors, mkl

# What a factorisation costs in CG iterations, by dimension. Fixed, not timed, so that runs repeat exactly.
_FACTORISATION_COST = {2: 8, 3: 30}
_PRECISE_COST = 14  # such models are small, and a back-solve costs more


class NotConvergedError(AnalysisError):
    """This step failed; a smaller one may not."""


@dataclass
class Effort:
    steps: int = 0
    cut_backs: int = 0
    newton_iterations: int = 0
    factorisations: int = 0
    cg_iterations: int = 0


class TangentSolver:
    """`method` is "pardiso", "mumps", "auto" (the first where it can run), or "plain": a fresh LU each time.

    `precise` is for a solid that flows everywhere: so nearly incompressible, it defeats single precision.
    """

    def __init__(
        self, model: Discretisation, method: str = "auto", threads: int | None = None, precise: bool = False
    ) -> None:
        can_use_pardiso = method in ("auto", "pardiso") and model.comm.size == 1 and mkl() is not None
        if method == "pardiso" and not can_use_pardiso:
            raise InputError(
                "PARDISO needs the mkl package and a single process",
                place="analysis.linear_solver",
                remedy='Use "auto"',
            )
        self.method = "pardiso" if can_use_pardiso else "plain" if method == "plain" else "mumps"
        self.effort = Effort()
        self._model = model
        is_3d = model.mesh.dimension == 3
        self._factors = (
            PardisoFactors(model, single=is_3d and not precise, threads=threads if is_3d else 1)
            if can_use_pardiso
            else MumpsFactors(model, plain=method == "plain")
        )
        self._cost = _PRECISE_COST if precise and is_3d else _FACTORISATION_COST[model.mesh.dimension]
        self._tangent: Floats = np.zeros(0)
        self._fresh = False
        self._counts: list[int] | None = None
        """CG iterations of each solve since the last factorisation; None before the first."""

    def set_tangent(self, tangent: Floats) -> None:
        self._tangent, self._fresh = tangent, False
        counts = self._counts
        # Renew once a solve costs more than the mean so far, factorisation included: that mean is then least.
        if (
            self.method == "plain"
            or counts is None
            or (counts and counts[-1] * len(counts) > self._cost + sum(counts))
        ):
            self._factorise()

    def solve(self, right_side: Floats, tolerance: float, enough: float = 0.0) -> Floats:
        """Reduce the residual by `tolerance` in the norm of the preconditioner, or its square to `enough`."""
        if self.method == "plain":
            return self._factors.solve(right_side)
        while True:
            solution = self._conjugate_gradients(
                right_side, tolerance, enough, self._cost * (4 if self._fresh else 2)
            )
            if solution is not None:
                return solution
            if self._fresh and not self._factors.raise_precision():
                raise NotConvergedError("the tangent is too close to singular")
            self._factorise()

    def close(self) -> None:
        self._factors.close()

    def _factorise(self) -> None:
        self._model.tangent.x.array[:] = self._tangent.ravel()
        self.effort.factorisations += 1
        self._counts = None
        if not self._factors.factorise():
            raise NotConvergedError("the tangent is singular")
        self._counts, self._fresh = [], True

    def _product(self, vector: Floats) -> Floats:
        """The current tangent times a vector, with no matrix."""
        return self._model.internal_force(np.einsum("pij,pj->pi", self._tangent, self._model.strain(vector)))

    def _conjugate_gradients(
        self, right_side: Floats, tolerance: float, enough: float, most: int
    ) -> Floats | None:
        """The flexible (Polak-Ribiere) form, since rounding makes single-precision factors slightly nonlinear."""
        dot = self._model.dot
        solution, residual = np.zeros_like(right_side), right_side.copy()
        direction = self._factors.solve(residual)
        size = first_size = dot(residual, direction)
        if size == 0:
            return solution
        for count in range(1, most + 1):
            self.effort.cg_iterations += 1
            force = self._product(direction)
            curvature = dot(direction, force)
            if not (curvature > 0 and size > 0):
                return None
            length = size / curvature
            solution += length * direction
            residual -= length * force
            smoothed = self._factors.solve(residual)
            direction = smoothed - dot(smoothed, force) / curvature * direction
            size = dot(residual, smoothed)
            if abs(size) <= max(tolerance**2 * first_size, enough):
                self._counts = [*(self._counts or []), count]
                return solution
        return None
