"""The opening stress s_yy straight ahead of the tip, within the web.

Cell means are used, since the mean stress swings between the Gauss points of a nearly incompressible cell. The stress
is even in the angle from the ligament, so the two cells next to it in each ring give it at zero as a + b angle^2.
"""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.solvers.element import basix_order
from crackfront.solvers.loading import Loading


class OpeningStress:
    def __init__(self, loading: Loading) -> None:
        self._loading, model, mesh = loading, loading.model, loading.model.mesh
        web = mesh.cell_groups["web"]
        nodes = mesh.cells[web][:, basix_order(mesh.reference_nodes)]
        # Not `point_positions`, which would load a compiled form.
        shapes = model.scalar_element.tabulate(0, model.gauss_points)[0]
        x, y = (
            shapes @ (mesh.points[nodes, 0] - mesh.specimen.crack_length).T,
            shapes @ mesh.points[nodes, 1].T,
        )
        log_radius, square = np.log(np.hypot(x, y)).mean(axis=0), (np.arctan2(y, x) ** 2).mean(axis=0)
        order = np.lexsort((square, mesh.ring[nodes].min(axis=1), mesh.layer[nodes].min(axis=1)))
        nearest = order.reshape(len(mesh.front_positions) - 1, len(mesh.ring_radii) - 1, -1)[..., :2]
        self._cells = web[nearest]
        self._weights = square[nearest][..., ::-1] * (1, -1) / np.diff(square[nearest])
        self.radii: Floats = np.exp((self._weights * log_radius[nearest]).sum(axis=2)[0])
        """In mm, where the stress of each ring stands."""

    def at(self, distances: Floats) -> Floats:
        """In MPa, for the present state: at one distance within `radii` for each layer boundary."""
        return self._weighted(_straight(self._loading.model.mesh.front_positions), distances)

    def layer_error(self, distances: Floats) -> Floats:
        """In MPa, about how far `at` is off because the stress is not linear from layer to layer."""
        front = self._loading.model.mesh.front_positions
        return self._weighted(_straight(front) - _curved(front), distances)

    def _weighted(self, layer_weights: Floats, distances: Floats) -> Floats:
        model = self._loading.model
        stress = self._loading.points.update.stress[:, 1].reshape(-1, model.points_per_cell)
        by_cell = model.gather(stress.mean(axis=1), model.cells)[:, 0]
        by_boundary = layer_weights @ (self._weights * by_cell[self._cells]).sum(axis=2)
        return np.array(
            [
                np.interp(np.log(distance), np.log(self.radii), by_ring)
                for distance, by_ring in zip(distances, by_boundary, strict=True)
            ]
        )


def _straight(front: Floats) -> Floats:
    """The weight of each layer's mean at each boundary, by straight lines between the layers' middles."""
    middles = (front[1:] + front[:-1]) / 2
    return np.transpose([np.interp(front, middles, unit) for unit in np.eye(len(middles))])


def _curved(front: Floats) -> Floats:
    """The same, by the slope of a spline through the stress's integral from the mid-plane, which is odd."""
    integral = np.tri(len(front), len(front) - 1, -1) * np.diff(front)
    spline, step = spline_weights(np.append(-front[:0:-1], front)), 1e-6 * front[-1]
    return (
        (spline(front + step) - spline(front - step)) @ np.vstack([-integral[:0:-1], integral]) / (2 * step)
    )
