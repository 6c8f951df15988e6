"""From a lab file to the time, displacement and crack length under the steady load."""

from dataclasses import dataclass, replace
from datetime import datetime

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.common.errors import blame
from crackfront.common.findings import Finding, note, warning
from crackfront.creep import mouth
from crackfront.creep.record import columns, hold
from crackfront.creep.record.conditions import Held, held_load, held_temperature
from crackfront.creep.record.crack_signal import Crack, crack_from, over_reference
from crackfront.creep.record.gauges import displacement_columns, displacement_in, gauge_of
from crackfront.creep.record.ramp import Ramp
from crackfront.creep.record.trends import line_between, scatter
from crackfront.creep.setup import Setup
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.options import ReadOptions
from crackfront.records.reader import read_record
from crackfront.records.record import Record
from crackfront.records.sources import Source
from crackfront.specimens.specimen import State

FEWEST_ROWS = 4  # they give the three rates that a growth law needs
_ELASTIC_RANGE = (hold.PRELOAD, 0.6)  # of the test load


@dataclass(frozen=True, eq=False, kw_only=True)
class HeldRecord:
    """The rows under load, in hours and mm. The displacement is the gauge's, from the foot of any ramp.

    `gauge` is the case's `displacement`, or the heading's. `elastic` is what that gauge should show under the
    load with no plasticity, and `measured_elastic` what the slope of the ramp gives. `load`, `load_changes` and
    `loading`, which is the ramp and the hold up to any change of load, need a load column.
    `started` is the date at time zero.
    """

    time: Floats
    displacement: Floats
    crack: Crack
    gauge: str | None
    force_applied: float
    hold_start: float
    has_ramp: bool
    load: Held | None
    load_changes: Floats | None
    loading: Ramp | None
    temperature: Held | None
    started: datetime | None
    elastic: float
    measured_elastic: float | None
    dropped_rows: int
    unused_columns: int
    notes: list[str]
    findings: list[Finding]

    @property
    def crack_length(self) -> Floats:
        return self.crack.length


def read_held_record(
    path: Source, options: ReadOptions, setup: Setup, modulus: float, state: State = "plane_strain"
) -> HeldRecord:
    """Read and check a record. `modulus` is E', which tells how large a loading ramp must be."""
    whole = read_record(path, columns.WANTED, options)
    sensors = columns.crack_columns(whole, setup, options)
    references = columns.reference_columns(whole, sensors, options)
    gauges = displacement_columns(whole, setup, options)
    record = whole.complete(columns.TIME, *gauges, *sensors, *references)
    setup = replace(setup, gauge=gauge_of(record, gauges[0], setup))
    time, logged = record.numbers(columns.TIME), displacement_in(record, gauges)
    signal = np.mean([columns.crack_signal_in(record, column, setup) for column in sensors], axis=0)
    kept = _in_order(record, time, logged, signal)
    time, logged, signal = time[kept], logged[kept], signal[kept]
    load = _load(record)[kept] if record.has(columns.LOAD) else None
    displacement, elastic = without_spikes(logged), _elastic_displacement(setup, modulus, state)
    excluded = _excluded(record, setup, time)
    opening, cracking = _bridged(time, excluded, displacement, signal)
    with blame(path):
        held = _find_hold(setup, time, load, opening, cracking, elastic)
    rows = np.flatnonzero(held.rows & ~excluded)
    if (count := np.unique(time[rows]).size) < FEWEST_ROWS:
        raise record.error(
            f"has too few points: {count} under load" + " and not excluded" * bool(setup.exclude),
            remedy=f"Give at least {FEWEST_ROWS}, at separate times",
        )
    signal, has_end = signal[rows], not excluded[np.flatnonzero(held.rows)[-1]]
    for reference in references:
        volts = record.numbers(reference, unit="V")[kept[rows]]
        signal = over_reference(record, signal, volts, time[rows], kept[rows])
    crack = crack_from(signal, time[rows], setup, record, kept[rows], has_end)
    record.findings.extend(despiked_note("displacement", record, kept[rows[(displacement != logged)[rows]]]))
    _describe_hold(record, held, time, excluded)
    if displacement[rows[-1]] < displacement[rows[0]]:
        record.findings.append(
            warning(
                "displacement-falls",
                "The displacement falls over the test. Check its sign: opening is positive.",
            )
        )
    first = int(held.rows.argmax())
    foot = min(max(int(np.searchsorted(time, held.force_applied, side="right")) - 1, 0), first)
    ramp, moved = slice(foot, first), displacement - displacement[foot]
    temperature = held_temperature(record, setup, options, time[rows], kept[rows])
    steady_load = None if load is None else held_load(record, setup, load[rows])
    loading = None
    if load is not None and foot < first:
        logged_rows = np.r_[foot:first, rows[time[rows] < np.append(held.changed, np.inf)[0]]]
        noise = scatter(time[rows], moved[rows])
        loading = Ramp(load[logged_rows], moved[logged_rows], time[logged_rows], True, noise)
    return HeldRecord(
        time=time[rows],
        displacement=moved[rows],
        crack=crack,
        gauge=setup.gauge,
        force_applied=held.force_applied,
        hold_start=held.start,
        has_ramp=foot < first == rows[0] and held.force_applied <= held.start and setup.hold_start is None,
        load=steady_load,
        load_changes=None if load is None else held.changed,
        loading=loading,
        temperature=temperature,
        started=record.started(columns.TIME),
        elastic=elastic,
        measured_elastic=None if load is None else _ramp_slope(load[ramp] / setup.load, displacement[ramp]),
        dropped_rows=len(whole) - rows.size,
        unused_columns=len(record.unused()),
        notes=[*setup.notes, *record.notes, *record.unused_note()],
        findings=[*setup.findings, *record.findings],
    )


