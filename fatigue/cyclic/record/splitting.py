"""Cutting a strain-controlled record into closed hysteresis loops."""

from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.record.numbering import (
    counter_against_clock,
    numbered_by_counter,
    numbered_by_time,
)
from crackfront.fatigue.cyclic.record.reversals import STRAIN_GATE, tips, turning_points, typical_strain_range
from crackfront.fatigue.cyclic.record.signals import Signals, Span
from crackfront.fatigue.cyclic.record.stretches import stretch_cycles


def split_cycles(signals: Signals) -> tuple[dict[int, Span], list[Finding]]:
    """The complete cycles of a record by their numbers, and findings.

    Reversals come from the strain. The counter says which of them are cycles, and where cycles went unlogged.
    """
    typical = typical_strain_range(signals.strain, signals.stress, signals.cycle)
    breaks = (
        _time_gaps(signals, typical) if signals.cycle is None else _skips(signals, signals.cycle, typical)
    )
    edges = [0, *breaks.tolist(), len(signals.strain)]
    stretches = [stretch_cycles(signals.at(slice(*ends)), typical) for ends in pairwise(edges)]
    spans = [span for stretch in stretches for span in stretch]
    if not spans:
        raise InputError(
            "no complete strain cycle was found",
            remedy="Give a record that goes through both strain limits and back; `fit` reads tensile tests",
        )
    if signals.cycle is not None:
        numbered, findings = numbered_by_counter(list(filter(None, stretches)), signals.cycle[0])
        findings += counter_against_clock(numbered)
    elif breaks.size:
        numbered, findings = numbered_by_time(spans, len(breaks))
    else:
        numbered, findings = dict(enumerate(spans, 1)), []
    if lost := [rows for rows, stretch in zip(np.diff(edges), stretches, strict=True) if not stretch]:
        findings.append(
            note(
                "part-cycles-left-out",
                f"{len(lost)} logged stretch(es), of {sum(lost)} rows in all, hold no whole cycle and were left out.",
            )
        )
    if len(tips(signals.strain, signals.cycle, typical)) < len(
        turning_points(signals.strain, STRAIN_GATE * typical)
    ):
        findings += _inner_loops(spans, typical)
    return numbered, findings


def _inner_loops(spans: list[Span], typical: float) -> list[Finding]:
    """Only a counter can confirm that a large reversal within a branch is no cycle."""
    branches = (span.signals.strain[span.loop] for span in spans)
    count = sum(len(turning_points(strain, STRAIN_GATE * typical)) > 4 for strain in branches)
    if not count:
        return []
    found = warning(
        "reversals-not-counted",
        f"In {count} cycle(s) the strain turns back part of the way and carries on. That was not counted as a "
        "cycle. If the machine counted it, add its cycle column.",
    )
    return [found if spans[0].signals.cycle is None else found.as_note()]


def _skips(signals: Signals, counter: Floats, typical: float) -> Indices:
    """The samples before which the counter skips, or turns while the strain or the clock leaps."""
    counts, moves = np.diff(counter), np.abs(np.diff(signals.strain))
    leaps = moves > max(STRAIN_GATE * typical, 3 * np.quantile(moves, 0.9))
    leaps[_time_gaps(signals, typical) - 1] = True
    return np.flatnonzero((counts > 1) | (counts < 0) | ((counts > 0) & leaps)) + 1


def _time_gaps(signals: Signals, typical: float) -> Indices:
    """The samples before which the clock leaps by a cycle or more."""
    turns = tips(signals.strain, signals.cycle, typical)
    if signals.time is None or len(turns) < 4:
        return np.array([], dtype=int)
    steps = np.diff(signals.time)
    samples = np.median(turns[2:] - turns[:-2])
    beside = np.maximum(np.append(steps[1:], 0), np.append(0, steps[:-1]))
    # Several long steps in a row are a hold that was logged slowly.
    long = (steps > 0.9 * samples * np.median(steps)) & (steps > 2 * beside)
    if samples < 8 or not long.any():
        return np.array([], dtype=int)
    long &= ~_sparse_holds(signals, steps, long, typical, len(turns) // 2)
    logged = np.add.reduceat(np.where(long, 0, steps), turns[:-1])
    return np.flatnonzero(long & (steps > 0.9 * np.median(logged[1:] + logged[:-1]))) + 1


def _sparse_holds(signals: Signals, steps: Floats, long: Mask, typical: float, cycles: int) -> Mask:
    """Long steps that are holds logged by their ends: in most cycles, relaxing or creeping, and between ramps."""
    moves, kept = (
        np.diff(signals.strain),
        np.abs(signals.stress[1:]) / np.maximum(np.abs(signals.stress[:-1]), 1e-9),
    )
    # Creep at constant stress takes the strain further than the ramp's last step did.
    creeping = (np.abs(kept - 1) < 0.02) & (
        moves * np.sign(signals.stress[1:]) > 1.5 * np.abs(np.roll(moves, 1))
    )
    still = long & ((np.abs(moves) < 0.02 * typical) | creeping)
    at, reach = np.arange(len(steps)), max(len(steps) // (8 * cycles), 1)
    for side, end in ((at - reach, at), (at + 1 + reach, at + 1)):
        still &= np.abs(signals.strain.take(side, mode="clip") - signals.strain[end]) > 0.04 * typical
    held = still & ((kept < 0.98) | (creeping & (np.abs(moves) >= 0.02 * typical)))
    if held.sum() < 0.6 * cycles:
        return np.zeros_like(long)
    return still & (steps < 1.1 * np.median(steps[held]))
