"""A specimen under load: its model, material points, solvers and current state."""

import math
from typing import Any, Self

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.machine.threads import default_threads
from crackfront.materials.constitutive.laws import Material
from crackfront.materials.constitutive.points import MaterialPoints
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.linear.solver import TangentSolver
from crackfront.solvers.memory import check_model_memory
from crackfront.solvers.newton import Newton
from crackfront.solvers.settings import Settings
from crackfront.solvers.stack import MPI

# Of Newton's tolerance, for the elastic solve. What plane factors leave lies in the wedges, and moves J by 1e-5.
_ELASTIC_SHARE = {False: 0.01, True: 1.0}


class Loading:
    """A specimen under a rising load. Use it in a `with` block, which frees the factors.

    A 2D model of a side-grooved specimen has the net thickness B_N and its elastic moduli raised by B/B_N.
    Its K then goes with sqrt(B B_N) and its limit load with B_N, as in the handbook forms.
    """

    def __init__(
        self,
        mesh: SpecimenMesh,
        material: Material,
        settings: Settings,
        comm: Any = MPI.COMM_SELF,
        threads: int | None = None,
        precise: bool = False,
    ) -> None:
        if comm.size == 1:  # the ranks of a shared model check together, before they mesh
            check_model_memory(len(mesh.cells), settings, precise)
        self.material, self.settings, specimen = material, settings, mesh.specimen
        self.model = model = Discretisation(mesh, comm, settings.restrain_sides)
        self._heights = mesh.cell_heights[model.cells].repeat(model.points_per_cell)
        self._threads = threads = threads or (default_threads() if comm.size == 1 else 1)
        self.linear = TangentSolver(model, settings.linear_solver, threads, precise)
        self.elastic_points = self.points_for(material.without("plastic"), 1.0)
        self.elastic_points.try_strain(np.zeros((len(model.weights), model.components)))
        self.linear.set_tangent(self.elastic_points.tangent())
        share = _ELASTIC_SHARE[self.linear.method == "layered"]
        self.elastic_displacement = self.linear.solve(model.unit_load, max(share * settings.tolerance, 1e-10))
        """Under 1 N; `elastic_points` holds its stress."""
        self.elastic_points.try_strain(model.strain(self.elastic_displacement))

        elastic = settings.plasticity == "elastic"
        self.points = self.points_for(
            material.without("plastic") if elastic else material, settings.pin_strength
        )
        self.newton = Newton(model, self.points, self.linear, settings.tolerance)
        stress = material.least_reference_stress
        self.reference_load = math.inf if stress is None else specimen.reference_load(stress, settings.state)
        """Of the weakest metal. It sizes the steps."""
        self.load, self.level = 0.0, 0.0
        """The level is the controlled quantity: the load again, or a displacement."""
        self.displacement: Floats = np.zeros(model.size)
        self.trend: Floats = np.zeros(model.size)
        """The change of displacement per change of level in the last step."""
        self.step = math.inf
        """The longest step to try next."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, error: object, *_: object) -> None:
        # Freeing is collective, so after an error on one rank it would wait for the others for ever.
        if error is None or self.model.comm.size == 1:
            self.linear.close()

    def points_for(self, material: Material, pin_strength: float) -> MaterialPoints:
        specimen, settings = self.model.mesh.specimen, self.settings
        points = MaterialPoints(
            material,
            len(self.model.weights),
            settings.state,
            incremental=settings.plasticity != "deformation",
            stiffening=specimen.thickness / specimen.net_thickness if settings.dimension == 2 else 1.0,
            threads=self._threads,
            regions=material.regions_at(self._heights),
        )
        points.strength += (pin_strength - 1) * self.model.points_in("collar")
        return points

    def forget_trial(self) -> None:
        """Put the points back at the last converged state."""
        self.points.try_strain(self.model.strain(self.displacement))
