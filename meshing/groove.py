"""Side grooves in an extruded section: the thickness at each height, and rays bent to follow the shoulder."""

import math

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.specimens.specimen import Specimen

_MOST_SQUEEZE = 0.02  # a finer groove adds nothing, and would distort the cells above it


def half_thickness(specimen: Specimen, height: Floats) -> Floats:
    """Half the thickness at a height from the crack plane, with a V groove along that whole plane."""
    return np.minimum(specimen.net_thickness / 2 + np.abs(height) / _flank(specimen), specimen.thickness / 2)


def shoulder_height(specimen: Specimen) -> float:
    """Above the crack plane, where the groove's flank meets the face."""
    return (specimen.thickness - specimen.net_thickness) / 2 * _flank(specimen)


def along_shoulder(specimen: Specimen, points: Floats, ray_ends: Floats) -> Floats:
    """New heights for `points`, such that a ray ahead of the tip runs along the groove's shoulder.

    Left straight, the rays fan out, and the shoulder crosses ever larger cells, which round it off and
    stiffen the ligament. `ray_ends` are the heights at which the rays reach the far end of the ligament. The
    third of them nearest to the ligament is squeezed into the groove; the others close the gap geometrically.
    """
    if not (shoulder := shoulder_height(specimen)):
        return points[:, 1]
    inner, outer = ray_ends[round((len(ray_ends) - 1) / 3)], ray_ends[-1]
    ahead = np.maximum((points[:, 0] - specimen.crack_length) / specimen.ligament, 1e-12)
    squeeze = np.clip(shoulder / (inner * ahead), _MOST_SQUEEZE, 1.0)
    share = np.log(outer / np.clip(points[:, 1] / ahead, inner, outer)) / math.log(outer / inner)
    if any(load.axis == 0 for load in specimen.edge_loads()):
        share = share * (1 - ahead**4)  # the back face stays, since a roller's flat ends on one of its nodes
    return points[:, 1] * squeeze**share


def _flank(specimen: Specimen) -> float:
    return math.tan(math.radians(specimen.groove_angle / 2))
