"""Advancing a straight crack under a constant load, a cell at a time.

The nodes of the next cell are let go, and the reactions that they carried are put in their place as forces. These
fall to zero in step with the crack's way through the cell, while the material yields and creeps.
"""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.solvers.hold import Hold
from crackfront.solvers.linear.solver import NotConvergedError
from crackfront.solvers.loading import Loading
from crackfront.solvers.stepping import StoppedError

_SHORTEST_STEP = 1e-3  # of a cell


class Release:
    """Without a `hold` there is no creep, and the times only count the steps.

    `plastic` is the plastic strain tensor; the rest of the points' inelastic strain is creep.
    """

    def __init__(self, loading: Loading, hold: Hold | None, plastic: Floats) -> None:
        self._loading, self._hold, self.plastic = loading, hold, plastic
        mesh = loading.model.mesh
        if mesh.halves == 2:
            raise AnalysisError("a crack can be grown only where the layers are symmetric about it.")
        self._ligament = mesh.facet_nodes("ligament")
        self._reactions = np.zeros(loading.model.size)

    def wait(self, until: float) -> None:
        """One step of creep with the crack at rest."""
        if self._hold:
            self._hold.stride(until)
            self._add_plastic_flow()

    def let_go(self, tip: float) -> None:
        """Free the nodes behind a new `tip`, in mm, and hold them by their reactions instead."""
        loading, model = self._loading, self._loading.model
        was_free, behind = (
            model.free,
            model.mesh.points[self._ligament, 0] < tip - 1e-7 * model.mesh.specimen.span,
        )
        model.release(self._ligament[behind])
        loading.linear.start_again()
        unbalanced = model.internal_force(loading.points.update.stress) - loading.load * model.unit_load
        self._reactions = unbalanced * (model.free & ~was_free)

    def open(self, times: Sequence[float]) -> None:
        """Take those forces away, by equal shares from each of the `times` to the next."""
        shares = np.linspace(1.0, 0.0, len(times))
        if self._hold is None:
            return self._open_without_creep(1 / (len(times) - 1))
        for until in times[1:]:
            while self._hold.time < until:
                self._hold.stride(until, partial(self._closing, times, shares))
                self._add_plastic_flow()
                self._check_movement()

    def _closing(self, times: Sequence[float], shares: Floats, time: float) -> Floats:
        return np.interp(time, times, shares) * self._reactions

    def _open_without_creep(self, longest: float) -> None:
        loading, left, step = self._loading, 1.0, longest
        trend = np.zeros_like(loading.displacement)
        while left > 0:
            step = left if step > 0.99 * left else step
            newton = replace(loading.newton.in_passing(), closing=(left - step) * self._reactions)
            try:
                found = newton.solve(
                    loading.displacement, step * trend, loading.load, runaway=self._furthest, from_rest=True
                )
            except NotConvergedError as failure:
                loading.forget_trial()
                if (step := step / 4) < _SHORTEST_STEP:
                    raise StoppedError("the ligament collapses") from failure
                continue
            loading.points.commit()
            self._add_plastic_flow()
            loading.linear.effort.steps += 1
            trend, loading.displacement = (
                (found.displacement - loading.displacement) / step,
                found.displacement,
            )
            left, step = left - step, min(2 * step, longest)

    def _add_plastic_flow(self) -> None:
        points = self._loading.points
        self.plastic = self.plastic + points.along_flow(points.update.table_flow)

    @property
    def _furthest(self) -> float:
        return self._loading.model.mesh.specimen.width

    def _check_movement(self) -> None:
        model = self._loading.model
        if model.dot(model.unit_load, self._loading.displacement) > self._furthest:
            raise StoppedError("the load point has moved by more than the specimen's width")
