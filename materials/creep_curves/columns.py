"""The columns and header values of a uniaxial creep test, and its strain."""

from dataclasses import dataclass, field, replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import note
from crackfront.records import quantities
from crackfront.records.channels import TEMPERATURE, are_a_pair
from crackfront.records.options import CaseOptions, FlagOptions, ReadOptions, how_to_give, how_to_set
from crackfront.records.quantities import Quantity
from crackfront.records.record import Column, Record
from crackfront.records.sources import Source
from crackfront.records.values import units

TIME = quantities.TIME.but(never="log, lg, ln, sqrt, root, normalised, normalized, fraction", required=True)
# Under a steady stress these strains differ by a constant, so they share their rate. The "percentage" names and
# the symbols are ISO 204's.
_STRAIN = quantities.STRAIN.but(
    names="creep strain, percentage creep extension, creep extension, creep elongation, Kriechdehnung, "
    "déformation de fluage, allongement de fluage, 크리프변형률, "
    "percentage plastic extension, plastic extension, plastic strain, inelastic strain, plastische Dehnung, "
    "percentage total extension, total extension, Gesamtdehnung, percentage extension, percentage elongation, "
    "percentage permanent extension, percentage permanent elongation",
    never="initial, thermal, anelastic",
)
_STRAIN = replace(_STRAIN, names_with_unit=f"ef, ep, et, Af, Ap, At, {_STRAIN.names_with_unit}")
_EXTENSION = quantities.EXTENSION.but(names="creep extension, creep elongation", never="percentage, initial")
GAUGE_LENGTH = Quantity(
    "gauge_length",
    units.LENGTH,
    "extensometer gauge length, Le, gauge length, gage length, reference length, Lr, L0, Lo, Messlänge, "
    "Bezugslänge, longueur de référence, longueur de jauge, 표점거리",
)
STRESS = quantities.STRESS.but(
    names="test stress, applied stress, initial stress, Prüfspannung, Anfangsspannung, Ro, R0, \u03c3o",
    assumed_unit="MPa",
)
WANTED = (TIME, _STRAIN, _EXTENSION, STRESS, quantities.FORCE, TEMPERATURE)


@dataclass(frozen=True)
class CurveSource:
    """A file of creep curves. A stress (MPa) or gauge length (mm) stands in for the file's."""

    file: Source
    stress: float | None = None
    gauge_length: float | None = None
    read: ReadOptions = field(default_factory=ReadOptions)

    def setting(self, key: str, unit: str) -> str:
        """How this user gives `key`, for a remedy."""
        if key == "stress" and not isinstance(self.read, CaseOptions):
            flag = isinstance(self.read, FlagOptions)
            return "--stress in MPa, once for each file" if flag else "stresses in MPa, one for each file"
        return how_to_give(
            key, unit, self.read, f'its entry of creep_curves, as {{ file = "...", {key} = ... }}'
        )


def strain_columns(record: Record) -> list[Column]:
    """A strain, or failing that an extension; several are gauges to average. "Creep extension" is told by its unit."""
    read = record.options
    named = {*read.columns, *read.units}
    order = (_EXTENSION, _STRAIN) if "extension" in named and "strain" not in named else (_STRAIN, _EXTENSION)
    quantity = next(filter(record.has, order), None)
    if quantity is None:
        raise record.missing(_STRAIN, _EXTENSION)
    columns = record.columns(quantity)
    if quantity.key not in read.columns:
        columns = record.best_named(quantity, columns)
        # Tests side by side have a time or a stress each.
        is_one_test = all(
            len(record.best_named(q, record.columns(q))) < 2 for q in (TIME, STRESS, quantities.FORCE)
        )
        if not (is_one_test and len(columns) == 2 and are_a_pair(*columns)):
            columns = [record.column(quantity)]
    if columns[0].mentions("percentage, percent") and "strain" not in read.units:
        _check_percent(record, columns[0], read)
    return columns


def _check_percent(record: Record, column: Column, read: ReadOptions) -> None:
    if column.unit and units.STRAIN.knows(column.unit) and units.STRAIN.convert(1.0, column.unit) != 0.01:
        raise record.error(
            f"{column} is named a percentage, but its unit is '{column.unit}'",
            remedy=f"Say which holds with {how_to_set('unit', '%', 'strain', read=read)}",
        )


def gauge_strains(record: Record, columns: list[Column], source: CurveSource) -> Floats:
    """A row for each gauge."""
    strains = np.array([_strain(record, column, source) for column in columns])
    if len(columns) > 1:
        record.notes.append(f"The strain is the mean of {' and '.join(map(str, columns))}.")
    return strains


def _strain(record: Record, column: Column, source: CurveSource) -> Floats:
    gauge_length = source.gauge_length
    if column.quantity is _STRAIN:
        if gauge_length is not None:
            record.findings.append(
                note("gauge-length-unused", f"The gauge length was not used: {column} holds strain already.")
            )
        percent = column.unit is None and column.mentions("percentage")
        if percent:
            record.notes.append(f"{column} states no unit, and is in % by its name.")
        return record.numbers(column, unit="%" if percent else None)
    extension = record.numbers(column)
    length = record.header_value(GAUGE_LENGTH) if gauge_length is None else gauge_length
    if length is None or length <= 0:
        raise record.error(
            f"{column} is a length, and the file states no gauge length to turn it into strain",
            remedy=f"Give {source.setting('gauge_length', 'MM')}",
        )
    record.notes.append(f"Strain is the extension over {length:g} mm.")
    return extension / length
