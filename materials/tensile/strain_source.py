"""Whether the strain of a tensile file is the gauge length's own, and which other column might be."""

from collections.abc import Sequence

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.common.regression import least_squares
from crackfront.records.headings import TRUE_WORDS
from crackfront.records.options import ReadOptions, how_to_give
from crackfront.records.quantities import (
    CROSSHEAD,
    EXTENSION,
    FORCE,
    STRAIN,
    STRESS,
    TEMPERATURE,
    TIME,
    Quantity,
)
from crackfront.records.record import Column, Record
from crackfront.records.values import units

FROM_TRAVEL = "crosshead, stroke, Traverse, strain extension, strain displacement, strain position"
ON_THE_GAUGE = (
    "extensometer, extensomètre, extenso, gauge, gage, standard travel, Standardweg, course standard, strain, "
    "clip, clipon, Dehnung, déform, 신율계, 伸び計"
)
_NO_GAUGE = ", ".join([FROM_TRAVEL, TRUE_WORDS, *(kind.names for kind in (TIME, FORCE, STRESS, TEMPERATURE))])


def give_modulus(read: ReadOptions) -> str:
    return how_to_give("modulus", "MPA", read)


def doubts_of_source(record: Record, load: Column, stretch: Column, strain: Floats) -> list[Finding]:
    """Warnings for a strain that is, or may be, the crosshead's."""
    name = str(stretch).replace("column", "Column", 1)
    remedy = f"the measured modulus is too low: give the true one with {give_modulus(record.options)}."
    named_gauge = stretch.mentions(ON_THE_GAUGE) or (
        stretch.quantity.dimension is units.STRAIN and record.has(stretch.quantity)
    )
    if stretch.quantity is CROSSHEAD:
        doubt = warning(
            "strain-from-crosshead",
            "Strain comes from crosshead travel, less the machine's stretch taken as linear. "
            "Quote the proof stress and the strains as approximate.",
        )
    elif twin := next(
        (column for column in record.columns(CROSSHEAD) if _follows(record, column, strain)), None
    ):
        doubt = warning(
            "strain-may-be-crosshead",
            f"{name} is in proportion to the crosshead's travel in {twin}. If it was worked out from that, {remedy}",
        )
    elif stretch.mentions(FROM_TRAVEL) or not named_gauge:
        doubt = warning(
            "strain-may-be-crosshead",
            f"{name} was taken as the gauge length's own extension. If it is crosshead travel {remedy}",
        )
    else:
        return []
    return [doubt.reworded(f"{doubt} {other_gauges(record, load, stretch)}".strip())]


def only_gauge(record: Record, load: Column, kinds: Sequence[Quantity], never: str) -> Column | None:
    """Where no name is known: the one column that moves and is in a unit of length or of strain."""
    found = [
        column
        for kind in kinds
        for column in record.others([load], kind)
        if kind.dimension.knows(column.unit or "")
        and not column.mentions(f"{_NO_GAUGE}, {never}")
        and len(np.unique(_numbers(record, column))) > 3
    ]
    return found[0] if len(found) == 1 else None


def other_gauges(record: Record, load: Column, stretch: Column) -> str:
    """A sentence that names the unused columns which could hold an extensometer, whatever they are called."""
    travels = record.columns(CROSSHEAD)
    lengths, strains = (record.others([load, stretch, *travels], kind) for kind in (EXTENSION, STRAIN))
    rivals = []
    for length, strain in zip(lengths, strains, strict=True):
        fitting = [
            column for column in (length, strain) if column.quantity.dimension.knows(column.unit or "")
        ]
        unknown = not (length.unit and units.is_unit(length.unit)) and not length.mentions(_NO_GAUGE)
        if (fitting or unknown) and len(np.unique(_numbers(record, length))) > 3:
            rivals.append((fitting or [length])[0])
    if not rivals:
        return ""
    setting = record.how_to_set("column", str(rivals[0].number), rivals[0].quantity.key)
    names = " or ".join(map(str, rivals[:4]))
    return f"If {names} is an extensometer, it gives better strains: choose it with {setting}."


def _numbers(record: Record, column: Column) -> Floats:
    try:
        return record.bare_numbers(column)
    except InputError:
        return np.full(len(record), np.nan)


def _follows(record: Record, column: Column, strain: Floats) -> bool:
    """A measured strain parts from the travel by the machine's stretch, which is far more than rounding."""
    travel = _numbers(record, column)
    known = np.isfinite(travel) & np.isfinite(strain)
    if known.sum() < 10:
        return False
    travel, strain = travel[known], strain[known]
    fitted = least_squares(strain, np.ones_like(travel), travel - travel.mean())[1]
    return bool(np.std(strain - fitted) < 1e-4 * np.ptp(strain))
