"""Whether a uniaxial creep curve runs to rupture, and its life and ductility if so.

A fast last rate does not show it: some alloys pass ten times their minimum rate with a third of their life left.
But the rate grows without bound at rupture, so its inverse, carried on in a straight line, shows the time left.
"""

from dataclasses import dataclass

import numpy as np

from crackfront.materials.creep_stretch import Stretch

_SPAN, _LONGEST_SPAN = 0.02, 0.05  # of the test: each of the two last rates is taken over it
_TERTIARY = 5.0  # times the minimum rate
_MOST_LEFT = 0.03  # of the test


@dataclass(frozen=True)
class Rupture:
    """`ductility` is the creep strain of the last row, a fraction; not the elongation of the broken halves."""

    life: float
    ductility: float

    @property
    def average_rate(self) -> float:
        return self.ductility / self.life


def rupture(stretch: Stretch) -> Rupture | None:
    """None for a test that was stopped, or whose record ends early or too coarsely to tell."""
    curve = stretch.curve
    hours, strain = curve.time - stretch.origin, curve.strain
    life = float(hours[-1])
    span = max(_SPAN * life, life - hours[hours < life][-1])
    before, last = np.diff(np.interp(life - span * np.array([2, 1, 0]), hours, strain)) / span
    if span > _LONGEST_SPAN * life or not _TERTIARY * curve.minimum.rate < before < last:
        return None
    if span * (before / (last - before) - 0.5) > _MOST_LEFT * life:
        return None
    return Rupture(life, float(strain[-1] - strain[hours == hours[0]][-1] - stretch.loading_strain))
