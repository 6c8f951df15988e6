"""What interrupts a record: changes of load, jumps in a signal, and the spans that the user excludes."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.creep.record.changes import Change, other_loads, sudden_changes
from crackfront.creep.record.reading import HeldRecord
from crackfront.creep.setup import Setup
from crackfront.records.glitches import jump_times

_LAST_ROWS = 8  # too few to show a rate that has settled again
_IN_PROPORTION = 4.0


@dataclass(frozen=True, eq=False)
class Disturbances:
    """Sorted times that no rate may reach across. `breaks` are the jumps and the `loads` that were not the test's."""

    breaks: Floats
    loads: Floats
    excluded: Floats
    findings: list[Finding]


def find_disturbances(setup: Setup, record: HeldRecord, time: Floats, series: Floats) -> Disturbances:
    """`series` holds the crack length and the displacement, at rising times."""
    excluded = np.sort([(start + end) / 2 for start, end in setup.exclude])
    gaps = excluded[(excluded > time[0]) & (excluded < time[-1])]

    def is_news(start: float, end: float) -> bool:
        return not between(gaps, start, end) and not _runs_away(time, series, start, end)

    found = sudden_changes(time, series[1], jump_times(time, series[1]), record.elastic)
    changes = [change for change in found if is_news(change.start, change.end)]
    loads, findings = record.load_changes, list[Finding]()
    if loads is None:
        loads, findings = _loads_from_displacement(time, changes, record.elastic)
    changes = [change for change in changes if not between(loads, change.start - 1e-9, change.end + 1e-9)]
    after = np.searchsorted(time, jump_times(time, series[0]))
    jumps = {
        "crack length": [
            (a + b) / 2 for a, b in zip(time[after - 1], time[after], strict=True) if is_news(a, b)
        ],
        "displacement": [change.time for change in changes],
    }
    findings += [
        warning(
            "signal-jumps",
            f"The {signal} jumps at {', '.join(f'{at:.6g}' for at in times)} h. Rates across a jump are invalid. "
            "If more hours are spoiled, name them in exclude in [test].",
        )
        for signal, times in jumps.items()
        if times
    ]
    return Disturbances(np.sort(np.concatenate([loads, *jumps.values()])), loads, gaps, findings)


def between(times: Floats, starts: Any, ends: Any) -> Any:
    """Whether any of the sorted `times` lies between each start and its end."""
    return np.searchsorted(times, ends, side="left") > np.searchsorted(times, starts, side="right")


def _runs_away(time: Floats, series: Floats, start: float, end: float) -> bool:
    """Whether a sudden rise is the specimen's failure: the record ends with it, and the crack's growth explains it.

    The opening for each mm of growth changes slowly however fast the crack runs, and a slipping gauge upsets it.
    """
    first, last = np.searchsorted(time, [start, end]).clip(max=time.size - 1)
    if time.size - last > max(_LAST_ROWS, time.size // 100):
        return False
    grown = series[0, last] - series[0, first]
    earlier = int(np.flatnonzero(series[0, :first] <= series[0, first] - grown / 2).max(initial=0))
    steps = np.diff(series[:, [earlier, first, last]])
    if not (steps > 0).all():
        return False
    before, during = steps[1] / steps[0]
    return bool(before / _IN_PROPORTION < during < before * _IN_PROPORTION)


def _loads_from_displacement(
    time: Floats, changes: list[Change], elastic: float
) -> tuple[Floats, list[Finding]]:
    loads, findings = np.empty(0), []
    for start, end in other_loads(changes, elastic):
        loads = np.append(loads, time[(time >= start) & (time <= end)])
        findings.append(
            warning(
                "load-changes",
                f"The displacement moves as if the load were another from {start:.6g} h "
                + (f"to {end:.6g} h" if end < np.inf else "on")
                + ". Those rates are invalid. If the load was steady, add a load column that shows it.",
            )
        )
    return loads, findings
