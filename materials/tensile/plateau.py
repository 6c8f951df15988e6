"""The Lueders plateau of a tensile curve."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.regression import slope_at_zero
from crackfront.materials.constitutive.laws import PROOF_STRAIN

_STEP = 5e-5
_EARLIEST_END, _LATEST_END = 0.0035, 0.12  # plastic strain
_LEVEL = 0.02  # share of the stress by which a plateau may rise, and the curve after it must


@dataclass(frozen=True)
class Plateau:
    """A Lueders plateau: its engineering stress, and the plastic strain at which it ends."""

    stress: float
    end: float


def find_plateau(plastic: Floats, stress: Floats) -> Plateau | None:
    """A level stretch from the proof strain on, after which the curve steepens.

    Its slope is that of its later part: after a drop of the load, steady hardening is no plateau.
    """
    plastic = np.maximum.accumulate(plastic)
    if plastic[-1] < _EARLIEST_END:
        return None
    grid = np.arange(PROOF_STRAIN, min(plastic[-1], _LATEST_END), _STEP)
    curve = np.interp(grid, plastic, stress)
    # The first level is for a plateau that falls or wavers at its start, the second for a short one.
    for level in (np.median(curve[grid < 0.008]), np.median(curve[grid < _EARLIEST_END])):
        if level <= 0:
            return None
        count = np.flatnonzero(curve <= (1 + _LEVEL) * level)[-1] + 1
        level = abs(np.median(curve[:count]))
        count = np.flatnonzero(curve[:count] <= 1.004 * level)[-1] + 1
        if grid[count - 1] < _EARLIEST_END or count == len(grid):
            continue
        lowest = min(int(curve[:count].argmin()), count // 2)
        rise = slope_at_zero(grid[lowest:count], curve[lowest:count]) * _STEP * count
        steepens = curve[count : 2 * count].max() - curve[count - 1] >= max(2.5 * rise, 0.002 * level)
        if rise <= _LEVEL * level and steepens and curve[count:].max() >= (1 + _LEVEL) * level:
            return Plateau(float(np.median(curve[:count])), float(grid[count - 1]))
    return None
