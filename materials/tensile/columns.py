"""From the columns of a tensile file to engineering stress and strain."""

from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import warning
from crackfront.materials.tensile.hardening import PLASTIC_STRAIN
from crackfront.materials.tensile.loading_curve import Readings
from crackfront.materials.tensile.sizes import (
    SIZES,
    give_area,
    give_gauge_length,
    header_area,
    header_gauge_length,
)
from crackfront.materials.tensile.strain_source import (
    FROM_TRAVEL,
    ON_THE_GAUGE,
    doubts_of_source,
    give_modulus,
    only_gauge,
    other_gauges,
)
from crackfront.materials.tensile.units import with_inferred_units
from crackfront.records import quantities
from crackfront.records.headings import TRUE_WORDS
from crackfront.records.options import ReadOptions, how_to_give
from crackfront.records.quantities import CROSSHEAD, DISPLACEMENT, FORCE, TIME, Quantity
from crackfront.records.reader import read_record
from crackfront.records.record import Column, Record
from crackfront.records.sources import Source
from crackfront.records.stated_end import stated_end

# Names that hold the word, but measure something else than the specimen's length or its tension.
_NOT_AXIAL = (
    "width, thickness, diameter, radius, hoop, circumferential, volumetric, volume, thermal, flexure, flexural, "
    "bending, torsion, torsional, deviatoric, largeur, Breite, Biegung"
)
_NO_STRETCH = "lateral, transverse, trans, Quer, crack, plastic, elastic, creep, rate, area, humidity"
_GAUGES = "clip gauge, clip gage, clip on, Ansetzaufnehmer, Dehnungsaufnehmer, Längenaufnehmer"
STRESS = quantities.STRESS.but(never=_NOT_AXIAL)
STRAIN = replace(
    quantities.STRAIN.but(never=_NOT_AXIAL), names_with_unit=f"{quantities.STRAIN.names_with_unit}, {_GAUGES}"
)
EXTENSION = quantities.EXTENSION.but(names=_GAUGES, never=_NOT_AXIAL)
_WANTED = (STRESS, FORCE, STRAIN, EXTENSION, DISPLACEMENT, CROSSHEAD, PLASTIC_STRAIN, TIME)


def read_readings(
    path: Source,
    options: ReadOptions,
    *,
    modulus: float | None,
    area: float | None,
    gauge_length: float | None,
    stress_unit: str | None,
    values: str | None,
) -> tuple[Readings, Record]:
    if not isinstance(values, str | None) or values not in (None, "engineering", "true"):
        raise InputError(f"values cannot be {values!r}", remedy="Use engineering or true")
    if stress_unit is not None:
        options = replace(options, units={**options.units, "stress": stress_unit})
    record = read_record(path, _WANTED, options, header_values=SIZES)
    load = _load_column(record, options, area)
    stretch = _stretch_column(record, options, load)
    # Everything that is missing is named at once, to spare the user a round for each.
    needs: dict[str, str] = {}
    if load.quantity is FORCE:
        area = area or header_area(record)
        if area is None:
            needs["it gives force but no cross-section area"] = give_area(options)
    elif area is not None:
        text = f"The area was not used: {load} holds stress already. Check the one in the machine."
        record.findings.append(warning("size-not-used", text))
    if stretch.quantity is CROSSHEAD:
        if modulus is None or gauge_length is None:
            cause = (
                "it has crosshead travel only, which includes the machine's stretch and so gives no modulus"
            )
            needs[cause] = (
                f"{give_modulus(options)} and the specimen's parallel length as {give_gauge_length(options)}"
            )
    elif stretch.quantity is not STRAIN:
        gauge_length = gauge_length or header_gauge_length(record)
        if gauge_length is None:
            needs[f"{stretch} is a length, and no gauge length is stated"] = give_gauge_length(options)
    elif gauge_length is not None:
        text = f"The gauge length was not used: {stretch} holds strain already. Check the one in the machine."
        record.findings.append(warning("size-not-used", text))
    if needs:
        rivals = other_gauges(record, load, stretch) if stretch.quantity is CROSSHEAD else ""
        choice = f". {rivals[:-1]}" if rivals else ""
        raise record.error("; ".join(needs), remedy=f"Give {', and '.join(needs.values())}{choice}")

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
    time = _time(record)
    record.notes += record.unused_note()
    record.findings += doubts_of_source(record, load, stretch, strain)
    if bare := [column.quantity.key for column in (load, stretch) if column.unit is None]:
        strain, stress = with_inferred_units(record, strain, stress, bare)
    strain, stress = _as_engineering(record, stretch, strain, load, stress, values)
    _check_against_force(record, load, strain, stress)
    return Readings(strain, stress, _travel(record, stretch), time, lambda: _is_unbroken(record)), record


def _engineering_first(record: Record, quantity: Quantity, among: list[Column] | None = None) -> Column:
    columns = among or record.columns(quantity)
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


def _stretch_column(record: Record, options: ReadOptions, load: Column) -> Column:
    kinds = [kind for kind in (STRAIN, EXTENSION, DISPLACEMENT, CROSSHEAD) if record.has(kind)]
    if not kinds and record.has(PLASTIC_STRAIN):
        raise record.error(
            "holds plastic strain, so it is a hardening table and not a tensile test",
            remedy="Give total strain, or name the file as `hardening` in a case file's [material]",
        )
    if not kinds:
        if column := only_gauge(record, load, (EXTENSION, STRAIN), f"{_NOT_AXIAL}, {_NO_STRETCH}"):
            return column
        raise record.missing(STRAIN, EXTENSION)
    if chosen := [kind for kind in kinds if kind.key in options.columns]:
        return _engineering_first(record, chosen[0])
    # "Extension" and "nominal strain" are some makers' names for the crosshead's, so a named gauge comes first.
    columns = [column for column in record.columns(kinds[0]) if not column.mentions(FROM_TRAVEL)]
    if kinds[0] is EXTENSION:
        columns = [column for column in columns if column.mentions(ON_THE_GAUGE)] or columns
    return _engineering_first(record, kinds[0], columns)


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


def _check_against_force(record: Record, load: Column, strain: Floats, stress: Floats) -> None:
    """Engineering stress is in proportion to the force. A true one under a plain name gains on it as 1 + e."""
    if load.quantity is FORCE or len(forces := record.columns(FORCE)) != 1:
        return
    try:
        force = record.bare_numbers(forces[0])
    except InputError:
        return
    rows = np.flatnonzero((stress > 0.5 * stress.max()) & (force > 0) & np.isfinite(strain))
    if len(rows) < 10:
        return
    early, late = (np.median(part) for part in np.array_split(stress[rows] / force[rows], 10)[::9])
    if abs(late / early - 1) > 0.02:
        text = (
            f"The engineering stress from {load} moves by {late / early - 1:+.0%} against the force in {forces[0]}, "
            "to which it should be in proportion. If it is a true stress, give "
            f"{how_to_give('values', '"true"', record.options)}."
        )
        record.findings.append(warning("stress-against-force", text))


def _is_unbroken(record: Record) -> bool:
    stated = stated_end(record)
    return stated is not None and not stated.broke


def _time(record: Record) -> Floats | None:
    """In hours. It only shows changes of speed, so a column that cannot be read is done without."""
    try:
        columns = record.columns(TIME)
        return record.numbers(record.best_named(TIME, columns)[0], blanks=True, unit="s") if columns else None
    except InputError:
        return None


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
