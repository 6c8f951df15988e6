"""The failure criterion of a test: which stress must drop, how far, and from what."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_numbers, suggest
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.failure import Failure, Reference, find_failure

Signal = Literal["peak", "amplitude", "ratio"]

_WORDS = {"peak": "peak stress", "amplitude": "stress amplitude", "ratio": "peak ratio"}
_BROKEN = 0.3  # share of its highest value under which the compressive peak is that of a broken specimen
_ALIKE = 0.1  # two criteria whose lives differ by less need no remark


@dataclass(frozen=True)
class Criterion:
    """Failure is where the `signal` has dropped to `drop_to` percent of the `reference`.

    `judge` chooses what is None.
    """

    drop_to: float = 70.0
    signal: Signal | None = None
    reference: Reference | None = None

    def __post_init__(self) -> None:
        require_numbers(drop_to=self.drop_to)
        if not 5 <= self.drop_to < 100:
            raise InputError(f"the drop is to {self.drop_to:g} %", remedy="Give a percentage from 5 to 99")
        for value, choices in ((self.signal, get_args(Signal)), (self.reference, get_args(Reference))):
            if value is not None and not (isinstance(value, str) and value in choices):
                raise InputError(f"'{value}' is no known criterion", remedy=suggest(str(value), choices))

    def __str__(self) -> str:
        return (
            f"{_WORDS[self.signal or 'amplitude']} down to {self.drop_to:g} % of its {self.reference} value"
        )

    def history(self, table: pd.DataFrame) -> tuple[Floats, Floats]:
        """The cycles, and the signal that must drop. A break leaves no amplitude, only the stress after it."""
        if self.signal == "ratio":
            ratio = peak_ratio(table).dropna()
            return table["cycle"][ratio.index].to_numpy(dtype=float), ratio.to_numpy()
        stress = table["max_stress_MPa" if self.signal == "peak" else "stress_amplitude_MPa"]
        if "max_stress_MPa" in table and table["max_stress_MPa"].iloc[-1] < 0.25 * stress.median():
            stress = stress.fillna(table["max_stress_MPa"].tail(1))
        known = stress.notna()
        return table["cycle"][known].to_numpy(dtype=float), stress[known].to_numpy()


def peak_ratio(table: pd.DataFrame) -> "pd.Series[float]":
    """The tensile peak over the size of the compressive one; NaN throughout if there are not both.

    Hardening and softening move both peaks and cancel, while a crack closes in compression and lowers only the
    tensile one. A broken specimen has neither, so its ratio is kept from being noise over noise.
    """
    peaks = table.reindex(columns=["max_stress_MPa", "min_stress_MPa"])
    tension, compression = peaks["max_stress_MPa"], -peaks["min_stress_MPa"]
    early = slice(len(table) // 2 + 1)
    if not all(
        peak.iloc[early].notna().any() and peak.iloc[early].median() > 0 for peak in (tension, compression)
    ):
        return pd.Series(np.nan, table.index)
    floor = _BROKEN * compression.rolling(5, center=True, min_periods=1).median().cummax()
    if tension.iloc[-1] < 0.25 * tension.median():  # the row of a break has no compressive peak
        compression = compression.fillna(compression.ffill().tail(1))
    return tension / np.maximum(compression, floor).where(floor > 0)


def judge(
    table: pd.DataFrame, asked: Criterion, knee: int | None
) -> tuple[Criterion, Failure, list[Finding]]:
    """The criterion in full, its failure, and remarks on the choice.

    The default is Oh, Myung and Choi's: the amplitude, from its initial value. That misses the crack in a
    material that softens so far before the knee, and in a broken specimen whose amplitude never fell so far,
    as after hardening. Then, unless a reference was asked for, the peak drops from its half-life value.
    """
    signals = _signals(table, asked.signal)
    first = replace(asked, signal=signals[0], reference=asked.reference or "initial")
    failure, cycle = _apply(first, table)
    if asked.reference:
        return first, failure, []
    second = replace(asked, signal=signals[-1], reference="half-life")
    other_failure, other_cycle = _apply(second, table)
    if cycle is None and other_cycle is not None:
        miss = "is never met"
    elif cycle is not None and knee is not None and cycle < knee:
        miss = f"is met in cycle {cycle}, by softening before the knee"
    elif cycle and other_cycle and abs(other_cycle - cycle) > max(_ALIKE * cycle, 1):
        return (
            first,
            failure,
            [
                warning(
                    "life-depends-on-criterion",
                    f"The life depends on the criterion: with the {second}, it is {other_cycle}. "
                    "Choose yours with --signal and --reference.",
                )
            ],
        )
    else:
        return first, failure, []
    remark = (
        f"The default criterion ({first}) {miss}, so this was used instead: {second}. "
        "Give --reference to choose for yourself."
    )
    return second, other_failure, [note("criterion-chosen", remark)]


def _signals(table: pd.DataFrame, asked: Signal | None) -> list[Signal]:
    """The signals that may serve, the amplitude first."""
    if asked == "ratio":
        if peak_ratio(table).isna().all():
            raise InputError(
                "the ratio needs a tensile and a compressive peak in each cycle",
                remedy="Add the minimum stress and check its sign, or use --signal peak",
            )
        return [asked]
    columns: dict[Signal, str] = {"amplitude": "stress_amplitude_MPa", "peak": "max_stress_MPa"}
    usable = [
        signal
        for signal, column in columns.items()
        if column in table and table[column].iloc[: len(table) // 2 + 1].median() > 0
    ]
    if asked is None or asked in usable:
        return [asked] if asked else usable or ["peak"]
    if asked == "amplitude":
        raise InputError("there is no stress amplitude", remedy="Add the minimum stress, or use the peak")
    raise InputError("there is no tensile peak stress", remedy="Check its sign, or use --signal amplitude")


def _apply(criterion: Criterion, table: pd.DataFrame) -> tuple[Failure, int | None]:
    assert criterion.reference is not None
    cycle, stress = criterion.history(table)
    peak = np.interp(cycle, *Criterion(signal="peak").history(table)) if criterion.signal == "ratio" else None
    failure = find_failure(cycle, stress, criterion.drop_to / 100, criterion.reference, peak)
    return failure, None if failure.index is None else int(cycle[failure.index])
