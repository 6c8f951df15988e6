"""Which rows C* describes, and why not. The default limits are recalled from ASTM E1457."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackfront.creep.record.growth import Growth


@dataclass(frozen=True)
class Limits:
    """Creep shares are of the total rate, the extension is in mm, the displacement a share of the span."""

    min_creep_share: float = 0.5
    brittle_creep_share: float = 0.25
    min_extension: float = 0.2
    max_displacement_ratio: float = 0.05


def transition_time_of(rates: pd.DataFrame, test: Growth, limits: Limits) -> float:
    """The test's transition time: the largest t_T of its undisturbed rows with enough creep; NaN if none has.

    Where creep is a sliver of the total, C* is noise and its t_T is boundless.
    """
    counted = (rates["creep_share"] >= limits.min_creep_share) & ~test.disturbed.any(axis=1).to_numpy()
    return float(rates["transition_time_h"][counted].max())


def failed_criteria(rates: pd.DataFrame, test: Growth, limits: Limits, no_plastic_rate: str) -> pd.DataFrame:
    """A column for each reason, true in the rows to which it applies.

    `no_plastic_rate` is the reason for rows whose plastic rate is unknown. Those rows, and rows with a
    negative creep rate, are not judged again on what follows from the creep rate.
    """
    creep, share = rates["creep_rate_mm_per_h"], rates["creep_share"]
    creeping = creep >= 0
    short = creeping & ~(share >= limits.min_creep_share)
    brittle = short & (share <= limits.brittle_creep_share)
    unsplit = rates["plastic_rate_mm_per_h"].isna()
    transition = transition_time_of(rates, test, limits)
    # With no row to set the test's, each is invalid already and is told its own.
    needed = rates["transition_time_h"] if np.isnan(transition) else transition
    timed = creeping & rates["eta"].notna()
    return pd.DataFrame(
        {
            no_plastic_rate: unsplit,
            "no ratio of mouth to load line: outside the GE/EPRI table": creep.isna() & ~unsplit,
            "no computed eta: outside the GE/EPRI table": rates["eta"].isna(),
            "negative creep rate": creep < 0,
            f"creep share below {limits.min_creep_share:g}": short & ~brittle,
            f"creep-brittle: creep share of {limits.brittle_creep_share:g} or less (correlate with K)": brittle,
            "before the transition time": timed & ~(rates["hold_time_h"] > needed),
            "within the transition time after a change of load": timed
            & ~test.disturbed.any(axis=1)
            & (test.since_change < needed),
            **failed_for_any_law(rates, test, limits),
        }
    )


def failed_for_any_law(rates: pd.DataFrame, test: Growth, limits: Limits) -> dict[str, pd.Series]:
    """The reasons that hold against K as well as C*."""
    travel, least = limits.max_displacement_ratio, limits.min_extension
    return {
        f"crack extension below {least:g} mm": rates["crack_extension_mm"].round(9) < least,
        f"displacement above {travel:g} W": rates["displacement_mm"] > travel * test.setup.specimen.span,
        "no crack growth": rates["da_dt_mm_per_h"] <= 0,
        **dict(test.disturbed.set_axis(rates.index).items()),
    }


def reasons(failed: pd.DataFrame) -> list[str]:
    """The reasons of each row as one text, empty for a valid row."""
    codes = failed.to_numpy() @ (1 << np.arange(failed.shape[1]))
    texts = {
        code: "; ".join(name for bit, name in enumerate(failed.columns) if code >> bit & 1)
        for code in np.unique(codes).tolist()
    }
    return [texts[code] for code in codes.tolist()]
