"""The columns of a crack growth record, and what the headings of its crack signal say that they hold."""

import re

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import warning
from crackfront.creep.record.gauges import DISPLACEMENT
from crackfront.creep.setup import Setup
from crackfront.records import quantities
from crackfront.records.channels import TEMPERATURE
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import Quantity
from crackfront.records.record import Column, Record
from crackfront.records.values import units

_TWICE_A = re.compile(r"(?<![\d.])2\s*[*x\u00d7]?\s*(?:Δ|delta|d)?[\s_]*a(?![a-z])", re.IGNORECASE)
_WHOLE_NAMES = "total, totale, whole, full, overall, both, tip to tip, Gesamtrisslänge, gesamt, 전체"

TIME = quantities.TIME.but(required=True, assumed_unit="h")
CRACK = quantities.CRACK_LENGTH.but(assumed_unit="mm")
EXTENSION = Quantity(
    "crack_extension",
    units.LENGTH,
    "crack extension, crack growth, Rissverlängerung, Risszuwachs, delta a, Δa, da",
    assumed_unit="mm",
)
_SIGNALS = "PD, DCPD, ACPD, potential drop, potential, voltage, V, U, Spannung, Potenzial, potentiel, tension"
_SIGNALS += ", DDP, 전위, 전위차, 전압"
_ACROSS_CRACK = "active, act, crack, specimen, sample, main, signal, measured, aktiv, Riss, Mess, Probe"
_ACROSS_CRACK += ", actif, fissure, mesure, 균열, 측정"
_REFERENCE = "reference, ref, dummy, compensation, remote, Referenz, Vergleich, 기준, 참조"
_CORRECTED = "ref, reference, Vref, Uref, PDref, corrected, compensated, korrigiert, corrigé, 보정"


def _each_with_each(firsts: str, seconds: str) -> str:
    """In both orders, since "PDref" and "Referenzspannung" are one word."""
    return ", ".join(f"{a} {b}, {b} {a}" for a in firsts.split(", ") for b in seconds.split(", "))


POTENTIAL = quantities.POTENTIAL.but(
    names=f"{quantities.POTENTIAL.names}, V/V0, U/U0, voltage ratio, V/Vref, U/Uref, DDP, "
    + _each_with_each(_SIGNALS, _ACROSS_CRACK),
    never=_REFERENCE,
    assumed_unit="V",
)
REFERENCE = Quantity(
    "reference_potential",
    units.VOLTAGE,
    f"{_each_with_each(_SIGNALS, _REFERENCE)}, Vr, Ur",
    names_with_unit=_REFERENCE,
    never="corrected, compensated, ratio",
)
LOAD = quantities.FORCE.but(assumed_unit="N")
WANTED = (TIME, DISPLACEMENT, CRACK, EXTENSION, POTENTIAL, REFERENCE, LOAD, TEMPERATURE)


def crack_columns(record: Record, setup: Setup, options: ReadOptions) -> list[Column]:
    if setup.probe_spacing is not None:
        return record.columns(POTENTIAL) if POTENTIAL.key in options.columns else [record.column(POTENTIAL)]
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


def reference_columns(record: Record, sensors: list[Column], options: ReadOptions) -> list[Column]:
    """The reference for a potential, if there is one and that potential is not divided by it already.

    An empty list in `read` turns it off.
    """
    named = options.columns.get(REFERENCE.key)
    if sensors[0].quantity is not POTENTIAL or named == [] or (not named and sensors[0].mentions(_CORRECTED)):
        return []
    if record.has(REFERENCE):
        return [record.column(REFERENCE)]
    for other in record.others(sensors, REFERENCE):
        if other.unit and other.unit == sensors[0].unit:
            setting = record.how_to_set("column", other.name, REFERENCE.key)
            text = f"{other} is in the unit of the potential, and was not used. If it is the reference, give {setting}"
            record.findings.append(warning("reference-unused", f"The {text}; if not, give [] there."))
            break
    return []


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
