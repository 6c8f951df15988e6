"""Solving with the tangent: conjugate gradients, preconditioned by factors from an earlier tangent."""

import math
from collections import deque
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.machine.cache import met_machine_limit
from crackfront.common.machine.compiling import kernels
from crackfront.common.machine.memory import memory_available
from crackfront.common.machine.processes import count_machines
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.cholesky import PlaneFactors
from crackfront.solvers.linear.clamp import ClampedFactors
from crackfront.solvers.linear.layered import LayeredFactors
from crackfront.solvers.linear.mumps import MumpsFactors
from crackfront.solvers.linear.pardiso import PardisoFactors, mkl
from crackfront.solvers.linear.tangent import Tangent
from crackfront.solvers.memory import factor_memory

# What a factorisation costs in CG iterations, by dimension. Fixed, not timed, so that runs repeat exactly.
_FACTORISATION_COST = {2: 8, 3: 30}
_PRECISE_COST = 14  # such models are small, and a back-solve costs more
_LAYERED_COST = 12
# The most cycles of one solve, in those costs: for whole and for plane factors, when old and when fresh.
_PATIENCE = ((2, 4), (1, 8))
_KEPT_CYCLES = 2
_VECTORS = Path(__file__).with_name("vectors.c")

Factors = ClampedFactors | LayeredFactors | PlaneFactors | PardisoFactors | MumpsFactors


class NotConvergedError(AnalysisError):
    """This step failed; a smaller one may not."""


class Enough(NamedTuple):
    """Bounds on a residual, both of which it must meet: its square in the preconditioner's norm, and its length."""

    energy: float
    force: float = math.inf


_NEVER = Enough(0.0)


@dataclass
class Effort:
    steps: int = 0
    cut_backs: int = 0
    newton_iterations: int = 0
    factorisations: int = 0
    cg_iterations: int = 0


