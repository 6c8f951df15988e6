"""Pictures of a mesh and its plastic zone, drawn by pyvista with no display.

VTK crashes outright on a machine with no OpenGL library, so it draws in a process of its own: a missing
picture must not cost a finished analysis.
"""

import io
from typing import Any

import numpy as np

from crackfront.common.arrays import Mask
from crackfront.common.errors import AnalysisError
from crackfront.common.machine.child import ChildError, call_in_child
from crackfront.materials.constitutive.laws import PARENT
from crackfront.meshing.export import points_3d, vtk_cells
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.postprocess.results import Fields

_VTK_TYPES = {2: 23, 3: 25}  # quadratic quad and hexahedron
_METALS = ("#dce8f1", "#f2b880", "#9fd3a8", "#d7a9d4", "#f0e08a", "#8fb9e0", "#e8a0a0")  # the parent first


def to_pyvista(fields: Fields) -> Any:
    """An unstructured grid of the model with its nodal fields, and each cell's "layer": 0 for parent metal."""
    import pyvista

    mesh = fields.mesh
    grid = pyvista.UnstructuredGrid({_VTK_TYPES[mesh.dimension]: vtk_cells(mesh)}, points_3d(mesh))
    grid.point_data.update(fields.values)
    grid.cell_data["layer"] = mesh.cell_bands
    return grid


def draw(fields: Fields, sigma_0: float | None) -> dict[str, bytes]:
    """PNGs of the "mesh" and, where there are fields, the "plastic_zone": von Mises stress above sigma_0."""
    try:
        return call_in_child(_render_all, fields, sigma_0)
    except ChildError as error:
        hint = (
            " If OpenGL is missing: on Debian or Ubuntu, install libosmesa6 (or libegl1 and libgl1-mesa-dri)."
        )
        raise AnalysisError(
            f"No pictures were drawn: pyvista failed ({error}).{hint * error.crashed}"
        ) from error


def _render_all(fields: Fields, sigma_0: float | None) -> dict[str, bytes]:
    pictures = {"mesh": _render(fields, sigma_0, shaded=False)}
    if fields.values:
        pictures["plastic_zone"] = _render(fields, sigma_0, shaded=True)
    return pictures


def _render(fields: Fields, sigma_0: float | None, shaded: bool) -> bytes:
    import pyvista
    from PIL import Image

    mesh, grid = fields.mesh, to_pyvista(fields)
    surface = grid.extract_surface(
        nonlinear_subdivision=3 if mesh.dimension == 2 else 2, algorithm="dataset_surface"
    )
    plotter = pyvista.Plotter(off_screen=True, shape=(1, 2), window_size=[1300, 560], border=False)
    outline = _cell_edges(mesh)
    interfaces = _interfaces(mesh) if shaded and mesh.layout.bands else pyvista.PolyData()
    for column in (0, 1):
        plotter.subplot(0, column)
        plotter.set_background("white")
        lighting = {"ambient": 0.55, "diffuse": 0.6} if mesh.dimension == 3 else {"lighting": False}
        if shaded:
            plotter.add_mesh(surface, **_shading(surface, sigma_0, column == 0), **lighting)
        else:
            _add_metals(plotter, surface, mesh, column == 0, lighting)
        lift = _aim(plotter, mesh, zoomed=column == 1, shaded=shaded)
        plotter.add_mesh(
            outline.translate(lift),
            color="#303030",
            opacity=0.25 if shaded else 0.9,
            lighting=False,
            reset_camera=False,
        )
        if interfaces.n_cells:
            style = {"color": "#0072b2", "line_width": 3, "lighting": False, "reset_camera": False}
            plotter.add_mesh(interfaces.translate(lift), **style)
    plotter.enable_anti_aliasing("ssaa")
    buffer = io.BytesIO()
    Image.fromarray(plotter.screenshot(return_img=True)).save(buffer, format="png")
    plotter.close()
    return buffer.getvalue()


def _add_metals(
    plotter: Any, surface: Any, mesh: SpecimenMesh, with_legend: bool, lighting: dict[str, Any]
) -> None:
    """A colour for each name."""
    names = [PARENT, *(band.name for band in mesh.layout.bands)]
    colours = {name: _METALS[number % len(_METALS)] for number, name in enumerate(dict.fromkeys(names))}
    for number in np.unique(surface.cell_data["layer"]):
        cells = surface.extract_cells(surface.cell_data["layer"] == number)
        plotter.add_mesh(cells, color=colours[names[number]], **lighting)
    for line, (name, colour) in enumerate(colours.items() if with_legend and len(colours) > 1 else ()):
        label = plotter.add_text(f" {name} ", (0.01, 0.94 - 0.055 * line), 10, "black", viewport=True)
        label.prop.background_color, label.prop.background_opacity = colour, 1.0


