"""Creep under a constant load, with a stationary crack.

Time is stepped by the variable-step BDF2 formula, which is implicit, second order and damps the stiff
relaxation at the tip. With w = dt/dt_before it reads

    e(t + dt) = e(t) + w^2/(1 + 2w) [e(t) - e(t - dt_before)] + dt (1 + w)/(1 + 2w) rate(t + dt),

so each step is one backward Euler return from a shifted start.

Rates are differences of displacements. Loading leaves forces out of balance that are nothing beside the whole
displacement, but may move the specimen further than its first hours of creep. So they are removed first.
"""

import math
from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.laws import Hardening
from crackfront.materials.points import equivalent_strain
from crackfront.solvers.linear import NotConvergedError
from crackfront.solvers.loading import Loading
from crackfront.solvers.stepping import StoppedError

_STEP_ERROR = 0.04
"""The allowed gap between a step's creep and its forecast from the last rates, as a share of that creep."""
_MOST_GROWTH = 2.0  # BDF2 is stable below 1 + sqrt 2
_MOST_CUT_BACKS = 12
_SETTLED = 1e-7  # Newton's tolerance on the state from which a hold starts
_MOST_SETTLING = 100  # iterations
_REOPENED = 0.1  # of a yielding point's plastic strain: less than the last step of loading added


class Hold:
    """Carries a `Loading` on in time, and keeps its displacement and points current."""

    def __init__(self, loading: Loading) -> None:
        self._loading = loading
        self._resolution = _SETTLED if self._settle() else loading.settings.tolerance
        self.time = 0.0
        self.velocity = np.zeros_like(loading.displacement)
        self._creep_gain = np.zeros_like(loading.points.inelastic)
        self._plastic_gain = np.zeros_like(loading.points.hardened)
        self._move = np.zeros_like(loading.displacement)
        self._last_step = math.inf
        self._rate = self._rate_before = loading.points.creep_rate()
        peak = loading.model.comm.allreduce([loading.points.mises.max(initial=0.0)])
        self._step = 0.1 * loading.points.relaxation_time(max(peak))

    @property
    def is_resolved(self) -> bool:
        """Whether the last step moved the load point by more than the error of the state the hold began in."""
        model = self._loading.model
        moved, total = (model.dot(model.unit_load, part) for part in (self._move, self._loading.displacement))
        return moved > 0.1 * self._resolution * total

    def plastic_rate(self) -> Floats:
        """The equivalent plastic strain rate at each point, over the last step."""
        return self._plastic_gain / self._last_step

    def advance(self, until: float = math.inf) -> None:
        """Take one step, which ends at `until` if that is near."""
        for _ in range(_MOST_CUT_BACKS):
            remaining = until - self.time
            # Even steps up to `until`: a sliver would spoil the next step's ratio.
            step = (
                self._step
                if math.isinf(until)
                else remaining / max(1, math.ceil(remaining / self._step - 1e-9))
            )
            error = self._try(step)
            change = min(max(0.9 * math.sqrt(_STEP_ERROR / max(error, 1e-12)), 0.25), _MOST_GROWTH)
            self._step = step * change
            if error <= 2 * _STEP_ERROR:
                self.time = until if step == remaining else self.time + step
                return
            self._loading.linear.effort.cut_backs += 1
        self._loading.points.allow_creep(0.0)
        self._loading.forget_trial()
        raise StoppedError(f"the creep analysis found no equilibrium beyond {self.time:.4g} h. Check norton.")

    def _settle(self) -> bool:
        """Solve the end of the loading again, tightly. If that fails, nothing changes and False is returned.

        Some plastic strain is first taken back where the material yields, which leaves its stress as it is.
        Otherwise a point that the loose solution strained too far could only unload, and would start inside its
        yield surface.
        """
        loading, points = self._loading, self._loading.points
        committed = points.inelastic, points.hardened
        if isinstance(points.law, Hardening):
            mises = np.maximum(points.mises, 1e-300)
            limit = points.strength * np.interp(points.hardened, points.law.plastic_strain, points.law.stress)
            reopened = _REOPENED * points.hardened * (mises > (1 - 1e-6) * limit)
            points.inelastic = points.inelastic - (1.5 * reopened / mises)[:, None] * points.deviator
            points.hardened = points.hardened - reopened
        tolerance = min(loading.newton.tolerance, _SETTLED)
        newton = replace(loading.newton, tolerance=tolerance, most_iterations=_MOST_SETTLING)
        try:
            found = newton.solve(loading.displacement, np.zeros_like(loading.displacement), loading.load)
        except NotConvergedError:
            points.inelastic, points.hardened = committed
            loading.forget_trial()
            return False
        points.commit()
        loading.displacement = found.displacement
        return True

    def _try(self, step: float) -> float:
        """Solve one step and keep it if its error, which is returned, is small enough."""
        loading, points, model = self._loading, self._loading.points, self._loading.model
        ratio = step / self._last_step
        memory, implicit_hours = ratio**2 / (1 + 2 * ratio), step * (1 + ratio) / (1 + 2 * ratio)
        start = points.inelastic
        points.inelastic = start + memory * self._creep_gain
        points.allow_creep(implicit_hours)
        try:
            found = loading.newton.solve(
                loading.displacement, ratio * self._move, loading.load, from_rest=True
            )
            rate = points.creep_rate()
            forecast = self._rate + ratio * (self._rate - self._rate_before)
            # In the energy norm, in which each ring of the web counts by its share of the relaxation.
            power = model.integrate(points.mises * equivalent_strain(rate))
            error = model.integrate(points.mises * equivalent_strain(rate - forecast)) / power
        except NotConvergedError:
            error = math.inf
        if error > 2 * _STEP_ERROR:
            points.inelastic = start
            return error
        self._plastic_gain = points.update.table_flow.copy()
        points.commit()
        move = found.displacement - loading.displacement
        self.velocity = (move - memory * self._move) / implicit_hours
        self._creep_gain = memory * self._creep_gain + implicit_hours * rate
        self._rate_before, self._rate, self._move, self._last_step = self._rate, rate, move, step
        loading.displacement = found.displacement
        loading.linear.effort.steps += 1
        return error
