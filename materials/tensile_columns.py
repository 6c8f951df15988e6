"""From the columns of a tensile file to engineering stress and strain."""

import math
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.materials.hardening import PLASTIC_STRAIN
from crackfront.materials.loading_curve import Readings
from crackfront.materials.tensile_units import with_inferred_units
from crackfront.records import units
from crackfront.records.headings import TRUE_WORDS
from crackfront.records.options import ReadOptions
from crackfront.records.quantities import CROSSHEAD, DISPLACEMENT, EXTENSION, FORCE, STRAIN, STRESS, Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record

GIVE_MODULUS = "--modulus MPA (in a case file: modulus in [material])"
GIVE_AREA = "--area MM2 (in a case file: area in [material])"
GIVE_GAUGE_LENGTH = "--gauge-length MM (in a case file: gauge_length in [material])"

_ELSEWHERE = "grip, head, shoulder, hole, pin, inner, outer, wall, neck, necked, end, Kopf, rupture, ultimate"
_AREA = Quantity(
    "area",
    units.AREA,
    "area, cross section, cross sectional area, S0, So, A0, Ao, Querschnitt, Querschnittsfläche, Fläche, section, "
    "aire, 단면적, 면적",
    names_with_unit="A, S, surface",
    never=_ELSEWHERE,
)
_DIAMETER = Quantity(
    "diameter", units.LENGTH, "diameter, dia, d0, Durchmesser, diamètre, 직경, 지름", "d", never=_ELSEWHERE
)
_WIDTH = Quantity(
    "width", units.LENGTH, "width, b0, Breite, largeur, 폭, 시편폭, 너비", "b, w", never=_ELSEWHERE
)
_THICKNESS = Quantity(
    "thickness", units.LENGTH, "thickness, a0, Dicke, épaisseur, 두께", "a, t", never=_ELSEWHERE
)
_GAUGE_LENGTH = Quantity(
    "gauge_length",
    units.LENGTH,
    "extensometer gauge length, extensometer gage length, Gerätemesslänge, Le, gauge length, gage length, L0, Lo, "
    "GL, Messlänge, longueur de jauge, longueur initiale, longueur de base, base de mesure, longueur utile, "
    "표점거리, 표점길이, 게이지길이, original length, initial length",
    names_with_unit="length, specimen length, gauge, gage, Länge, longueur",
    never=_ELSEWHERE,
)
_WANTED = (STRESS, FORCE, STRAIN, EXTENSION, DISPLACEMENT, CROSSHEAD, PLASTIC_STRAIN)
_SIZES = (_AREA, _DIAMETER, _WIDTH, _THICKNESS, _GAUGE_LENGTH)
_FROM_TRAVEL = "crosshead, stroke, Traverse, strain extension, strain displacement, strain position"
_ON_THE_GAUGE = (
    "extensometer, extensomètre, gauge, gage, standard travel, Standardweg, strain, Dehnung, 신율계"
)


def read_readings(
    path: Path | str,
    options: ReadOptions,
    *,
    modulus: float | None,
    area: float | None,
    gauge_length: float | None,
    stress_unit: str | None,
    values: str | None,
) -> tuple[Readings, Record]:
    if values not in (None, "engineering", "true"):
        raise InputError(f"values cannot be {values!r}", remedy="Use engineering or true")
    if stress_unit is not None:
        options = replace(options, units={**options.units, "stress": stress_unit})
    record = read_record(path, _WANTED, options, header_values=_SIZES)
    load, stretch = _load_column(record, options, area), _stretch_column(record, options)
    # Everything that is missing is named at once, to spare the user a round for each.
    needs: dict[str, str] = {}
    if load.quantity is FORCE:
        area = area or _from_header(record, _header_area, GIVE_AREA)
        if area is None:
            needs["it gives force but no cross-section area"] = GIVE_AREA
    elif area is not None:
        record.warnings.append(f"The area was not used: {load} holds stress already.")
    if stretch.quantity is CROSSHEAD:
        if modulus is None or gauge_length is None:
            cause = (
                "it has crosshead travel only, which includes the machine's stretch and so gives no modulus"
            )
            needs[cause] = f"{GIVE_MODULUS} and the specimen's parallel length as {GIVE_GAUGE_LENGTH}"
    elif stretch.quantity is not STRAIN:
        gauge_length = gauge_length or _from_header(record, _header_gauge_length, GIVE_GAUGE_LENGTH)
        if gauge_length is None:
            needs[f"{stretch} is a length, and no gauge length is stated"] = GIVE_GAUGE_LENGTH
    elif gauge_length is not None:
        record.warnings.append(f"The gauge length was not used: {stretch} holds strain already.")
    if needs:
        raise record.error("; ".join(needs), remedy=f"Give {', and '.join(needs.values())}")

    record = record.complete(load)
    strain_scale = 1 / gauge_length if gauge_length and stretch.quantity is not STRAIN else 1.0
    stress_scale = 1 / area if area and load.quantity is FORCE else 1.0
    strain = (
        record.numbers(stretch, blanks=True, unit="mm/mm" if stretch.quantity is STRAIN else None)
        * strain_scale
    )
    stress = record.numbers(load, unit="MPa" if load.quantity is STRESS else None) * stress_scale
    if max(abs(stress).max(), np.nanmax(abs(strain), initial=0)) > 1e30:
        raise record.error(
            "holds values too large for a stress or a strain", remedy="Remove the overload markers"
        )
    if load.quantity is FORCE:
        record.notes.append(f"Stress is the force over an area of {area:.6g} mm2.")
    if stretch.quantity is not STRAIN:
        record.notes.append(f"Strain is the {stretch.quantity.label} over a length of {gauge_length:.6g} mm.")
    _warn_of_travel(record, stretch)
    if bare := [column.quantity.key for column in (load, stretch) if column.unit is None]:
        strain, stress = with_inferred_units(record, strain, stress, bare)
    strain, stress = _as_engineering(record, stretch, strain, load, stress, values)
    return Readings(strain, stress, _travel(record, stretch)), record


