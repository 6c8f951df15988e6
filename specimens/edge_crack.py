"""The elastic solutions of a long strip with one edge crack, from which SEN(B) and SEN(T) are put together.

Width, thickness and E' are 1, and x is the crack ratio. The loads are a force through the middle of the ligament,
and a moment. The polynomials are fitted to our own finite elements for x from 0.05 to 0.95, by
`python -m crackfront.validation.tables.elastic_fits`. The handbook's forms will not do here: a clamped plate's K is
a small difference of the two.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from crackfront.specimens.specimen import Gauge

MOUTH_GAUGES = dict.fromkeys(("opening", "mouth"), Gauge("mouth opening", "opening", "h2", on_edge=True))

_FORCE_K = (20.0759, -62.6705, 78.5863, -52.5062, 22.1293, -7.0144, 1.9949)
_MOMENT_K = (25.6132, -98.7063, 156.847, -135.4129, 73.2202, -29.4247, 11.8453)
_FORCE_MOUTH = (11.8599, -54.6738, 94.9377, -86.9247, 47.0945, -21.5298, 5.7735)
_MOMENT_MOUTH = (80.8632, -307.1266, 487.1465, -425.1854, 229.1756, -83.7679, 34.737)
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)


def moment_k(ratio: Any) -> Any:
    return np.polyval(_MOMENT_K, ratio) * np.sqrt(ratio) / (1 - ratio) ** 1.5


def moment_mouth(ratio: Any) -> Any:
    return np.polyval(_MOMENT_MOUTH, ratio) * ratio / (1 - ratio) ** 2


def tension_k(ratio: Any) -> Any:
    """For a force on the centre line of the strip, which lies x/2 from the middle of the ligament."""
    return np.polyval(_FORCE_K, ratio) * np.sqrt(ratio / (1 - ratio)) + ratio / 2 * moment_k(ratio)


def tension_mouth(ratio: Any) -> Any:
    return np.polyval(_FORCE_MOUTH, ratio) * ratio / (1 - ratio) + ratio / 2 * moment_mouth(ratio)


def added_compliance(first_k: Callable[[Any], Any], second_k: Callable[[Any], Any], ratio: Any) -> Any:
    """What one crack adds to the movement of one load under another: 2 times the integral of K_1 K_2 over x.

    It is taken over ln(1 - x), in which the integrand stays smooth for a deep crack.
    """
    reach = np.log1p(-np.asarray(ratio, dtype=float))
    ligament = np.exp(reach[..., None] * (_NODES + 1) / 2)
    return -reach * ((first_k(1 - ligament) * second_k(1 - ligament) * ligament) @ _WEIGHTS)
