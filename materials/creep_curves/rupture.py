"""Whether a uniaxial creep test ran to rupture, by the shape of its end.

A fast last rate does not show it: some alloys pass ten times their minimum rate with a third of their life left.
But the rate grows without bound at rupture, so its inverse, carried on in a straight line, shows the time left.
"""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.materials.creep_curves.trace import Trace, row_scatter

_SPAN, _LONGEST_SPAN = 0.02, 0.05  # of the test: each of the last rates is taken over it, or over less
_TERTIARY, _RISEN = 5.0, 2.0  # times the minimum rate
_MOST_LEFT = 0.03  # of the test


def runs_away(trace: Trace, least_rate: float) -> bool:
    """Whether the rate heads for infinity just after the last row. It may do so only in the last few rows."""
    time, strain = trace.time, trace.strain
    duration, step = float(np.ptp(time)), time[-1] - time[time < time[-1]][-1]
    span, noise = max(_SPAN * duration, step), 6 * row_scatter(trace)
    while max(step, 1e-5 * duration) <= span <= _LONGEST_SPAN * duration:
        gains = np.diff(np.interp(time[-1] - span * np.arange(3, -1, -1), time, strain))
        earlier, later = (_ends_soon(gains[at : at + 2], noise, span / duration) for at in (0, 1))
        # Short of fast tertiary creep, one step might be the gauge being knocked, so both must show it.
        if later and gains[1] > (_RISEN if earlier else _TERTIARY) * least_rate * span:
            return True
        span /= 2
    return False


def _ends_soon(gains: Floats, noise: float, span: float) -> bool:
    before, last = gains
    return last - before > noise and span * (before / (last - before - noise) - 0.5) <= _MOST_LEFT
