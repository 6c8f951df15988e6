"""Cutting a strain-controlled record into closed hysteresis loops, and numbering them."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import InputError
from crackfront.fatigue.cyclic.reversals import STRAIN_GATE, turning_points, typical_strain_range

_REACHED = 0.05  # a record that stops this close to a tip has reached it
_WIDEST_CHORD = 0.15  # a loop may be closed across this share of its strain range
_NUMBER_AFTER_WORD = re.compile(r"(?:cyc[a-z]*|zyklus|ciclo|\bn)\W*(?:no|nr|number)?[\W_]*(\d+)", re.I)


@dataclass(frozen=True)
class Signals:
    """A record's channels: strain as a fraction, stress in MPa, time in s, and the logged cycle number."""

    strain: Floats
    stress: Floats
    time: Floats | None = None
    cycle: Floats | None = None


@dataclass(frozen=True)
class Span:
    """Sample numbers of one cycle.

    `first` and `second` are its two strain reversals. `approach` is where the branch up to `first` begins,
    `departure` where the branch away from `second` ends, and `start` to `end` is the closed loop.
    """

    approach: int
    first: int
    second: int
    departure: int
    start: int
    end: int
    cycle: int = 0


def cycle_numbers(labels: Iterable[object]) -> Floats:
    """The cycle in each label, as in "12", "Cycle 12" or "50% Nf: Cycle 100-101"; NaN where there is none."""
    texts = [str(label) for label in labels]
    numbers = {text: _number_in(text) for text in set(texts)}
    return np.array([numbers[text] for text in texts])


def _number_in(label: str) -> float:
    try:
        return float(label)
    except ValueError:
        label = re.sub(r"(?<=\d),(?=\d{3}\b)", "", label)
        label = re.sub(r"[\d.]+\s*%", "", label)
    if named := _NUMBER_AFTER_WORD.search(label):
        return float(named[1])
    bare = re.findall(r"\d+", re.sub(r"(?<=\d)\s*-\s*\d+", "", label))
    return float(bare[0]) if len(bare) == 1 else np.nan


def split_cycles(signals: Signals) -> tuple[list[Span], list[str]]:
    """The complete cycles of a record, and warnings about their numbering.

    Reversals come from the strain alone, so it does not matter where in a cycle the machine's counter steps.
    """
    typical = typical_strain_range(signals.strain, signals.stress)
    breaks = _breaks(signals, typical)
    edges = [0, *breaks.tolist(), len(signals.strain)]
    blocks = [list(_block_spans(signals, start, stop, typical)) for start, stop in pairwise(edges)]
    spans = [span for block in blocks for span in block]
    if not spans:
        raise InputError(
            "no complete strain cycle was found",
            remedy="Give a record that goes through both strain limits and back; `fit` reads tensile tests",
        )
    if signals.cycle is not None:
        return _numbered_by_label(blocks, signals.cycle)
    if signals.time is not None and breaks.size:
        return _numbered_by_time(spans, signals.time, len(breaks))
    return [replace(span, cycle=number) for number, span in enumerate(spans, 1)], []


