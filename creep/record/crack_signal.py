"""From a record's crack signal, a length or a potential, to the checked and corrected crack length."""

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.rates import slope
from crackfront.common.regression import fit_linear
from crackfront.creep.record.settling import Settling, find_settling
from crackfront.creep.setup import Setup
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.record import Record


def crack_length_from(
    signal: Floats, time: Floats, setup: Setup, record: Record, rows: Indices
) -> tuple[Floats, float]:
    """The crack length, and the time until which its signal settled.

    `signal` holds the record's `rows`: volts if the setup has a probe spacing, else mm.
    """
    steady = without_spikes(signal)
    if setup.probe_spacing is not None:
        crack_length, settling = _from_potential(
            record, setup, setup.probe_spacing, rows, time, signal, steady
        )
    else:
        crack_length, settling = _from_length(setup, time, steady)
    _check_start(record, setup, _first_value(time, crack_length), rows[0])
    _check_ligament(record, setup, crack_length if setup.probe_spacing else signal, rows)
    record.warnings.extend(despiked_note("crack length", record, rows[steady != signal]))
    if settling:
        record.warnings.append(
            f"The crack signal falls at first. A settling worth {settling.excess[0]:.2g} mm, spent by "
            f"{settling.until:.3g} h, was taken off. The crack extension, and with it the initiation time, rests "
            f"on that estimate, which puts {settling.hidden:.2g} mm of growth before the signal's least value."
        )
    if setup.final_crack_length is not None:
        crack_length = _corrected(record, setup, time, crack_length, setup.final_crack_length)
        _check_ligament(record, setup, crack_length, rows)
    return crack_length, settling.until if settling else -np.inf


def _from_length(setup: Setup, time: Floats, logged: Floats) -> tuple[Floats, Settling | None]:
    if (settling := find_settling(time, logged)) is None:
        return logged, None
    # The logger was set to the initial length either before the fall or after it.
    length = logged - settling.excess
    short = setup.specimen.crack_length - _first_value(time, length)
    return length + (min(short, 2 * settling.excess[0]) if short > settling.excess[0] / 2 else 0.0), settling


def _from_potential(
    record: Record, setup: Setup, spacing: float, rows: Indices, time: Floats, logged: Floats, steady: Floats
) -> tuple[Floats, Settling | None]:
    specimen, first = setup.specimen, _first_value(time, steady)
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
                remedy="Give the whole potential, not its change, and remove rows with the current off",
            )
        return crack_length

    johnson(logged, first)
    mm_per_volt = slope(lambda ratio: specimen.crack_from_potential(ratio, spacing), 1.0, 1e-6) / first
    if settling := find_settling(time, steady * mm_per_volt):
        steady = steady - settling.excess / mm_per_volt
    start = setup.initial_potential or _first_value(time, steady)
    record.notes.append(
        f"Crack length by Johnson's equation, from {start:.6g} V at {specimen.crack_length:g} mm."
        + " Without final_crack_length, a steady drift cannot be told from growth."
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
        record.warnings.append(f"The record's crack length {mismatch}. Extension counts from the latter.")


def _corrected(record: Record, setup: Setup, time: Floats, crack_length: Floats, final: float) -> Floats:
    """Growth scaled linearly, so that the record ends at the length measured on the fracture surface."""
    initial = setup.specimen.crack_length
    start = initial if setup.probe_spacing is not None else _first_value(time, crack_length)
    end = _first_value(time[::-1], crack_length[::-1])
    if not end - start > 0.1 * (final - initial):
        raise record.error(
            f"shows {end - start:.3g} mm of growth, and final_crack_length means {final - initial:.3g} mm",
            remedy="Check final_crack_length and the crack signal: the gap is too wide to correct",
        )
    factor = (final - initial) / (end - start)
    text = f"The record ends at {end:.3f} mm; its growth was scaled by {factor:.4f} to end at {final:g} mm."
    if 0.85 <= 1 / factor <= 1.15:
        record.notes.append(text)
    else:
        record.warnings.append(f"{text} A gap of over 15 % puts the crack signal in doubt.")
    return initial + factor * (crack_length - start)


def _first_value(time: Floats, values: Floats) -> float:
    """The first reading; in a long record, that of a line through the first rows, to average the noise."""
    count = min(values.size // 30, 200)
    if count < 3 or time[count - 1] == time[0]:
        return float(values[0])
    return fit_linear(values[:count], time[:count] - time[0]).intercept
