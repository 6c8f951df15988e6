"""From a record's crack signal, a length or a potential, to the checked and corrected crack length."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.findings import warning
from crackfront.common.rates import slope
from crackfront.creep.record.settling import Settling, find_settling
from crackfront.creep.record.trends import value_at_start
from crackfront.creep.setup import Setup
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.record import Record

FINAL_GAP = 0.15
"""By how much the signal's growth may differ from that on the fracture surface (ASTM E1457, as recalled)."""


@dataclass(frozen=True, eq=False)
class Crack:
    """`length` is in mm. `signal` is the potential over its first value, or else the length as logged.

    The signal was settling until the time `settled`. `signal_final` is the last length by the signal alone, if that
    was corrected to the fracture surface.
    """

    length: Floats
    signal: Floats
    settled: float
    signal_final: float | None


def crack_from(
    signal: Floats, time: Floats, setup: Setup, record: Record, rows: Indices, has_end: bool = True
) -> Crack:
    """`signal` holds the record's `rows`: volts if the setup has a probe spacing, else mm.

    `has_end` is whether they reach to the end of the test, where the final crack length applies.
    """
    steady, spacing = without_spikes(signal), setup.probe_spacing
    if spacing is not None:
        length, settling = _from_potential(record, setup, spacing, rows, time, signal, steady)
    elif setup.growth_start is not None:
        grown = steady - _at_growth_start(record, setup, time, steady)
        length, settling = setup.specimen.crack_length + grown, None
    else:
        length, settling = _from_length(setup, time, steady)
    if setup.growth_start is not None:
        length = np.where(time > setup.growth_start, length, setup.specimen.crack_length)
        record.notes.append(
            f"Growth was set to start at {setup.growth_start:g} h. The signal's rise before then counts as blunting."
        )
    _check_start(record, setup, value_at_start(time, length), rows[0])
    _check_ligament(record, setup, length if spacing else signal, rows)
    record.findings.extend(despiked_note("crack length", record, rows[steady != signal]))
    if settling:
        record.findings.append(
            warning(
                "signal-settles",
                f"The crack signal falls at first. A settling worth {settling.excess[0]:.2g} mm, spent by "
                f"{settling.until:.3g} h, was taken off. The crack extension, and with it the initiation time, rests "
                f"on that estimate, which puts {settling.hidden:.2g} mm of growth before the signal's least value. "
                "To decide for yourself, set growth_start in [test].",
            )
        )
    end = None
    if setup.final_crack_length is not None and has_end:
        end = value_at_start(time[::-1], length[::-1])
        length = _corrected(record, setup, time, length, end, setup.final_crack_length)
        _check_ligament(record, setup, length, rows)
    elif setup.final_crack_length is not None:
        record.findings.append(
            warning(
                "final-length-unused",
                "The end of the record is excluded, so its growth was not corrected to the final crack length. "
                "If the last reading of the crack is sound, end the excluded span just before it.",
            )
        )
    shown = steady / value_at_start(time, steady) if spacing else steady
    return Crack(length, shown, settling.until if settling else -np.inf, end)


def over_reference(record: Record, signal: Floats, reference: Floats, time: Floats, rows: Indices) -> Floats:
    """V V_ref0/V_ref: a pair of probes away from the crack cancels changes of resistivity and of current."""
    first = value_at_start(time, without_spikes(reference))
    if (dead := reference * first <= 0).any():
        raise record.error(
            f"the reference potential is {reference[dead.argmax()]:g}, against {first:g} at the start",
            row=rows[dead.argmax()],
            remedy="Leave those hours out with exclude in [test]; or do without the reference, by "
            "read = { columns = { reference_potential = [] } }",
        )
    record.notes.append(
        "The potential was divided by the reference potential, which cancels drift that both share."
    )
    return signal * first / reference


def _at_growth_start(record: Record, setup: Setup, time: Floats, signal: Floats) -> float:
    """By the rows on either side, since the signal bends there."""
    start = setup.growth_start or 0.0
    if setup.initial_potential or not time[0] <= start < time[-1]:
        raise record.error(
            "has both growth_start and initial_potential in its [test]"
            if setup.initial_potential
            else f"is under load from {time[0]:.6g} to {time[-1]:.6g} h, and growth_start is {start:g} h",
            remedy="Keep one of them" if setup.initial_potential else "Give a time between those two",
        )
    row = int(np.searchsorted(time, start, side="right"))
    before, after = (
        value_at_start(time[:row][::-1], signal[:row][::-1]),
        value_at_start(time[row:], signal[row:]),
    )
    return float(np.interp(start, time[row - 1 : row + 1], [before, after]))


