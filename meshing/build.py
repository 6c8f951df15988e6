"""From a specimen to its mesh: Gmsh meshes the blocks, then the tip is collapsed and the grooves are cut."""

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import AnalysisError
from crackfront.meshing.crack_path import CrackHistory, Path
from crackfront.meshing.density import Density, check_meshable, preset
from crackfront.meshing.front import STRAIGHTEN, Shape, check_front, check_layers, warp
from crackfront.meshing.gmsh_model import apart_from_running_gmsh, gmsh, private_model
from crackfront.meshing.grid import draw_grid
from crackfront.meshing.groove import along_shoulder, half_thickness, shoulder_height
from crackfront.meshing.layout import PLAIN, Layout
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.meshing.mirror import with_lower_half
from crackfront.meshing.outlines import outline_of
from crackfront.meshing.sketch import Sketch
from crackfront.specimens.specimen import Specimen

_GMSH_TYPES = {1: 8, 2: 16, 3: 17}  # line3, quad8, hex20
_SURFACE_LAYER = 0.2  # thickness of the outermost layer over the innermost

Groups = dict[str, list[int]]


@apart_from_running_gmsh
def build_mesh(
    specimen: Specimen,
    dimension: int = 2,
    density: Density | str = "normal",
    path: CrackHistory | None = None,
    front: Shape = (),
    layout: Layout = PLAIN,
) -> SpecimenMesh:
    """Mesh the symmetric part of a specimen with quadratic cells, collapsed to wedges at the crack tip.

    With a `path`, a grid along it takes the place of the web. In 3D, the web may follow a curved `front`.
    Cell edges follow the interfaces of a weld's `layout`.
    """
    check_meshable(specimen)
    density = preset(density)
    shoulder = shoulder_height(specimen) if dimension == 3 else 0.0
    heights = _layer_heights(density.layers if dimension == 3 else 1)
    if front:
        check_front(specimen, front)
        check_layers(specimen, front, heights)
    interfaces, outline = layout.interfaces(specimen) / specimen.span, outline_of(specimen)
    with private_model():
        sketch = Sketch(gmsh.model.geo, path and Path(path.tips / specimen.span, shoulder / specimen.span))
        if interfaces.size:
            frame = outline.frame(specimen)
            block = draw_grid(
                sketch, frame, specimen.crack_ratio, density, interfaces, shoulder / specimen.span
            )
        else:
            block = outline.draw(sketch, specimen, density)
        radii = block.ring_radii
        regions, boundaries = (sketch.surfaces, sketch.edges) if dimension == 2 else _extrude(sketch, heights)
        gmsh.model.geo.synchronize()
        gmsh.model.mesh.generate(dimension)
        region_cells = {name: _elements(dimension, tags) for name, tags in regions.items()}
        # Centres of arcs are nodes of no cell; this numbering drops them.
        used = np.unique(np.vstack(list(region_cells.values())))
        cells = np.searchsorted(used, np.vstack(list(region_cells.values())))
        facets: dict[str, Indices] = {
            name: np.searchsorted(used, _elements(dimension - 1, t)) for name, t in boundaries.items()
        }
        marks = {name: gmsh.model.mesh.getNodes(0, tag)[0][0] for name, tag in sketch.marks.items()}
        tags, coordinates, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
        order = np.argsort(tags)
        points = coordinates.reshape(-1, 3)[order[np.searchsorted(tags[order], used)], :dimension]
        reference_nodes, gradients = _reference_cell(dimension)

    ring = _half_steps(np.hypot(points[:, 0] - specimen.crack_ratio, points[:, 1]), radii)
    layer = _half_steps(points[:, 2], heights) if dimension == 3 else np.zeros(len(points))
    if path:
        ring = 1.0 - (np.hypot(points[:, 0] - path.tips[0] / specimen.span, points[:, 1]) < 1e-9)
    else:
        _collapse_tip(points, ring, specimen.crack_ratio, radii)
    if block.contours is not None:
        offsets = (points[:, 0] - specimen.crack_ratio, specimen.crack_ratio - points[:, 0], points[:, 1])
        ring += np.max(list(map(_half_steps, offsets, block.contours)), axis=0)
        radii = np.append(radii, block.contours[0, 1:])
    points[:, :2] *= specimen.span
    if dimension == 3:
        if density.follow_groove and not (path or interfaces.size):  # whose rows follow it already
            ray_ends = np.array([sketch.position[tag][1] for tag in block.sides[0]]) * specimen.span
            points[:, 1] = along_shoulder(specimen, points, ray_ends)
        if front:
            points[:, 0] += warp(specimen, front, points, sketch.tip_block * specimen.span)
        points[:, 2] *= half_thickness(specimen, points[:, 1])
    check_jacobians(points[cells], gradients, STRAIGHTEN if front else "Try another mesh preset")
    ends = np.cumsum([len(group) for group in region_cells.values()])
    mesh = SpecimenMesh(
        specimen=specimen,
        points=points,
        cells=cells,
        reference_nodes=reference_nodes,
        cell_groups=dict(zip(region_cells, np.split(np.arange(len(cells)), ends[:-1]), strict=True)),
        facet_groups=facets,
        marked_nodes={name: int(np.searchsorted(used, tag)) for name, tag in marks.items()},
        ring=ring,
        layer=layer,
        ring_radii=np.concatenate([[0.0], radii[1:]]) * specimen.span,
        front_positions=heights * specimen.net_thickness / 2,
        front=front,
        layout=layout,
    )
    return with_lower_half(mesh) if layout.halves(specimen) == 2 else mesh


