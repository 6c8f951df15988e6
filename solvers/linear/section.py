"""An extruded mesh seen as columns of nodes over its plane section, and functions of the height on them.

A brick's displacement is linear in z on all 8 columns, plus a parabolic bubble on the 4 at its corners. Each of
those 12 is a slot with three unknowns. A profile says how much every level of nodes moves for a slot's unit
value, so it turns a plane field into a solid one.
"""

from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.element import basix_order

_LINE, _BUBBLE = 0, 1


class Section:
    """Profiles have the shape (line or bubble, level, direction). Levels count half layers from the mid-plane."""

    def __init__(self, model: Discretisation) -> None:
        self._model, mesh = model, model.mesh
        self._level = np.rint(2 * mesh.layer).astype(np.int32)
        order = basix_order(mesh.reference_nodes)
        cells, reference = mesh.cells[:, order], mesh.reference_nodes[order]
        feet = np.flatnonzero(reference[:, 2] == 0)
        above = (reference[feet, None, :2] == reference[None, :, :2]).all(axis=2)
        corners = np.flatnonzero(above.sum(axis=1) == 3)
        # For each slot, the cell's node at its bottom, middle and top. Where there is none, any serves.
        self._slots = np.concatenate([np.arange(len(feet)), corners])
        at_height = above[self._slots, None] & (reference[:, 2] == np.array([[0.0], [0.5], [1.0]]))
        self._sources, self._has_source = at_height.argmax(axis=2).astype(np.int32), at_height.any(axis=2)
        self._kinds = (np.arange(len(self._slots)) >= len(feet)).astype(int)

        # The nodes at the tip coincide, so columns are followed upwards through the cells.
        self._bottom = self._level[cells[:, feet[0]]]
        base = cells[self._bottom == 0][:, feet]
        self._line = np.zeros(len(mesh.points), dtype=np.int64)
        self._line[np.unique(base)] = np.arange(columns := len(np.unique(base)))
        for level in range(0, self._level.max(), 2):
            layer = cells[self._bottom == level]
            self._line[layer] = self._line[layer[:, feet[above.argmax(axis=0)]]]
        with_bubble = np.unique(self._line[base[:, corners]])
        self._bubble = np.zeros(columns, dtype=np.int64)
        self._bubble[with_bubble] = columns + np.arange(len(with_bubble))
        self.size = 3 * (columns + len(with_bubble))

        outlines, under = np.unique(self._line[cells[:, feet]], axis=0, return_inverse=True)
        self._under = under.ravel()[model.cells].astype(np.int32)
        self._places, self.starts, self.columns = _pattern(
            np.hstack([outlines, self._bubble[outlines[:, corners]]])
        )

    def spread(self, profile: Floats, free: Any = True) -> tuple[Indices, Indices, Floats]:
        """The matrix that takes a plane field to this process's `free` unknowns: rows, columns, values."""
        nodes = self._model.owned_nodes
        line, parts = self._line[nodes], []
        for kind, slot in ((_LINE, line), (_BUBBLE, self._bubble[line])):
            values = profile[kind, self._level[nodes]] * free
            node, axis = np.nonzero(values)
            parts.append((3 * node + axis, 3 * slot[node] + axis, values[node, axis]))
        rows, columns, values = map(np.concatenate, zip(*parts, strict=True))
        return rows, columns, values

    def moving(self, profile: Floats) -> Floats:
        """This process's count of the free nodes that each unknown moves, a line's middles apart.

        Where only those are left, a line is its bubble over again.
        """
        ends_only = profile.copy()
        ends_only[_LINE, 1::2] = 0
        columns = self.spread(ends_only, self._model.free.reshape(-1, 3))[1]
        return np.bincount(columns, minlength=self.size).astype(float)

    def matrix(self, tangent: Any, profile: Floats) -> Floats:
        """This process's share of the tangent between such fields: the upper triangle, by `starts` and `columns`."""
        levels = np.arange(0, profile.shape[1] - 1, 2)[:, None, None] + np.arange(3)
        shares = profile[self._kinds[:, None], levels] * self._has_source[..., None]
        layer = self._bottom[self._model.cells] // 2
        chosen = np.flatnonzero(shares.any(axis=(1, 2, 3))[layer]).astype(np.int32)
        values = np.zeros(len(self.columns))
        tangent.call(
            "add_reduced_matrices",
            *(len(chosen), chosen, self._under, self._sources, np.ascontiguousarray(shares[layer[chosen]])),
            *(self._model.free_with_ghosts.astype(float), self._places, values),
        )
        return values


def mode_profiles(heights: Floats, count: int) -> list[Floats]:
    """The smoothest shapes through the thickness, for layers that end at `heights`.

    In the plane they are the eigenvectors of d2/dz2 on these layers, near cos(k pi z/h). Across it they are
    the integrals of those, so that all three normal strains of a mode vary alike, and it can flow without a change
    of volume.
    """
    sizes = np.diff(heights) / heights[-1]
    rise = np.diff(np.eye(len(heights)), axis=0)
    mean = np.abs(rise) / 2
    root = (mean.T @ sizes) ** -0.5  # of the lumped mass
    shapes = root * np.linalg.eigh(root[:, None] * (rise.T @ (rise / sizes[:, None])) * root)[1].T
    profiles = []
    for number, shape in enumerate(shapes[:count]):
        integral = np.concatenate([[0.0], np.cumsum(mean @ shape * sizes)])
        bend = rise @ shape * sizes * (number > 0)
        profiles.append(
            _profile(np.column_stack([shape, shape, integral]), np.column_stack([*[mean @ shape] * 2, bend]))
        )
    return profiles


def plane_profiles(layers: int) -> list[Floats]:
    """Each boundary between layers alone, with the bubbles of the layer above it."""
    return [_profile(np.outer(hat, [1, 1, 1]), np.outer(hat[:-1], [1, 1, 1])) for hat in np.eye(layers + 1)]


def _profile(ends: Floats, bubbles: Floats) -> Floats:
    profile = np.zeros((2, len(ends) + len(bubbles), 3))
    profile[_LINE, ::2], profile[_LINE, 1::2] = ends, (ends[1:] + ends[:-1]) / 2
    profile[_BUBBLE, 1::2] = bubbles
    return profile


def _pattern(slots: Indices) -> tuple[Any, Any, Any]:
    """For cells with these slots: where each entry of a cell's upper triangle lies in the whole matrix's; and that
    one's row starts and columns."""
    unknowns = (3 * slots[:, :, None] + np.arange(3)).reshape(len(slots), -1)
    size, upper = unknowns.max() + 1, np.triu_indices(unknowns.shape[1])
    ends = [unknowns[:, each] for each in upper]
    entries, found = np.unique(np.minimum(*ends) * size + np.maximum(*ends), return_inverse=True)
    places = np.zeros((*unknowns.shape, unknowns.shape[1]), dtype=np.int32)
    places[:, *upper] = found.reshape(len(slots), -1)
    starts = np.searchsorted(entries, size * np.arange(size + 1))
    return places, starts.astype(np.int32), (entries % size).astype(np.int32)
