"""What a lab file holds, told by its columns and by how its load runs. Its name plays no part."""

from contextlib import suppress
from enum import Enum
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.creep.record import columns
from crackfront.creep.record.header import Header, read_header
from crackfront.creep.record.header_values import header_values
from crackfront.materials.tensile.hardening import PLASTIC_STRAIN
from crackfront.records import quantities
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import CROSSHEAD, CYCLES, Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Record

_TIME = quantities.TIME.but(assumed_unit="h")
_STRESS = quantities.STRESS.but(names="true stress, flow stress, yield stress, Fließspannung, 유동응력")
_STRAIN = quantities.STRAIN.but(
    names="creep strain, creep extension, percentage extension, percentage elongation, percentage creep extension"
)
_CRACK_SIGNALS = (columns.CRACK, columns.EXTENSION, columns.POTENTIAL)
_STRETCHES = (_STRAIN, quantities.EXTENSION, quantities.DISPLACEMENT, CROSSHEAD)
_WANTED = (_TIME, _STRESS, columns.LOAD, PLASTIC_STRAIN, CYCLES, *_CRACK_SIGNALS, *_STRETCHES)
_OUR_COLUMNS = ("c_star_N_per_mm_h", "minimum_rate_per_h")
_FEW_ROWS = 20  # more than a sheet of sizes has
_STEADY = 0.02  # of the load
_NEARLY_ALL = 0.95
_SLOWEST_PULL = 5.0  # hours


class Kind(Enum):
    CRACK_GROWTH = "crack growth record"
    TENSILE = "tensile test"
    CREEP = "creep curve"
    HARDENING = "hardening table"


def kind_of(path: Path, options: ReadOptions) -> Kind:
    """Raises InputError, with the reason, for a file of no use to a creep crack growth case."""
    record = read_record(path, _WANTED, options)
    has_crack = record.has(columns.CRACK) or record.has(columns.EXTENSION)
    if any(mark in name for name in record.names for mark in _OUR_COLUMNS):
        raise InputError("is a result of crackfront")
    load = _bare(record, columns.LOAD, _STRESS)
    if _is_cyclic(load) or _counts_cycles(record, load):
        raise InputError("is a fatigue record: it has load cycles")
    is_held = record.has(_TIME) and _is_held(load, _hours(record))
    if is_held and (has_crack or (record.has(columns.POTENTIAL) and not _is_uniaxial(record))):
        return Kind.CRACK_GROWTH
    if (
        _is_held(load, _hours(record))
        and len(record) > _FEW_ROWS
        and _is_of_a_crack(read_header(path, options))
    ):
        return Kind.CRACK_GROWTH  # with headings that the case will ask for
    if has_crack:
        raise InputError("has a crack length, but " + ("no steady load" if record.has(_TIME) else "no time"))
    if is_held and any(map(record.has, (_STRAIN, quantities.EXTENSION, PLASTIC_STRAIN))):
        return Kind.CREEP
    if load.size and not is_held and any(map(record.has, _STRETCHES)):
        return Kind.TENSILE
    if record.has(PLASTIC_STRAIN) and record.has(_STRESS):
        return Kind.HARDENING
    names = ", ".join(f"'{name[:40]}'" for name in record.names[:8] if name)
    raise InputError(
        "has no crack signal against time, and is no tensile test or creep curve. "
        + (f"Its columns are {names}" if names else "It has no column names")
    )


def steady_level(load: Floats) -> tuple[float, float]:
    """The level of a load, and the share of the loaded rows that keep to it. Soak and preload do not count."""
    load = np.abs(load)
    loaded = load[load >= np.percentile(load, 95) / 2]
    level = float(np.median(loaded))
    return level, float(np.mean(np.abs(loaded - level) <= _STEADY * level))


def _is_held(load: Floats, hours: float) -> bool:
    """The top of a tensile curve is nearly level too, but it is passed in minutes."""
    return not load.size or hours > _SLOWEST_PULL or steady_level(load)[1] > _NEARLY_ALL


def _is_cyclic(load: Floats) -> bool:
    """Whether it swings over most of its range many times, or far to both sides of zero."""
    if not load.size:
        return False
    low, high = np.percentile(load, [1, 99])
    ends = np.sign(load - (low + high) / 2)[np.abs(load - (low + high) / 2) > 0.3 * (high - low)]
    swings = np.count_nonzero(np.diff(ends))
    return bool(high - low > 0.3 * max(high, -low) and swings > (3 if low < -high / 2 else 40))


def _counts_cycles(record: Record, load: Floats) -> bool:
    """A logger may count its own cycles beside a steady load, or number its rows under "N"."""
    if np.unique(_bare(record, CYCLES)).size < 4:
        return False
    is_named = len(record.columns(CYCLES)[0].name) > 1
    return not record.has(_TIME) or (is_named and not (load.size and steady_level(load)[1] > _NEARLY_ALL))


def _is_of_a_crack(header: Header) -> bool:
    """Not by a0, which is also the thickness of a flat tensile bar."""
    return bool(header_values(header).stated.keys() & {"type", "net_thickness", "probe_spacing"})


def _is_uniaxial(record: Record) -> bool:
    """A creep frame may log a voltage as well."""
    return record.has(_STRAIN) and not record.has(quantities.DISPLACEMENT)


def _hours(record: Record) -> float:
    with suppress(InputError, IndexError):
        time = record.numbers(record.columns(_TIME)[0], blanks=True)
        is_stated = not any("was assumed" in text for text in record.findings)
        return float(np.nanmax(time) - np.nanmin(time)) if is_stated else 0.0
    return 0.0


def _bare(record: Record, *wanted: Quantity) -> Floats:
    """The numbers of the first such column that can be read, in whatever unit."""
    for column in (column for quantity in wanted for column in record.columns(quantity)):
        with suppress(InputError):
            values = record.bare_numbers(column)
            return values[~np.isnan(values)]
    return np.empty(0)
