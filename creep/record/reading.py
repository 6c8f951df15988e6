"""From a lab file to the time, displacement and crack length under the steady load."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats, Indices
from crackfront.common.errors import blame
from crackfront.creep import mouth
from crackfront.creep.record import columns, hold
from crackfront.creep.record.crack_signal import crack_length_from
from crackfront.creep.record.trends import line_between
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
    load with no plasticity, and `measured_elastic` what the slope of the ramp gives. `load_changes` is None
    without a load column. The crack signal was settling until `settled`.
    """

    time: Floats
    displacement: Floats
    crack_length: Floats
    gauge: str | None
    force_applied: float
    hold_start: float
    has_ramp: bool
    load_changes: Floats | None
    settled: float
    elastic: float
    measured_elastic: float | None
    dropped_rows: int
    unused_columns: int
    notes: list[str]
    warnings: list[str]


def read_held_record(
    path: Source, options: ReadOptions, setup: Setup, modulus: float, state: State = "plane_strain"
) -> HeldRecord:
    """Read and check a record. `modulus` is E', which tells how large a loading ramp must be."""
    whole = read_record(path, columns.WANTED, options)
    sensors, gauge = columns.crack_columns(whole, setup, options), columns.displacement_column(whole, setup)
    record = whole.complete(columns.TIME, gauge, *sensors)
    setup = replace(setup, gauge=columns.gauge_of(record, gauge, setup))
    time, logged = record.numbers(columns.TIME), columns.displacement_in(record, gauge)
    signal = np.mean([columns.crack_signal_in(record, column, setup) for column in sensors], axis=0)
    kept = _in_order(record, time, logged, signal)
    time, logged, signal = time[kept], logged[kept], signal[kept]
    load = _load(record)[kept] if record.has(columns.LOAD) else None
    displacement, elastic = without_spikes(logged), _elastic_displacement(setup, modulus, state)
    with blame(path):
        held = _find_hold(setup, time, load, displacement, signal, elastic)
    rows = np.flatnonzero(held.rows)
    if (count := np.unique(time[rows]).size) < FEWEST_ROWS:
        raise record.error(
            f"has too few points: {count} under load",
            remedy=f"Give at least {FEWEST_ROWS}, at separate times",
        )
    crack_length, settled = crack_length_from(signal[rows], time[rows], setup, record, kept[rows])
    spikes = rows[(displacement != logged)[rows]]
    record.warnings.extend(despiked_note("displacement", record, kept[spikes]))
    _describe_hold(record, held, time)
    if displacement[rows[-1]] < displacement[rows[0]]:
        record.warnings.append("The displacement falls over the test. Check its sign: opening is positive.")
    foot = min(max(int(np.searchsorted(time, held.force_applied, side="right")) - 1, 0), rows[0])
    ramp = slice(foot, rows[0])
    return HeldRecord(
        time=time[rows],
        displacement=displacement[rows] - displacement[foot],
        crack_length=crack_length,
        gauge=setup.gauge,
        force_applied=held.force_applied,
        hold_start=held.start,
        has_ramp=foot < rows[0] and held.force_applied <= held.start and setup.hold_start is None,
        load_changes=None if load is None else held.changed,
        settled=settled,
        elastic=elastic,
        measured_elastic=None if load is None else _ramp_slope(load[ramp] / setup.load, displacement[ramp]),
        dropped_rows=len(whole) - rows.size,
        unused_columns=len(record.unused()),
        notes=record.notes + record.unused_note(),
        warnings=record.warnings,
    )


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
        record.warnings.append(
            f"{late.sum()} row(s) that repeat earlier ones were left out, the first at "
            f"{record.line(int(late.argmax()))}."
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


def _describe_hold(record: Record, held: hold.Hold, time: Floats) -> None:
    ramp = int(held.rows.argmax())
    record.notes.append(
        f"The initiation time counts from the first application of force, at {held.force_applied:.6g} h, and "
        f"the time under load from {held.start:.6g} h ({held.basis})."
    )
    if ramp:
        record.notes.append(f"{ramp} row(s) of soak and loading, before {time[ramp]:.6g} h, were left out.")
    if later := int((~held.rows[ramp:]).sum()):
        (record.warnings if held.changed.size else record.notes).append(
            f"{later} row(s) after loading, with the load more than {hold.LOAD_TOLERANCE:.0%} from the test "
            f"load, were left out, the first at {time[ramp:][~held.rows[ramp:]][0]:.6g} h."
        )
    if shared := int(np.count_nonzero(np.diff(time[held.rows]) == 0)):
        record.notes.append(f"{shared} row(s) have the time of the row before, and were averaged with it.")
    if held.doubt:
        record.warnings.append(held.doubt)
