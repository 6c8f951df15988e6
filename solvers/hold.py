"""Creep under a constant load.

Time is stepped by the variable-step BDF2 formula, which is implicit, second order and damps the stiff
relaxation at the tip. With w = dt/dt_before it reads

    e(t + dt) = e(t) + w^2/(1 + 2w) [e(t) - e(t - dt_before)] + dt (1 + w)/(1 + 2w) rate(t + dt),

so each step is one backward Euler return from a shifted start.

But creep starts at a rate that no polynomial follows. So the two weights are instead those that make the formula
exact for both t and t^p. They tend to BDF2's as the step shrinks. With primary creep, p is that law's, and any steps
are exact at a constant stress. Without it p is 1/2, since the strain of a relaxing stress grows about so.
The first step has no past, and takes each term's closed form at its end stress.

Rates are differences of displacements. Loading leaves forces out of balance that are nothing beside the whole
displacement, but may move the specimen further than its first hours of creep. So they are removed first.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from crackfront.common.arrays import Floats, Mask
from crackfront.materials.constitutive.points import equivalent_strain
from crackfront.solvers.linear.solver import NotConvergedError
from crackfront.solvers.loading import Loading
from crackfront.solvers.newton import Newton
from crackfront.solvers.stepping import StoppedError

_STEP_ERROR = 0.04
"""The allowed gap between a step's creep and its forecast from the last rates, as a share of that creep."""
_NORTON_LENIENCY = 2.0  # without primary creep, as the formula then follows the relaxing stress
_TIP_LENIENCY = 2.0  # the tip alone may err by this many times as much, which leaves C(t) about 1 % low
_FELT_SPAN = 5.0  # steps earlier than a wanted time over this may err by more, up to
_MOST_LENIENCY = 20.0  # times
_MOST_GROWTH = 2.0  # BDF2 is stable below 1 + sqrt 2
_ANY_ERROR = 1e100
_TRANSIENT_POWER = 0.5
_MOST_CUT_BACKS = 12
# Newton's tolerance on the state from which a hold starts: what is left reads as creep. It is eased by as many times
# as the tip creeps further by the first wanted time than in the first step, up to the second number.
_SETTLED, _MOST_EASING = 1e-8, 100.0
_MOST_SETTLING = 100  # iterations
_REOPENED = 0.1  # of a yielding point's plastic strain: less than the last step of loading added