def _from_length(setup: Setup, time: Floats, logged: Floats) -> tuple[Floats, Settling | None]:
    if (settling := find_settling(time, logged)) is None:
        return logged, None
    # The logger was set to the initial length either before the fall or after it.
    length = logged - settling.excess
    short = setup.specimen.crack_length - value_at_start(time, length)
    return length + (min(short, 2 * settling.excess[0]) if short > settling.excess[0] / 2 else 0.0), settling


def _from_potential(
    record: Record, setup: Setup, spacing: float, rows: Indices, time: Floats, logged: Floats, steady: Floats
) -> tuple[Floats, Settling | None]:
    specimen, first = setup.specimen, value_at_start(time, steady)
    if setup.initial_potential and not 0.5 < first / setup.initial_potential < 2:
        raise record.error(
            f"the potential starts at {first:g} V, and initial_potential is {setup.initial_potential:g} V",
            remedy="Give initial_potential in volts, or leave it out",
        )

    def johnson(potential: Floats, start: float) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore"):
            crack_length = specimen.crack_from_potential(potential / start, spacing)
        if (unreal := np.isnan(crack_length)).any():
            raise record.error(
                f"a potential of {potential[unreal.argmax()]:g} V, against {start:g} V at the start, fits no crack",
                row=rows[unreal.argmax()],
                remedy="Give the whole potential, not its change. Leave out any hours with the current off, "
                "by exclude in [test]",
            )
        return crack_length

    johnson(logged, first)
    mm_per_volt = slope(lambda ratio: specimen.crack_from_potential(ratio, spacing), 1.0, 1e-6) / first
    if setup.growth_start is not None:
        start, settling = _at_growth_start(record, setup, time, steady), None
    else:
        if settling := find_settling(time, steady * mm_per_volt):
            steady = steady - settling.excess / mm_per_volt
        start = setup.initial_potential or value_at_start(time, steady)
    record.notes.append(
        f"The crack length is by Johnson's equation, from {1000 * start:.6g} mV at {specimen.crack_length:g} mm."
        + " Without a final crack length, a steady drift cannot be told from growth."
        * (not setup.final_crack_length)
    )
    return johnson(steady, start), settling


def _check_ligament(record: Record, setup: Setup, crack_length: Floats, rows: Indices) -> None:
    span = setup.specimen.span
    if (outside := (crack_length >= span) | (crack_length <= 0)).any():
        length = crack_length[outside.argmax()]
        half = f", that it is given {setup.specimen.crack_origin}" * (setup.specimen.tips > 1)
        raise record.error(
            f"the crack length {length:g} mm "
            + (f"is past the ligament, which ends at {span:g} mm" if length > 0 else "is not positive"),
            row=rows[outside.argmax()],
            remedy=f"Check the width{half} and the unit, and remove rows logged after the specimen broke",
        )


def _check_start(record: Record, setup: Setup, first: float, row: int) -> None:
    specimen = setup.specimen
    initial = specimen.crack_length
    mismatch = f"starts at {first:.4g} mm, and the specimen's crack_length is {initial:g} mm"
    if not 0.5 * initial < first < 1.8 * initial and first < specimen.span:
        raise record.error(
            f"the crack length {mismatch}",
            row=row,
            remedy=f"Give both in mm {specimen.crack_origin}; head a column of growth alone 'crack extension'",
        )
    if abs(first - initial) > 0.1:
        record.findings.append(
            warning(
                "initial-length-mismatch",
                f"The record's crack length {mismatch}. Extension counts from the latter: check it.",
            )
        )


def _corrected(
    record: Record, setup: Setup, time: Floats, crack_length: Floats, end: float, final: float
) -> Floats:
    """Growth scaled linearly, so that the record ends at the length measured on the fracture surface."""
    initial = setup.specimen.crack_length
    start = initial if setup.probe_spacing is not None else value_at_start(time, crack_length)
    if not end - start > 0.1 * (final - initial):
        gap = f"shows {end - start:.3g} mm of growth, and final_crack_length means {final - initial:.3g} mm"
        if not setup.final_is_from_header:
            raise record.error(
                gap, remedy="Check final_crack_length and the crack signal: the gap is too wide to correct"
            )
        text = f"The record {gap}, as its header gives it. The growth was not corrected."
        record.findings.append(warning("final-length-mismatch", f"{text} Check that the record is whole."))
        return crack_length
    factor = (final - initial) / (end - start)
    text = f"The record ends at {end:.3f} mm; its growth was scaled by {factor:.4f} to end at {final:g} mm."
    if abs(1 / factor - 1) <= FINAL_GAP:
        record.notes.append(text)
    else:
        record.findings.append(
            warning(
                "final-length-mismatch",
                f"{text} A gap of over {100 * FINAL_GAP:.0f} % puts the crack signal in doubt. "
                "Check final_crack_length and probe_spacing.",
            )
        )
    return initial + factor * (crack_length - start)
