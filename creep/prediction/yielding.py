"""The plastic J and displacement of a specimen that is loaded afresh: the fully plastic term, and contained yielding.

A plastic zone of exponent n spreads through a specimen much as a creep zone of that exponent does. So the table of
transients gives it, and knows, as an effective crack does not, how little a plate in tension constrains its zone:

    contained displacement = 0.5 extra creep displacement at theta = 2.1 (n + 1) J_p/J_elastic.

J gains what it would by the crack extension that gives this displacement. A real curve enters by its power law at
the reference stress. `creep/partitions/table.py` keeps the effective crack, which gives a solid C(T) the better slope.
"""

import math
from typing import NamedTuple

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import gauge_ratio
from crackfront.creep.prediction.plan import Plan
from crackfront.specimens import epri
from crackfront.specimens.reference_stress import local_power_law
from crackfront.specimens.transients import relaxation_of

_SIZE, _CLOCK = 0.5, 2.1  # fitted to the openings at loading of 568 holds of validation/transient_holds.py
_STEP = 1e-4  # of the span


class Yielded(NamedTuple):
    """J in N/mm, the displacement at the plan's gauge in mm, and the plastic exponent at the reference stress."""

    j: float
    displacement: float
    exponent: float


def yielded(plan: Plan, crack: float) -> Yielded:
    """NaN so near collapse that the tensile curve runs out."""
    setup, material, state, table = plan.setup, plan.material, plan.state, plan.table
    if material.plastic is None:
        return Yielded(0.0, 0.0, math.inf)
    specimen = setup.specimen.with_crack(crack)
    if (law := local_power_law(specimen, material, state, setup.load, table)) is None:
        return Yielded(math.nan, math.nan, math.nan)
    general = epri.plastic_parts(specimen, law, material.modulus, state, setup.load, table=table)
    ends = table.ratios[[0, -1]] * specimen.span
    cracks = np.clip(crack + _STEP * specimen.span * np.array([-1.0, 0.0, 1.0]), *ends)
    elastic = elastic_parts(setup, material, state, cracks)
    zone = relaxation_of(specimen, state, cracks[1:2], law.n)
    theta = np.array([_CLOCK * (law.n + 1) * general.j / elastic.j[1]])

    def contained(elastic_values: Floats, on_load_line: bool) -> float:
        """What they gain by the crack extension that stands for the zone at that place."""
        moved = elastic.crack_displacement if on_load_line else elastic.opening
        opened = _SIZE * zone.extra_displacement(theta, on_load_line)[0] * moved[1]
        return float(opened * (elastic_values[2] - elastic_values[0]) / (moved[2] - moved[0]))

    at_gauge = measured(setup, elastic) * gauge_ratio(setup, state, cracks, 1.0)
    flowed = measured(setup, general) * gauge_ratio(setup, state, cracks[1:2], law.n)[0]
    return Yielded(
        float(general.j) + contained(elastic.j, True),
        float(flowed) + contained(at_gauge, setup.measured.on_load_line),
        law.n,
    )
