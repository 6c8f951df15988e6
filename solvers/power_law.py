"""Newton's method for a 3D solid that flows everywhere by one power law, at a fixed load-point displacement.

Such a solid scales: the tangent times the displacement is the load over n. So a correction for a change of
load would lie along the displacement, and needs no solve of its own.

Where the material is nearly rigid, the consistent tangent makes the strain overshoot through zero. Its soft
direction is therefore taken between the stress and the stress that the last linear step foresaw (the
stress-velocity Newton method of Rudi, Shih and Stadler 2020), which is the same at the solution.
"""

import math

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.solvers.linear.solver import NotConvergedError
from crackfront.solvers.newton import Equilibrium, Newton

_LINEAR_TOLERANCE = 0.2
_FIRST_DAMPING = 0.2  # of the secant modulus, while there is no foreseen stress


class PowerLawNewton(Newton):
    """Converged when the last correction, in the energy norm, is below `tolerance` of the solution."""

    def settle(self, displacement: Floats) -> Equilibrium:
        """The state with the same load-point displacement. The points are left there, uncommitted."""
        model, points = self.model, self.points
        movement, strain = model.dot(model.unit_load, displacement), model.strain(displacement)
        load, foreseen = self._work(points.try_strain(strain), strain) / movement, None
        for _ in range(self.most_iterations):
            self.linear.effort.newton_iterations += 1
            residual = load * model.unit_load - model.internal_force(points.update.stress)
            tangent = self._tangent(foreseen)
            self.linear.set_tangent(tangent)
            correction = self.linear.solve(residual, _LINEAR_TOLERANCE)
            correction -= displacement * model.dot(model.unit_load, correction) / movement
            step, descent = model.strain(correction), model.dot(correction, residual)
            foreseen = points.update.stress + np.einsum("pij,pj->pi", tangent, step)
            foreseen[:, :3] -= foreseen[:, :3].mean(axis=1, keepdims=True)
            length = self._search(strain, step, 0.0, -descent, 0.4)
            displacement, strain = displacement + length * correction, strain + length * step
            load = self._work(points.update.stress, strain) / movement
            if math.sqrt(abs(descent) / (load * movement)) <= self.tolerance:
                return Equilibrium(displacement, load)
        raise NotConvergedError(f"Newton's method did not settle in {self.most_iterations} iterations")

    def _tangent(self, foreseen: Floats | None) -> Floats:
        tangent, secant = self.points.tangent(), self.points.secant_modulus()
        deviator = self.points.deviator
        size = np.linalg.norm(deviator, axis=1, keepdims=True) + 1e-300
        normal = deviator / size
        softening = (secant - np.einsum("pi,pij,pj->p", normal, tangent, normal, optimize=True))[:, None]
        if foreseen is None:
            lean = _FIRST_DAMPING * normal
        else:
            lean = normal - foreseen / np.maximum(size, np.linalg.norm(foreseen, axis=1, keepdims=True))
        half = (softening * lean / 2)[:, :, None] * normal[:, None, :]
        return tangent + half + half.transpose(0, 2, 1)
