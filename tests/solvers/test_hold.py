"""The time stepping of a hold on a uniaxial patch, against closed forms and an ODE solver."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from crackfront.materials.constitutive.laws import Material, Norton, Primary
from crackfront.materials.constitutive.points import MaterialPoints
from crackfront.solvers import hold as holding
from crackfront.solvers.hold import Hold, step_formula
from crackfront.solvers.newton import Newton

pytestmark = pytest.mark.fe

E = 160_000.0
PRIMARY, NORTON = Primary(2e-10, 3, 1 / 3), Norton(1e-16, 5)


class Patch:
    """A unit cube pulled along x, as its own model, linear solver and loading. Its displacements are its strains.

    A `spring` beside it is a second, elastic point, to which it sheds its load.
    """

    def __init__(self, material, state="3d", spring=False):
        self.points = MaterialPoints(material, 1 + spring, state, incremental=True)
        self.points.strength[1:] = 1e30
        self.weights, self.components = np.ones(1 + spring), self.points.update.stress.shape[1]
        self.unit_load, self.displacement = np.eye(self.components)[0], np.zeros(self.components)
        self.model = self.linear = self
        self.mesh, self.comm = SimpleNamespace(dimension=2), SimpleNamespace(allreduce=list)
        self.effort = SimpleNamespace(steps=0, cut_backs=0, newton_iterations=0)
        self.newton = Newton(self, self.points, self, 1e-7)
        self.dot, self.integrate = np.dot, np.sum

    def strain(self, displacement):
        return np.tile(displacement, (len(self.weights), 1))

    def internal_force(self, stress):
        return stress.sum(axis=0)

    def set_tangent(self, tangent):
        self.stiffness = tangent.sum(axis=0)

    def solve(self, force, *_):
        return np.linalg.solve(self.stiffness, force)

    def hold(self, load, hours):
        """Change the load at once and hold it. Returns the hold."""
        self.load = load
        self.points.allow_creep(0.0)
        self.displacement = self.newton.solve(self.displacement, self.unit_load / E, load).displacement
        hold = Hold(self)
        while hold.time < hours:
            hold.advance(hours)
        return hold


@pytest.mark.parametrize("state", ["3d", "plane_stress"])
@pytest.mark.parametrize("norton", [None, NORTON])
@pytest.mark.parametrize(("p", "hours"), [(1 / 3, 1e-6), (1 / 3, 1e4), (0.05, 100), (0.999, 100), (1, 100)])
def test_constant_stress_is_exact_from_the_first_step(p, hours, norton, state):
    patch = Patch(Material(E, 0.3, None, norton, primary=Primary(2e-10, 3, p)), state)
    hold, steady = patch.hold(100.0, hours), 1e-6 if norton else 0.0
    assert patch.displacement[0] - 100 / E == pytest.approx(2e-4 * hours**p + steady * hours, rel=1e-5)
    assert hold.velocity[0] == pytest.approx(2e-4 * p * hours ** (p - 1) + steady, rel=1e-5)


@pytest.mark.parametrize("second", [130.0, 90.0])
def test_a_step_in_stress_hardens_by_strain_and_not_by_time(second):
    patch = Patch(Material(E, 0.3, None, NORTON, primary=PRIMARY))
    patch.hold(100.0, 1000.0)
    patch.hold(second, 500.0)
    # The first 1,000 h count as the time that the second stress would take to the same primary strain.
    primary = 2e-10 * second**3 * (1000 * (100 / second) ** 9 + 500) ** (1 / 3)
    gained = patch.displacement[0] - second / E - 3e-3
    assert gained == pytest.approx(primary - 2e-3 + 1e-16 * second**5 * 500, rel=0.01)


@pytest.mark.parametrize("norton", [None, NORTON])
def test_a_relaxing_stress_converges_on_an_ode_solver(norton, monkeypatch):
    def rates(_, state):  # of the primary strain cubed, and of Norton's strain
        stress = 300 - E * (np.cbrt(state[0]) + state[1]) / 2
        return [(2e-10 * stress**3) ** 3, 1e-16 * stress**5 if norton else 0.0]

    cubed, steady = solve_ivp(rates, (0, 100), [0, 0], "LSODA", rtol=1e-10, atol=1e-22).y[:, -1]
    errors = []
    for allowed in (holding._STEP_ERROR, holding._STEP_ERROR / 16):
        monkeypatch.setattr(holding, "_STEP_ERROR", allowed)
        # All but incompressible, so that the two points contract alike and the stress stays uniaxial.
        patch = Patch(Material(E, 0.49999, None, norton, primary=PRIMARY), spring=True)
        patch.hold(600.0, 100.0)
        errors.append(abs(patch.points.inelastic[0, 0] / (np.cbrt(cubed) + steady) - 1))
    assert errors[0] < 0.005 and errors[1] < errors[0] / 8


@pytest.mark.parametrize("step", [1e-3, 1e-6, 1e-12])
def test_short_steps_are_those_of_bdf2(step):
    formula = step_formula(1.0, 2 * step, step, 1 / 3)
    assert (formula.memory, formula.hours / step, formula.ratio) == pytest.approx((0.8, 1.2, 2), rel=0.002)
