"""One equilibrium state by Newton's method. Each step minimises a convex energy, so a line search on its
slope converges from any start, unless the load is beyond collapse.

A point that flows with little hardening has almost no stiffness along its flow, so a correction that unloads
it overshoots by far. Two additions to the consistent tangent guard against that, and both vanish at the
solution: a share of the secant modulus that falls with the force out of balance (Levenberg-Marquardt), and at
each point the stiffness that the last shortened step showed it to lack.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.points import MaterialPoints
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.solver import Enough, NotConvergedError, TangentSolver

_LINEAR_TOLERANCE = 0.1
# No correction is solved for more finely than this share of Newton's tolerance. In 2D that would cost more
# Newton iterations than the linear solves are worth.
_LINEAR_FLOOR = {2: 0.0, 3: 0.25}
_PASSING_SLACK = 10.0  # on the tolerance; it moves J by under 1e-4
_LONGEST_STEP = 64.0
# The last forces out of balance sit in the tip's wedges, where they do next to no work.
_IMBALANCE_ALLOWANCE = 5.0
_FORCE_FLOOR = _IMBALANCE_ALLOWANCE / 2
_LEAST_DAMPING = 1e-7
_RESTING_ENERGY = 1e-14  # a share of the total, below which a step's movement is round-off


@dataclass(frozen=True)
class Equilibrium:
    displacement: Floats
    load: float


@dataclass
class Newton:
    """Converged when the last correction, in the energy norm, is below `tolerance` of the solution, and the force
    out of balance is a like share of the load."""

    model: Discretisation
    points: MaterialPoints
    linear: TangentSolver
    tolerance: float
    most_iterations: int = 50
    closing: Floats | None = None
    """Nodal forces beside the load: those that still hold the faces of a growing crack together."""

    def in_passing(self) -> Self:
        """For a state that is only passed through. The next step takes up what it leaves out of balance."""
        return replace(self, tolerance=_PASSING_SLACK * self.tolerance)

    def solve(
        self,
        start: Floats,
        trend: Floats,
        target: float,
        gauge: Floats | None = None,
        *,
        runaway: float = math.inf,
        from_rest: bool = False,
    ) -> Equilibrium:
        """Find the state at the load `target`, or where gauge . displacement = `target`.

        The first guess lies along `trend` from `start`. The points are left at the solution, uncommitted.
        `from_rest` measures the correction against this step's own movement, as rates need.
        The step fails once the load point has moved by `runaway` mm.
        """
        model = self.model
        start_strain = model.strain(start)
        if gauge is None:
            load, trend_strain = target, model.strain(trend)
            length = self._search(
                start_strain, trend_strain, model.dot(self._forces(load), trend), None, 0.05
            )
            displacement, strain = start + length * trend, start_strain + length * trend_strain
        else:
            displacement = start + trend * (target - model.dot(gauge, start)) / model.dot(gauge, trend)
            strain = model.strain(displacement)
            work = self._work(self.points.try_strain(strain), strain)
            load = work / model.dot(model.unit_load, displacement)

        change, stiffening = math.inf, np.zeros(len(strain))
        for _ in range(self.most_iterations + 1):
            movement = model.dot(model.unit_load, displacement)
            residual = self._forces(load) - model.internal_force(self.points.update.stress)
            imbalance = math.sqrt(model.dot(residual, residual)) / abs(load)
            if not (abs(movement) < runaway and math.isfinite(imbalance)):
                raise NotConvergedError("the displacement runs away")
            if max(change, imbalance / _IMBALANCE_ALLOWANCE) <= self.tolerance:
                return Equilibrium(displacement, load)

            self.linear.effort.newton_iterations += 1
            stress, secant = self.points.update.stress.copy(), self.points.secant_modulus()
            added = (stiffening + min(imbalance, 1.0) + _LEAST_DAMPING) * secant
            self.linear.set_tangent(tangent := self.points.tangent(added))
            energy = abs(load * movement)
            if from_rest:
                energy = max(
                    model.integrate(_curvature(tangent, added, strain - start_strain)),
                    _RESTING_ENERGY * energy,
                )
            floor = (gauge is None) * _LINEAR_FLOOR[model.mesh.dimension] * self.tolerance
            # Once the corrections are small, it is the forces out of balance that are left to remove.
            force = math.inf if change > self.tolerance else _FORCE_FLOOR * self.tolerance * abs(load)
            correction = self.linear.solve(residual, _LINEAR_TOLERANCE, Enough(floor**2 * energy, force))
            if gauge is not None:
                # Change the load so that the gauge keeps its reading.
                per_newton = self.linear.solve(model.unit_load, _LINEAR_TOLERANCE**3)
                load_change = -model.dot(gauge, correction) / model.dot(gauge, per_newton)
                correction += load_change * per_newton
                residual += load_change * model.unit_load
                load += load_change
            descent = model.dot(correction, residual)
            full_step = model.strain(correction)
            length = self._search(strain, full_step, model.dot(self._forces(load), correction), -descent, 0.4)
            stiffening /= 4
            if length < 0.9:
                foreseen = _curvature(tangent, added, full_step)
                stiffening = np.maximum(
                    stiffening, self._missed_stiffness(strain, full_step, stress, foreseen) / secant
                ).clip(max=1)
                self.points.try_strain(strain + length * full_step)
            displacement, strain = displacement + length * correction, strain + length * full_step
            change = math.sqrt(abs(descent) * max(length, 1.0) / energy)
        raise NotConvergedError(f"Newton's method did not settle in {self.most_iterations} iterations")

    def _forces(self, load: float) -> Floats:
        applied = load * self.model.unit_load
        return applied if self.closing is None else applied + self.closing

    def _work(self, stress: Floats, strain: Floats) -> float:
        return self.model.integrate(np.einsum("pi,pi->p", stress, strain))

    def _missed_stiffness(self, strain: Floats, step: Floats, stress: Floats, foreseen: Floats) -> Floats:
        """At each point, the real stiffness over a step of strain less the tangent's."""
        surplus = np.einsum("pi,pi->p", self.points.try_strain(strain + step) - stress, step) - foreseen
        return surplus / np.maximum(np.einsum("pi,pi->p", step, step), 1e-300)

    def _search(
        self, strain: Floats, strain_rate: Floats, load_work: float, slope: float | None, flatness: float
    ) -> float:
        """The step length at which the energy's slope is below `flatness` of its first `slope`.

        The points are left there. Strain is linear in the step, so nothing is assembled.
        """

        def slope_at(length: float) -> float:
            return self._work(self.points.try_strain(strain + length * strain_rate), strain_rate) - load_work

        first = slope_at(0.0) if slope is None else slope
        enough = max(flatness * abs(first), 1e-12 * abs(load_work))
        (low, low_slope), (high, high_slope) = (0.0, first), (math.inf, math.inf)
        length = 1.0 if first < 0 else 0.0
        for trial in range(30):
            here = slope_at(length)
            if abs(here) <= enough or first >= 0 or trial == 29 or (here < 0 and length >= _LONGEST_STEP):
                break
            if here < 0:
                reach = length + (length - low) * here / (low_slope - here) if here > low_slope else math.inf
                low, low_slope = length, here
            else:
                high, high_slope = length, here
            if math.isinf(high):
                length = min(reach, 4 * length)
            else:
                # A secant kept off the ends of the bracket, where a steep power law would stall it.
                share = low_slope / (low_slope - high_slope) if math.isfinite(high_slope) else 0.0
                length = low + (high - low) * min(max(share, 0.1), 0.9)
        return length


def _curvature(tangent: Floats, added: Floats, strain: Floats) -> Floats:
    """At each point, strain . tangent . strain without what was `added` to the tangent's diagonal."""
    return np.einsum("pi,pi->p", np.einsum("pij,pj->pi", tangent, strain) - added[:, None] * strain, strain)
