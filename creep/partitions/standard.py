"""The partition of ASTM E1457, as Huh, Kim and Yoon (2006, eq. 3) print it."""

from collections.abc import Sequence

from crackfront.common.arrays import Floats
from crackfront.creep.gauge_parts import elastic_parts
from crackfront.creep.partitions.handbook import plastic_terms, slope_at_gauge
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material, RambergOsgood
from crackfront.specimens.specimen import State


class Standard:
    name, label, is_solved = "standard", "GE/EPRI", False
    method = (
        "The elastic and plastic rates are da/dt (N B_N/P) times 2 K²/E' and (n + 1) J_p. N is the number of crack "
        "tips, n the plastic exponent, and J_p the plastic J by the GE/EPRI estimate."
    )

    def slopes(self, tests: Sequence[Growth], material: Material, state: State) -> list[Slopes]:
        return [standard_slopes(test.setup, material, state, test.crack_lengths) for test in tests]


def standard_slopes(setup: Setup, material: Material, state: State, crack_length: Floats) -> Slopes:
    """tips B_N/P times 2 K^2/E' and (n + 1) J_p, with n the *plastic* exponent. For the load line only."""
    specimen, law = setup.specimen, material.plastic
    front = specimen.tips * specimen.net_thickness / setup.load
    elastic_j = elastic_parts(setup, material, state, crack_length).j
    plastic_j, _ = plastic_terms(setup, material, state, crack_length)
    exponent = law.n if isinstance(law, RambergOsgood) else 0.0
    elastic, plastic = front * 2 * elastic_j, front * (exponent + 1) * plastic_j
    return Slopes(
        elastic, plastic, plastic_j, slope_at_gauge(setup, material, state, crack_length, elastic, plastic)
    )