def check_jacobians(cell_points: Floats, gradients: Floats, remedy: str = "Try another mesh preset") -> None:
    """Refuse a mesh whose Jacobian is not positive wherever the shape function `gradients` were taken."""
    determinants = np.linalg.det(np.einsum("cni,qnj->cqij", cell_points, gradients, optimize=True))
    if (determinants <= 0).any():
        where = ", ".join(f"{x:.3g}" for x in cell_points[determinants.min(axis=1).argmin()].mean(axis=0))
        raise AnalysisError(f"the mesh has an inverted cell near ({where}) mm. {remedy}.")


def _layer_heights(layers: int) -> Floats:
    """Layer boundaries from the mid-plane (0) to the surface (1), where the constraint changes fastest."""
    edges = np.concatenate([[0.0], np.cumsum(np.geomspace(1.0, _SURFACE_LAYER, layers))])
    return edges / edges[-1]


def _extrude(sketch: Sketch, heights: Floats) -> tuple[Groups, Groups]:
    """Sweep the section to z = 1; volumes and faces inherit the names of their surfaces and edges."""
    bases = [tag for tags in sketch.surfaces.values() for tag in tags]
    # Gmsh would search the whole model for duplicates after each surface. Once is enough.
    gmsh.option.setNumber("Geometry.AutoCoherence", 0)
    made = gmsh.model.geo.extrude(
        [(2, tag) for tag in bases], 0, 0, 1, [1] * (len(heights) - 1), list(heights[1:]), recombine=True
    )
    gmsh.model.geo.removeAllDuplicates()
    gmsh.model.geo.synchronize()

    def swept(dimension: int, tag: int) -> int:
        above = gmsh.model.getAdjacencies(dimension, tag)[0]
        return int(next(entity for entity in above if dimension == 2 or entity not in bases))

    regions = {name: [swept(2, tag) for tag in tags] for name, tags in sketch.surfaces.items()}
    faces = {name: [swept(1, tag) for tag in tags] for name, tags in sketch.edges.items()}
    # Gmsh lists each swept surface's far face just before its volume.
    sides = [made[index - 1][1] for index, (dimension, _) in enumerate(made) if dimension == 3]
    return regions, faces | {"mid_plane": bases, "side": sides}


def _elements(dimension: int, entities: list[int]) -> Indices:
    kind = _GMSH_TYPES[dimension]
    nodes = [gmsh.model.mesh.getElementsByType(kind, entity)[1] for entity in entities]
    return np.concatenate(nodes).reshape(-1, gmsh.model.mesh.getElementProperties(kind)[3])


def _reference_cell(dimension: int) -> tuple[Floats, Floats]:
    """The nodes in the unit cell, and shape function gradients at three Gauss points each way."""
    kind = _GMSH_TYPES[dimension]
    nodes = gmsh.model.mesh.getElementProperties(kind)[4].reshape(-1, dimension)
    gauss = gmsh.model.mesh.getIntegrationPoints(kind, "CompositeGauss5")[0]
    gradients = gmsh.model.mesh.getBasisFunctions(kind, gauss, "GradLagrange")[1]
    return (nodes + 1) / 2, gradients.reshape(-1, len(nodes), 3)[..., :dimension]


def _half_steps(values: Floats, edges: Floats) -> Floats:
    """The position of each value among `edges`, to the nearest half, since mid-side nodes lie between."""
    return np.round(2 * np.interp(values, edges, np.arange(len(edges)))) / 2


def _collapse_tip(points: Floats, ring: Floats, tip: float, radii: Floats) -> None:
    """Move the keyhole's nodes onto the tip, still distinct, and keep the wedges' mid-side nodes midway."""
    origin = np.array([tip, 0.0])
    points[ring == 0, :2] = origin
    midway = ring == 0.5
    points[midway, :2] = origin + (points[midway, :2] - origin) * radii[1] / (radii[0] + radii[1])
