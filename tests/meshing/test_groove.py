from dataclasses import replace

import numpy as np
import pytest

from crackfront.creep.partitions.growing import Resolution
from crackfront.meshing.crack_path import CrackHistory
from crackfront.meshing.density import FOR_SLOPES
from crackfront.specimens.cct import CentreCracked
from crackfront.specimens.ct import CompactTension
from crackfront.validation.calibration.specimens import drawn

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


@pytest.mark.parametrize("seed", range(10))
def test_a_growing_crack_has_a_node_at_every_tip_and_its_cells_follow_the_shoulder(seed):
    from crackfront.meshing.build import build_mesh

    specimen = replace(drawn(seed).setup(1.0).specimen, side_groove=0.2)
    lengths = specimen.crack_length + 0.04 * (1 + seed % 4) * specimen.ligament * Resolution().shares(5)
    history = CrackHistory(lengths.tolist(), list(range(len(lengths))), Resolution().lead)
    mesh = build_mesh(specimen, 3, replace(FOR_SLOPES, layers=1), history)
    x, y, z = mesh.points[np.unique(mesh.cells[:, :8])].T
    on_shoulder = np.isclose(y, 0.1 * specimen.thickness) & np.isclose(z, specimen.thickness / 2)
    for tip in history.tips:
        assert np.isclose(x[y == 0], tip).any() and np.isclose(x[on_shoulder], tip).any()
