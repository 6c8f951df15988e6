"""Which rows C* describes, and why not. The default limits are recalled from ASTM E1457."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackfront.common.arrays import Mask


@dataclass(frozen=True)
class Limits:
    """Creep shares are of the total rate, the extension is in mm, the displacement a share of the span."""

    min_creep_share: float = 0.5
    brittle_creep_share: float = 0.25
    min_extension: float = 0.2
    max_displacement_ratio: float = 0.05


def failed_criteria(
    rates: pd.DataFrame, broken: Mask, span: float, limits: Limits, no_plastic_rate: str
) -> pd.DataFrame:
    """A column for each reason, true in the rows to which it applies.

    `no_plastic_rate` is the reason for rows whose plastic rate is unknown. Those rows, and rows with a
    negative creep rate, are not judged again on what follows from the creep rate.
    """
    creep, share = rates["creep_rate_mm_per_h"], rates["creep_share"]
    creeping = creep >= 0
    short = creeping & ~(share >= limits.min_creep_share)
    brittle = short & (share <= limits.brittle_creep_share)
    travel = limits.max_displacement_ratio
    return pd.DataFrame(
        {
            no_plastic_rate: creep.isna(),
            "no computed eta: outside the GE/EPRI table": rates["eta"].isna(),
            "negative creep rate": creep < 0,
            f"creep share below {limits.min_creep_share:g}": short & ~brittle,
            f"creep-brittle: creep share of {limits.brittle_creep_share:g} or less (correlate with K)": brittle,
            "before the transition time": creeping
            & rates["eta"].notna()
            & ~(rates["hold_time_h"] > rates["transition_time_h"]),
            f"crack extension below {limits.min_extension:g} mm": (
                rates["crack_extension_mm"].round(9) < limits.min_extension
            ),
            f"displacement above {travel:g} W": rates["displacement_mm"] > travel * span,
            "no crack growth": rates["da_dt_mm_per_h"] <= 0,
            "across a jump or an unloading": broken,
        }
    )


def reasons(failed: pd.DataFrame) -> list[str]:
    """The reasons of each row as one text, empty for a valid row."""
    codes = failed.to_numpy() @ (1 << np.arange(failed.shape[1]))
    texts = {
        code: "; ".join(name for bit, name in enumerate(failed.columns) if code >> bit & 1)
        for code in np.unique(codes).tolist()
    }
    return [texts[code] for code in codes.tolist()]
