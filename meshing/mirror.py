"""Both halves of a specimen, from the mesh of the upper one. They share the nodes of the ligament."""

from dataclasses import replace

import numpy as np

from crackfront.meshing.mesh import SpecimenMesh

_NEAR_TIP = 2  # rings: clear of the wedges


def with_lower_half(upper: SpecimenMesh) -> SpecimenMesh:
    copied = np.setdiff1d(np.arange(len(upper.points)), upper.facet_nodes("ligament"))
    image = np.arange(len(upper.points))
    image[copied] = len(upper.points) + np.arange(len(copied))
    lower = upper.points[copied]
    lower[:, 1] = -np.abs(lower[:, 1])
    # A mirror turns a cell inside out, which a reflection of its own first axis undoes.
    reflected = upper.reference_nodes.copy()
    reflected[:, 0] = 1 - reflected[:, 0]
    order = np.linalg.norm(reflected[:, None] - upper.reference_nodes, axis=2).argmin(axis=1)
    facets = {
        name: nodes if name == "ligament" else np.vstack([nodes, image[nodes]])
        for name, nodes in upper.facet_groups.items()
    }
    face = upper.facet_nodes("crack_face")
    face = face[upper.layer[face] == 0]
    marks = upper.marked_nodes | {"near_tip": int(face[np.abs(upper.ring[face] - _NEAR_TIP).argmin()])}
    marks |= {f"{name}_below": int(image[marks[name]]) for name in ("opening", "mouth", "near_tip")}
    return replace(
        upper,
        points=np.vstack([upper.points, lower]),
        cells=np.vstack([upper.cells, image[upper.cells][:, order]]),
        cell_groups={name: np.append(own, own + len(upper.cells)) for name, own in upper.cell_groups.items()},
        facet_groups=facets,
        marked_nodes=marks,
        ring=np.append(upper.ring, upper.ring[copied]),
        layer=np.append(upper.layer, upper.layer[copied]),
        halves=2,
    )
