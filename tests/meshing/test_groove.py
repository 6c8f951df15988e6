from dataclasses import replace

import numpy as np
import pytest

from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension

pytestmark = pytest.mark.fe


@pytest.mark.parametrize(
    "specimen",
    [CompactTension(50, 25, 25, 0.2), CompactTension(50, 40, 6, 0.15, 60), CentreCracked(50, 10, 12.5, 0.2)],
)
def test_a_line_of_cell_corners_runs_along_the_shoulder_at_the_far_end_of_the_ligament(specimen):
    from crackfront.meshing.build import build_mesh

    mesh = build_mesh(specimen, 3, replace(FOR_SLOPES, layers=1))
    depth = specimen.side_groove * specimen.thickness / 2
    corners = mesh.points[np.unique(mesh.cells[:, :8])]
    on_shoulder = np.isclose(corners[:, 1], depth * np.tan(np.radians(specimen.groove_angle / 2)))
    on_shoulder &= np.isclose(corners[:, 2], specimen.thickness / 2)
    assert on_shoulder.sum() >= 3 and corners[on_shoulder, 0].max() == pytest.approx(specimen.span)
