"""Peaks of the rate, which bound the stage that holds the minimum: after an incubation, and in an S-shaped curve."""

import numpy as np

from crackfront.common.arrays import Floats, Mask
from crackfront.materials.creep_curves.window_slopes import Windows, least

SLOWER = 0.9  # of a rate: clearly below it
_HUMP, _HUMP_AGE = 1.4, 2.5  # a later stage peaks at this many times the minimum's rate, and its age


def primary_peak(windows: Windows, margin: Floats, usable: Mask) -> int:
    """The point at which primary creep is fastest, if the rate later stays clearly below it; else 0.

    Some alloys creep slowly at first and then enter primary creep. That incubation is no steady rate. But a slow
    stage that follows a primary stage of its own, and is the slowest over a tenth of the test, is the minimum.
    """
    low, high = windows.slope - margin, windows.slope + margin
    peak = least(-low, usable & (windows.middle <= 0.25))
    later = usable & (windows.first >= windows.last[peak]) & (windows.length >= 0.2)
    if not (high[later] < SLOWER * low[peak]).any():
        return 0
    earlier, tenth = usable & (windows.middle < windows.middle[peak]), windows.length >= 0.1
    trough = least(high, earlier)
    has_fallen = (SLOWER * low > high[trough])[earlier & (windows.last <= windows.first[trough])].any()
    lasts = (high < SLOWER * windows.slope[tenth & (windows.first >= windows.first[peak])].min())[
        earlier & tenth
    ].any()
    return 0 if has_fallen and lasts else int(windows.first[peak])


def later_peak(windows: Windows, trough: int) -> int | None:
    """The point at which the rate of an S-shaped curve peaks, well after its minimum. What follows is no wander."""
    slope, tenth = windows.slope, (windows.length >= 0.1) & (windows.first >= windows.first[trough])
    if not tenth.any():
        return None
    # The least slope that starts at each point or later.
    ahead = np.full(windows.age.size, np.inf)
    np.minimum.at(ahead, windows.first[tenth], slope[tenth])
    ahead = np.minimum.accumulate(ahead[::-1])[::-1]
    peak = least(ahead[windows.last] - slope, tenth)
    is_hump = SLOWER * slope[peak] > ahead[windows.last[peak]] and slope[peak] > _HUMP * ahead[0] > 0
    if not is_hump or windows.middle[peak] < _HUMP_AGE * windows.middle[trough]:
        return None
    return int(np.searchsorted(windows.age, windows.middle[peak]))
