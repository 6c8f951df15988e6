"""The lines of a case for one crack growth record: from its header, else its columns, else marked."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from crackfront.cases.from_header import SIZE_KEYS, TEST_KEYS, impossible_keys, label, listed, shown
from crackfront.cases.marks import MARK
from crackfront.cases.specimen import NEEDED_SIZES, SpecimenSection
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.creep.record import columns
from crackfront.creep.record.conditions import held_temperature
from crackfront.creep.record.gauges import displacement_columns, displacement_in, gauge_of
from crackfront.creep.record.header import Header, read_header
from crackfront.creep.record.header_values import Stated, header_values
from crackfront.creep.record.reading import read_held_record
from crackfront.creep.setup import Setup
from crackfront.meshing.front import mean_length
from crackfront.records.options import CaseOptions
from crackfront.records.reader import read_record
from crackfront.records.record import Record
from crackfront.specimens.specimen import specimen_types
from crackfront.workflows.init.finding import LabFile, reason
from crackfront.workflows.init.kinds import steady_level
from crackfront.workflows.init.lines import Line, question

_ASKED = {
    "type": "one of " + ", ".join(f'"{name}"' for name in specimen_types()),
    "width": "W in mm. C(T): from the load line to the back face. Others: the full width",
    "thickness": "B in mm",
    "crack_length": "a0 in mm. C(T): from the load line. CCT: the half length",
    "net_thickness": "Bn in mm, between the side grooves",
    "span": "mm between the supports",
    "load": "the test load in N",
    "probe_spacing": "mm between the two potential probes, 2y",
    "final_crack_length": "mm, as measured on the fracture surface",
    "temperature": "°C",
}
_ANY_MODULUS = 1.6e5  # MPa; it only sizes the ramp of the trial reading
_WANTED = [replace(each, required=False) for each in columns.WANTED]


@dataclass
class CrackTest:
    """`sizes` are the lines for [specimen], and `lines` the others. `fault` is why `ccg` would refuse the record."""

    file: LabFile
    header: Header
    taken: dict[str, Stated]
    sizes: dict[str, Line] = field(default_factory=dict)
    lines: list[Line] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    fault: str = ""

    @property
    def temperature(self) -> float | None:
        return float(self.taken["temperature"].value) if "temperature" in self.taken else None

    @property
    def note(self) -> str:
        return f"{self.file.label}: crack growth record. " + (
            f"It gives {listed(self.taken)}." if self.taken else "It states no sizes and no load."
        )


def crack_test(file: LabFile) -> CrackTest:
    """Raises InputError for a record that no key of a case can make readable."""
    header, record = read_header(file.path, file.options), read_record(file.path, _WANTED, file.options)
    values = header_values(header)
    taken = {key: values.stated[key] for key in (*SIZE_KEYS, *TEST_KEYS) if key in values.stated}
    unclear = dict(values.unclear)
    for key in list(impossible_keys({key: stated.value for key, stated in taken.items()})):
        stated = taken.pop(key)
        unclear[key] = f"{stated.source} gives {shown(key, stated.value)}, which does not fit the specimen"
    has_crack = record.has(columns.CRACK) or record.has(columns.EXTENSION)
    needs_probes = not has_crack and (record.has(columns.POTENTIAL) or "probe_spacing" in taken)
    if not needs_probes:
        taken.pop("probe_spacing", None)
        unclear.pop("probe_spacing", None)
    shape = specimen_types()[str(taken["type"].value) if "type" in taken else "ct"].tabulated_shapes()[0]
    trial = Setup(name="", specimen=shape, load=1.0, probe_spacing=1.0 if needs_probes else None)
    for key, logged in (("load", _logged_load), ("temperature", _logged_temperature)):
        if key not in taken and (found := logged(record, trial)):
            taken[key] = found

    test = CrackTest(file, header, taken)
    needed = {*NEEDED_SIZES, "load", *({"net_thickness", "span"} & unclear.keys())}
    needed |= {"probe_spacing"} if needs_probes else set()
    lines = {}
    for key in (*SIZE_KEYS, *TEST_KEYS):
        if line := _line(key, taken.get(key), unclear.get(key), key in needed):
            lines[key] = line
        if key in taken and taken[key].doubt:
            test.findings.append(
                warning(
                    "header-unclear", f"Check the {label(key)} ({taken[key].source}): {taken[key].doubt}."
                )
            )
        elif key in unclear and key not in {*needed, *taken}:
            test.findings.append(warning("header-unclear", f"The {label(key)} was not used: {unclear[key]}."))
    test.sizes = {key: lines.pop(key) for key in SIZE_KEYS if key in lines}
    if any(stated.readings for stated in taken.values()):
        test.sizes["front"] = Line("front", "curved", "the best estimate follows the nine readings")
    test.lines = [*lines.values(), *_column_lines(record, trial, file), *file.read_lines]
    if not any(line.value == MARK and line.active for line in (*test.sizes.values(), *test.lines)):
        test.fault = _fault(test)
    return test


def _line(key: str, stated: Stated | None, unclear: str | None, is_needed: bool) -> Line | None:
    if stated:
        return Line(
            key,
            stated.in_full,
            ". ".join(filter(None, [stated.source, stated.doubt and f"Check: {stated.doubt}"])),
        )
    if is_needed or unclear:
        return Line(
            key, MARK, ". ".join(filter(None, [_ASKED[key], unclear and f"Here {unclear}"])), is_needed
        )
    if key == "net_thickness":
        return Line(key, MARK, "Bn in mm, if there are side grooves. No header gives it", active=False)
    return (
        Line(key, MARK, _ASKED[key], active=False) if key in ("final_crack_length", "temperature") else None
    )


def _logged_load(record: Record, _: Setup) -> Stated | None:
    try:
        column = record.column(columns.LOAD)
        load = record.numbers(column, blanks=True)
    except InputError:
        return None
    level, share = steady_level(load[~np.isnan(load)])
    is_steady = column.unit and level > 0 and share > 0.7
    return Stated(float(f"{level:.4g}"), f"the steady level of {column}") if is_steady else None


def _logged_temperature(record: Record, trial: Setup) -> Stated | None:
    if not all(column.unit for column in record.columns(columns.TEMPERATURE)):
        return None
    rows = np.arange(len(record))
    held = held_temperature(record, trial, CaseOptions(), rows.astype(float), rows) if rows.size > 1 else None
    return Stated(float(round(held.nominal)), "the median of its column") if held else None


def _column_lines(record: Record, trial: Setup, file: LabFile) -> Iterator[Line]:
    """What the headings leave open: which column is which, its unit, and where the gauge sits."""
    steps: list[Callable[[], object]] = [
        lambda: record.numbers(columns.TIME, blanks=True),
        lambda: [
            record.numbers(each, blanks=True) for each in columns.crack_columns(record, trial, file.options)
        ],
    ]
    for step in steps:
        try:
            step()
        except InputError as error:
            yield question(error)
    try:
        gauges = displacement_columns(record, trial, file.options)
        displacement_in(record.complete(*gauges), gauges)
    except InputError as error:
        yield question(error)
        return
    record.findings.clear()
    try:
        gauge = gauge_of(record, gauges[0], trial)
        is_open = gauge is None and any("displacement =" in text for text in record.findings)
    except InputError:
        gauge, is_open = None, True
    if is_open:
        yield Line("displacement", MARK, f'"load_line" or "mouth": where the gauge of {gauges[0]} sits')
    elif gauge:
        yield Line("displacement", gauge, f"by the heading of {gauges[0]}")
        yield Line("gauge_offset", MARK, "mm from the specimen's face to any knife edges", active=False)


def _fault(test: CrackTest) -> str:
    """Why the record, read as `ccg` reads it, is refused."""
    keys = {line.key: line.value for line in test.lines if line.active}
    sizes = {key: line.value for key, line in test.sizes.items() if line.active}
    specimen = SpecimenSection.model_validate(sizes).build()
    own: dict[str, Any] = {key: mean_length(keys[key]) for key in TEST_KEYS if key in keys}
    setup = Setup(name="", specimen=specimen, gauge=keys.get("displacement"), **own)
    try:
        read_held_record(test.file.path, test.file.options, setup, _ANY_MODULUS)
    except InputError as error:
        return f"{reason(error)}. {error.remedy}".strip(". ")
    return ""
