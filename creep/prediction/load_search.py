"""The load that gives a wanted life, and what other loads would give."""

import contextlib
import functools
import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.roots import root_between
from crackfront.creep.prediction.forecast import Forecast, forecast
from crackfront.creep.prediction.life import grow
from crackfront.creep.prediction.ligament import COLLAPSE, PastCollapseError, collapse_load, end_of
from crackfront.creep.prediction.plan import Plan

LONGEST_LIFE = 1e6  # hours, over a century
_LEAST_LOAD = 1e-3  # of the highest
_BACK_OFF = 0.97
_SWEEP = np.linspace(-1, 1, 9)  # decades of life, roughly
_WIDEST_SWEEP = 0.5  # decades of load to either side


def load_for(plan: Plan, life: float, share: Callable[[Plan], float] = lambda _: 1.0) -> float:
    """In N, under which that `share` of the life is as wanted. The plan's own load plays no part."""
    if life > LONGEST_LIFE:
        raise InputError(
            f"no load gives a test of {life:.3g} h: the longest life sought is {LONGEST_LIFE:g} h",
            remedy="Give the life in hours",
        )

    @functools.cache
    def excess(log_load: float) -> float:
        loaded = plan.at_load(math.exp(log_load))
        return math.log(share(loaded) * grow(loaded).life / life)

    high = math.log(_highest_load(plan))
    if excess(high) > 0:
        raise InputError(
            f"no load gives a life as short as {life:g} h: {math.exp(high):.5g} N gives "
            f"{life * math.exp(excess(high)):.3g} h, and under more the ligament collapses before initiation",
            remedy="Give a longer life, in hours, or check the creep constants",
        )
    for low in high + np.linspace(0, math.log(_LEAST_LOAD), 8)[1:]:
        if excess(low) >= 0:
            return math.exp(root_between(excess, low, high, tolerance=1e-7))
    raise InputError(
        f"no load gives a life as long as {life:g} h: even {math.exp(low):.3g} N gives only "
        f"{life * math.exp(excess(low)):.3g} h",
        remedy="Check the creep constants, which are for MPa, hours and strain as a fraction",
    )


def sweep(predicted: Forecast) -> Iterator[Forecast]:
    """Nine loads round the predicted one, less those past collapse. A hold is for one load, so the others have none."""
    plan = replace(predicted.plan, hold=None)
    reach = min(1 / max((plan.creep_exponent + 1) * plan.law.phi, 1.0), _WIDEST_SWEEP)
    for load in plan.setup.load * 10 ** (reach * _SWEEP):
        with contextlib.suppress(PastCollapseError):
            yield predicted if load == plan.setup.load else forecast(plan.at_load(float(load)))


def _highest_load(plan: Plan) -> float:
    """Under which the crack can still initiate before the ligament collapses."""
    specimen = plan.setup.specimen
    crack = min(specimen.crack_length + Plan.onset, plan.table.ratios[-1] * specimen.span)
    load = collapse_load(plan, crack)
    for _ in range(round(math.log(_LEAST_LOAD) / math.log(_BACK_OFF))):
        with contextlib.suppress(PastCollapseError):
            end = end_of(plan.at_load(load))
            if end.cause != COLLAPSE or end.crack_length > crack - 1e-6:
                break
        load *= _BACK_OFF
    return load
