"""What must come off a raw record before its cycles are measured: stray samples, and the break."""

from dataclasses import replace

import numpy as np

from crackfront.fatigue.cyclic.record.reversals import tips, typical_strain_range, without_strays
from crackfront.fatigue.cyclic.record.signals import Signals


def despiked(signals: Signals) -> tuple[Signals, int]:
    """The signals with stray samples levelled, and how many there were."""
    strain, stress = without_strays(signals.strain), without_strays(signals.stress)
    strays = int(np.sum((strain != signals.strain) | (stress != signals.stress)))
    return replace(signals, strain=strain, stress=stress), strays


def before_break(signals: Signals) -> tuple[Signals, float | None]:
    """The record up to a sudden break, and the stress left after it; None if the specimen did not break so.

    At a break the stress collapses from tension for good while the strain runs past its limit. Unloading at
    the end of a test takes the strain back instead.
    """
    strain, stress = signals.strain, signals.stress
    typical = typical_strain_range(strain, stress, signals.cycle)
    loaded = np.flatnonzero(np.abs(stress) > 0.25 * np.abs(stress).max())
    if not loaded.size or loaded[-1] == len(stress) - 1 or stress[loaded[-1]] < 0:
        return signals, None
    last = loaded[-1]
    turns = tips(strain[: last + 1], signals.cycle, typical)
    if len(turns) < 6:
        return signals, None
    limit = np.percentile(strain[turns], 75)
    farthest = last + 1 + int(strain[last + 1 :].argmax())
    if strain[farthest] < limit + 0.1 * typical:
        return signals, None
    stop = np.flatnonzero(strain[: last + 1] <= limit)[-1] + 1
    return signals.at(slice(stop)), float(stress[farthest])