def _engineering_first(record: Record, quantity: Quantity) -> Column:
    columns = record.columns(quantity)
    return record.column(
        quantity, [column for column in columns if not column.mentions(TRUE_WORDS)] or columns
    )


def _load_column(record: Record, options: ReadOptions, area: float | None) -> Column:
    if not (record.has(STRESS) or record.has(FORCE)):
        raise record.missing(STRESS, FORCE)
    if not record.has(FORCE) or "stress" in options.columns:
        return _engineering_first(record, STRESS)
    if not record.has(STRESS) or "force" in options.columns:
        return record.column(FORCE)
    return record.column(FORCE) if area and record.column(FORCE).unit else _engineering_first(record, STRESS)


def _stretch_column(record: Record, options: ReadOptions) -> Column:
    kinds = [kind for kind in (STRAIN, EXTENSION, DISPLACEMENT, CROSSHEAD) if record.has(kind)]
    if not kinds and record.has(PLASTIC_STRAIN):
        raise record.error(
            "holds plastic strain, so it is a hardening table and not a tensile test",
            remedy="Give total strain, or name the file as `hardening` in a case file's [material]",
        )
    if not kinds:
        raise record.missing(STRAIN, EXTENSION)
    return _engineering_first(record, next((kind for kind in kinds if kind.key in options.columns), kinds[0]))


def _from_header(record: Record, find: Callable[[Record], float | None], setting: str) -> float | None:
    try:
        value = find(record)
    except InputError as error:
        raise InputError(
            error.problem, file=error.file, place=error.place, remedy=f"Give {setting}"
        ) from None
    return value if value and value > 0 else None


def _header_gauge_length(record: Record) -> float | None:
    return record.header_value(_GAUGE_LENGTH)


def _header_area(record: Record) -> float | None:
    if area := record.header_value(_AREA):
        return area
    diameter, width = record.header_value(_DIAMETER), record.header_value(_WIDTH)
    thickness = record.header_value(_THICKNESS)
    if diameter and thickness:
        raise record.error("states both a diameter and a thickness, so the cross-section is not clear")
    if diameter:
        return math.pi * diameter**2 / 4
    return width * thickness if width and thickness else None


def _warn_of_travel(record: Record, stretch: Column) -> None:
    if stretch.quantity is CROSSHEAD:
        record.warnings.append(
            "Strain comes from crosshead travel, less the machine's stretch taken as linear. "
            "The proof stress and the strains are approximate."
        )
    elif stretch.mentions(_FROM_TRAVEL) or not (
        stretch.quantity is STRAIN or stretch.mentions(_ON_THE_GAUGE)
    ):
        record.warnings.append(
            f"{str(stretch).replace('column', 'Column', 1)} was taken as the gauge length's own extension. If it is "
            f"crosshead travel the measured modulus is too low: give the true one with {GIVE_MODULUS}."
        )


def _as_engineering(
    record: Record, stretch: Column, strain: Floats, load: Column, stress: Floats, values: str | None
) -> tuple[Floats, Floats]:
    def is_true(column: Column) -> bool:
        return column.quantity in (STRESS, STRAIN) and (
            values == "true" if values else column.mentions(TRUE_WORDS)
        )

    kinds = ["true" if is_true(column) else "engineering" for column in (load, stretch)]
    record.notes.append(f"Read as {kinds[0]} stress and {kinds[1]} strain.")
    if is_true(stretch):
        strain = np.expm1(np.minimum(strain, 50))
    if is_true(load):
        if not (np.isfinite(strain).all() and strain.min() > -1):
            raise record.error(
                "true stress needs a strain in every row", remedy="Give engineering stress or force"
            )
        stress = stress / (1 + strain)
    return strain, stress


def _travel(record: Record, stretch: Column) -> Floats | None:
    """Any other measure of movement. Only its direction is used, so neither its unit nor its faults matter."""
    for column in (
        column for kind in (CROSSHEAD, DISPLACEMENT, EXTENSION) for column in record.columns(kind)
    ):
        if column.number != stretch.number:
            try:
                return record.bare_numbers(column)
            except InputError:
                continue
    return None
