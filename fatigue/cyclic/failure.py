"""The failure cycle: where the stress has dropped to a set share of a reference."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy.ndimage import median_filter

from crackfront.common.arrays import Floats

Reference = Literal["half-life", "initial", "maximum"]

_SETTLING = 0.05  # share of the test in which a fall of stress is the material settling, and no crack


@dataclass(frozen=True)
class Failure:
    """`index` is the first row at or below the limit, None for a run-out. `reference` is in MPa."""

    index: int | None
    reference: float


def find_failure(
    cycle: Floats,
    stress: Floats,
    share: float = 0.7,
    reference: Reference = "half-life",
    peak: Floats | None = None,
) -> Failure:
    """The first cycle whose stress is at most `share` of the reference, dips of one or two rows aside.

    "half-life" compares cycle N with cycle N/2, so neither early hardening or softening nor the length of
    the record after failure moves it. "initial" is the median of the first five rows (Oh, Myung and Choi
    take the first alone), and "maximum" the highest running median. No single row sets any of them.
    Where `stress` is a ratio, `peak` is its numerator.
    """
    level = median_filter(stress, 5, mode="nearest")  # leaves a steady fall, and both ends, as they are
    steady = level.copy()
    steady[:2] = np.median(stress[:5])
    steady = median_filter(steady, int(np.clip(len(cycle) // 40 * 2 + 1, 1, 51)), mode="nearest")
    bearing = cycle[np.flatnonzero(steady >= 0.25 * steady.max())[-1]]
    if reference == "half-life":
        references = np.interp(cycle / 2, cycle, steady)
    elif reference == "initial":
        references = np.full(len(cycle), np.median(stress[:5]))
    else:
        references = np.maximum.accumulate(steady)
    failed = (level <= share * references) & (cycle >= _SETTLING * bearing)
    failed[:2] = False
    # After an interruption the stress may stay low for some cycles and then recover; a crack does not heal.
    healed = _best_later(level) > (1 + share) / 2 * references
    if peak is not None:  # a ratio also rises when the compressive peak fades, which is no recovery
        peak = median_filter(peak, 5, mode="nearest")
        healed &= _best_later(peak) > (1 + (1 - share) / 4) * peak
    failed &= ~healed
    if not failed.any():
        return Failure(None, float(references[-1]))
    index = int(failed.argmax())
    return Failure(index, float(references[index]))


def _best_later(level: Floats) -> Floats:
    """The last two rows prove no recovery: they may be the stop, or the pull that parts the specimen."""
    lasting = level.copy()
    lasting[-2:] = -np.inf
    return np.maximum.accumulate(lasting[::-1])[::-1]
