"""The quadratic serendipity element with nodal values: quad8 and hex20.

basix's own serendipity element has moments for its edge unknowns, so as a coordinate element it would
distort the geometry without a word. This one spans the same polynomials and evaluates at the nodes.
"""

import functools
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.solvers.stack import basix

CELL_NAMES = {2: "quadrilateral", 3: "hexahedron"}
REDUCED_DEGREE = 3  # two Gauss points each way, which keeps plastic flow from locking


@functools.cache
def nodal_serendipity(dimension: int) -> Any:
    cell = basix.CellType[CELL_NAMES[dimension]]
    span = basix.create_element(
        basix.ElementFamily.serendipity, cell, 2, basix.LagrangeVariant.legendre, basix.DPCVariant.legendre
    )
    corners = basix.geometry(cell)
    points, weights = [], []
    for entity_dimension, entities in enumerate(basix.topology(cell)):
        nodes = 1 if entity_dimension <= 1 else 0
        points.append([corners[vertices].mean(axis=0, keepdims=True)[:nodes] for vertices in entities])
        weights.append([np.ones((nodes, 1, nodes, 1)) for _ in entities])
    return basix.ufl.custom_element(
        cell, [], span.wcoeffs, points, weights, 0, basix.MapType.identity, basix.SobolevSpace.H1, False, 1, 2
    )


def basix_order(reference_nodes: Floats) -> Indices:
    """For each node of the basix element, the number of the same node among `reference_nodes`."""
    ours = nodal_serendipity(reference_nodes.shape[1]).basix_element.points
    return np.linalg.norm(ours[:, None] - reference_nodes[None], axis=2).argmin(axis=1)