class TangentSolver:
    """`method` is "pardiso" or "mumps" for factors of the whole matrix, "plain" for a fresh LU each time, or "auto".

    That takes plane factors in 3D, for as long as they serve, and then PARDISO where it can run. A plane model on one
    process gets the factors of cholesky.py.
    `precise` is for a solid that flows everywhere: so nearly incompressible, it defeats both them and single precision.
    """

    def __init__(
        self, model: Discretisation, method: str = "auto", threads: int = 1, precise: bool = False
    ) -> None:
        if method == "pardiso" and not _can_use_pardiso(model):
            raise InputError(
                "PARDISO needs the mkl package and a single process",
                place="analysis.linear_solver",
                remedy='Use "auto"',
            )
        self.effort = Effort()
        self._model, self._precise = model, precise
        is_3d = model.mesh.dimension == 3
        self._threads = threads if is_3d else 1
        self._tangent = Tangent(model, threads)
        self._directions = self._forces = np.empty(0)
        self._fresh = False
        self._counts: list[float] | None = None
        """CG cycles of each solve since the last factorisation; None before the first."""
        self._use(method if method != "auto" else "layered" if is_3d and not precise else _direct(model))

    def set_tangent(self, tangent: Floats) -> None:
        self._tangent.set(tangent)
        self._fresh, counts = False, self._counts
        # Renew once a solve costs more than the mean so far, factorisation included: that mean is then least.
        if (
            self.method == "plain"
            or counts is None
            or (counts and counts[-1] * len(counts) > self._cost + sum(counts))
        ):
            self._factorise()

    def solve(self, right_side: Floats, tolerance: float, enough: Enough = _NEVER) -> Floats:
        """Reduce the residual by `tolerance` in the norm of the preconditioner, or until it is small `enough`."""
        if self.method == "plain":
            return self.factors.stages[0](right_side)
        solution, residual = np.zeros_like(right_side), right_side.copy()
        while True:
            most = self._cost * _PATIENCE[self.method == "layered"][self._fresh]
            if self._conjugate_gradients(solution, residual, right_side, tolerance, enough, most):
                return solution
            if self._fresh and not self._strengthen():
                raise NotConvergedError("the tangent is too close to singular")
            self._factorise()

    def start_again(self) -> None:
        """After a change of the restraints."""
        self._counts = None

    def close(self) -> None:
        self.factors.close()

    def _use(self, method: str) -> None:
        model, tangent, is_3d = self._model, self._tangent, self._model.mesh.dimension == 3
        self.method = method
        self.factors: Factors
        self._cost = _PRECISE_COST if self._precise and is_3d else _FACTORISATION_COST[model.mesh.dimension]
        if method == "layered":
            self.factors, self._cost = LayeredFactors(model, tangent, self._threads), _LAYERED_COST
        elif method == "cholesky":
            self.factors = PlaneFactors(model, tangent)
        elif method == "pardiso":
            self.factors = PardisoFactors(model, tangent, is_3d and not self._precise, self._threads)
        else:
            self.factors = MumpsFactors(model, tangent, plain=method == "plain")
        if model.clamp is not None:
            self.factors = ClampedFactors(self.factors, model, tangent)

    def _strengthen(self) -> bool:
        """Turn to better factors, if there are any."""
        if self.method != "layered":
            return self.factors.raise_precision()
        comm = self._model.comm
        needed = factor_memory(len(self._model.mesh.cells), 3, _direct(self._model)) / count_machines(comm)
        if not all(comm.allgather(needed < memory_available())):
            met_machine_limit()
            raise NotConvergedError(
                "the plane factors do not serve, and the memory does not hold the whole matrix's"
            )
        self.factors.close()
        self._use(_direct(self._model))
        return True

    def _factorise(self) -> None:
        self.effort.factorisations += 1
        self._counts = None
        while not self.factors.factorise():
            if not self.factors.raise_precision():
                raise NotConvergedError("the tangent is singular")
        self._counts, self._fresh = [], True

    def _conjugate_gradients(
        self,
        solution: Floats,
        residual: Floats,
        right_side: Floats,
        tolerance: float,
        enough: Enough,
        most: int,
    ) -> bool:
        """Improve `solution` and its `residual` in place, by at most `most` cycles through the stages.

        This is the flexible form (Notay 2000): each direction is made conjugate to the last few. So the stages may
        take turns, and single precision may round.
        """
        dot, stages = self._model.dot, self.factors.stages
        kept = _KEPT_CYCLES * len(stages)
        if len(self._directions) != kept:
            self._directions, self._forces = np.empty((2, kept, len(solution)))
        curvatures, made = np.ones(kept), 0
        sizes: deque[float] = deque([math.inf] * len(stages), maxlen=len(stages))
        energy = dot(solution, right_side)
        for count in range(1, most * len(stages) + 1):
            self.effort.cg_iterations += (count - 1) % len(stages) == 0
            direction = stages[(count - 1) % len(stages)](residual)
            sizes.append(self._products(residual[None], direction)[0])
            if sizes[-1]:
                overlaps = self._products(self._forces[:made], direction)
                self._add(self._directions[:made], -overlaps / curvatures[:made], direction)
                force = self._tangent.times(direction)
                curvature = self._products(force[None], direction)[0]
                if not (curvature > 0 and sizes[-1] > 0):
                    return False
                length = self._products(residual[None], direction) / curvature
                self._add(direction[None], length, solution)
                self._add(force[None], -length, residual)
                energy += length[0] ** 2 * curvature
                place, made = made % kept, made + 1
                self._directions[place], self._forces[place], curvatures[place] = direction, force, curvature
            if sum(sizes) <= tolerance**2 * energy or (
                sum(sizes) <= enough.energy and dot(residual, residual) <= enough.force**2
            ):
                self._counts = [*(self._counts or []), count / len(stages)]
                return True
        return False

    def _products(self, rows: Floats, vector: Floats) -> Floats:
        found, comm = np.empty(len(rows)), self._model.comm
        kernels(_VECTORS).call("products", *rows.shape, rows, vector, found)
        return found if comm.size == 1 else comm.allreduce(found)

    def _add(self, rows: Floats, weights: Floats, vector: Floats) -> None:
        kernels(_VECTORS).call("add_rows", *rows.shape, rows, weights, vector)


def _can_use_pardiso(model: Discretisation) -> bool:
    return model.comm.size == 1 and mkl() is not None


def _direct(model: Discretisation) -> str:
    """The quickest factors of the whole matrix."""
    if model.mesh.dimension == 2 and model.comm.size == 1:
        return "cholesky"
    return "pardiso" if _can_use_pardiso(model) else "mumps"
