"""The text of the case that `init` writes."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from crackfront.cases.from_header import SIZE_KEYS
from crackfront.cases.marks import MARK
from crackfront.common.machine.processes import has_fe_stack
from crackfront.common.names import readable
from crackfront.workflows.init.crack_tests import CrackTest
from crackfront.workflows.init.lines import Line, comment, printable
from crackfront.workflows.init.material import MaterialLines

_OPENING = (
    "A case for `crackfront ccg`, written by `crackfront init`. Units are N, mm, MPa, hours and °C.",
    "Paths are relative to this file. Each comment says where its value comes from.",
    "Edit it freely: `crackfront init` never replaces a case that has been edited.",
)
_REPORT = {
    "laboratory": "",
    "number": "of the report",
    "customer": "",
    "material": "",
    "operator": "",
    "approver": "",
    "notes": "",
}
_EXPONENT = "n of the steady creep rate = A stress^n. No two creep curves give it"


def case_text(
    tests: Sequence[CrackTest],
    left_out: Sequence[CrackTest],
    material: MaterialLines,
    passed: Mapping[str, str],
) -> str:
    """The tests that are `left_out` are commented out, with their `fault`."""
    shared, names = _shared(tests), _names([*tests, *left_out])
    parts: list[Sequence[Line | str]] = [
        [f"# {line}" for line in _OPENING],
        ["[report]", *_report(tests)],
        ["[specimen]", *shared.values()],
        ["[material]", *material.lines],
        ["[ccg]", _best_by(), *[Line("creep_exponent", MARK, _EXPONENT)] * (not material.has_exponent)],
        *(list(_test(test, name, shared)) for test, name in zip(tests, names, strict=False)),
        *(
            [*comment(f"Left out: {test.fault}."), *(f"# {line}" for line in _test(test, name, shared))]
            for test, name in zip(left_out, names[len(tests) :], strict=True)
        ),
        [line for label, why in passed.items() for line in comment(f"Passed over: {label}: {why}.")],
    ]
    return "\n\n".join("\n".join(map(str, part)) for part in parts if part) + "\n"


def materials_of(tests: Sequence[CrackTest]) -> list[str]:
    texts = [test.header.details.get("Material", "") for test in tests]
    return list({text.casefold(): text for text in reversed(texts) if text}.values())[::-1]


def _best_by() -> Line:
    if has_fe_stack():
        return Line(
            "best_by", "replay", 'grows each crack in a 3D model for the best estimate; "table" is quicker'
        )
    return Line(
        "best_by", "replay", "a closer best estimate, if the finite elements are installed", active=False
    )


def _report(tests: Sequence[CrackTest]) -> Iterator[Line]:
    for key, remark in _REPORT.items():
        if key == "material" and (materials := materials_of(tests)):
            yield Line(key, "; ".join(materials), "from the records' headers")
        else:
            yield Line(key, "", remark, active=False)


def _shared(tests: Sequence[CrackTest]) -> dict[str, Line]:
    """The sizes that all tests have in common. No two cracks are alike, so each test is asked for its own."""
    shared = {}
    for key in SIZE_KEYS:
        lines = [test.sizes.get(key) for test in tests]
        first = lines[0]
        if first and all(line and (line.value, line.active) == (first.value, first.active) for line in lines):
            if len(tests) == 1:
                shared[key] = first
            elif first.value != MARK:
                is_alike = all(line == first for line in lines)
                shared[key] = replace(
                    first, comment=f"{first.comment}, of {'each record' if is_alike else 'the first record'}"
                )
            elif key != "crack_length" and all(line == first for line in lines):
                shared[key] = first
    if all("front" in test.sizes for test in tests):
        shared["front"] = tests[0].sizes["front"]
    return shared


def _names(tests: Sequence[CrackTest]) -> list[Line]:
    """From the header; a name that two tests share gains the file's, and then a number."""
    lines = []
    for test in tests:
        entry, own = test.header.texts.get("name"), test.file.sheet or readable(test.file.path.stem)
        lines.append(
            Line("name", entry.text, str(entry)) if entry else Line("name", own, "the header has no name")
        )
    counts, used = Counter(line.value for line in lines), set[str]()
    for number, (test, line) in enumerate(zip(tests, lines, strict=True)):
        name, own = line.value, test.file.sheet or readable(test.file.path.stem)
        base = f"{name} ({own})" if counts[name] > 1 and own != name else name
        unique = next(
            each for each in (base, *(f"{base} {n}" for n in range(2, len(tests) + 2))) if each not in used
        )
        used.add(unique)
        if unique != name:
            lines[number] = Line("name", unique, f"another test is also called {printable(name)}")
    return lines


def _test(test: CrackTest, name: Line, shared: Mapping[str, Line]) -> Iterator[Line | str]:
    yield from ("[[test]]", name, Line("record", test.file.written))
    for key, line in test.sizes.items():
        if key not in shared:
            yield replace(line, key=f"specimen.{key}")
    yield from test.lines
