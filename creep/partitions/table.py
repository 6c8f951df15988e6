"""The slopes by the shipped tables, as near to finite elements as they come.

The plastic part holds the contained yielding at the tip as well as the fully plastic term, through

    effective crack = a + r_y/(1 + ((P/P0)^2 + plastic opening/elastic opening)/2).

GE/EPRI fades r_y out by the first of these terms, which is too early at high n, and the reference stress method by
the second, which is too late; against plane finite elements their mean halves the error of the slope. A real
curve enters by its power law at the reference stress.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import gauge_ratio
from crackfront.creep.partitions.direct import direct_slopes
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.materials.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.reference_stress import local_power_law
from crackfront.specimens.specimen import State

_KNOTS = 11
_STEP = 1e-4  # of the span
_FLOOR = 1e-3  # of the elastic slope, added before the logarithm: with n = 1 nothing yields
# What the plastic slope may be off by, from validation/solid_accuracy.py: the lesser of these shares of itself
# and of the elastic and plastic slopes together.
_OWN_ERROR, _JOINT_ERROR = 0.6, 0.15


class Table:
    name, label, is_solved = "table", "tabulated finite element results", False
    method = (
        "The elastic and plastic rates are da/dt times the slopes, over the crack length, of tabulated finite element "
        "displacements. They include the yielding at the crack tip."
    )

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        return [table_slopes(test.setup, material, state, test.crack_lengths) for test in tests]


def table_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    elastic_only = replace(material, plastic=None)
    found = direct_slopes(setup, elastic_only, state, crack_length)
    if material.plastic is None:
        return found
    ends = setup.computed_h_table(state).ratios[[0, -1]] * setup.specimen.span
    first, last = np.clip([crack_length.min(), crack_length.max()], *ends)
    knots = np.unique(np.linspace(first, last, _KNOTS).round(9))
    terms = np.array([_plastic_terms(setup, material, state, knot, ends) for knot in knots])
    known = np.isfinite(terms).all(axis=1).cumprod() > 0
    values = np.full((crack_length.size, 3), np.nan)
    if known.any():
        knots, floor = knots[known], _FLOOR * np.abs(terms[known]).min(axis=0) + 1e-30
        inside = (crack_length > knots[0] - 1e-6) & (crack_length < knots[-1] + 1e-6)
        logs = np.log(terms[known].clip(min=0) + floor)
        values[inside] = np.exp(spline_weights(knots)(crack_length[inside]) @ logs) - floor
    plastic_j, plastic, at_gauge = values.T
    gap = "outside the GE/EPRI table, or too near collapse for it"
    return Slopes(found.elastic, plastic, plastic_j, found.at_gauge + at_gauge, gap)


def plastic_rate_error(elastic: Floats, plastic: Floats) -> Floats:
    return np.minimum(_OWN_ERROR * np.abs(plastic), _JOINT_ERROR * np.abs(elastic + plastic))


def _plastic_terms(setup: Setup, material: Material, state: State, crack: float, ends: Floats) -> Floats:
    """J_p, and the slopes of the plastic displacement on the load line and at the gauge, at a fixed law."""
    table = setup.computed_h_table(state)
    law = local_power_law(setup.specimen.with_crack(crack), material, state, setup.load, table)
    if law is None:
        return np.full(3, np.nan)
    lengths = np.clip(crack + _STEP * setup.specimen.span * np.array([-1.0, 1.0]), *ends)
    below, above = (_plastic_parts(setup, material, law, state, length, ends) for length in lengths)
    return np.append((below[0] + above[0]) / 2, (above - below)[1:] / (lengths[1] - lengths[0]))


def _plastic_parts(
    setup: Setup, material: Material, law: RambergOsgood, state: State, crack: float, ends: Floats
) -> Floats:
    specimen, table = setup.specimen.with_crack(crack), setup.computed_h_table(state)
    general = epri.plastic_parts(specimen, law, material.modulus, state, setup.load, table=table)
    flowed = measured(setup, general)
    yielding = flowed / measured(setup, elastic_parts(setup, material, state, np.array(crack)))
    zone, load_ratio = epri.plastic_zone(specimen, law, state, setup.load, table)
    cracks = np.array([crack, crack + zone / (1 + (load_ratio**2 + yielding) / 2)])
    if cracks[1] >= specimen.span:
        return np.full(3, np.nan)
    elastic = elastic_parts(setup, material, state, cracks)
    moved = measured(setup, elastic)
    at_gauge = np.diff(moved * gauge_ratio(setup, state, cracks.clip(*ends), 1.0))[0]
    at_gauge += flowed * gauge_ratio(setup, state, cracks[:1], law.n)[0]
    return np.array([np.diff(elastic.j)[0] + general.j, np.diff(moved)[0] + flowed, at_gauge])
