"""Masing behaviour, the master curve and loop energy (Oh, Myung and Choi 2016, eqs. 3 to 9)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.optimize import minimize_scalar

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.regression import least_squares
from crackfront.fatigue.conditions import require_fraction
from crackfront.fatigue.cyclic.record.loops import Loop

MASING_TOLERANCE = 0.03  # our choice: the paper judges by eye
_TOE = 0.1  # share of a branch's plastic strain left out: it is a small difference of large strains
_POINTS = 40


def masing_energy(stress_range: Any, plastic_strain_range: Any, n_prime: float) -> Any:
    """(1 - n')/(1 + n') x stress range x plastic strain range, in MJ/m3 for stress in MPa (eq. 3)."""
    return non_masing_energy(stress_range, plastic_strain_range, n_prime, 0.0)


def non_masing_energy(stress_range: Any, plastic_strain_range: Any, n: float, shift: Any) -> Any:
    """Eq. 7, in MJ/m3: `n` is the master curve's, `shift` the rise of the proportional limit in MPa."""
    plastic = require_fraction("plastic_strain_range", plastic_strain_range)
    return ((1 - n) * stress_range + 2 * n * shift) / (1 + n) * plastic


@dataclass(frozen=True)
class MasterCurve:
    """stress range - shift = coefficient (plastic strain range)^n, with one shift in MPa for each loop.

    `mismatch` is each loop's r.m.s. distance from the smallest loop's branch, over the strain they share and
    with lower tips matched, as a share of that loop's stress range.
    """

    coefficient: float
    n: float
    shifts: Floats
    mismatch: Floats

    @property
    def masing(self) -> bool:
        return bool(self.mismatch.max() <= MASING_TOLERANCE)


def rising_branch(loop: Loop) -> tuple[Floats, Floats]:
    """Strain and stress of the branch into tension, measured from the lower tip."""
    strain, stress = loop.branch(rising=True)
    near_tip = strain - strain[0] <= 1e-3 * np.ptp(strain)
    # After a compressive hold the branch starts from the relaxed stress.
    start = int(np.flatnonzero(near_tip)[-1]) if np.ptp(stress[near_tip]) > 0.03 * np.ptp(stress) else 0
    return strain[start:] - strain[start], stress[start:] - stress[start]


def fit_master_curve(loops: Sequence[Loop], modulus: float) -> MasterCurve:
    """Slide each rising branch along its elastic line until all lie on one power law (eq. 6).

    Such a move leaves the plastic strain as it is and takes the shift off the stress. The smallest loop
    stays where it is. Least squares in stress, on points evenly spaced in each branch's plastic strain.
    """
    branches = [rising_branch(loop) for loop in loops]
    ranges = np.array([strain[-1] for strain, _ in branches])
    if ranges.max() < 1.1 * ranges.min():
        raise InputError("the loops all have one strain range", remedy="Give tests at two or more")
    smallest = int(ranges.argmin())
    plastic, stress = np.concatenate([_plastic_part(*branch, modulus) for branch in branches], axis=1)
    owners = np.delete(np.repeat(np.eye(len(loops)), _POINTS, axis=0), smallest, axis=1)

    def solve(n: float) -> tuple[float, Floats]:
        constants, fitted = least_squares(stress, plastic**n, owners)
        return float(np.sum((fitted - stress) ** 2)), constants

    n = float(minimize_scalar(lambda n: solve(n)[0], bounds=(0.005, 0.9), options={"xatol": 1e-9}).x)
    constants = solve(n)[1]
    shared = np.linspace(0, ranges[smallest], _POINTS)
    curves = np.array([np.interp(shared, np.maximum.accumulate(x), y) for x, y in branches])
    mismatch = np.sqrt(np.mean((curves - curves[smallest]) ** 2, axis=1)) / curves[smallest].max()
    return MasterCurve(float(constants[0]), n, np.insert(constants[1:], smallest, 0.0), mismatch)


def _plastic_part(strain: Floats, stress: Floats, modulus: float) -> Floats:
    plastic = np.maximum.accumulate(strain - stress / modulus)
    if plastic[-1] < 0.01 * strain[-1]:
        raise InputError("a loop is all but elastic", remedy="Leave it out of the master curve")
    even = np.linspace(_TOE, 1, _POINTS) * plastic[-1]
    return np.array([even, np.interp(even, plastic, stress)])
