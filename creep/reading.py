"""From a lab file to the time, displacement and crack length under the steady load."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import blame
from crackfront.creep import hold
from crackfront.creep.crack_signal import crack_length_from
from crackfront.creep.setup import Setup
from crackfront.records import quantities, units
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record

FEWEST_ROWS = 4  # they give the three rates that a growth law needs
_OPENING_NAMES = "crack opening displacement, crack opening, opening, COD, CMOD, Rissöffnung"
_TIME = quantities.TIME.but(required=True, assumed_unit="h")
_DISPLACEMENT = Quantity(
    "displacement",
    units.LENGTH,
    f"{quantities.DISPLACEMENT.names}, force line displacement, FLD, load line deflection, deflection, "
    f"load line, load point, {_OPENING_NAMES}",
    names_with_unit="V, delta, Δ",
    never="creep",
    required=True,
    assumed_unit="mm",
)
_CRACK = quantities.CRACK_LENGTH.but(assumed_unit="mm")
_EXTENSION = Quantity(
    "crack_extension",
    units.LENGTH,
    "crack extension, crack growth, Rissverlängerung, Risszuwachs, delta a, Δa, da",
    assumed_unit="mm",
)
_POTENTIAL = quantities.POTENTIAL.but(
    names=f"{quantities.POTENTIAL.names}, V/V0, U/U0, voltage ratio", assumed_unit="V"
)
_LOAD = quantities.FORCE.but(assumed_unit="N")


@dataclass(frozen=True, eq=False)
class HeldRecord:
    """The rows under load. The displacement counts from the file's first row, so it includes any ramp."""

    time: Floats
    displacement: Floats
    crack_length: Floats
    hold_start: float
    unloaded: Floats
    notes: list[str]
    warnings: list[str]


def read_held_record(path: Path, options: ReadOptions, setup: Setup, modulus: float) -> HeldRecord:
    """Read and check a record. `modulus` is E', which tells how large a loading ramp must be."""
    record = read_record(path, [_TIME, _DISPLACEMENT, _CRACK, _EXTENSION, _POTENTIAL, _LOAD], options)
    sensors = _crack_columns(record, setup, options)
    record = record.complete(_TIME, _DISPLACEMENT, *sensors)
    _check_gauge(record, setup)
    time, logged = record.numbers(_TIME), record.numbers(_DISPLACEMENT)
    displacement = without_spikes(logged)
    _check_time(record, time)
    with blame(path):
        held = _find_hold(record, setup, time, displacement, modulus)
    rows = np.flatnonzero(held.rows)
    time = time[rows]
    if (count := np.count_nonzero(np.diff(time)) + 1) < FEWEST_ROWS:
        raise record.error(
            f"has too few points: {count} under load",
            remedy=f"Give at least {FEWEST_ROWS}, at separate times",
        )
    signal = np.mean([record.numbers(column)[rows] for column in sensors], axis=0)
    if sensors[0].quantity is _EXTENSION:
        signal += setup.specimen.crack_length
    crack_length = crack_length_from(signal, time, setup, record, rows)
    record.warnings.extend(despiked_note("displacement", record.lines[rows[(displacement != logged)[rows]]]))
    _describe_hold(record, held, time)
    if displacement[rows[-1]] < displacement[rows[0]]:
        record.warnings.append("The displacement falls over the test. Check its sign: opening is positive.")
    displacement = displacement[rows] - displacement[0]
    return HeldRecord(
        time, displacement, crack_length, held.start, held.unloaded, record.notes, record.warnings
    )


def _crack_columns(record: Record, setup: Setup, options: ReadOptions) -> list[Column]:
    if setup.probe_spacing is not None:
        return [record.column(_POTENTIAL)]
    for quantity in sorted((_CRACK, _EXTENSION), key=lambda quantity: quantity.key not in options.columns):
        if record.has(quantity):
            # Several columns that the user names, two tips or two faces, are averaged.
            return record.columns(quantity) if quantity.key in options.columns else [record.column(quantity)]
    if record.has(_POTENTIAL):
        raise record.error(
            "holds a potential drop and no crack length",
            remedy="Add probe_spacing, in mm, to [test] for Johnson's equation",
        )
    raise record.missing(_CRACK)


def _check_gauge(record: Record, setup: Setup) -> None:
    column = record.column(_DISPLACEMENT)
    if setup.gauge is not None or column.mentions("line, point, LLD"):
        return
    if (opening := setup.specimen.gauges["opening"]) != setup.measured and column.mentions(_OPENING_NAMES):
        raise record.error(
            f"{column} may be the {opening.label} of the {setup.specimen.label}, which has its own formulas",
            remedy='Add displacement = "opening" or "load_line" to [test]',
        )
    if column.mentions("CMOD, mouth"):
        record.warnings.append(f"The mouth opening in {column} was taken as measured on the load line.")


def _check_time(record: Record, time: Floats) -> None:
    if (backwards := np.diff(time) < 0).any():
        row = int(backwards.argmax()) + 1
        raise record.error(
            f"the time runs backwards, from {time[row - 1]:.10g} h to {time[row]:.10g} h",
            row=row,
            remedy="Put the rows in order; after a restart of the logger, add the time already run",
        )
    if time[-1] == time[0]:
        raise record.error("has too few points: 1", remedy=f"Give at least {FEWEST_ROWS}, at separate times")


def _find_hold(record: Record, setup: Setup, time: Floats, displacement: Floats, modulus: float) -> hold.Hold:
    if record.has(_LOAD):
        load = record.numbers(_LOAD, blanks=True)
        known = ~np.isnan(load)
        load = np.interp(np.arange(load.size), np.flatnonzero(known), load[known])
        return hold.hold_from_load(time, load, setup.load, setup.hold_start)
    if setup.hold_start is not None:
        return hold.hold_from_start(time, setup.hold_start)
    elastic = setup.load * setup.specimen.crack_compliance(modulus)
    held = hold.hold_from_displacement(time, displacement, elastic)
    if held.rows[0] and hold.first_step_may_load(time, displacement, elastic):
        record.warnings.append(
            f"The first step of the displacement, to {time[1]:.6g} h, is large enough to hold the loading. If "
            "the first row was logged before loading, remove it: the first rate is then too high."
        )
    return held


def _describe_hold(record: Record, held: hold.Hold, time: Floats) -> None:
    ramp = int(held.rows.argmax())
    record.notes.append(f"Time under load counts from {held.start:.6g} h ({held.basis}).")
    if ramp:
        record.notes.append(f"{ramp} row(s) of loading, before {time[0]:.6g} h, were left out.")
    if later := int((~held.rows[ramp:]).sum()):
        record.warnings.append(
            f"{later} row(s) after loading, with the load more than {hold.LOAD_TOLERANCE:.0%} from the test "
            "load, were left out."
        )
    if not ramp and time[0] - held.start > 0.2 * (time[-1] - time[0]):
        record.warnings.append(
            f"The record starts at {time[0]:.6g} h, and the load is taken to have acted since "
            f"{held.start:.6g} h. If it has not, give hold_start in [test]."
        )
