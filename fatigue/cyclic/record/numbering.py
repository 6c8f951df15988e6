"""Numbering the cycles that the signal shows, by the machine's counter or by the clock."""

import re
from collections.abc import Iterable
from itertools import pairwise

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note, warning
from crackfront.fatigue.cyclic.record.signals import Span
from crackfront.fatigue.cyclic.record.stretches import starts_at_rest

_NUMBER_AFTER_WORD = re.compile(r"(?:cyc[a-z]*|zyklus|ciclo|\bn)\W*(?:no|nr|number)?[\W_]*(\d+)", re.I)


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


def numbered_by_counter(stretches: list[list[Span]], start: float) -> tuple[dict[int, Span], list[Finding]]:
    """The counter, which begins at `start`, places each stretch; within one, the cycles count themselves.

    So a label that spans several cycles numbers the first of them. A cycle logged twice is taken once.
    """
    per_cycle, sure = _counts_per_cycle(stretches)
    origin = min(int(start), 1) if per_cycle > 1 else 1
    numbered: dict[int, Span] = {}
    restarts = shift = 0
    for spans in stretches:
        counts = [_count(span) for span in spans]
        signals = spans[0].signals
        if signals.cycle is not None and signals.cycle[0] <= 1 and starts_at_rest(signals):
            counts[0] = int(signals.cycle[0])  # the test's first cycle, however soon the counter turns
        first, *later = ((count - origin) // per_cycle + 1 for count in counts)
        if first <= 1 and first + shift <= max(numbered, default=0):
            restarts += bool(numbered)
            shift = max(numbered, default=0) + 1 - first  # a counter of finished cycles starts from zero
        number = 0
        # A counter may be one ahead for turning early in the cycle; further ahead, cycles were missed.
        for span, label in zip(spans, [first, *(label - 1 for label in later)], strict=True):
            number = max(label + shift, number + 1)
            numbered.setdefault(number, span)
    findings = []
    if per_cycle > 1:
        divided = f"The counter steps {per_cycle} times in each cycle, so it was divided by {per_cycle}."
        doubt = f"{divided} Single logged cycles cannot prove that: check the life against the machine's."
        findings.append(note("counter-divided", divided) if sure else warning("counter-unsure", doubt))
    if restarts:
        findings.append(
            warning(
                "counter-restarts",
                f"The cycle counter starts again {restarts} time(s); the count was carried on. "
                "If the file holds several tests, give each its own.",
            )
        )
    if twice := sum(map(len, stretches)) - len(numbered):
        findings.append(
            note("cycles-repeated", f"{twice} cycle(s) have the number of an earlier one, and were left out.")
        )
    return dict(sorted(numbered.items())), findings


def numbered_by_time(spans: list[Span], gaps: int) -> tuple[dict[int, Span], list[Finding]]:
    if gaps < 3:
        return dict(enumerate(spans, 1)), [
            warning(
                "gaps-taken-as-pauses",
                f"The time has {gaps} gap(s), taken as pauses of the test. If cycles went unlogged there, "
                "the cycle numbers are too low: add a cycle column.",
            )
        ]
    starts, period = _clock(spans)
    numbers = 1 + np.concatenate([[0], np.cumsum(np.maximum(np.rint(np.diff(starts) / period), 1))])
    return dict(zip(map(int, numbers), spans, strict=True)), [
        warning(
            "gaps-taken-as-cycles",
            f"The time has {gaps} gaps, taken as unlogged cycles of {period:.4g} s each. If the test was "
            "paused there, the cycle numbers are too high: add a cycle column.",
        )
    ]


def counter_against_clock(numbered: dict[int, Span]) -> list[Finding]:
    """A warning where the clock ran for many more cycles than were counted, and not in one or two pauses."""
    spans = list(numbered.values())
    if spans[0].signals.time is None or len(spans) < 4:
        return []
    starts, period = _clock(spans)
    counted, elapsed = np.diff(list(numbered)), np.diff(starts)
    late = elapsed > (1.5 * counted + 0.4) * period
    if not period or late.sum() < max(3, 0.2 * len(late)):
        return []
    return [
        warning(
            "counter-behind-clock",
            f"The clock runs for about {elapsed.sum() / period:.0f} cycles while the counter gains {counted.sum()}. "
            "If it counts only the logged cycles, every life here is too low: leave that column out.",
        )
    ]


def _count(span: Span) -> int:
    """The counter just after the first tip, which is clear of one that turns at a tip or at zero strain."""
    assert span.signals.cycle is not None
    return int(span.signals.cycle[_leaving(span)])


def _leaving(span: Span) -> int:
    """The first sample a quarter of the way from the first tip to the second."""
    branch = span.signals.strain[span.first : span.second + 1]
    return span.first + int((np.abs(branch - branch[0]) >= abs(branch[-1] - branch[0]) / 4).argmax())


def _counts_per_cycle(stretches: list[list[Span]]) -> tuple[int, bool]:
    """1, or more for a counter of half cycles or of segments; and whether successive cycles or the clock show it."""
    steps = [_count(b) - _count(a) for spans in stretches for a, b in pairwise(spans)]
    if len(steps) > 2:
        return max(round(float(np.median(steps))), 1), True
    # Single cycles: each holds that many counts, or one more if the log does not start as the counter turns.
    spans = [span for spans in stretches for span in spans]
    shares = [
        np.unique(span.signals.cycle[span.loop], return_counts=True)[1] / (span.departure - span.first + 1)
        for span in spans
        if span.signals.cycle is not None
    ]
    held = max(int(np.median([np.sum(share > 0.05) for share in shares])), 1)
    if held == 1 or len(spans) < 2 or spans[0].signals.time is None:
        return held, False
    starts, period = _clock(spans)
    elapsed = np.maximum(np.diff(starts), period or 1.0)
    by_clock = np.median(np.diff([_count(span) for span in spans]) * period / elapsed)
    most = max(len(share) for share in shares)
    return (max(round(by_clock), 1), True) if by_clock < most + 0.5 else (held, False)


def _clock(spans: list[Span]) -> tuple[Floats, float]:
    """The time of each cycle, and the period: from successive cycles if there are any, else from the loops."""
    times = np.array(
        [
            span.signals.time[[_leaving(span), span.first, span.departure]]
            for span in spans
            if span.signals.time is not None
        ]
    )
    period, apart = float(np.median(times[:, 2] - times[:, 1])), np.diff(times[:, 0])
    neighbours = np.abs(apart - period) < 0.2 * period
    return times[:, 0], float(apart[neighbours].mean()) if neighbours.any() else period
