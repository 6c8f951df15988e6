"""Crack length from direct-current potential drop."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.specimens.specimen import Specimen


def johnson_crack_length(specimen: Specimen, potential_ratio: Floats, probe_spacing: float) -> Floats:
    """Johnson's equation: a = (2W/pi) acos[cosh k/cosh(V/V0 acosh(cosh k/cos(pi a0/2W)))], k = pi y/2W.

    W is the span, a0 the specimen's crack length and y half the probe spacing, all in mm. A potential
    below that of an uncracked specimen gives NaN.
    """
    scale = np.pi / (2 * specimen.span)
    probes = np.cosh(scale * probe_spacing / 2)
    start = np.arccosh(probes / np.cos(scale * specimen.crack_length))
    with np.errstate(invalid="ignore", over="ignore"):
        crack_length = np.arccos(probes / np.cosh(potential_ratio * start)) / scale
    return np.where(potential_ratio > 0, crack_length, np.nan)
