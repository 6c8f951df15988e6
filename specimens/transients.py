"""How an elastic specimen with Norton's law passes from loading to steady creep: a table of finite element holds.

With theta = t/t_T and m the creep exponent, it gives three functions of the crack ratio, m and theta:

    C(t) = tip C* (1 + 1/theta)
    creep displacement = steady rate t + elastic displacement `rise` (opening or load_line)

A plate's load-line displacement is the part due to the crack. By dimensional analysis nothing else enters but
Poisson's ratio, which is 0.3 and matters little. `validation/tables/transient_table.py` computes the table.
"""

import csv
import functools
from collections.abc import Callable
from dataclasses import dataclass
from importlib import resources
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.specimens.specimen import Specimen, State

FUNCTIONS = ("tip", "opening", "load_line")
EXPONENTS = (2, 3, 5, 8, 13, 20)
THETAS = (0.001, 0.01, 0.03, 0.1, 0.3, 1, 3, 10, 30, 100)
COLUMNS = [f"{name}_{theta:g}" for name in FUNCTIONS for theta in THETAS]

_THICK_AT = 0.45  # fitted: the B/b at which a solid C(T) is midway between the plane states
# The spline in theta is sampled once, since a prediction reads it thousands of times.
_SAMPLES = np.linspace(np.log(THETAS[0]), np.log(THETAS[-1]), 101)
_TO_SAMPLES = spline_weights(np.log(THETAS))(_SAMPLES).T
_BY_EXPONENT = spline_weights(np.log(EXPONENTS))


@dataclass(frozen=True, eq=False)
class Relaxation:
    """For one creep exponent, at several crack lengths, over which the last axis of every `theta` runs.

    Under the table's least exponent the transient shrinks, to none at 1.
    """

    exponent: float
    thick: Floats
    """From 0 in plane stress to 1 in plane strain."""
    logs: Floats
    """By function, crack ratio and sample of theta."""

    def tip_excess(self, theta: Floats) -> Floats:
        """C(t)/C* - 1, which dies away as 1/theta beyond the table."""
        within = np.minimum(theta, THETAS[-1])
        return self._size * (self._at("tip", within) * (1 + 1 / within) - 1) * within / theta

    def extra_displacement(self, theta: Floats, on_load_line: bool) -> Floats:
        """Beyond steady creep, as a share of the elastic displacement."""
        function = self._at("load_line" if on_load_line else "opening", theta)
        return self._size * function * rise(theta, self.exponent)

    @property
    def _size(self) -> float:
        return min((self.exponent - 1) / (EXPONENTS[0] - 1), 1.0)

    def _at(self, name: str, theta: Floats) -> Floats:
        logs = self.logs[FUNCTIONS.index(name)]
        place = (np.log(np.clip(theta, THETAS[0], THETAS[-1])) - _SAMPLES[0]) / (_SAMPLES[1] - _SAMPLES[0])
        # fmin, so that a theta that is not a number gives none, and no error.
        before, crack = np.fmin(place, _SAMPLES.size - 2).astype(int), np.arange(len(logs))
        low, high = logs[crack, before], logs[crack, before + 1]
        return np.exp(low + (place - before) * (high - low))


def rise(theta: Any, exponent: float) -> Any:
    """At first, about as Riedel and Rice's creep zone, t^(2/(m - 1)), and never faster than the time itself."""
    return (theta / (1 + theta)) ** (2 / max(exponent, 2))


def plane_shares(specimen: Specimen, state: State, crack: Floats) -> dict[State, Floats]:
    """The weight of each plane state that counts. A zone spreads over the whole thickness, grooved or not."""
    if state != "3d":
        return {state: np.ones(crack.shape)}
    thick = specimen.thickness / (specimen.thickness + _THICK_AT * (specimen.span - crack))
    return {"plane_strain": thick, "plane_stress": 1 - thick}


def relaxation_of(specimen: Specimen, state: State, crack: Floats, exponent: float) -> Relaxation:
    """The logarithms are splines in the crack ratio, ln m and ln theta, and linear in `thick` and ln `proportion`."""
    ratio, shares = crack / specimen.span, plane_shares(specimen, state, crack)
    shapes = [shape for shape in specimen.tabulated_shapes() if shape.family == specimen.family]
    knots, place = np.log([shape.proportion or 1.0 for shape in shapes]), np.log(specimen.proportion or 1.0)
    by_exponent = _BY_EXPONENT(np.log(np.clip(exponent, EXPONENTS[0], EXPONENTS[-1])))
    found = np.zeros((len(FUNCTIONS), ratio.size, len(THETAS)))
    for shape, unit in zip(shapes, np.eye(len(shapes)), strict=True):
        for plane, share in shares.items():
            if np.any(weight := share * np.interp(place, knots, unit)):
                weights, logs = _shipped(shape.table_name, plane)
                by_ratio = weights(np.clip(ratio, shape.table_ratios[0], shape.table_ratios[-1]))
                found += weight[:, None] * by_ratio @ np.einsum("m,rmft->frt", by_exponent, logs)
    return Relaxation(exponent, shares.get("plane_strain", np.zeros(crack.shape)), found @ _TO_SAMPLES)


@functools.cache
def _shipped(name: str, state: str) -> tuple[Callable[[Any], Any], Floats]:
    """The weights of the crack ratios, and the logarithms by crack ratio, exponent, function and theta."""
    with resources.files(__package__).joinpath("transients.csv").open(encoding="utf-8") as stream:
        lines = [next(stream), *(line for line in stream if line.startswith(f"{name},{state},"))]
    table = np.array(
        sorted([float(row[key]) for key in ("a_over_W", "n", *COLUMNS)] for row in csv.DictReader(lines))
    )
    logs = np.log(table[:, 2:]).reshape(-1, len(EXPONENTS), len(FUNCTIONS), len(THETAS))
    return spline_weights(np.unique(table[:, 0])), logs
