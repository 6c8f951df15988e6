"""What a finite element hold of the very specimen changes in the tabulated transient."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats

_FADES_OVER = 10.0  # times the hold's length, after which the table's C* stands alone


@dataclass(frozen=True, eq=False)
class Correction:
    """`gaps` is the table's error in percent at each `theta`, and lacks C(t) where the hold cannot tell it.

    The factors are linear in ln theta between those times, and constant before them.
    """

    gaps: pd.DataFrame

    def tip_factor(self, theta: Floats) -> Floats:
        return _between(theta, *self._tip_gaps)

    def corrected_creep(self, theta: Floats, creep: Floats) -> Floats:
        """Along a history. Creep after the end of the hold is left as it is."""
        theta, clock = np.maximum.accumulate(theta), self.gaps["theta"].to_numpy()
        within = np.minimum(creep, np.interp(clock[-1], theta, creep))
        return creep + within * (_between(theta, clock, self.gaps["creep_gap_pct"].to_numpy()) - 1)

    @cached_property
    def _tip_gaps(self) -> tuple[Floats, Floats]:
        """theta and the gap where it is known. Every pass of the growth's integration reads them."""
        known = self.gaps.dropna(subset="c_t_gap_pct")
        clock = np.append(known["theta"], _FADES_OVER * self.gaps["theta"].max())
        return clock, np.append(known["c_t_gap_pct"], 0.0)


def _between(theta: Floats, clock: Floats, gaps: Floats) -> Floats:
    return np.exp(-np.interp(np.log(theta), np.log(clock), np.log1p(gaps / 100)))
