"""The plots of a growing crack: its displacement over the record, and its wake."""

from typing import Any

import numpy as np

from crackfront.common.drawing import plotstyle
from crackfront.common.drawing.plotstyle import GREY, Figure, new_figure
from crackfront.creep.partitions.overlay import Overlay
from crackfront.creep.record.growth import Growth
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.workflows.ccg.plots.shared import MOST_POINTS

_STRAINS = [1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3]
# Of a quadrilateral's corners 0-3 and mid-side nodes 4-7.
_OUTLINE = [(0, 0), (1, 0), (1, 1), (0, 1), (0.5, 0), (1, 0.5), (0.5, 1), (0, 0.5)]
_TRIANGLES = [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 6), (4, 6, 7)]


def plot_replay(test: Growth, overlay: Overlay) -> Figure:
    figure, (axis,) = new_figure()
    record, table = test.record, overlay.table
    shift = np.interp(record.time[0], table["time_h"], table["displacement_mm"]) - record.displacement[0]
    rows = slice(None, None, 1 + record.time.size // MOST_POINTS)
    size = 2 if record.time.size > 100 else 8
    axis.plot(record.time[rows], record.displacement[rows] + shift, ".", ms=size, color=GREY, label="record")
    axis.plot(table["time_h"], table["displacement_mm"], color="k", linewidth=1, label="model")
    for index, part in enumerate(("creep", "elastic", "plastic")):
        axis.plot(table["time_h"], table[f"{part}_mm"], label=f"its {part} part", **plotstyle.line(index))
    axis.set(xlabel="Time (h)", ylabel=f"Displacement, {test.setup.recorded.label} (mm)")
    axis.legend()
    return figure


def plot_wake(overlay: Overlay) -> Figure:
    """The two strains at the last crack length; in 3D, on the mid-plane."""
    from matplotlib.colors import LogNorm

    figure, axes = new_figure(1, 2, sharey=True)
    mesh, (first, last) = overlay.fields.mesh, overlay.table["crack_length_mm"].iloc[[0, -1]]
    reach = max(last - first, 0.15 * mesh.specimen.ligament)
    left, right = (
        max(first - 0.7 * reach, mesh.points[:, 0].min()),
        min(last + 1.3 * reach, mesh.specimen.span),
    )
    for axis, name in zip(axes, ("plastic", "creep"), strict=True):
        strain = np.maximum(overlay.fields.values[f"{name}_strain"], _STRAINS[0] / 10)
        bands = axis.tricontourf(
            *mesh.points[:, :2].T,
            _triangles(mesh),
            strain,
            _STRAINS,
            norm=LogNorm(),
            cmap="inferno_r",
            extend="max",
        )
        axis.plot([left, last], [0, 0], color="k", linewidth=3, clip_on=False)
        axis.plot([first, last], [0, 0], "^", color="k", markerfacecolor="w", markersize=7, clip_on=False)
        axis.set(
            xlim=(left, right), ylim=(0, 0.7 * (right - left)), aspect="equal", xlabel="Along the crack (mm)"
        )
        axis.set_title(f"Equivalent {name} strain", fontsize="medium")
        axis.grid(False)
    axes[0].set(ylabel="Above the crack plane (mm)")
    figure.colorbar(bands, ax=axes, format="{x:g}", shrink=0.7).minorticks_off()
    return figure


def _triangles(mesh: SpecimenMesh) -> Any:
    places = np.pad(_OUTLINE, ((0, 0), (0, mesh.dimension - 2)))
    order = np.abs(places[:, None] - mesh.reference_nodes).sum(axis=2).argmin(axis=1)
    faces = mesh.cells[:, order]
    return faces[mesh.layer[faces[:, 0]] == 0][:, _TRIANGLES].reshape(-1, 3)
