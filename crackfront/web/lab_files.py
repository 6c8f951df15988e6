"""The user's files: what each is, how it was read, and its part in the case."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import crackfront
from crackfront.cases.creep_curves import CreepCurveSection
from crackfront.cases.marks import MARK
from crackfront.cases.specimen import GROOVE_KEYS
from crackfront.common.errors import InputError
from crackfront.creep.record import columns as crack_columns
from crackfront.materials.creep_curves.reading import WANTED, CurveSource, read_creep_curves
from crackfront.materials.tensile import columns as tensile_columns
from crackfront.materials.tensile import hardening
from crackfront.records.options import CaseOptions
from crackfront.web import case_file, case_tests
from crackfront.web.case_file import Address, Tables
from crackfront.web.folder import MOST_FILES, Folder
from crackfront.web.insides import Kind, LabFile, Line, crack_test, kind_of
from crackfront.web.signals import Signal, signals_of, thinned

_QUANTITIES = {
    Kind.CRACK_GROWTH: crack_columns.WANTED,
    Kind.TENSILE: tensile_columns._WANTED,
    Kind.CREEP: WANTED,
    Kind.HARDENING: (hardening._STRESS, hardening.PLASTIC_STRAIN),
}
_STRETCHES = ("strain", "plastic_strain", "extension", "displacement", "crosshead")
# The quantities for the two axes of the small plot, the most telling first.
_AXES = {
    Kind.CRACK_GROWTH: (("time",), ("displacement", "crack_length", "crack_extension", "potential")),
    Kind.TENSILE: (_STRETCHES, ("stress", "force")),
    Kind.CREEP: (("time",), _STRETCHES),
    Kind.HARDENING: (("plastic_strain",), ("stress",)),
}
_MATERIAL_KEYS = {Kind.TENSILE: "curve", Kind.HARDENING: "hardening"}
_NO_REMEDY = "If it is a test after all, say below what it is, and then choose its columns"


@dataclass(frozen=True)
class Use:
    """A file's part in the case. `table` holds its `read`, and lies at `address`. `entry` leads to all of it."""

    name: str
    kind: Kind
    address: Address
    entry: Address
    table: Tables


def uses_in(tables: Tables) -> Iterator[Use]:
    for address, test in case_file.tests_of(tables):
        yield Use(str(test.get("record", "")), Kind.CRACK_GROWTH, address, address, test)
    material = tables.get("material", {})
    for kind, key in _MATERIAL_KEYS.items():
        if key in material:
            yield Use(str(material[key]), kind, ("material",), ("material", key), material)
    for index, curve in enumerate(material.get("creep_curves", [])):
        table, address = (
            curve if isinstance(curve, dict) else {"file": curve},
            ("material", "creep_curves", index),
        )
        yield Use(str(table.get("file", "")), Kind.CREEP, address, address, table)


def cards(folder: Folder) -> list[dict[str, Any]]:
    """One for each use of a file, and then one for each file that has none."""
    tables = case_file.confined(folder)
    uses = [use for use in uses_in(tables) if use.name != MARK]
    named = {folder.inside(name) for _, name in case_file.named_files(tables)}
    others = [name for name in _names(folder) if folder.inside(name) not in named]
    return [*(_used(folder, tables, use) for use in uses), *(_unused(folder, name) for name in others)]


def start_case(folder: Folder, *, again: bool) -> list[dict[str, str]]:
    """Let `init` write the case. It keeps one that was edited; `again` first sets that aside, under a new name."""
    paths, case = [folder.inside(name) for name in _names(folder)], folder.case
    if not (again and case.exists()):
        return crackfront.init(paths, folder.root).findings
    spare = (folder.root / f"case-{number}.toml" for number in range(1, 10**6))
    aside = case.rename(next(path for path in spare if not path.exists(follow_symlinks=False)))
    try:
        return crackfront.init(paths, folder.root).findings
    finally:
        if not case.exists():
            aside.rename(case)


def use_as(folder: Folder, name: str, kind: Kind) -> None:
    path, tables = folder.inside(name), case_file.confined(folder)
    material = tables.get("material", {})
    if kind is Kind.CRACK_GROWTH:
        sizes, lines = {"crack_length": Line("", MARK)}, []
        with suppress(InputError):  # its card then shows why
            test = crack_test(LabFile(path, name, name, kind))
            sizes, lines = test.sizes, test.lines
        # The grooves of the other tests must not pass to this one unseen.
        grooves = sizes.get("net_thickness")
        if GROOVE_KEYS & tables.get("specimen", {}).keys() and not (grooves and grooves.active):
            sizes["net_thickness"] = Line("", MARK, "Bn in mm. Without side grooves, give the thickness")
        own = [replace(line, key=f"specimen.{key}") for key, line in sizes.items()]
        case_file.add_test(folder, [Line("record", name), *own, *lines])
    elif kind is Kind.CREEP:
        case_file.change(
            folder, [(("material", "creep_curves", len(material.get("creep_curves", []))), name)]
        )
    else:
        # How the last file was read says nothing of this one.
        stale = {*_MATERIAL_KEYS.values(), "read", "area", "gauge_length", "stress_unit", "values"}
        stale |= {key for key, value in material.items() if value == MARK and kind is Kind.TENSILE}
        removals = [(("material", key), None) for key in stale]
        case_file.change(folder, [*removals, (("material", _MATERIAL_KEYS[kind]), name)])


