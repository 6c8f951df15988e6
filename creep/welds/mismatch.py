"""What a weld's layers change, as factors on a specimen that is wholly of the metal at the crack."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.specimens.epri import Parts


class Factors(NamedTuple):
    """At each crack length: the logarithms of the factors on the three `Parts`, and their slope over ln load."""

    logs: Floats
    by_load: Floats


@dataclass(frozen=True, eq=False)
class Mismatch:
    """`factors` are for "elastic", "limit", "steady" and "primary", and are 1 where there are none.

    They were solved at `load`, and at the crack `lengths`. Beyond those they keep their last values.
    """

    lengths: Floats = field(default_factory=lambda: np.zeros(0))
    load: float = 1.0
    factors: Mapping[str, Factors] = field(default_factory=dict)

    def applied(self, name: str, parts: Parts, crack: Any, load: float) -> Parts:
        if name not in self.factors:
            return parts
        logs, by_load = self.factors[name]
        weights = spline_weights(self.lengths)(np.clip(crack, self.lengths[0], self.lengths[-1]))
        factors = np.exp(weights @ (logs + by_load[:, None] * np.log(load / self.load)))
        return Parts(*(part * factors[..., number] for number, part in enumerate(vars(parts).values())))

    def on_stress(self, name: str, exponent: float, crack: Any, load: float) -> Any:
        """The factor on the stress that makes the one metal flow as fast as the weld does."""
        return self.applied(name, Parts(1.0, 1.0, 1.0), crack, load).crack_displacement ** (1 / exponent)
