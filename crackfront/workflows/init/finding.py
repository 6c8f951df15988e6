"""The files that `init` is given, each with its kind or the reason for passing it over."""

import json
import os
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from itertools import islice
from pathlib import Path

from crackfront.common.errors import InputError
from crackfront.common.names import distinct, on_disk_as, readable
from crackfront.output import MANIFEST
from crackfront.provenance import sha256
from crackfront.records.formats.decoding import read_bytes
from crackfront.records.formats.workbook import sheet_grids
from crackfront.records.options import CaseOptions
from crackfront.workflows.init.kinds import Kind, kind_of
from crackfront.workflows.init.lines import Line, printable

_MOST_FILES = 2000
_SIGNATURES = {
    b"%PDF": "is a PDF",
    (b"\xff\xd8\xff", b"\x89PNG", b"GIF8", b"II*\0", b"MM\0*"): "is a picture",
    (b"<!doctype", b"<!DOCTYPE", b"<html", b"<?xml"): "is a web page, or XML",
}


@dataclass(frozen=True)
class LabFile:
    """`label` names it on the screen, and `written` in the case. `sheet` is for a workbook of several tests."""

    path: Path
    label: str
    written: str
    kind: Kind
    sheet: str | None = None

    @property
    def options(self) -> CaseOptions:
        return CaseOptions(sheet=self.sheet)

    @property
    def read_lines(self) -> list[Line]:
        return [] if self.sheet is None else [Line("read.sheet", self.sheet)]


def find_files(given: Sequence[Path], case: Path, passed: dict[str, str]) -> Iterator[LabFile]:
    """Each file of a known kind. Why another is passed over goes into `passed`, under its label."""
    seen: dict[str, str] = {}
    results_in = cache(_results_in)
    listed = {path.resolve(): (path, label) for root in given for path, label in _listing(root, passed)}
    for place, (path, label) in listed.items():
        if place == case.resolve():
            continue
        try:
            if path not in given and (path.name == MANIFEST or path.name in results_in(path.parent)):
                raise InputError("is a result of crackfront")
            _refuse_foreign(path)
            if (first := seen.setdefault(sha256(path), label)) != label and path.stat().st_size:
                raise InputError(f"is a copy of {first}")
            yield from _told_apart(path, label, _as_written(path, case.parent), passed)
        except InputError as error:
            passed[label] = reason(error)


def reason(error: InputError) -> str:
    return f"{error.place}: {error.problem}" if error.place else error.problem


def _listing(root: Path, passed: dict[str, str]) -> list[tuple[Path, str]]:
    """A file, or those of a folder and its subfolders but the hidden ones, each with its label."""
    if not os.path.isdir(root):  # noqa: PTH112 (Path.is_dir raises where it may not look)
        return [(root, printable(distinct(root)))]

    def note(error: OSError) -> None:
        passed[printable(str(error.filename))] = f"cannot be read ({error.strerror})"

    def walk() -> Iterator[Path]:
        for folder, folders, names in root.walk(on_error=note):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            yield from (folder / name for name in sorted(names) if not name.startswith("."))

    paths = list(islice(walk(), _MOST_FILES + 1))
    if len(paths) > _MOST_FILES:
        raise InputError(
            f"holds over {_MOST_FILES} files", file=root, remedy="Give the folder of one campaign"
        )
    if not paths:
        passed.setdefault(printable(distinct(root)), "holds no files")
    return [(path, printable(distinct(path))) for path in paths]


def _results_in(folder: Path) -> set[str]:
    with suppress(OSError, ValueError, KeyError, TypeError, AttributeError):
        runs = json.loads((folder / MANIFEST).read_bytes())["runs"].values()
        return {name for run in runs for name in run["files"]}
    return set()


def _refuse_foreign(path: Path) -> None:
    if not os.path.isfile(path):  # noqa: PTH113
        raise InputError("is not a file" if os.path.exists(path) else "does not exist")  # noqa: PTH110
    try:
        with path.open("rb") as stream:
            start = stream.read(16)
    except OSError as error:
        raise InputError(f"cannot be read ({error.strerror})") from None
    for signature, problem in _SIGNATURES.items():
        if start.startswith(signature):  # type: ignore[arg-type]
            raise InputError(problem)


def _as_written(path: Path, folder: Path) -> str:
    whole = path.parent.resolve() / path.name
    try:
        text = Path(os.path.relpath(whole, folder.resolve())).as_posix()
    except ValueError:  # another drive on Windows
        text = whole.as_posix()
    text = readable(whole.as_posix() if text.startswith("~") else text)  # ~ would stand for the home folder
    found = on_disk_as(Path(os.path.normpath(folder.resolve() / text)))
    if "\\" in text or printable(text) != text or found.resolve() != whole.resolve():
        raise InputError("has a name that a case file cannot hold; rename it")
    return text


def _told_apart(path: Path, label: str, written: str, passed: dict[str, str]) -> Iterator[LabFile]:
    try:
        yield LabFile(path, label, written, kind_of(path, CaseOptions()))
        return
    except InputError as error:
        if not error.problem.startswith("several sheets"):
            raise
    for grid in sheet_grids(read_bytes(path), 1):
        sheet, own = grid.sheet, f"{label}, sheet '{grid.sheet}'"
        if grid.hidden:
            passed[own] = "is hidden"
            continue
        try:
            yield LabFile(path, own, written, kind_of(path, CaseOptions(sheet=sheet)), sheet)
        except InputError as error:
            passed[own] = error.problem