def record_view(folder: Folder, index: int, start: float, end: float) -> dict[str, Any]:
    """A test's signals between two times, and its rates. A record that gives no rates can still be looked at."""
    tables = case_file.confined(folder)
    use = [each for each in uses_in(tables) if each.kind is Kind.CRACK_GROWTH][index]
    _, signals = signals_of(folder, use.name, _QUANTITIES[use.kind], use.table.get("read", {}))
    view: dict[str, Any] = {}
    try:
        growth = case_tests.growth_of(folder, tables, use.table)
        signals = _taken(signals, growth.record.notes)
        flags = growth.disturbed
        view["rates"] = growth.rates.to_dict("list") | {
            "reason": ["; ".join(flags.columns[row]) for row in flags.to_numpy(dtype=bool)]
        }
        view["hold_start"] = growth.record.hold_start
    except InputError as error:
        view["fault"] = folder.told(error)
    time = _first(signals, ("time",))
    view["signals"] = [
        {
            "quantity": each.quantity,
            "heading": each.heading,
            **thinned(time.values, each.values, 400, start, end),
        }
        for each in signals
        if time and time.values is not None and each.values is not None and each.quantity != "time"
    ]
    return view


def _names(folder: Folder) -> list[str]:
    if len(names := folder.names()) > MOST_FILES:
        raise InputError(
            f"The folder holds over {MOST_FILES} files",
            remedy="Stop the page, and start it on a new folder or on that of one campaign: crackfront serve FOLDER",
        )
    return names


def _used(folder: Folder, tables: Tables, use: Use) -> dict[str, Any]:
    card: dict[str, Any] = {
        "name": use.name,
        "kind": use.kind.value,
        "address": use.address,
        "entry": use.entry,
    }
    notes: list[str] = []
    try:
        notes, findings = _read_in_full(folder, tables, use)
        card |= {"notes": notes, "warnings": [str(each) for each in findings if each.level == "warning"]}
    except InputError as error:
        card["fault"] = folder.told(error)
    given = use.table.get("read", {})
    # Without a choice that is open or wrong, the headings can still be offered.
    for read in (given, {key: value for key, value in given.items() if key not in ("columns", "units")}):
        with suppress(InputError):
            return card | _columns(folder, use.name, use.kind, read, notes)
    return card


def _unused(folder: Folder, name: str) -> dict[str, Any]:
    card: dict[str, Any] = {"name": name}
    try:
        kind = kind_of(path := folder.inside(name), CaseOptions())
        card |= {"kind": kind.value, **_columns(folder, name, kind, {}, [])}
        if kind is Kind.CRACK_GROWTH and (fault := crack_test(LabFile(path, name, name, kind)).fault):
            raise InputError(
                fault, remedy="Correct the file and drop it again, or use it and correct its settings"
            )
    except InputError as error:
        error.remedy = error.remedy or _NO_REMEDY
        card["fault"] = folder.told(error.located(name))
    return card


def _read_in_full(folder: Folder, tables: Tables, use: Use) -> tuple[list[str], list[Any]]:
    if use.kind is Kind.CRACK_GROWTH:
        record = case_tests.growth_of(folder, tables, use.table).record
        return record.notes, record.findings
    if use.kind is Kind.CREEP:
        curve = case_tests.checked(CreepCurveSection, use.table, folder)
        source = CurveSource(
            curve.file, stress=curve.stress, gauge_length=curve.gauge_length, read=curve.read.build()
        )
        return read_creep_curves([source])[1:]
    material = case_tests.tensile_material(folder, tables)
    return material.notes, material.findings


def _columns(folder: Folder, name: str, kind: Kind, read: Any, notes: list[str]) -> dict[str, Any]:
    headings, signals = signals_of(folder, name, _QUANTITIES[kind], read)
    signals = _taken(signals, notes)
    x, y = (_first(signals, quantities) for quantities in _AXES[kind])
    plot = None
    if x and y and x.values is not None and y.values is not None:
        labels = {"x_label": "Time (h)" if x.quantity == "time" else x.heading, "y_label": y.heading}
        plot = thinned(x.values, y.values, 80) | labels
    found = [
        {
            "quantity": quantity.key,
            "headings": [each.heading for each in signals if each.quantity == quantity.key],
        }
        for quantity in _QUANTITIES[kind]
    ]
    return {"headings": headings, "columns": found, "plot": plot}


def _taken(signals: list[Signal], notes: list[str]) -> list[Signal]:
    """Of the columns that might serve, those that did, as the reader's notes list them. With no notes, all."""
    said = {
        (label.lower().replace(" ", "_"), int(number))
        for label, _, text in (note.partition(": ") for note in notes)
        for number in re.findall(r"(?:^| and )column (\d+)", text)
    }
    return [each for each in signals if not notes or (each.quantity, each.number) in said]


def _first(signals: list[Signal], quantities: Sequence[str]) -> Signal | None:
    return next((each for quantity in quantities for each in signals if each.quantity == quantity), None)
