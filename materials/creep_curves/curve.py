"""One uniaxial creep test, once it is read and mended. Time is in hours, strain a fraction, and stress in MPa."""

import math
from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding
from crackfront.materials.creep_curves.minimum_rate import MinimumRate


@dataclass(frozen=True)
class Ending:
    """The time and strain at which the specimen broke, counted as the curve's are; NaN where there is none."""

    time: float = math.nan
    strain: float = math.nan
    is_stated: bool = False
    """The time is a header's, so it counts from loading."""
    finding: Finding | None = None
    """How that is known, for those who show the life."""


@dataclass(frozen=True, eq=False)
class CreepCurve:
    """One test at a steady stress. The temperature is in kelvin, where the file states it.

    `time` and `strain` are closed up over any rows that were cut out. `clock` is the file's own time for each row.
    """

    name: str
    stress: float
    temperature: float | None
    time: Floats
    strain: Floats
    clock: Floats
    minimum: MinimumRate
    rupture: Ending
    rows_left_out: int
    creep_alone: bool
    """The strain's heading says that it is creep strain."""

    @property
    def window(self) -> tuple[float, float]:
        """That of the minimum rate, in the file's hours."""
        start, end = self.on_clock(np.array(self.minimum.window))
        return float(start), float(end)

    def on_clock(self, time: Floats) -> Floats:
        return time + np.interp(time, self.time, self.clock - self.time)