def _excluded(record: Record, setup: Setup, time: Floats) -> Mask:
    excluded = np.zeros(time.size, dtype=bool)
    for start, end in setup.exclude:
        if end < time[0] or start > time[-1]:
            raise record.error(
                f"runs from {time[0]:.6g} to {time[-1]:.6g} h, and exclude has {start:g} to {end:g} h",
                remedy="Give the span in the record's hours, as the report's plots show them",
            )
        inside = (time >= start) & (time <= end)
        record.notes.append(
            f"{inside.sum()} row(s) from {start:g} to {end:g} h were excluded, as the case asks."
        )
        excluded |= inside
    return excluded


def _bridged(time: Floats, excluded: Mask, *signals: Floats) -> list[Floats]:
    """With a straight line across each excluded span, so that nothing in it is taken for the loading.

    A span at the very start may hold the loading itself, and stays.
    """
    hidden = excluded & np.maximum.accumulate(~excluded)
    if not hidden.any():
        return list(signals)
    return [np.where(hidden, np.interp(time, time[~hidden], each[~hidden]), each) for each in signals]


def _in_order(record: Record, time: Floats, *signals: Floats) -> Indices:
    """The rows but those that a logger wrote a second time, after later ones."""
    late = time < np.maximum.accumulate(time)
    if late.any():
        repeated = pd.DataFrame(np.column_stack([time, *signals])).duplicated().to_numpy()
        if (backwards := late & ~repeated).any():
            row = int(backwards.argmax())
            raise record.error(
                f"the time runs backwards, from {time[:row].max():.10g} h to {time[row]:.10g} h",
                row=row,
                remedy="Put the rows in order; after a restart of the logger, add the time already run",
            )
        late = repeated
        record.findings.append(
            note(
                "repeated-rows",
                f"{late.sum()} row(s) that repeat earlier ones were left out, the first at "
                f"{record.line(int(late.argmax()))}.",
            )
        )
    if time.max() == time[0]:
        raise record.error("has too few points: 1", remedy=f"Give at least {FEWEST_ROWS}, at separate times")
    return np.flatnonzero(~late)


def _load(record: Record) -> Floats:
    load = record.numbers(columns.LOAD, blanks=True)
    known = ~np.isnan(load)
    return np.interp(np.arange(load.size), np.flatnonzero(known), load[known])


def _elastic_displacement(setup: Setup, modulus: float, state: State) -> float:
    specimen = setup.specimen
    compliance = specimen.crack_compliance if setup.measured.on_load_line else specimen.opening_compliance
    plate = setup.load * (setup.gauge_length or 0.0) / (modulus * specimen.width * specimen.thickness)
    return float(setup.load * compliance(modulus) * mouth.initial_ratio(setup, state) + plate)


def _find_hold(
    setup: Setup, time: Floats, load: Floats | None, displacement: Floats, crack: Floats, elastic: float
) -> hold.Hold:
    if load is not None:
        held = hold.hold_from_load(time, load, setup.load)
    else:
        held = hold.hold_from_displacement(time, displacement, crack, elastic)
        if held.rows[0] and hold.first_step_may_load(time, displacement, elastic):
            held = replace(
                held,
                doubt=f"The first step of the displacement, to {time[1]:.6g} h, is large enough to hold the "
                "loading. If the first row was logged before loading, remove it: the first rate is then too high.",
            )
    if setup.hold_start is None:
        return held
    return held.starting_at(time, setup.hold_start, held.rows | (load is None))


def _ramp_slope(share: Floats, displacement: Floats) -> float | None:
    """Displacement per full load over the lower part of the ramp, if its rows fix that to 5 %."""
    order = np.argsort(share)
    line = line_between(share[order], displacement[order], *_ELASTIC_RANGE, 0.0)
    count = np.count_nonzero((share >= _ELASTIC_RANGE[0]) & (share <= _ELASTIC_RANGE[1]))
    return line.slope if line and count > 3 and line.error < 0.05 * abs(line.slope) else None


def _describe_hold(record: Record, held: hold.Hold, time: Floats, excluded: Mask) -> None:
    ramp = int(held.rows.argmax())
    record.notes.append(
        f"The initiation time counts from the first application of force, at {held.force_applied:.6g} h, and "
        f"the time under load from {held.start:.6g} h ({held.basis})."
    )
    if ramp:
        record.notes.append(f"{ramp} row(s) of soak and loading, before {time[ramp]:.6g} h, were left out.")
    if (later := ~(held.rows | excluded)[ramp:]).any():
        text = (
            f"{later.sum()} row(s) after loading, with the load more than {hold.LOAD_TOLERANCE:.0%} from the test "
            f"load, were left out, the first at {time[ramp:][later][0]:.6g} h."
        )
        if np.isin(held.changed, time[~excluded]).any():
            remedy = (
                "The crack may grow differently afterwards: look at the rates, and use exclude in [test]."
            )
            record.findings.append(warning("load-changes", f"{text} {remedy}"))
        else:
            record.notes.append(text)
    if shared := int(np.count_nonzero(np.diff(time[held.rows]) == 0)):
        record.notes.append(f"{shared} row(s) have the time of the row before, and were averaged with it.")
    if held.doubt:
        record.findings.append(warning("start-unclear", held.doubt))
