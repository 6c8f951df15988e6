"""Crack-tip constraint in the rows of an analysis: the T-stress, and O'Dowd and Shih's

    Q = (s_yy - s_yy of small-scale yielding with T = 0)/sigma_0, at r = 2 J/sigma_0 straight ahead of the tip.

Along a 3D front J is the local one, and the small-scale yielding is in plane strain.
"""

import math
from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from crackfront.analyses.boundary_layer import BoundaryLayer, small_scale_stress
from crackfront.analyses.store import stored_results
from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.processes import alone, on_root
from crackfront.postprocess.measures import Measures, Row
from crackfront.postprocess.opening_stress import OpeningStress
from crackfront.postprocess.t_stress import unit_t_stress
from crackfront.solvers.loading import Loading

NEAREST_RING = 2.5  # rings from the tip. Nearer, the wedges disturb Q by up to 0.05
FURTHEST = 0.1  # of the ligament
LONGEST_STEP = 0.65  # of the load. Flow theory in a single step leaves Q up to 0.09 high
LAYER_ERROR = 0.03  # in Q, as much as is allowed for a plane one
# However thin it is, the outermost layer holds a corner's field. A groove's root is singular, and upsets two.
SURFACE_POINTS, ROOT_POINTS = 2, 3

ELASTIC = "the analysis is elastic"
CURVED = "the front is curved, and T is blank too. Both are found for a straight front only"
WELDED = "it is defined for one metal. T is given where all layers have the same elastic constants"
NO_J = "J is not above zero"
TOO_NEAR = "its point, 2J/sigma_0 ahead, is too near the tip for this mesh"
TOO_FAR = "its distance from the tip, 2J/sigma_0, is not small beside the ligament or the crack"
LARGE_STRAIN = "the opening is beyond small-strain theory"
FEW_STEPS = "incremental plasticity reached this load in too few steps; list half of it as a load too"
AT_SURFACE = "it does not converge in the last layers before the surface or a groove's root"
FEW_LAYERS = "it changes too fast across the thickness for this mesh; add layers in [mesh]"
STATE_GONE = "the checkpoint was written without it, and holds a later state; solve into a new folder"


class Constraint:
    def __init__(self, loading: Loading, measures: Measures) -> None:
        self._loading, self._measures = loading, measures
        mesh = loading.model.mesh
        blank = math.nan * mesh.front_positions
        self._unit_t = blank if mesh.front else unit_t_stress(loading, measures.integral)

    def added_to(self, row: Row) -> Row:
        """A row of `Measures` with T and Q, at mid-thickness and along the front, and each point's reason for no Q."""
        if "Q" in row:
            return row
        q, reasons = self._q(row)
        front = {"T_stress_MPa": (row["load_N"] * self._unit_t).tolist(), "Q": q.tolist()}
        middle = {name: values[0] for name, values in front.items()}
        return row | middle | {"front": row["front"] | front, "why_no_q": reasons}

    def _q(self, row: Row) -> tuple[Floats, list[str]]:
        loading, j = self._loading, np.array(row["front"]["J_N_per_mm"])
        blank, sigma_0 = np.full(len(j), math.nan), loading.material.reference_stress
        if loading.model.mesh.front:
            return blank, [CURVED] * len(j)
        if not loading.points.yields:
            return blank, [ELASTIC] * len(j)
        if loading.material.layers or sigma_0 is None:
            return blank, [WELDED] * len(j)
        if "large_displacement" in row["flags"]:
            return blank, [LARGE_STRAIN] * len(j)
        mesh, distances = loading.model.mesh, 2 * j / sigma_0
        nearest = np.interp(NEAREST_RING, np.arange(len(mesh.ring_radii)), mesh.ring_radii)
        furthest = min(FURTHEST * mesh.specimen.ligament, mesh.ring_radii[-2])
        too_near, too_far = distances < nearest, distances > furthest
        reason: list[str] | str = ""
        q = blank
        if row["load_N"] != loading.load:
            reason = STATE_GONE
        elif (
            loading.points.incremental
            and self._measures.history["longest_step"] > LONGEST_STEP * loading.load
        ):
            reason = FEW_STEPS
        elif not (too_near | too_far).all():
            if isinstance(self._reference, str):
                reason = self._reference
            else:
                distances = distances.clip(mesh.ring_radii[1])
                q = (self._opening.at(distances) - self._reference) / sigma_0
                reason = self._unconverged(distances, sigma_0)
        reasons = np.select([j <= 0, too_near, too_far], [NO_J, TOO_NEAR, TOO_FAR], reason)
        return np.where(reasons == "", q, math.nan), reasons.tolist()

    def _unconverged(self, distances: Floats, sigma_0: float) -> list[str] | str:
        if self._loading.settings.dimension == 2:
            return ""
        errors = self._opening.layer_error(distances) / sigma_0
        outer = ROOT_POINTS if self._loading.model.mesh.specimen.side_groove else SURFACE_POINTS
        inner = [FEW_LAYERS if abs(error) > LAYER_ERROR else "" for error in errors[:-outer]]
        return inner + [AT_SURFACE] * (len(errors) - len(inner))

    @cached_property
    def _opening(self) -> OpeningStress:
        return OpeningStress(self._loading)

    @cached_property
    def _reference(self) -> float | str:
        """The opening stress of small-scale yielding, or why there is none."""
        loading = self._loading
        settings, specimen = loading.settings, loading.model.mesh.specimen
        material = replace(loading.material, creep=None, primary=None)
        if settings.dimension == 3:
            layer = BoundaryLayer(material, "plane_strain", settings.plasticity)
        else:
            stiffening = specimen.thickness / specimen.net_thickness
            layer = BoundaryLayer(material, settings.state, settings.plasticity, stiffening)
        solve = partial(stored_results, [partial(small_scale_stress, layer)])
        try:
            return on_root(loading.model.comm, lambda: alone(solve))[0]
        except AnalysisError as error:
            return f"there is no small-scale yielding solution: {error}"
