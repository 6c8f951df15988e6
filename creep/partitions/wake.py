"""An allowance for the wake of a growing crack, for slopes that load each crack length afresh.

Loading afresh builds a new plastic zone at every tip. Where creep keeps pace with the crack, the tip stays relaxed
and builds none. The zone of the first loading is then left behind, where it opens the gauge less and less:

    tip slope = dZ/da + (elastic slope) exp(-growth/r),    r = Z/(elastic slope) at the first length
    plastic slope = that of loading afresh - (creep share) (tip slope)

Z is the displacement of contained yielding, and r the crack extension that it is worth, as in Irwin's correction. The
second term starts at the whole elastic slope, since a relaxed tip opens nothing as it advances, and sums to Z. The
creep share is the record's own, so no creep constant enters, and nothing is fitted. The ligament's own yielding stays:
it carries the load, and cannot relax. `validation/benchmarks/calibration.py` sets this against replays in 3D.
"""

from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.gauge_parts import uncracked_rate
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.record.growth import Growth
from crackfront.materials.constitutive.laws import Material


def tip_slope(growth: Floats, elastic: Floats, contained: Floats, contained_slope: Floats) -> Floats:
    """What a fully relaxed tip takes off the plastic slope, in mm/mm. Near collapse, where Z is unknown, none."""
    first = np.isfinite(contained).argmax()
    fading = elastic * np.exp(-growth.clip(min=0) * elastic[first] / contained[first])
    return np.nan_to_num(contained_slope.clip(min=0) + fading)


def allow_for_wake(test: Growth, material: Material, afresh: Slopes, tip: Floats | float) -> Slopes:
    wake = creep_share(test, material, afresh) * tip
    to_gauge = afresh.at_gauge / (afresh.elastic + afresh.plastic)
    return replace(
        afresh, plastic=afresh.plastic - wake, at_gauge=afresh.at_gauge - wake * to_gauge, wake=wake
    )


def creep_share(test: Growth, material: Material, slopes: Slopes) -> Floats:
    """Of each measured rate, from 0 to 1."""
    rates = test.rates
    uncracked = uncracked_rate(test.setup, material, rates["hold_time_h"].to_numpy())
    total = rates["total_rate_mm_per_h"].to_numpy() - uncracked
    by_growth = slopes.at_gauge * rates["da_dt_mm_per_h"].to_numpy()
    return np.clip(1 - np.divide(by_growth, total, out=np.ones(total.shape), where=total > 0), 0, 1)
