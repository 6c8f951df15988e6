"""A preconditioner for an extruded mesh that factorises plane problems only.

Near the tip the cells are long in z, so the coupling within a plane is strong, and only a solve of the whole plane
will do as a smoother. What planes leave is smooth in z, and a few modes through the thickness take that. A cycle has
three stages: the modes, the even planes, the odd planes. The plane problems of a stage are independent, and are
dealt out whole to the ranks and their threads, so the iterations do not depend on how many those are.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.machine.threads import side_by_side
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.cholesky import CholeskySet
from crackfront.solvers.linear.section import Section, mode_profiles, plane_profiles
from crackfront.solvers.linear.tangent import Tangent
from crackfront.solvers.stack import MPI, PETSc

_LAYERS_FOR_A_MODE = 3  # more modes save fewer iterations than they cost
_UNKNOWNS_FOR_THREADS = 6000  # of a plane problem: waking a thread takes as long as solving a smaller one


class LayeredFactors:
    def __init__(self, model: Discretisation, tangent: Tangent, threads: int) -> None:
        self._model, self._comm, self._tangent = model, model.comm, tangent
        self.section = section = Section(model)
        heights = model.mesh.front_positions
        planes = plane_profiles(len(heights) - 1)
        modes = mode_profiles(heights, 2 * math.ceil((len(heights) - 1) / _LAYERS_FOR_A_MODE / 2))
        groups = [modes, planes[::2], planes[1::2]]
        self._profiles = [profile for group in groups for profile in group]
        self._owned = range(self._comm.rank, len(self._profiles), self._comm.size)
        self._moving: dict[int, Any] = {}
        self._free: Any = None
        self._threads = threads
        self.set = CholeskySet(section.starts, section.columns, 3, len(self._owned))
        self._spreads: list[Any] = []
        self.stages: list[Callable[[Floats], Floats]] = []
        for end, group in zip(np.cumsum([len(group) for group in groups]), groups, strict=True):
            numbers = range(end - len(group), end)
            self._spreads.append(spread := self._spread(numbers, model.size))
            mine = [number for number in numbers if number in self._owned]
            fields, solid = spread.createVecs()
            self.stages.append(partial(self._solve, spread, fields, solid, mine))

    def factorise(self) -> bool:
        """False if one of the plane problems is not positive definite."""

        if self._free is not self._model.free:  # a growing crack has let nodes go
            self._free = self._model.free
            for number, profile in enumerate(self._profiles):
                if (count := self._summed(self.section.moving(profile), number)) is not None:
                    self._moving[number] = count > 0

        def assembled(number: int) -> Any:
            return self._summed(self.section.matrix(self._tangent, self._profiles[number]), number)

        # Ranks must meet for every matrix. Alone, each thread assembles the one that it is about to factorise.
        matrices = {number: assembled(number) for number in range(len(self._profiles)) if self._comm.size > 1}

        def factorise_share(thread: int) -> bool:
            return all(
                self.set.factorise(
                    self._owned.index(number),
                    matrices.pop(number) if matrices else assembled(number),
                    self._moving[number],
                )
                for number in self._owned[thread :: self._threads]
            )

        return self._comm.allreduce(all(side_by_side(factorise_share, self._threads)), MPI.LAND)

    def raise_precision(self) -> bool:
        return self.set.raise_precision()

    def close(self) -> None:
        self.set.close()
        for spread in self._spreads:
            spread.destroy()
        self.stages.clear()  # they refer back to this object, which would otherwise wait for the collector

    def _summed(self, share: Floats, number: int) -> Floats | None:
        """The sum over the ranks, on the one that owns plane problem `number`."""
        if self._comm.size == 1:
            return share
        total = np.empty_like(share) if number in self._owned else None
        self._comm.Reduce(share, total, root=number % self._comm.size)
        return total

    def _spread(self, numbers: range, unknowns: int) -> Any:
        """The matrix from the fields of some plane problems, each on its own rank, to the solid's unknowns."""
        size, by_rank = self.section.size, sorted(numbers, key=lambda number: number % self._comm.size)
        parts = [self.section.spread(self._profiles[number]) for number in by_rank]
        rows, values = (np.concatenate([part[item] for part in parts]) for item in (0, 2))
        columns = np.concatenate([part[1] + place * size for place, part in enumerate(parts)])
        order = np.lexsort((columns, rows))
        starts = np.searchsorted(rows[order], np.arange(unknowns + 1))
        mine = sum(number in self._owned for number in numbers)
        return PETSc.Mat().createAIJ(
            ((unknowns, None), (mine * size, len(numbers) * size)),
            csr=(starts.astype(PETSc.IntType), columns[order].astype(PETSc.IntType), values[order]),
            comm=self._comm,
        )

    def _solve(self, spread: Any, planes: Any, solid: Any, numbers: list[int], residual: Floats) -> Floats:
        solid.array[:] = residual
        spread.multTranspose(solid, planes)
        fields = planes.array.reshape(len(numbers), self.section.size)

        threads = min(self._threads, len(numbers)) if self.section.size > _UNKNOWNS_FOR_THREADS else 1

        def solve_share(thread: int) -> None:
            for row in range(thread, len(numbers), max(threads, 1)):
                self.set.solve(self._owned.index(numbers[row]), fields[row])

        side_by_side(solve_share, threads)
        spread.mult(planes, solid)
        return solid.array_r * self._free
