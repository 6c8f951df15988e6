"""Which columns of a crack growth record are taken, and what their headings say that they hold."""

import re

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.setup import Setup
from crackfront.records import quantities, units
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.record import Column, Record

_LINE_NAMES = "load line, loadline, force line, load point, LLD, FLD, LPD, Lastlinienverschiebung, 하중선"
_MOUTH_NAMES = (
    "CMOD, crack mouth opening displacement, crack mouth opening, mouth opening, mouth, front face, frontface, "
    "notch opening, Kerbaufweitung, Stirnfläche, Stirnseite, face avant, 균열입구, 개구부"
)
_OPENING_NAMES = (
    "crack opening displacement, crack opening, opening, COD, clip gauge, clip gage, Rissöffnung, ouverture, "
    "개구변위"
)
_TWICE_A = re.compile(r"(?<![\d.])2\s*[*x\u00d7]?\s*(?:Δ|delta|d)?[\s_]*a(?![a-z])", re.IGNORECASE)
_WHOLE_NAMES = "total, totale, whole, full, overall, both, tip to tip, Gesamtrisslänge, gesamt, 전체"

TIME = quantities.TIME.but(required=True, assumed_unit="h")
DISPLACEMENT = Quantity(
    "displacement",
    units.LENGTH,
    f"{quantities.DISPLACEMENT.names}, force line displacement, load line deflection, deflection, "
    f"{_LINE_NAMES}, {_OPENING_NAMES}, {_MOUTH_NAMES}",
    names_with_unit="V, delta, Δ",
    never="creep, tip, length",
    required=True,
    assumed_unit="mm",
)
CRACK = quantities.CRACK_LENGTH.but(assumed_unit="mm")
EXTENSION = Quantity(
    "crack_extension",
    units.LENGTH,
    "crack extension, crack growth, Rissverlängerung, Risszuwachs, delta a, Δa, da",
    assumed_unit="mm",
)
POTENTIAL = quantities.POTENTIAL.but(
    names=f"{quantities.POTENTIAL.names}, V/V0, U/U0, voltage ratio", assumed_unit="V"
)
LOAD = quantities.FORCE.but(assumed_unit="N")
WANTED = (TIME, DISPLACEMENT, CRACK, EXTENSION, POTENTIAL, LOAD)


def displacement_column(record: Record, setup: Setup) -> Column:
    """Of several, one whose heading names the stated gauge; else any but the crosshead."""
    columns = record.columns(DISPLACEMENT)
    wanted = _LINE_NAMES if setup.recorded.on_load_line else f"{_MOUTH_NAMES}, {_OPENING_NAMES}"
    named = [column for column in columns if column.mentions(wanted)]
    return record.column(DISPLACEMENT, named or [c for c in columns if not _is_crosshead(c)])


def gauge_of(record: Record, column: Column, setup: Setup) -> str | None:
    """The case's `displacement`, or the mouth where the heading names it and the case leaves that open."""
    gauges, stated = setup.specimen.gauges, setup.recorded
    if _is_crosshead(column):
        record.warnings.append(
            f"The displacement in {column} is the machine's, so it holds the creep of the pins and the load "
            "train too. C* may be too high."
        )
    if column.mentions(_LINE_NAMES):
        if not stated.on_load_line:
            record.warnings.append(_overruled(column, "load line", stated.label))
        return setup.gauge
    at_mouth = column.mentions(_MOUTH_NAMES)
    if not stated.on_load_line or not (at_mouth or column.mentions(_OPENING_NAMES)):
        return setup.gauge
    mouth = gauges["mouth"]
    if setup.gauge is None and not mouth.arm:
        raise record.error(
            f"{column} may be the {mouth.label} of the {setup.specimen.label}, which has its own formulas",
            remedy=f'Add displacement = "{"mouth" if mouth.on_edge else "opening"}" or "load_line" to [test]',
        )
    if at_mouth and setup.gauge == "load_line":
        record.warnings.append(_overruled(column, mouth.label, stated.label))
    elif at_mouth:
        record.warnings.append(
            f"By its heading, {column} was taken at the {mouth.label} and converted to the load line. In [test], "
            'confirm with displacement = "mouth", and gauge_offset for knife edges, or give "load_line".'
        )
        return "mouth"
    elif setup.gauge is None:
        record.warnings.append(
            f"The opening in {column} was taken as measured on the load line; at the {mouth.label} it would "
            'put C* a third too high. Add displacement = "load_line" or "mouth" to [test].'
        )
    return setup.gauge


def displacement_in(record: Record, column: Column) -> Floats:
    if not column.mentions("half, halbe, demi"):
        return record.numbers(column)
    record.warnings.append(f"By its heading, {column} is the movement of one crack face. It was doubled.")
    return 2 * record.numbers(column)


def crack_columns(record: Record, setup: Setup, options: ReadOptions) -> list[Column]:
    if setup.probe_spacing is not None:
        return [record.column(POTENTIAL)]
    for quantity in sorted((CRACK, EXTENSION), key=lambda quantity: quantity.key not in options.columns):
        if record.has(quantity):
            # Several columns that the user names, two tips or two faces, are averaged.
            return record.columns(quantity) if quantity.key in options.columns else [record.column(quantity)]
    if record.has(POTENTIAL):
        raise record.error(
            "holds a potential drop and no crack length",
            remedy="Add probe_spacing, in mm, to [test] for Johnson's equation",
        )
    raise record.missing(CRACK)


def crack_signal_in(record: Record, column: Column, setup: Setup) -> Floats:
    """The potential in volts, or the crack length of one tip in mm."""
    values, specimen = record.numbers(column), setup.specimen
    if column.quantity is POTENTIAL:
        return values
    twice, whole = bool(_TWICE_A.search(column.name)), column.mentions(_WHOLE_NAMES)
    if specimen.tips > 1 and (twice or whole):
        if not twice and column.quantity is EXTENSION:
            raise record.error(
                f"{column} may be the growth of one tip or of both",
                remedy="Head it 'crack extension' for one tip, or 'crack extension 2a' for both",
            )
        # A "total" length may also be the initial length plus the growth, which its size tells.
        if twice or np.median(values[:5]) > 1.5 * specimen.crack_length:
            values = values / 2
            record.notes.append(f"By its heading, {column} holds both tips. It was halved.")
    return values + specimen.crack_length if column.quantity is EXTENSION else values


def _is_crosshead(column: Column) -> bool:
    return column.mentions(f"{quantities.CROSSHEAD.names}, pull rod, machine")


def _overruled(column: Column, named: str, stated: str) -> str:
    return f"The heading of {column} names the {named}; it was taken at the {stated}, as the case says."
