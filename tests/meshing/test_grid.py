"""The mesh of a welded specimen. `build_mesh` itself refuses an inverted cell."""

from dataclasses import replace

import numpy as np
import pytest

from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import PRESETS
from crackfront.meshing.layout import Band, Layout, half_height
from crackfront.validation.checks.models import CCT, CLAMPED, CT, DENT, SENB

pytestmark = pytest.mark.fe
COARSE = replace(PRESETS["coarse"], layers=1)


def layout(*edges):
    return Layout(tuple(Band("band", *ends, kind) for kind, ends in enumerate(zip(edges, edges[1:]), 1)))  # noqa: B905, RUF007


def meshed(specimen, edges, dimension=2, path=None):
    from crackfront.meshing.build import build_mesh

    mesh = build_mesh(specimen, dimension, COARSE, path, layout=layout(*edges))
    heights = mesh.points[mesh.cells, 1]
    for edge in edges:
        assert not ((heights.min(axis=1) < edge - 1e-6) & (heights.max(axis=1) > edge + 1e-6)).any(), edge
    return mesh


@pytest.mark.parametrize("base", [CT, CCT, SENB, CLAMPED, DENT], ids=lambda each: each.kind)
def test_drawn_layers_are_followed_and_the_tip_keeps_its_wedges(base):
    random = np.random.default_rng(0)
    for number in range(4):
        specimen = replace(base.with_crack(base.span * random.uniform(*base.mesh_range)), side_groove=0.2)
        sizes = np.geomspace(0.002 * base.width, 0.9 * half_height(base), 40)
        edges = np.sort(random.choice(sizes, 3, replace=False) * random.choice([-1, 1], 3))
        mesh = meshed(specimen, edges, 3 if number == 0 else 2)
        assert mesh.halves == 2 and (mesh.ring[mesh.cells] == 0).any(axis=1).sum() == 2 * COARSE.wedges


@pytest.mark.parametrize("height", [7.35, 7.5, 7.65, 10, 13.75, 19.85, 20, 20.15])
def test_an_interface_may_cut_or_graze_the_pin_hole(height):
    from crackfront.solvers.discretisation import Discretisation

    model = Discretisation(meshed(CT, (-height, height)))
    area = 62.5 * 60 - 2 * np.pi * 6.25**2
    assert model.weights.sum() == pytest.approx(
        area * CT.thickness, rel=0.008 if abs(abs(height - 13.75) - 6.25) < 0.2 else 1e-4
    )


def test_a_symmetric_weld_keeps_one_half_and_its_outer_domains_cross_the_interface():
    mesh = meshed(CT, (-0.5, 0.5))
    assert mesh.halves == 1 and mesh.points[:, 1].min() == 0
    in_domain = mesh.points[mesh.ring <= len(mesh.ring_radii) - 4, 1]
    assert in_domain.max() > 0.5


def test_a_growing_crack_has_a_node_at_each_length():
    lengths = [25, 25.3, 26, 27]
    mesh = meshed(CT, (-1, 1), path=CrackHistory(lengths, [0, 1, 2, 3]))
    assert set(lengths) <= set(mesh.points[mesh.facet_nodes("ligament"), 0].round(9))


def test_which_layers_are_symmetric():
    def halves(*bands):
        return Layout(tuple(Band("", *each) for each in bands)).halves(CT)

    assert (
        halves((-100, 200, 1))
        == halves((-3, -1, 2), (-1, 1, 1), (1, 3, 2))
        == halves((-1, 0, 1), (0, 1, 1))
        == 1
    )
    assert halves((-1, 2, 1)) == halves((-3, -1, 2), (1, 3, 1)) == halves((0, 30, 0)) == 2
