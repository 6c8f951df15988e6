"""The slopes by the shipped tables, as near to finite elements as they come.

The plastic slope is that of the displacement of `creep/yielding.py`, which holds the contained yielding at the tip as
well as the fully plastic term. Its logarithm is a spline in that of the ligament, in which it is nearly straight.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.rates import slope
from crackfront.common.splines import spline_weights
from crackfront.creep.partitions.direct import direct_slopes
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.partitions.wake import tip_slope
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.creep.yielding import has_plateau, yielded
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.specimen import State

_KNOTS, _FEWEST_KNOTS = 11, 3
_WIDEST = 0.015  # of the span, between knots: wider ones miss the knee where the ligament yields
_LEAD = 0.02  # of the span. The knots begin this much before the crack, so that the least growth has a slope
_STEP = 1e-5
_NO_ZONE = 1e-30  # mm, so that a linear law, which has no zone, has a logarithm
# What the plastic slope may be off by, from validation/accuracy/yielding.py: the lesser of these shares of itself
# and of the elastic and plastic slopes together.
_OWN_ERROR, _JOINT_ERROR = 0.6, 0.15
_ON_PLATEAU = 2.0  # times as much, in 3D, on a curve with a yield plateau


class Table:
    name, label, is_solved = "table", "tabulated finite element results", False
    method = (
        "The elastic and plastic rates are da/dt times the slopes, over the crack length, of tabulated finite element "
        "displacements. They include the yielding at the crack tip."
    )

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        return [
            table_slopes(test.setup, material.stronger(test.setup.strength), state, test.crack_lengths)
            for test in tests
        ]


def table_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    elastic_only = replace(material, plastic=None)
    found = direct_slopes(setup, elastic_only, state, crack_length)
    if material.plastic is None:
        return found
    values, (_, plastic, at_gauge, contained) = plastic_terms(setup, material, state, crack_length)
    tip = tip_slope(crack_length - setup.specimen.crack_length, found.elastic, values[3], contained)
    gap = "outside the GE/EPRI table, or too near collapse for it"
    return Slopes(found.elastic, plastic, values[0], found.at_gauge + at_gauge, gap, tip=tip)


def plastic_rate_error(elastic: Floats, plastic: Floats, material: Material) -> Floats:
    error = np.minimum(_OWN_ERROR * np.abs(plastic), _JOINT_ERROR * np.abs(elastic + plastic))
    return _ON_PLATEAU * error if has_plateau(material.plastic) else error


def plastic_terms(
    setup: Setup, material: Material, state: State, crack_length: Floats, count: int | None = None
) -> Floats:
    """The values, and then the slopes, of the first four of `Yielded`, through `count` knots or as many as it takes."""
    span = setup.specimen.span
    lowest, highest = setup.computed_h_table(state).ratios[[0, -1]] * span
    last = np.clip(crack_length.max(), lowest + _LEAD * span, highest)
    first = max(min(crack_length.min(), last) - _LEAD * span, lowest)
    count = count or max(_KNOTS, int((last - first) / (_WIDEST * span)) + 2)
    knots = span - np.geomspace(span - first, span - last, count)
    logs = np.log(np.maximum([yielded(setup, material, state, knot)[:4] for knot in knots], _NO_ZONE))
    known = np.isfinite(logs).all(axis=1).cumprod() > 0
    terms = np.full((2, crack_length.size, 4), np.nan)
    if known.sum() >= _FEWEST_KNOTS:
        inside = (crack_length > first - 1e-6) & (crack_length < knots[known][-1] + 1e-6)
        weights, ligament = spline_weights(-np.log(span - knots[known])), span - crack_length[inside]

        def at(place: Floats) -> Floats:
            return np.exp(weights(place) @ logs[known])

        terms[:, inside] = at(-np.log(ligament)), slope(at, -np.log(ligament), _STEP) / ligament[:, None]
    return terms.swapaxes(1, 2)
