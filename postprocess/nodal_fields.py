"""Stress and strain carried from the Gauss points to the nodes, for pictures and field files."""

import math

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.postprocess.results import Fields
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.loading import Loading

_VTK_ORDER = [0, 1, 2, 3, 5, 4]  # xx, yy, zz, xy, yz, xz
_NORMAL = np.array([1.0, 1.0, 1.0, 0.0, 0.0, 0.0])


def nodal_fields(loading: Loading) -> Fields:
    model, points = loading.model, loading.points
    displacement = model.gather(loading.displacement, model.owned_nodes)
    components = points.update.full_stress[:, _VTK_ORDER] / (1, 1, 1, *[math.sqrt(2)] * 3)
    known = _by_cell(
        model,
        np.column_stack([components, points.mises, points.plastic_strain, points.strength, points.regions]),
    )
    carried = _extrapolated(model, known)
    nodal = _averaged(model, carried)
    stress, mises = nodal[:, :6], nodal[:, 6].clip(min=0)
    if points.has_table:
        # A line through an elastic point and a yielding one overshoots the flow stress. A cell's own highest
        # stress is always allowed, since the plastic strain can as well be carried too low.
        flow = np.empty(carried.shape[:2])
        for region, metal in enumerate(points.metals):
            own = known[:, 0, 9] == region
            flow[own] = known[own, :1, 8] * metal.flow_stress(carried[own, :, 7])
        limit = np.zeros_like(mises)
        np.maximum.at(limit, model.mesh.cells, np.maximum(flow, known[..., 6].max(axis=1, keepdims=True)))
        stress, mises = _within(stress, limit[:, None]), np.minimum(mises, limit)
    values = {
        "displacement_mm": np.pad(displacement, ((0, 0), (0, 3 - model.mesh.dimension))),
        "stress_MPa": stress,
        "von_mises_MPa": mises,
        "plastic_strain": nodal[:, 7].clip(min=0),
    }
    return Fields(model.mesh, loading.load, values)


def at_nodes(model: Discretisation, values: Floats) -> Floats:
    """Extrapolate within each cell by the multilinear function through its Gauss points, then average."""
    return _averaged(model, _extrapolated(model, _by_cell(model, values)))


def _by_cell(model: Discretisation, values: Floats) -> Floats:
    """(cell, Gauss point, value), of the whole mesh."""
    return model.gather(values, model.cells).reshape(len(model.mesh.cells), len(model.gauss_points), -1)


def _extrapolated(model: Discretisation, by_cell: Floats) -> Floats:
    """(cell, node of the cell, value)."""
    gauss = model.gauss_points
    return np.prod((model.mesh.reference_nodes[:, None] - (1 - gauss)) / (2 * gauss - 1), axis=2) @ by_cell


def _averaged(model: Discretisation, in_cells: Floats) -> Floats:
    nodes = model.mesh.cells.ravel()
    sums = [np.bincount(nodes, value) for value in in_cells.reshape(len(nodes), -1).T]
    return np.column_stack(sums) / np.bincount(nodes)[:, None]


def _within(stress: Floats, limit: Floats) -> Floats:
    """The stress with its deviator shrunk to a von Mises stress of at most `limit`. The mean stress stays."""
    mean = stress[..., :3].mean(axis=-1, keepdims=True) * _NORMAL
    mises = np.sqrt(1.5 * (stress - mean) ** 2 @ (2 - _NORMAL))[..., None]
    return mean + (stress - mean) / np.maximum(mises / limit, 1.0)
