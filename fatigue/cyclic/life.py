"""The life of one test: the failure cycle, the critical cycle and the half-life loop."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.criterion import Criterion, judge, peak_ratio
from crackfront.fatigue.cyclic.failure import find_failure
from crackfront.fatigue.cyclic.half_life import coarse_holds, half_life_doubts
from crackfront.fatigue.cyclic.knee import (
    FEWEST_POINTS,
    Knee,
    find_cusp_cycle,
    find_knee,
    knee_before_plateau,
)
from crackfront.fatigue.cyclic.last_cycle import with_whole_last_cycle
from crackfront.fatigue.cyclic.record.cycles import Cycles

# A gap in the log that is worth a warning, as a share of the test. The knee is itself only good to a tenth.
_COARSE = {"failure": 0.05, "critical": 0.1}
_FALLING = 0.95  # share of its half-life value under which the peak of an unfinished test hints at a crack


@dataclass(frozen=True)
class Life:
    """`critical_cycles` holds the knee by each sign; `knee` is that of the stress, `ratio_knee` of the peak ratio.

    `reference` is what the criterion's signal drops from: a stress in MPa, or a ratio.
    """

    criterion: Criterion
    failure_cycle: int | None
    reference: float
    knee: Knee | None
    ratio_knee: Knee | None
    critical_cycles: dict[str, int | None]
    half_life_cycle: int
    findings: list[Finding]


def life_of(record: Cycles, criterion: Criterion) -> Life:
    """The life of a test, with all that was found in reading and in judging it."""
    life = find_life(record.table, criterion)
    judging = [found.reworded(record.worded(found)) for found in life.findings]
    return replace(
        life, findings=record.findings + judging + coarse_holds(record.holds, life.half_life_cycle)
    )


def find_life(table: pd.DataFrame, criterion: Criterion) -> Life:
    table, findings = with_whole_last_cycle(table)
    # The knee belongs to the crack, so it must not move with the user's choice of criterion.
    peak = _tensile_column(table)
    known = table[table[peak].notna()]
    knee, end = _knee_and_end(known["cycle"], known[peak])
    lived = known if end is None else known.iloc[: end + 1]
    critical = {"peak_stress": knee.cycle if knee else None}
    for sign, name in (("loop_energy", "loop_energy_MJ_per_m3"), ("crack_length", "crack_length_mm")):
        if name in table:
            signal = lived["cycle"].to_numpy(), lived[name].to_numpy()
            found = find_knee(*signal, failed=end is not None, rising=sign == "crack_length")
            critical[sign] = found.cycle if found else None
    if "cusp_depth" in table:
        critical["cusp"] = find_cusp_cycle(lived["cycle"].to_numpy(), lived["cusp_depth"].to_numpy())
    ratio_knee = None
    if (ratio := peak_ratio(table).dropna()).size:
        ratio_knee = _knee_and_end(table["cycle"][ratio.index], ratio)[0]
        critical["peak_ratio"] = ratio_knee.cycle if ratio_knee else None
    by_ratio = criterion.signal == "ratio"
    own_knee = critical.get("peak_ratio" if by_ratio else "peak_stress")
    criterion, failure, remarks = judge(table, criterion, own_knee)
    findings += remarks
    cycle, stress = criterion.history(table)
    failure_cycle = None if failure.index is None else int(cycle[failure.index])
    if failure.index is None:
        ended = (
            f"The test did not get to failure ({criterion}): the record ends in cycle {cycle[-1]:.0f} at "
            f"{100 * stress[-1] / failure.reference:.0f} %. Half-life is taken as half of that cycle."
        )
        remedy = (
            "The stress was falling: if the test was stopped for that, give your lab's limit with --drop-to."
        )
        falling = own_knee or known[peak].iloc[-1] < _FALLING * np.interp(
            cycle[-1] / 2, known["cycle"], known[peak]
        )
        findings.append(
            warning("failure-not-reached", f"{ended} {remedy}") if falling else note("run-out", ended)
        )
    elif failure.index == len(cycle) - 1 and stress[-2] > 0.9 * failure.reference:
        findings.append(
            warning(
                "failure-in-last-row",
                "Failure rests on the last row alone: check that the test was not just stopped there.",
            )
        )
    if own_knee is None and (failure_cycle or len(lived) < FEWEST_POINTS):
        cause = (
            "too few cycles were logged" if len(lived) < FEWEST_POINTS else "it has no straight second stage"
        )
        findings.append(
            note("no-knee", f"No knee was found in the peak {'ratio' if by_ratio else 'stress'}: {cause}.")
        )
    if failure_cycle and (failure_cycle < own_knee if own_knee else end is None and not by_ratio):
        findings.append(
            warning(
                "failure-by-softening",
                "The failure criterion is met before any knee, so by softening and not by a crack. "
                "Compare --reference half-life, or a lower --drop-to.",
            )
        )
    for name, found_at in (("failure", failure_cycle), ("critical", own_knee)):
        findings += _coarse_log(cycle, name, found_at)
    if by_ratio and end is not None:
        findings += _ratio_lags(failure_cycle, int(lived["cycle"].iloc[-1]), criterion.drop_to)
    findings += _changing_amplitude(lived)
    half_life = cycle[np.abs(cycle - (failure_cycle or cycle[-1]) / 2).argmin()]
    lost = 0.0
    if bend := ratio_knee if by_ratio else knee:
        actual = Criterion(signal="ratio").history(table) if by_ratio else (known["cycle"], known[peak])
        lost = 1 - np.interp(half_life, *actual) / np.interp(half_life, bend.stage_cycle, bend.stage_value)
    findings += half_life_doubts(
        table, int(half_life), failure_cycle or int(cycle[-1]), own_knee, max(lost, 0)
    )
    return Life(
        criterion, failure_cycle, failure.reference, knee, ratio_knee, critical, int(half_life), findings
    )


def _knee_and_end(cycles: "pd.Series[int]", signal: "pd.Series[float]") -> tuple[Knee | None, int | None]:
    """The knee of a signal, sought up to the row at which it is down to 70 % of its half-life value."""
    end = find_failure(cycles.to_numpy(dtype=float), signal.to_numpy()).index
    cycle, values = (
        column.to_numpy(dtype=float)[: None if end is None else end + 1] for column in (cycles, signal)
    )
    return find_knee(cycle, values, failed=end is not None) or knee_before_plateau(cycle, values), end


def _ratio_lags(failure_cycle: int | None, by_peak: int, drop_to: float) -> list[Finding]:
    """A crack that does not close, or one outside the gauge, takes both peaks down together."""
    if failure_cycle and (drop_to < 70 or failure_cycle <= 1.1 * by_peak + 1):
        return []
    return [
        warning(
            "ratio-lags",
            f"The peak stress is down to 70 % of its half-life value by cycle {by_peak}, but the ratio is slow to "
            "follow: the compressive peak falls too. Compare --signal peak.",
        )
    ]


def _tensile_column(table: pd.DataFrame) -> str:
    """The peak stress, which shows a crack first; the amplitude where there is no tensile peak."""
    for column in table.filter(["max_stress_MPa", "stress_amplitude_MPa"]):
        stress = table[column].dropna()
        if stress.iloc[: len(stress) // 2 + 1].median() > 0:
            return str(column)
    raise InputError("the peak stress is not tensile", remedy="Check its sign, or add the minimum stress")


def _coarse_log(cycle: Floats, name: str, found: int | None) -> list[Finding]:
    if found is None:
        return []
    # Failure came before its row; a knee that falls on a row may have come after it.
    after = int(
        np.clip(np.searchsorted(cycle, found, "left" if name == "failure" else "right"), 1, len(cycle) - 1)
    )
    if cycle[after] - cycle[after - 1] <= max(_COARSE[name] * cycle[-1], 1):
        return []
    return [
        warning(
            "log-too-coarse",
            f"The {name} cycle is uncertain: no log from {cycle[after - 1]:.0f} to {cycle[after]:.0f}. "
            "Export more cycles.",
        )
    ]


def _changing_amplitude(table: pd.DataFrame) -> list[Finding]:
    if "strain_amplitude" not in table:
        return []
    low, high = table["strain_amplitude"].quantile([0.05, 0.95], interpolation="nearest")
    if high <= 1.15 * low:
        return []
    return [
        warning(
            "amplitude-changes",
            f"The strain amplitude runs from {100 * low:.3g} to {100 * high:.3g} %. The failure and critical "
            "cycles mean something only at a constant one. Give only that part of the record.",
        )
    ]
