"""From a low-cycle fatigue file to its table of cycles, whether it holds a raw record or peak values."""

from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, blame, require_positive
from crackfront.common.findings import note
from crackfront.fatigue.cyclic.record.channels import clock, counter, scaled
from crackfront.fatigue.cyclic.record.columns import CRACK, SEGMENTS, STRAIN, STRESS, TIME, TRAVELS, WANTED
from crackfront.fatigue.cyclic.record.cycles import Cycles, reduce_record
from crackfront.fatigue.cyclic.record.peak_table import peak_cycles
from crackfront.fatigue.cyclic.record.reversals import STRESS_GATE, turning_points
from crackfront.fatigue.cyclic.record.signals import Signals
from crackfront.fatigue.meanings import unit_confirmed
from crackfront.records import quantities
from crackfront.records.options import ReadOptions
from crackfront.records.reader import read_record
from crackfront.records.record import Record
from crackfront.records.sources import Source
from crackfront.records.tidying import by_share

_ONLY_IN_MPA = (6e4, 4.2e5)  # moduli that no metal has in ksi, psi or any other unit


def read_cycles(
    file: Source,
    read: ReadOptions | None,
    modulus: float | None,
    area: float | None,
    gauge_length: float | None,
) -> Cycles:
    """The modulus is in MPa, the area in mm2 and the gauge length in mm; each is None where not given."""
    sizes = {"modulus": modulus, "area": area, "gauge_length": gauge_length}
    require_positive(**{name: size for name, size in sizes.items() if size is not None})
    if modulus is not None and modulus < 500:
        raise InputError(f"the modulus is {modulus:g}", remedy="Give it in MPa, not GPa")
    record = read_record(file, WANTED, read)
    with blame(file):
        _refuse_several_specimens(record)
        cycles = _raw_cycles(record, modulus, area, gauge_length) or peak_cycles(record, modulus, area)
    if cycles.in_force:
        record.findings.append(
            note("no-area", "The area is not known, so forces stand for stresses: give --area MM2.")
        )
    reading = record.findings
    if cycles.loops and _ONLY_IN_MPA[0] < (cycles.modulus or 0) < _ONLY_IN_MPA[1]:
        reading = unit_confirmed(reading, STRESS)
    if cycles.table.filter(like="hold_min").empty:  # no result is a time
        reading = unit_confirmed(reading, TIME)
    return replace(cycles, findings=reading + cycles.findings, notes=record.notes + record.unused_note())


def _refuse_several_specimens(record: Record) -> None:
    for column in record.columns(quantities.SPECIMEN):
        names = set(record.text(column)) - {""}
        if 1 < len(names) < len(record) / 3:  # more than that, and it numbers the samples
            raise record.error(
                f"holds {len(names)} specimens in {column}", remedy="Give one file for each specimen"
            )


def _raw_cycles(
    record: Record, modulus: float | None, area: float | None, gauge_length: float | None
) -> Cycles | None:
    if not (record.has(STRESS) or record.has(quantities.FORCE)):
        return None
    travel = next((item for item in (quantities.EXTENSION, *TRAVELS) if record.has(item)), None)
    cycle = counter(record)
    if cycle is None and record.has(SEGMENTS):
        cycle = _rising(record.numbers(SEGMENTS, blanks=True))
    stress = scaled(record, STRESS, quantities.FORCE, area)
    if record.has(STRAIN) or travel:
        if cycle is not None and len(np.unique(cycle)) > 0.75 * len(cycle) and not _reverses(stress):
            return None  # one row for each cycle
        strain = scaled(record, STRAIN, travel or STRAIN, gauge_length)
    elif cycle is not None and _counts_parts(cycle, stress):
        strain = stress  # the only signal to cut by
    else:
        return None
    in_force = not (record.has(STRESS) or area)
    no_strain = not (record.has(STRAIN) or (gauge_length and travel is quantities.EXTENSION))
    if no_strain:
        record.findings.append(
            note(
                "no-strain",
                "The strain is not known, so only the peaks of each cycle are given. "
                "Loops need a strain column, or an extensometer's with --gauge-length MM.",
            )
        )
    keep = np.isfinite(stress) & np.isfinite(strain) & (True if cycle is None else np.isfinite(cycle))
    if not keep.all():
        text = f"{(~keep).sum()} row(s) without a stress, a strain or a cycle were left out."
        record.findings.append(
            by_share(note("rows-without-stress", text), int(np.sum(~keep & np.isfinite(stress))), len(keep))
        )
    if keep.sum() < 3:
        raise record.error("has under three rows with a stress and a strain", remedy="Check the export")
    crack = scaled(record, CRACK, CRACK, None) if record.has(CRACK) else None
    signals = Signals(strain, stress, clock(record), cycle, crack).at(np.flatnonzero(keep))
    if signals.cycle is None and signals.time is None:
        record.notes.append("With neither a counter nor a clock, every cycle was taken to be logged.")
    return replace(reduce_record(signals, modulus, peaks_only=in_force or no_strain), in_force=in_force)


def _reverses(stress: Floats) -> bool:
    return bool(min(np.mean(stress > 0), np.mean(stress < 0)) > 0.25)


def _counts_parts(cycle: Floats, stress: Floats) -> bool:
    """Whether the stress reverses, but less than twice for each count."""
    known = stress[np.isfinite(stress)]
    if not _reverses(known):
        return False
    return len(turning_points(known, STRESS_GATE * float(np.ptp(known)))) < 1.5 * len(np.unique(cycle))


def _rising(segments: Floats) -> Floats | None:
    """A count through the test; None for a segment's place in its cycle, which starts again in each."""
    return None if np.isnan(segments).any() or (np.diff(segments) < 0).any() else segments
