"""Crack-front integrals by the domain method (Li, Shih and Needleman 1985).

    J = (1/dA) integral of (s_ij du_i/dx - W d_xj) dq/dx_j dV

for a virtual crack advance q along x that adds the crack area dA. With displacement rates for u and the
creep potential for W it is C(t). The integral is linear in q, so one assembly gives every domain and every
point of the front. Grooves run along x, so q slides along every free surface and no surface term arises.

A curved front advances along its normal n by q n_x, over a length ds with n_x ds = dz. So dA is still the integral of q
over z, and J is the one normal to the front. Its mean over z is the energy that a uniform advance releases.
"""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.meshing.density import J_DOMAINS
from crackfront.solvers.compilation import compile_form
from crackfront.solvers.discretisation import Discretisation, stress_tensor
from crackfront.solvers.stack import fem, ufl


@dataclass(frozen=True)
class FrontIntegral:
    """In N/mm, or N/(mm h) for rates."""

    by_ring: Floats
    """The mean over the front with each ring of the web as the domain, from the tip outwards."""
    by_ring_and_layer: Floats
    """For each of those rings, at each layer boundary from the mid-plane outwards."""

    @property
    def along_front(self) -> Floats:
        """On the outermost ring."""
        return self.by_ring_and_layer[-1]

    @property
    def mean(self) -> float:
        return float(self.by_ring[-1])

    @property
    def domains(self) -> Floats:
        return self.by_ring[-J_DOMAINS:]

    @property
    def spread(self) -> float:
        """Greatest less least of `domains`, as a share of the mean."""
        return float(np.ptp(self.domains) / abs(self.mean)) if self.mean else 0.0


class DomainIntegral:
    def __init__(self, model: Discretisation) -> None:
        self._model, mesh = model, model.mesh
        space = fem.functionspace(model.domain, model.scalar_element)
        self._energy = model.point_function()
        advance = ufl.grad(ufl.TestFunction(space))
        traction = stress_tensor(model.stress, mesh.dimension) * advance
        self._form = compile_form(
            (ufl.dot(traction, model.displacement.dx(0)) - self._energy * advance[0]) * model.dx
        )

        nodes = model.nodes_of(space)
        rings, half_front = np.arange(len(mesh.ring_radii) - 1), mesh.front_positions
        self._radial = np.clip(rings[:, None] + 1 - mesh.ring[nodes], 0, 1)
        self._area = mesh.specimen.tips * mesh.specimen.net_thickness / model.copies
        if mesh.dimension == 2:
            self._hats, self._hat_shares = np.ones((2, len(nodes))), np.ones(2)
        else:
            self._hats = np.clip(1 - np.abs(np.arange(len(half_front))[:, None] - mesh.layer[nodes]), 0, 1)
            self._hat_shares = np.convolve(np.diff(half_front), [0.5, 0.5]) / half_front[-1]

    def evaluate(self, displacement: Floats, stress: Floats, energy_density: Floats) -> FrontIntegral:
        model = self._model
        model.set_displacement(displacement)
        model.stress.x.array[:] = stress.ravel()
        self._energy.x.array[:] = energy_density
        # Each process keeps its cells' share at shared nodes, and the sum over processes completes it.
        forces = fem.assemble_vector(self._form).array / self._area
        by_ring = model.comm.allreduce(np.einsum("rn,n->r", self._radial, forces))
        near = self._radial[-1] > 0
        by_hat = np.einsum("rn,hn->rh", self._radial[:, near], self._hats[:, near] * forces[near])
        by_hat = model.comm.allreduce(by_hat)
        return FrontIntegral(by_ring, by_hat / self._hat_shares)
