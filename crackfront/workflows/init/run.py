"""`crackfront init`: from a lab's files to a commented case for `ccg`."""

import os
import shlex
import subprocess
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from crackfront.cases.marks import MARK, marked_lines
from crackfront.common.errors import InputError
from crackfront.common.findings import listed, texts, warning
from crackfront.common.names import readable
from crackfront.manifest import NotOursError
from crackfront.output import check_export, export
from crackfront.provenance import Provenance
from crackfront.records.sources import as_path
from crackfront.workflows.init.case_text import case_text, materials_of
from crackfront.workflows.init.crack_tests import CrackTest, crack_test
from crackfront.workflows.init.creep_curves import add_creep
from crackfront.workflows.init.finding import LabFile, find_files, reason
from crackfront.workflows.init.kinds import Kind
from crackfront.workflows.init.lines import printable
from crackfront.workflows.init.material import SAME_TEMPERATURE, MaterialLines, commonest
from crackfront.workflows.init.plasticity import add_plastic


@dataclass(frozen=True, repr=False)
class InitResult:
    """`case` is the file written, and `to_fill` its marked lines, if any.

    `notes` say what was taken from where. `passed_over` gives the reason for each file that is not in use.
    """

    case: Path
    to_fill: list[str]
    passed_over: dict[str, str]
    notes: list[str]
    warnings: list[str]
    findings: list[dict[str, str]]

    def _next_step(self) -> str:
        words = ["crackfront", "ccg", str(self.case), "-o", str(self.case.parent)]
        command = subprocess.list2cmdline(words) if os.name == "nt" else " ".join(map(_quoted, words))
        if not self.to_fill:
            return f"Wrote {readable(self.case)}. Look it over, and then run:\n  {command}"
        lines = "".join(f"\n  {line}" for line in self.to_fill)
        todo = f'Replace each "{MARK}", and then run:\n  {command}'
        return f"Wrote {readable(self.case)}. No file gives these values:{lines}\n{todo}"

    def __repr__(self) -> str:
        return "\n".join([*self.notes, "", self._next_step()])


def init(files: Path | str | Iterable[Path | str], folder: Path | str) -> InitResult:
    """Write `folder`/case.toml for the crack growth records, tensile test and creep curves among `files`.

    A folder stands for all that is in it. A case that has been edited is never replaced.
    """
    several = isinstance(files, Iterable) and not isinstance(files, str | bytes)
    given, case = [as_path(file) for file in (files if several else [files])], as_path(folder) / "case.toml"  # type: ignore[union-attr]
    _write(case, None)
    passed: dict[str, str] = {}
    found = list(find_files(given, case, passed))
    every = _crack_tests(found, passed)
    if not every:
        others = [f"{file.label}: is a {file.kind.value}" for file in found if file.label not in passed]
        lines = "".join(
            f"\n  {printable(line)}."
            for line in (*others, *(f"{name}: {why}" for name, why in passed.items()))
        )
        raise InputError(
            f"no creep crack growth record was found.{lines}\n"
            "A record needs columns of time, displacement, and crack length or potential drop",
        )
    temperature = _leave_out_others(every)
    tests = [test for test in every if not test.fault] or [
        test for test in every if _is_at(test, temperature)
    ]
    left_out = [test for test in every if not any(test is used for used in tests)]
    material = MaterialLines()
    add_plastic(found, temperature, material, passed)
    add_creep(found, temperature, material, passed)
    text = case_text(tests, left_out, material, passed)
    _write(case, text)

    notes = [*(test.note for test in tests), *material.notes]
    notes += [f"Passed over: {label}: {why}." for label, why in passed.items()]
    warnings = [doubt.about(test.file.label) for test in tests for doubt in test.findings]
    warnings += [
        warning("test-left-out", f"{test.file.label} will be refused: {test.fault}.")
        for test in tests
        if test.fault
    ]
    warnings += [
        warning("test-left-out", f"{test.file.label} is commented out in the case: {test.fault}.")
        for test in left_out
    ]
    if len(materials := materials_of(tests)) > 1:
        warnings.append(
            warning(
                "material-files",
                f"The headers name several materials: {'; '.join(materials)}. A case fits one law to all its tests.",
            )
        )
    passed |= {test.file.label: test.fault for test in left_out}
    warnings = [each.reworded(printable(each)) for each in warnings + material.findings]
    notes = list(map(printable, notes))
    return InitResult(case, marked_lines(text), passed, notes, texts(warnings, "warning"), listed(warnings))


def _quoted(word: str) -> str:
    """For bash and zsh. A name that is not printed as it is spelt is given byte by byte."""
    if readable(word) == word or sys.platform == "darwin":  # macOS takes an accent either way
        return shlex.quote(word)
    letters = (chr(b) if 31 < b < 127 and b not in b"'\\" else f"\\x{b:02x}" for b in os.fsencode(word))
    return f"$'{''.join(letters)}'"


def _crack_tests(found: list[LabFile], passed: dict[str, str]) -> list[CrackTest]:
    tests = []
    for file in found:
        if file.kind is Kind.CRACK_GROWTH:
            try:
                tests.append(crack_test(file))
            except InputError as error:
                passed[file.label] = f"is a crack growth record that cannot be read: {reason(error)}"
    return tests


def _leave_out_others(tests: list[CrackTest]) -> float | None:
    """A case has one material, and so one temperature: that of most tests, which is returned."""
    temperature = commonest([test.temperature for test in tests])
    for test in tests:
        if not _is_at(test, temperature):
            test.fault = (
                f"it ran at {test.temperature:.0f} °C, and this case is for {temperature:.0f} °C. "
                "Run init on the files of that temperature, with another -o"
            )
    return temperature


def _is_at(test: CrackTest, temperature: float | None) -> bool:
    return (
        test.temperature is None
        or temperature is None
        or abs(test.temperature - temperature) <= SAME_TEMPERATURE
    )


def _write(case: Path, text: str | None) -> None:
    """With no text, only refuse what would be refused. Every run is one job, so an unedited case is renewed."""
    if os.path.isfile(case.parent):  # noqa: PTH113
        raise InputError("is a file, not a folder", file=case.parent, remedy="Give -o a folder")
    provenance = Provenance("init", None)
    try:
        if text is None:
            check_export(case, provenance, overwrite=False)
        else:
            export({case: text.encode()}, provenance, overwrite=False)
    except NotOursError:
        raise InputError(
            "has been edited, or was not written by init, so it is kept",
            file=case,
            remedy="Choose another folder with -o, or rename this case",
        ) from None
