"""The displacement that crack growth alone causes under a steady load, by handbook solutions.

The elastic and plastic rates are these slopes times da/dt; the creep rate is what is left of the total
(Huh, Kim and Yoon 2006, eqs. 2, 3, 5 and 8).
"""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.mouth import gauge_slope
from crackfront.creep.reduction.parameters import slope
from crackfront.creep.setup import Setup
from crackfront.materials.laws import Material, RambergOsgood
from crackfront.specimens import epri
from crackfront.specimens.specimen import State

Partition = Literal["standard", "direct", "table", "fe", "growing"]

_STEP = 1e-5  # of the span


@dataclass(frozen=True, eq=False)
class Slopes:
    """Displacement per crack growth in mm/mm, and J_p in N/mm. NaN for the reason `gap`.

    `at_gauge` is the sum of the elastic and plastic slopes where the record's gauge sits.
    """

    elastic: Floats
    plastic: Floats
    plastic_j: Floats
    at_gauge: Floats
    gap: str = "outside the GE/EPRI table"
    warnings: tuple[str, ...] = ()


def standard_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    """tips B_N/P times 2 K^2/E' and (n + 1) J_p, with n the *plastic* exponent. For the load line only."""
    specimen, law = setup.specimen, material.plastic
    front = specimen.tips * specimen.net_thickness / setup.load
    elastic_j = elastic_parts(setup, material, state, crack_length).j
    plastic_j, _ = _plastic_terms(setup, material, state, crack_length)
    exponent = law.n if isinstance(law, RambergOsgood) else 0.0
    elastic, plastic = front * 2 * elastic_j, front * (exponent + 1) * plastic_j
    return Slopes(
        elastic, plastic, plastic_j, _at_gauge(setup, material, state, crack_length, elastic, plastic)
    )


def direct_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    """The derivatives of load times compliance, and of the GE/EPRI plastic displacement."""
    elastic = elastic_slope(setup, material, state, crack_length)
    plastic_j, plastic = _plastic_terms(setup, material, state, crack_length)
    return Slopes(
        elastic, plastic, plastic_j, _at_gauge(setup, material, state, crack_length, elastic, plastic)
    )


def elastic_slope(setup: Setup, material: Material, state: State, crack_length: Floats) -> Floats:
    step = _STEP * setup.specimen.span
    return slope(lambda a: measured(setup, elastic_parts(setup, material, state, a)), crack_length, step)


def elastic_parts(setup: Setup, material: Material, state: State, crack_length: Floats) -> epri.Parts:
    table = setup.computed_h_table(state)
    return epri.elastic_parts(setup.specimen, material, state, setup.load, crack_length, table)


def _at_gauge(
    setup: Setup, material: Material, state: State, crack_length: Floats, elastic: Floats, plastic: Floats
) -> Floats:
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


def measured(setup: Setup, parts: epri.Parts) -> Floats:
    return parts.crack_displacement if setup.measured.on_load_line else parts.opening


def _plastic_terms(setup: Setup, material: Material, state: State, crack_length: Floats) -> Floats:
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
        step = _STEP * specimen.span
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
