"""The polynomials for K and the mouth opening in specimens/edge_crack.py and specimens/dent.py.

`python -m crackfront.validation.tables.elastic_fits` prints them, each with its greatest misfit.
"""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.dent import DoubleEdgeCracked
from crackfront.specimens.senb import EdgeCrackedBend
from crackfront.specimens.sent import EdgeCrackedTension
from crackfront.specimens.specimen import SQRT_MM_PER_SQRT_M, Specimen
from crackfront.validation.checks.models import solve_one

_RATIOS = 0.5 - 0.45 * np.cos(np.linspace(0, np.pi, 13))  # crowded at the ends, where a polynomial strays
_DEGREE = 6


def _solved(specimen: Specimen) -> Floats:
    """K and the mouth opening at each crack ratio, for a unit load and modulus."""
    rows = [solve_one(specimen.with_crack(ratio), Material(1.0), "plane_stress", 1.0) for ratio in _RATIOS]
    return np.array([(row.K_MPa_sqrt_m * SQRT_MM_PER_SQRT_M, row.mouth_opening_mm) for row in rows]).T


def main() -> None:
    x, b = _RATIOS, 1 - _RATIOS
    # Four more widths of span add a unit moment, and nothing else.
    moment = _solved(EdgeCrackedBend(1, 0.5, 1, support_span=8)) - _solved(EdgeCrackedBend(1, 0.5, 1))
    force = _solved(EdgeCrackedTension(1, 0.5, 1, height=4)) - x / 2 * moment
    double = _solved(DoubleEdgeCracked(2, 0.5, 1))
    scaled = {
        "_FORCE_K": force[0] * np.sqrt(b / x),
        "_MOMENT_K": moment[0] * b**1.5 / np.sqrt(x),
        "_FORCE_MOUTH": force[1] * b / x,
        "_MOMENT_MOUTH": moment[1] * b**2 / x,
        "_K": 2 * double[0] * np.sqrt(b / (np.pi * x)),
        "_MOUTH": -double[1] / np.log(b),
    }
    for name, values in scaled.items():
        terms = np.polyfit(x, values, _DEGREE, w=1 / values).round(4)
        print(f"{name} = {tuple(terms.tolist())}  # {np.abs(np.polyval(terms, x) / values - 1).max():.2%}")


if __name__ == "__main__":
    main()
