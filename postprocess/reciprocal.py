"""The elastic, plastic and creep parts of a displacement, by the reciprocal theorem.

With s* and u* the elastic stress and displacement under a unit load at the gauge, for the crack as it now is,

    gauge reading = (applied forces) . u*  +  integral of s* : e_plastic dV  +  integral of s* : e_creep dV.

That is exact for any history, also in the discrete model, so what the parts lack of the total is only what
Newton's method left out of balance.
"""

from collections.abc import Sequence

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.solvers.loading import Loading

PARTS = ("total", "elastic", "plastic", "creep")
_TOLERANCE = 1e-3  # in the energy norm. What is left is local, and moves the parts by under 1e-4 of the total


class Reciprocal:
    """For the restraints as they are when it is made. `gauges` are named as in `Discretisation.measure`."""

    def __init__(self, loading: Loading, gauges: Sequence[str]) -> None:
        self._loading = loading
        model, elastic = loading.model, loading.elastic_points
        loading.linear.set_tangent(elastic.tangent())
        self._gauges = {}
        for name in gauges:
            gauge = model.measure(name)
            moved = loading.linear.solve(gauge, _TOLERANCE)
            elastic.try_strain(model.strain(moved))
            self._gauges[name] = gauge, model.dot(model.unit_load, moved), elastic.update.full_stress.copy()

    def parts(self, plastic: Floats) -> dict[str, float]:
        """In mm, under the keys "<gauge> <part>". The inelastic strain that is not `plastic` is creep."""
        loading, model, found = self._loading, self._loading.model, dict[str, float]()
        for name, (gauge, compliance, stress) in self._gauges.items():
            strains = plastic, loading.points.inelastic - plastic
            weighted = (model.integrate(np.einsum("pi,pi->p", stress, strain)) for strain in strains)
            values = model.dot(gauge, loading.displacement), loading.load * compliance, *weighted
            found |= {f"{name} {part}": value for part, value in zip(PARTS, values, strict=True)}
        return found
