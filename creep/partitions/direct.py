"""The partition by the slopes of the handbook displacements themselves, which holds at any gauge."""

from collections.abc import Sequence

from crackfront.common.arrays import Floats
from crackfront.common.rates import slope
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.partitions.handbook import STEP, plastic_terms, slope_at_gauge
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.specimen import State


class Direct:
    name, label, is_solved = "direct", "GE/EPRI displacements", False
    method = (
        "The elastic and plastic rates are da/dt times the slopes, over the crack length, of the elastic displacement "
        "and of the GE/EPRI plastic displacement."
    )

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        return [direct_slopes(test.setup, material, state, test.crack_lengths) for test in tests]


def direct_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    """The derivatives of load times compliance, and of the GE/EPRI plastic displacement."""
    step = STEP * setup.specimen.span
    elastic = slope(lambda a: measured(setup, elastic_parts(setup, material, state, a)), crack_length, step)
    plastic_j, plastic = plastic_terms(setup, material, state, crack_length)
    return Slopes(
        elastic, plastic, plastic_j, slope_at_gauge(setup, material, state, crack_length, elastic, plastic)
    )
