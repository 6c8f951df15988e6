"""The GE/EPRI terms that the standard and the direct partition share (Huh, Kim and Yoon 2006, eqs. 5 and 8)."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import gauge_slope
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.specimen import State

STEP = 1e-5  # of the span, for a slope over the crack length


def plastic_terms(setup: Setup, material: Material, state: State, crack_length: Floats) -> Floats:
    """Two rows: J_p, and the slope of the plastic displacement. NaN outside the h table."""
    specimen, law = setup.specimen, material.plastic
    table = setup.h_table(state)
    if not isinstance(law, RambergOsgood):
        # In 3D the elastic part is the table's too.
        known = table.covers(crack_length / specimen.span, 1) | (state != "3d")
        return np.where(known, np.zeros((2, crack_length.size)), np.nan)
    inside = table.covers(crack_length / specimen.span, law.n)
    terms = np.full((2, crack_length.size), np.nan)
    if inside.any():
        step = STEP * specimen.span
        # At the table's edge the difference is one-sided.
        ends = table.ratios[[0, -1]] * specimen.span
        lengths = np.clip(crack_length[inside] + np.array([[-step], [0.0], [step]]), *ends)
        below, at, above = (
            epri.plastic_parts(specimen, law, material.modulus, state, setup.load, a, table) for a in lengths
        )
        terms[:, inside] = (
            at.j,
            (measured(setup, above) - measured(setup, below)) / (lengths[2] - lengths[0]),
        )
    return terms


def slope_at_gauge(
    setup: Setup, material: Material, state: State, crack_length: Floats, elastic: Floats, plastic: Floats
) -> Floats:
    """The sum of these two slopes, converted to where the record's gauge sits."""
    if not setup.is_converted:
        return elastic + plastic
    specimen, law = setup.specimen, material.plastic
    parts = elastic_parts(setup, material, state, crack_length)
    total = gauge_slope(setup, state, crack_length, 1.0, measured(setup, parts), elastic)
    if isinstance(law, RambergOsgood):
        table, value = setup.computed_h_table(state), np.full(crack_length.shape, np.nan)
        if (inside := table.covers(crack_length / specimen.span, law.n)).any():
            value[inside] = measured(
                setup,
                epri.plastic_parts(
                    specimen, law, material.modulus, state, setup.load, crack_length[inside], table
                ),
            )
        total = total + gauge_slope(setup, state, crack_length, law.n, value, plastic)
    return total