def _interfaces(mesh: SpecimenMesh) -> Any:
    """The cell edges between layers."""
    heights = [edge for band in mesh.layout.bands for edge in (band.low, band.high)]
    return _cell_edges(
        mesh, np.isclose(mesh.points[:, 1:2], heights, rtol=0, atol=2e-4 * mesh.specimen.span).any(axis=1)
    )


def _shading(surface: Any, sigma_0: float | None, with_bar: bool) -> dict[str, Any]:
    stress = surface.point_data["von_mises_MPa"]
    top = float(np.percentile(stress, 80))
    limits = (sigma_0, max(top, 1.5 * sigma_0)) if sigma_0 else (0.0, top)
    bar = {
        "title": "von Mises stress (MPa)\n",
        "color": "black",
        "fmt": "%.0f",
        "below_label": "",
        "n_labels": 4,
    }
    bar |= {"position_x": 0.15, "position_y": 0.02, "width": 0.7, "height": 0.09}
    bar |= {"title_font_size": 15, "label_font_size": 14}
    return {
        "scalars": "von_mises_MPa",
        "cmap": "inferno_r",
        "clim": limits,
        "below_color": "#c9d3da" if sigma_0 else None,
        "show_scalar_bar": with_bar,
        "scalar_bar_args": bar,
    }


def _cell_edges(mesh: SpecimenMesh, among: Mask | None = None) -> Any:
    """Each edge, or those `among` some nodes, through its mid-side node. VTK's own show how it splits a cell."""
    import pyvista

    reference = mesh.reference_nodes
    edges = []
    for middle in np.flatnonzero((reference == 0.5).any(axis=1)):
        start, end = np.flatnonzero(np.abs(reference - reference[middle]).sum(axis=1) == 0.5)
        edges.append(mesh.cells[:, [start, middle, end]])
    lines = np.vstack(edges)
    lines = lines[np.unique(lines[:, 1], return_index=True)[1]]
    if among is not None and not len(lines := lines[among[lines].all(axis=1)]):
        return pyvista.PolyData()
    return pyvista.PolyData(points_3d(mesh), lines=np.pad(lines, ((0, 0), (1, 0)), constant_values=3))


def _aim(plotter: Any, mesh: SpecimenMesh, zoomed: bool, shaded: bool) -> Any:
    """Square on in 2D; in 3D from below the crack plane, to show it with a side face or the mid-plane.

    Returns a shift towards the eye that keeps the edges clear of the faces they lie on.
    """
    points = points_3d(mesh)
    low, high = points.min(axis=0), points.max(axis=0)
    centre, reach = (low + high) / 2, 0.66 * max(high[1] - low[1], 0.8 * (high[0] - low[0]))
    if mesh.dimension == 3:
        reach = max(reach, 0.47 * float(np.linalg.norm(high - low)))
    if shaded and (mesh.dimension == 2 or mesh.halves == 2):
        centre[1] -= 0.15 * reach  # room for the colour bar below a tall plate
    if zoomed:
        reach = mesh.ring_radii[-1] * (1.4 if shaded else 1.1 if mesh.dimension == 3 else 0.5)
        rise = 0.0 if mesh.halves == 2 else 0.6 if mesh.dimension == 2 else 0.1
        tip = np.interp(0.8 * mesh.front_positions[-1], mesh.front_positions, mesh.front_lengths)
        centre = np.array([tip, rise * reach, mesh.front_positions[-1] * 0.8 * (mesh.dimension == 3)])
    direction = np.array([0.0, 0.0, 1.0] if mesh.dimension == 2 else [0.45, -0.7, 0.8])
    if mesh.dimension == 3 and shaded and not zoomed:
        direction = np.array([0.3, -0.4, -0.95])
    plotter.enable_parallel_projection()
    plotter.camera_position = [centre + 4 * np.linalg.norm(high - low) * direction, centre, (0, 1, 0)]
    plotter.camera.parallel_scale = reach
    plotter.reset_camera_clipping_range()
    return 0.006 * reach * direction