def _breaks(signals: Signals, typical: float) -> Indices:
    """The samples before which cycles went unlogged."""
    if signals.cycle is not None:
        steps = np.diff(signals.cycle)
        return np.flatnonzero((steps > 1) | (steps < 0)) + 1
    turns = turning_points(signals.strain, STRAIN_GATE * typical)
    if signals.time is None or len(turns) < 4:
        return np.array([], dtype=int)
    steps = np.diff(signals.time)
    samples = np.median(turns[2:] - turns[:-2])
    long = steps > 0.9 * samples * np.median(steps)
    if samples < 8 or not long.any():
        return np.array([], dtype=int)
    long &= ~_sparse_holds(signals, steps, long, typical, len(turns) // 2)
    logged = np.add.reduceat(np.where(long, 0, steps), turns[:-1])
    return np.flatnonzero(long & (steps > 0.9 * np.median(logged[1:] + logged[:-1]))) + 1


def _sparse_holds(signals: Signals, steps: Floats, long: Mask, typical: float, cycles: int) -> Mask:
    """Long steps that are holds logged by their ends: in most cycles, at one strain, and relaxing."""
    relaxing = np.abs(signals.stress[1:]) < 0.98 * np.abs(signals.stress[:-1])
    still = long & (np.abs(np.diff(signals.strain)) < 0.02 * typical)
    if np.sum(still & relaxing) < 0.6 * cycles:
        return np.zeros_like(long)
    return still & (steps < 1.1 * np.median(steps[still & relaxing]))


def _block_spans(signals: Signals, offset: int, stop: int, typical: float) -> Iterator[Span]:
    """The cycles of a stretch that was logged without a break."""
    strain, stress = signals.strain[offset:stop], signals.stress[offset:stop]
    turns = turning_points(strain, STRAIN_GATE * typical).tolist()
    if len(turns) < 3:
        return
    last = len(turns) - 1
    at = strain[turns]
    # Logging that begins at a tensile tip begins a cycle; any other start is only the way to the first tip.
    starts_at_peak = (
        at[0] > at[1]
        and at[0] - at[1] > (1 - _REACHED) * typical
        and stress[: turns[1]].max() > 0.5 * stress.max()
        and stress[turns[0]] > 0.1 * stress.max()
    )
    reach = abs(at[last] - at[last - 1]) / typical
    ends_at_tip = abs(reach - 1) < _REACHED or abs(at[last] - at[last - 2]) < _REACHED * typical
    for lead in range(0 if starts_at_peak else 1, last, 2):
        if lead + 1 == last and not ends_at_tip:
            return
        approach, departure = turns[max(lead - 1, 0)], turns[min(lead + 2, last)]
        if lead + 2 < last or (lead + 2 == last and ends_at_tip):
            start, end = turns[lead], departure
        else:
            # No further tip: close the loop on the branch that led to this cycle's first one.
            if lead + 1 == last:
                departure = len(strain) - 1
            end = departure
            misses = np.abs(strain[approach : turns[lead] + 1] - strain[end])
            if misses.min() > _WIDEST_CHORD * typical:
                return
            start = approach + int(misses.argmin())
        samples = (approach, turns[lead], turns[lead + 1], departure, start, end)
        yield Span(*(offset + sample for sample in samples))


def _numbered_by_label(blocks: list[list[Span]], cycle: Floats) -> tuple[list[Span], list[str]]:
    """A label that spans several cycles numbers the first of them. A cycle logged twice is taken once."""
    steps = [cycle[b.first] - cycle[a.first] for block in blocks for a, b in pairwise(block)]
    halves = len(steps) > 2 and np.median(steps) == 2
    numbered: dict[int, Span] = {}
    restarts = shift = 0
    for block in filter(None, blocks):
        # Just after the first tip, which is clear of a counter that steps at a tip or at zero strain.
        labels = [int(cycle[(3 * span.first + span.second + 3) // 4]) for span in block]
        labels = [(label + 1) // 2 for label in labels] if halves else labels
        if labels[0] <= 1 and labels[0] + shift <= max(numbered, default=0):
            restarts += bool(numbered)
            shift = max(numbered, default=0) + 1 - labels[0]  # a counter of finished cycles starts from zero
        number = 0
        for span, label in zip(block, labels, strict=True):
            number = max(label + shift, number + 1)
            numbered.setdefault(number, replace(span, cycle=number))
    warnings = ["The counter steps twice in each cycle, so it was halved."] if halves else []
    if restarts:
        warnings.append(f"The cycle counter starts again {restarts} time(s); the count was carried on.")
    return [numbered[number] for number in sorted(numbered)], warnings


def _numbered_by_time(spans: list[Span], time: Floats, gaps: int) -> tuple[list[Span], list[str]]:
    if gaps < 3:
        counted = [replace(span, cycle=number) for number, span in enumerate(spans, 1)]
        return counted, [
            f"The time has {gaps} gap(s), taken as pauses of the test. If cycles went unlogged there, "
            "the cycle numbers are too low: add a cycle column."
        ]
    starts = time[[span.first for span in spans]]
    period = float(np.median([time[span.end] - time[span.start] for span in spans]))
    apart = np.diff(starts)
    if (neighbours := np.abs(apart / period - 1) < 0.2).any():
        period = float(apart[neighbours].mean())
    numbers = 1 + np.concatenate([[0], np.cumsum(np.maximum(np.rint(apart / period), 1))])
    return [replace(span, cycle=int(number)) for span, number in zip(spans, numbers, strict=True)], [
        f"The time has {gaps} gaps, taken as unlogged cycles of {period:.4g} s each. If the test was "
        "paused there, the cycle numbers are too high: add a cycle column."
    ]
