"""Automatic steps with cut-back, under load or displacement control."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackfront.common.errors import AnalysisError
from crackfront.solvers.linear.solver import NotConvergedError
from crackfront.solvers.loading import Loading
from crackfront.solvers.newton import Equilibrium

# Steps as shares of the level at P0, or of the current one once that is greater. Flow theory needs them
# small because it depends on the path; deformation theory only needs a good first guess.
_LARGEST_STEP = {"incremental": 0.1, "deformation": 0.25}
_BEFORE_PLANE_HOLD = 1e-5  # Newton's tolerance
_BRISK_STEP = 0.2  # J is then 0.1 to 0.3 % higher, about what the normal 3D mesh leaves it low
_DISPLACEMENT_STEP_FACTOR = 2.5
_SMALLEST_STEP = 1e-3
_MOST_SOFTENING = 1.5  # of the secant compliance in one load step
_FLAT_GROWTH = 0.25  # of the load-point displacement in one step, where the curve is flat
_FLAT_GAIN = 0.05  # a step that adds less than this share of the load is flat


class StoppedError(AnalysisError):
    """The next level could not be reached; what converged before it stands."""


class Stepper:
    """Raises the level of a `Loading`.

    Where load control fails, the curve of load against displacement is flat: a yield plateau, or collapse.
    The load point is then moved instead until the load passes its target, which tells the two apart.

    `brisk` takes longer steps, and under load control solves loosely those that are only passed through.
    J and the displacements hardly feel that, but the stress at the very tip does, where a hold starts. `for_hold`
    solves a plane model more tightly still: its tip is finer, and the usual tolerance moves early C(t) by 2 %.
    """

    def __init__(self, loading: Loading, brisk: bool = False, for_hold: bool = False) -> None:
        self._brisk = brisk
        self._loading, model, settings = loading, loading.model, loading.settings
        self._tolerance = settings.tolerance
        if for_hold and settings.dimension == 2:
            self._tolerance = min(settings.tolerance, _BEFORE_PLANE_HOLD)
        self._gauge = None if settings.control == "load" else model.measure(settings.control)
        per_newton = 1.0 if self._gauge is None else model.dot(self._gauge, loading.elastic_displacement)
        self._elastic_trend = loading.elastic_displacement / per_newton
        self._newtons_per_level = 1 / per_newton
        self._scale = loading.reference_load * per_newton
        self._is_flat = False

    def advance(self, target: float) -> Iterator[None]:
        """Go to the level `target`, pausing after each converged step."""
        loading = self._loading
        while loading.level < target:
            try:
                if not loading.points.yields:
                    self._scale_elastic(target)
                else:
                    self._step(target)
            except StoppedError:
                loading.forget_trial()
                raise
            yield

    def _scale_elastic(self, level: float) -> None:
        loading, displacement = self._loading, level * self._elastic_trend
        loading.points.try_strain(loading.model.strain(displacement))
        self._accept(Equilibrium(displacement, level * self._newtons_per_level), level)

    def _step(self, target: float) -> None:
        loading = self._loading
        share = max(_LARGEST_STEP[loading.settings.plasticity], self._brisk * _BRISK_STEP)
        share *= 1 if self._gauge is None else _DISPLACEMENT_STEP_FACTOR
        # Yielding starts at the tip alone, and in proportion, so the first step can be longer.
        longest = share * (max(self._scale, loading.level) if loading.level else 3 * self._scale)
        while not self._is_flat:
            steps_left = max(1, math.ceil((target - loading.level) / min(longest, loading.step) - 0.05))
            step = (target - loading.level) / steps_left
            level = target if steps_left == 1 else loading.level + step
            trend = step * (loading.trend if loading.level else self._elastic_trend)
            try:
                # A displacement may be driven on at the limit load, where a loose state spoils the next step.
                is_passing = self._brisk and steps_left > 1 and self._gauge is None
                newton = replace(loading.newton, tolerance=self._tolerance)
                found = (newton.in_passing() if is_passing else newton).solve(
                    loading.displacement, trend, level, self._gauge, runaway=self._runaway(level)
                )
            except NotConvergedError as failure:
                loading.linear.effort.cut_backs += 1
                self._is_flat = self._gauge is None and loading.level > 0
                if not self._is_flat:
                    loading.step = step / 4
                    self._check_size(loading.step / max(min(self._scale, target), loading.level), failure)
            else:
                loading.step = max(loading.step, 2 * step)
                return self._accept(found, level)
        self._flat_step(target)

    def _flat_step(self, target: float) -> None:
        loading, model, growth = self._loading, self._loading.model, _FLAT_GROWTH
        start, movement = loading.displacement, self._movement()
        if loading.points.has_table and movement > model.mesh.specimen.width:
            raise self._collapse()
        while True:
            try:
                found = loading.newton.solve(start, loading.trend, (1 + growth) * movement, model.unit_load)
                if found.load >= target:
                    share = (target - loading.load) / (found.load - loading.load)
                    trend = share * (found.displacement - start)
                    found = loading.newton.solve(start, trend, target, runaway=(1 + 2 * growth) * movement)
                break
            except NotConvergedError as failure:
                loading.linear.effort.cut_backs += 1
                growth /= 3
                self._check_size(growth, failure)
        gain, bound = found.load / loading.load - 1, self._limit_bound(growth * movement)
        self._is_flat = gain < _FLAT_GAIN
        if found.load < target and abs(gain) < 1e-3 and bound < min(target, 1.005 * found.load):
            raise self._collapse()
        self._accept(found, found.load)

    def _accept(self, found: Equilibrium, level: float) -> None:
        loading = self._loading
        loading.points.commit()
        loading.linear.effort.steps += 1
        gain = level - loading.level
        loading.trend = (found.displacement - loading.displacement) / (
            max(gain, _FLAT_GAIN * level) if self._is_flat else gain
        )
        loading.displacement, loading.load, loading.level = found.displacement, found.load, level

    def _movement(self) -> float:
        return self._loading.model.dot(self._loading.model.unit_load, self._loading.displacement)

    def _runaway(self, level: float) -> float:
        """With a table, a load step that softens the specimen much has crossed a plateau or the limit load."""
        loading = self._loading
        if self._gauge is not None or not loading.points.has_table:
            return math.inf
        if not loading.level:
            return 30 * level * loading.model.dot(loading.model.unit_load, self._elastic_trend)
        return _MOST_SOFTENING * self._movement() * level / loading.level

    def _limit_bound(self, stretch: float) -> float:
        """The upper bound theorem on the last trial's flow: its work at the table's highest stress, per `stretch`."""
        points = self._loading.points
        if not points.has_table:
            return math.inf
        flow = points.update.table_flow - np.where(points.incremental, 0.0, points.plastic_strain)
        highest = np.nan_to_num(points.flow_stress(np.full(len(flow), np.inf)), posinf=0.0)
        return self._loading.model.integrate(highest * np.abs(flow)) / stretch

    def _reached(self) -> str:
        loading = self._loading
        if (stress := loading.material.reference_stress) is None:
            return f"{loading.load:.0f} N"
        reference_load = loading.model.mesh.specimen.reference_load(stress, loading.settings.state)
        return f"{loading.load:.0f} N ({loading.load / reference_load:.3f} P0)"

    def _collapse(self) -> StoppedError:
        return StoppedError(
            f"plastic collapse at about {self._reached()}. "
            "Give lower loads, or control the displacement with `openings`."
        )

    def _check_size(self, share: float, failure: NotConvergedError) -> None:
        if share < _SMALLEST_STEP:
            raise StoppedError(
                f"no equilibrium was found beyond {self._reached()}: {failure}. "
                "Check the material, or try another mesh."
            ) from failure