class Hold:
    """Carries a `Loading` on in time, and keeps its displacement and points current."""

    def __init__(
        self,
        loading: Loading,
        memory: dict[str, Any] | None = None,
        at_tip: Mask | None = None,
        first_stride: float | None = None,
        first_wanted: float = 0.0,
    ) -> None:
        """With the `memory` of another, it goes on from there. The steps also follow the points `at_tip` alone.

        `first_wanted` is the first time at which results are read. A hold that will only `stride` is given the hours
        of its first step instead, and needs no settling.
        """
        self._loading, self._at_tip = loading, at_tip
        if memory is not None:
            vars(self).update(memory)
            return
        points, primary = loading.points, loading.points.primary_power
        peak = max(loading.model.comm.allreduce([points.mises.max(initial=0.0)]))
        self._step = first_stride or points.relaxation_time(peak, 0.1)
        easing = (first_wanted / self._step) ** (primary or 1.0)
        settled = _SETTLED * min(max(easing, 1.0), _MOST_EASING)
        is_settled = not first_stride and self._settle(settled)
        self._resolution = 10 * settled if is_settled else loading.settings.tolerance
        self.time = 0.0
        self.velocity = np.zeros_like(loading.displacement)
        self._creep_gain = np.zeros_like(loading.points.inelastic)
        self._plastic_gain = np.zeros_like(loading.points.hardened)
        self._move = np.zeros_like(loading.displacement)
        self._last_step = math.inf
        self._primary_gain = np.zeros_like(points.crept)
        if primary and not loading.model.integrate(points.crept):
            self._p, first_rate = primary, points.primary_strain(self._step) / self._step**primary
        else:  # a material that has crept already starts at a finite rate
            self._p, first_rate = 1.0, points.primary_rate()
        self._rates = self._rates_before = self._scaled_rates(first_rate)

    @property
    def law_keys(self) -> str:
        """The case keys of the laws at work, for a message."""
        points = self._loading.points
        return " and ".join(["norton"] * points.has_norton + ["primary"] * bool(points.primary_power))

    @property
    def is_resolved(self) -> bool:
        """Whether the last step moved the load point by more than the error of the state the hold began in."""
        model = self._loading.model
        moved, total = (model.dot(model.unit_load, part) for part in (self._move, self._loading.displacement))
        return moved > 0.1 * self._resolution * total

    @property
    def memory(self) -> dict[str, Any]:
        """All that the hold knows beside the `Loading`: numbers and arrays, which can be stored."""
        return {name: value for name, value in vars(self).items() if name not in ("_loading", "_at_tip")}

    def plastic_rate(self) -> Floats:
        """The equivalent plastic strain rate at each point, over the last step."""
        return self._plastic_gain / self._last_step

    def advance(self, until: float = math.inf) -> None:
        """Take one step, which ends at `until` if that is near."""
        if self._p < 1 and not self.time:
            self._step = min(self._step, until / 4)  # one step alone gives no rate
        for _ in range(_MOST_CUT_BACKS):
            remaining = until - self.time
            # Even steps up to `until`: a sliver would spoil the next step's ratio.
            step = (
                self._step
                if math.isinf(until)
                else remaining / max(1, math.ceil(remaining / self._step - 1e-9))
            )
            allowed = self._allowed_error(step, until)
            is_passing = math.isfinite(until) and remaining > 1.5 * step
            newton = self._loading.newton
            error = self._try(step, allowed, newton.in_passing() if is_passing else newton)
            self._step = step * self._growth(step, error / allowed)
            if error <= 2 * allowed:
                self.time = until if step == remaining else self.time + step
                return
            self._loading.linear.effort.cut_backs += 1
        raise self._stopped()

    def stride(self, until: float, closing: Callable[[float], Floats] | None = None) -> None:
        """One long step towards `until`, with no control of its error: for displacements, and not for C(t).

        `closing` gives `Newton`'s forces at a time.
        """
        for _ in range(_MOST_CUT_BACKS):
            remaining = until - self.time
            # The first of the fewest steps that reach `until` while they grow.
            count = math.ceil(
                math.log1p(remaining / self._step * (_MOST_GROWTH - 1)) / math.log(_MOST_GROWTH) - 1e-9
            )
            step = remaining * (_MOST_GROWTH - 1) / (_MOST_GROWTH**count - 1) if count > 1 else remaining
            newton = replace(self._loading.newton, closing=closing(self.time + step) if closing else None)
            if math.isfinite(self._try(step, _ANY_ERROR, newton.in_passing())):
                self._step, self.time = _MOST_GROWTH * step, until if step == remaining else self.time + step
                return
            self._step = step / 4
            self._loading.linear.effort.cut_backs += 1
        raise self._stopped()

    def _stopped(self) -> StoppedError:
        self._loading.points.allow_creep(0.0)
        self._loading.forget_trial()
        return StoppedError(
            f"the creep analysis found no equilibrium beyond {self.time:.4g} h. Check {self.law_keys}."
        )

    def _allowed_error(self, step: float, until: float) -> float:
        """Creep forgets: an error at the time t is (t/until)^p of itself by `until`, and nothing in the steady state.

        The local error goes as the cube of the step, and its estimate as the square, hence the power 2/3.
        """
        ahead = (until / (self.time + step)) ** self._p / _FELT_SPAN
        allowed = _STEP_ERROR * (_NORTON_LENIENCY if self._p == 1 else 1.0)
        return allowed * min(max(ahead, 1.0) ** (2 / 3), _MOST_LENIENCY)

    def _growth(self, step: float, excess: float) -> float:
        """The next step over this one. Steps as long as the time so far count in t^p, which spans fewer decades."""
        change = min(max(0.9 * max(excess, 1e-12) ** -0.5, 0.25), _MOST_GROWTH)
        # The root of 1/p keeps the formula's memory below 1, as stability needs.
        return change ** (1 + (self._p**-0.5 - 1) * step / (self.time + step))

    def _settle(self, tolerance: float) -> bool:
        """Solve the end of the loading again, tightly. If that fails, nothing changes and False is returned.

        Some plastic strain is first taken back where the material yields, which leaves its stress as it is.
        Otherwise a point that the loose solution strained too far could only unload, and would start inside its
        yield surface.
        """
        loading, points = self._loading, self._loading.points
        committed = points.inelastic, points.hardened
        if points.has_table:
            mises, limit = np.maximum(points.mises, 1e-300), points.flow_stress(points.hardened)
            reopened = _REOPENED * points.hardened * (mises > (1 - 1e-6) * limit)
            points.inelastic = points.inelastic - (1.5 * reopened / mises)[:, None] * points.deviator
            points.hardened = points.hardened - reopened
        tolerance = min(loading.newton.tolerance, tolerance)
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

    def _try(self, step: float, allowed: float, newton: Newton) -> float:
        """Solve one step and keep it if its error, which is returned, is at most twice the `allowed`."""
        loading, points = self._loading, self._loading.points
        formula = step_formula(self.time, step, self._last_step, self._p)
        memory, ratio = formula.memory, formula.ratio
        start = points.inelastic, points.crept
        points.inelastic = points.inelastic + memory * self._creep_gain
        points.crept = points.crept + memory * self._primary_gain
        points.allow_creep(formula.hours, is_first=not self.time and self._p < 1)
        try:
            found = newton.solve(loading.displacement, ratio * self._move, loading.load, from_rest=True)
            rates = self._scaled_rates(points.update.primary_flow / (formula.primary_hours * formula.pace))
            forecast = self._rates + ratio * (self._rates - self._rates_before)
            scales = np.array([1.0, formula.pace])[: len(rates)]
            power, gap = (
                points.mises * equivalent_strain(np.einsum("t,tpi->pi", scales, each))
                for each in (rates, rates - forecast)
            )
            error = self._error(gap, power)
        except NotConvergedError:
            error = math.inf
        if error > 2 * allowed:
            points.inelastic, points.crept = start
            return error
        self._plastic_gain = points.update.table_flow.copy()
        points.commit()
        move = found.displacement - loading.displacement
        self.velocity = (move - memory * self._move) / formula.hours
        self._creep_gain = memory * self._creep_gain + formula.hours * rates[0]
        if points.primary_power:
            self._creep_gain += points.along_flow(points.update.primary_flow)
            self._primary_gain = memory * self._primary_gain + points.update.primary_flow
        self._rates_before, self._rates, self._move, self._last_step = self._rates, rates, move, step
        loading.displacement = found.displacement
        loading.linear.effort.steps += 1
        return error

    def _error(self, gap: Floats, power: Floats) -> float:
        """In the energy norm, in which each ring of the web counts by its share of the relaxation.

        Up to a stress exponent of 3 the tip's share is next to nothing, though C(t) is taken there.
        """
        integrate = self._loading.model.integrate
        error = integrate(gap) / integrate(power)
        if self._at_tip is None:
            return error
        return max(error, integrate(self._at_tip * gap) / integrate(self._at_tip * power) / _TIP_LENIENCY)

    def _scaled_rates(self, primary: Floats) -> Floats:
        """The tensors of Norton's rate and, if there is one, of the primary rate per hours^p, which starts finite."""
        points = self._loading.points
        terms = [points.norton_rate(), primary] if points.primary_power else [points.norton_rate()]
        return np.array([points.along_flow(term) for term in terms])


