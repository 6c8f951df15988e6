"""How far the elastic and plastic slopes of the best estimate may lie from a converged replay in 3D, at 95 %.

Slopes that load each length afresh have the error of their table or solves. Their allowance for the wake may be off by
its own size. A replay has the error of its mesh, in proportion to any coarser cell. It also relaxes the tip as its
creep constants say, which may not be as the record shows. That share of the allowance of `partitions/wake.py` is in
doubt which the logarithm of the measured over the modelled creep gives.
"""

import math
from typing import NamedTuple

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.partitions.growing import Resolution
from crackfront.creep.partitions.partition import Slopes
from crackfront.creep.partitions.table import plastic_rate_error
from crackfront.creep.partitions.wake import creep_share
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction.route import Route

# Shares of the slopes, from validation/accuracy/solid_table.py and solid_convergence.py.
_ELASTIC_TABLE, _SOLVES = 0.015, 0.04
# A replay's, as `partitions/growing.py` states them: of the elastic slope, of the plastic one, and of both at first.
_CONTAINED, _YIELDED, _AT_FIRST = 0.05, 0.02, 0.45
_FIRST_GROWTH = 0.1  # mm
# Creep of a higher exponent evens out the stress more, so that less yields. Replays of seven specimens with the
# exponent raised gave -0.2 to -1.1.
_BY_EXPONENT = -0.5
_UNSEEN_FRONTS = 0.5  # of the allowance for a curved front, assumed: when it changed its shape is not known


class SlopeDoubt(NamedTuple):
    """In mm/mm. Errors of the inputs scale `yielding`, the plastic slope before the wake cancels part of it."""

    error: Floats
    yielding: Floats
    by_exponent: float
    """d ln(yielding)/d ln(creep exponent)."""


def slope_doubt(test: Growth, route: Route, slopes: Slopes, table: Slopes) -> SlopeDoubt:
    """`route` is the one that loads each length afresh, and `table` has the table's slopes in 3D."""
    error = np.hypot(_error(test, route, slopes, table), _UNSEEN_FRONTS * slopes.front)
    return SlopeDoubt(error, np.fmax(slopes.plastic, table.plastic), _BY_EXPONENT if slopes.overlay else 0.0)


def _error(test: Growth, route: Route, slopes: Slopes, table: Slopes) -> Floats:
    size = np.abs(slopes.elastic) + np.abs(slopes.plastic)
    afresh = slopes.plastic + slopes.wake
    by_table = np.hypot(
        plastic_rate_error(slopes.elastic, afresh, route.material), _ELASTIC_TABLE * slopes.elastic
    )
    error = np.hypot(_SOLVES * size if route.solves(test) else by_table, slopes.wake)
    if slopes.overlay is None:
        return error
    ratio = slopes.overlay.creep_ratio
    unlike = min(abs(math.log(ratio)), 1.0) if ratio > 0 else 1.0
    relaxing = unlike * creep_share(test, route.material, slopes) * table.tip
    is_first = test.rates["crack_extension_mm"].to_numpy() < _FIRST_GROWTH
    mesh = np.where(
        is_first, _AT_FIRST * size, _CONTAINED * slopes.elastic + _YIELDED * np.abs(slopes.plastic)
    )
    mesh *= max(slopes.overlay.cell / Resolution().cell_for(test.setup.specimen, "3d"), 1.0)
    return np.where(np.isnan(slopes.wake), np.hypot(mesh, relaxing), error)
