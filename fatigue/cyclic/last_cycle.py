"""The last row of a table of cycles, in which the machine may have stopped before a limit."""

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, note

_SHORT = 0.1  # the share by which a limit must be missed
_BROKEN = 0.25  # share of the stress before it under which the row is that of the break
_COLUMNS = [
    *("cycle", "max_stress_MPa", "min_stress_MPa", "stress_amplitude_MPa"),
    *("max_strain", "min_strain", "strain_amplitude"),
]


def with_whole_last_cycle(table: pd.DataFrame) -> tuple[pd.DataFrame, list[Finding]]:
    """The table to judge the life by. The strain limits tell whether the cycle was finished, if the file has them.

    Otherwise the peaks do: a crack never lowers the compressive one more than the tensile one. A machine that
    trips on the tensile peak stops on the way down, so that peak counts, with the compressive one before it.
    """
    if len(table) < 4:
        return table, []
    rows = table.tail(4).reindex(columns=_COLUMNS)
    last, before = rows.iloc[-1], rows.iloc[:-1].median()
    with np.errstate(divide="ignore", invalid="ignore"):
        kept, missed = last / rows.iloc[-2], (last - before) / (2 * before["strain_amplitude"])
    if kept.fillna(kept["stress_amplitude_MPa"])["max_stress_MPa"] < _BROKEN:
        return table, []
    stopped = f"The last cycle, {last['cycle']:.0f}, stops short of its"
    if missed["max_strain"] < -_SHORT:
        return table.iloc[:-1], [
            note("last-cycle-unfinished", f"{stopped} strain limit, and was not judged.")
        ]
    fades = before["min_stress_MPa"] < 0 and kept["min_stress_MPa"] < min(kept["max_stress_MPa"], 1) - _SHORT
    if fades or missed["min_strain"] > _SHORT or missed["strain_amplitude"] < -_SHORT / 2:
        whole = table.copy()
        others = table.columns.difference(["cycle", "max_stress_MPa", "crack_length_mm"])
        whole.loc[whole.index[-1], others] = np.nan
        if "min_stress_MPa" in table and "max_stress_MPa" in table:
            low = rows["min_stress_MPa"].iloc[-2]
            completed = [low, (last["max_stress_MPa"] - low) / 2]
            whole.loc[whole.index[-1], ["min_stress_MPa", "stress_amplitude_MPa"]] = completed
        return whole, [
            note("last-cycle-unfinished", f"{stopped} lower limit, so only its tensile peak counts.")
        ]
    return table, []