class StepFormula(NamedTuple):
    """e(t + dt) = e(t) + `memory` times the last step's gain + `hours` rate(t + dt)."""

    memory: float
    hours: float
    primary_hours: float
    """`hours` again, but for the first step."""
    ratio: float
    """This step over the last, both in t^p."""
    pace: float
    """The rate of t^p at the step's end."""


def step_formula(time: float, step: float, last_step: float, p: float) -> StepFormula:
    """The formula that is exact for strains of t and t^p, or t^1/2 where p = 1. `last_step` is infinite at first."""
    end, ratio = time + step, step / last_step
    memory, pace = ratio**2 / (1 + 2 * ratio), p * end ** (p - 1)
    if not time:
        return StepFormula(0.0, step, step / p, 0.0, pace)
    q = p if p < 1 else _TRANSIENT_POWER
    # Below that it is BDF2 within round-off, which would swamp the differences.
    if (1 - q) * step / end > 1e-7:
        now, before = (1 - (max(start, 0.0) / end) ** q for start in (time, time - last_step))
        if step + last_step < end / 2:
            now, before = (-math.expm1(q * math.log1p(-back / end)) for back in (step, step + last_step))
        ratio = now / (before - now) if p < 1 else ratio
        memory = (now - q * step / end) / (before - now - q * last_step / end)
    hours = step - memory * last_step
    return StepFormula(memory, hours, hours, ratio, pace)
