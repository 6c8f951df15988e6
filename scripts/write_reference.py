"""Write the manual's reference of keys, commands, output files and warnings from the code: `make reference`."""

import inspect
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

import typer

from crackfront.cases.layers import LayerSection
from crackfront.cases.loading import Section
from crackfront.cases.material import MaterialSection
from crackfront.cases.problem import SolveCase
from crackfront.cases.reading import ReadSection
from crackfront.cli.app import app
from crackfront.reference import catalogue
from crackfront.reference.keys import Key, describe_keys, describe_table, parts_of
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.estimate.run import EstimateCase
from crackfront.workflows.fcg.case import FatigueGrowthCase
from crackfront.workflows.predict.case import PredictCase
from crackfront.workflows.solve.run import MeasuredCase
from crackfront.workflows.study.case import StudyCase

FOLDER = Path(__file__).parents[1] / "docs/reference"
# The first to read a table says which of its keys are required.
CASES = {
    "solve": MeasuredCase,
    "estimate": EstimateCase,
    "mesh": SolveCase,  # whole, for a CalculiX deck
    "study": StudyCase,
    "ccg": CcgCase,
    "predict": PredictCase,
    "fcg": FatigueGrowthCase,
}
_LIMITS = {
    "gt": "above {:g}",
    "ge": "at least {:g}",
    "lt": "below {:g}",
    "le": "at most {:g}",
    "min_length": "{} or more entries",
    "max_length": "{} or fewer entries",
}
_PLURALS = {"number": "numbers", "text": "texts", "text or number": "texts or numbers", "table": "tables"}


def escaped(text: str) -> str:
    """Plain text with `code` as Markdown, on one line. The star of C* would otherwise start italics."""
    parts = " ".join(text.split()).split("`")
    parts[::2] = [re.sub(r"[*<]", r"\\\g<0>", part) for part in parts[::2]]
    return "`".join(parts)


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [
        f"| {' | '.join(escaped(cell).replace('|', r'\|') for cell in row)} |" for row in (headings, *rows)
    ]
    return "\n".join([lines[0], "|---" * len(headings) + "|", *lines[1:]])


def coded(names: Iterable[str]) -> str:
    return ", ".join(f"`{name}`" for name in names)


def link(text: str, heading: str) -> str:
    return f"[{text}](#{re.sub(r'[^\w -]', '', heading.lower()).replace(' ', '-')})"


def value_of(key: Key, home: str | None) -> str:
    """`home` is the heading under which the key's own table is listed."""
    words = [*key.kinds, *(f'`"{choice}"`' for choice in key.choices), *["table"] * bool(home)]
    if key.within:
        words = [_PLURALS.get(word, word) for word in words]
    words = [link(word, home) if home and word.startswith("table") else word for word in words]
    text = "".join("list of " if each == "list" else "named " for each in key.within)
    text = text.replace("of list", "of lists") + " or ".join(filter(None, [", ".join(words[:-1]), words[-1]]))
    limits = [_LIMITS[name].format(size) for name, size in key.limits.items()]
    if "min_length" in key.limits and key.limits["min_length"] == key.limits.get("max_length"):
        limits = [each.replace(" or more", "") for each in limits if "fewer" not in each]
    return ", ".join([text + f" in {key.unit}" * (key.unit not in ("", "-")), *limits])


def keys_page() -> Iterator[str]:
    yield "# Keys of a case file"
    yield (
        "This page lists every table and key. [Case files](case-files.md) explains how to write a case. "
        "You may leave out any key that is not marked as required."
    )
    # Each table is listed once, under its first place. Its keys' words tell whether two models are one table.
    listed: dict[tuple[Any, ...], tuple[str, type[Section], list[str]]] = {}

    def identity(model: type[Section]) -> tuple[Any, ...]:
        return tuple((key.name, key.description) for key in describe_keys(model))

    def visit(model: type[Section], place: str, command: str) -> None:
        for key in describe_keys(model):
            is_refused = key.name == "layer" and not CASES[command].takes_layers
            if key.table and key.table is not ReadSection and not is_refused:
                path = f"{place}{key.name}" + ".NAME" * ("names" in key.within)
                heading = f"`[[{path}]]`" if "list" in key.within else f"`[{path}]`"
                if command == "fcg" and key.name in ("test", "analysis"):
                    heading += " for `fcg`"
                listed.setdefault(identity(key.table), (heading, key.table, []))[2].append(command)
                if key.table is not LayerSection:  # its tables are those of [material]
                    visit(key.table, f"{path}.", command)

    def rows(keys: Iterable[Key]) -> str:
        def row(key: Key) -> list[str]:
            default = key.default_in_words if key.default is None else f"`{json.dumps(key.default)}`"
            home = listed[identity(key.table)][0] if key.table else None
            meaning = key.description
            if default or key.required:
                meaning += " Required." if key.required else f" Default: {default}."
            return [f"`{key.name}`", value_of(key, home), meaning]

        return table(("key", "value", "meaning"), map(row, keys))

    for command, case in CASES.items():
        visit(case, "", command)
    listed[identity(ReadSection)] = ("`read`", ReadSection, [])
    yield "## Before the first table"
    yield rows(key for key in describe_keys(SolveCase) if not key.table)
    for heading, model, commands in listed.values():
        is_inner = "." in heading
        yield f"##{'#' * is_inner} {heading}"
        readers = f" It is read by {coded(dict.fromkeys(commands))}." * (bool(commands) and not is_inner)
        yield escaped(describe_table(model) + readers)
        shared = MaterialSection.model_fields if model is LayerSection else ()
        yield rows(key for key in describe_keys(model) if key.name not in shared)


def flag_row(parameter: Any, annotation: Any) -> list[str]:
    # Sorted, since Python keeps one order for all Literals of the same values: that of the first import.
    choices = sorted(part for part in parts_of(annotation) if isinstance(part, str))
    if parameter.param_type_name == "argument":
        name = parameter.metavar or parameter.name.upper()
    else:
        value = "" if parameter.is_flag else parameter.metavar or "VALUE"
        name = f"{', '.join(sorted(parameter.opts, key=len))} {value}".strip()
    meaning = (parameter.help or "") + f" One of {coded(choices)}." * bool(choices)
    if parameter.required:
        meaning += " Required."
    elif parameter.default:
        meaning += f" Default: `{parameter.default}`."
    return [f"`{name}`", meaning]


def commands_page() -> Iterator[str]:
    main: Any = typer.main.get_command(app)
    yield "# Commands"
    yield (
        "`crackfront COMMAND --help` prints the same for one command, and `crackfront --version` prints the version. "
        "[Output files](columns.md) lists what each command writes."
    )
    yield from map(escaped, inspect.cleandoc(main.help).split("\n\n"))
    for name, command in main.commands.items():
        declared = inspect.signature(command.callback).parameters
        rows = [flag_row(each, declared[each.name].annotation) for each in command.params]
        needed = [row[0].strip("`") for row, each in zip(rows, command.params, strict=True) if each.required]
        usage = ["crackfront", name, *(re.sub(r", --\S+", "", each) for each in needed), "[...]"]
        yield f"## `{name}`"
        yield from map(escaped, inspect.cleandoc(command.help).replace("\b", "").split("\n\n"))
        yield f"```text\n{' '.join(usage)}\n```"
        yield table(("argument or option", "meaning"), rows)


def columns_page() -> Iterator[str]:
    files = catalogue("columns")["files"]
    shared = [file for file in files if len(file["commands"]) > 1]

    def entry(file: dict[str, Any]) -> Iterator[str]:
        yield f"### `{file['name']}`"
        yield escaped(file["about"])
        if "columns" in file:
            rows = [(coded(names.split(", ")), meaning) for names, meaning in file["columns"].items()]
            yield table(("key" if file["name"].endswith("json") else "column", "meaning"), rows)

    yield "# Output files and their columns"
    yield (
        "A column's name ends in its unit, and `_pct` means percent. A value that is not defined is an empty cell in a "
        "CSV file, and null in a JSON file. `law.phi` means the key `phi` within `law`. A command writes only the "
        "files that your case has data for. [Case files](case-files.md) says when a command replaces earlier results."
    )
    for command in typer.main.get_command(app).commands:  # type: ignore[attr-defined]
        if own := [file for file in files if command in file["commands"]]:
            yield f"## `{command}`"
            if also := [link(f"`{file['name']}`", file["name"]) for file in own if file in shared]:
                yield f"Besides the files below, it writes {', '.join(also)}."
            yield from (part for file in own if file not in shared for part in entry(file))
    yield "## Files of several commands"
    yield from (part for file in shared for part in entry(file))


def warnings_page() -> Iterator[str]:
    yield "# Warnings"
    yield (
        "A warning means that a number may be wrong by more than its stated error. Each warning ends with its code in "
        "square brackets. Look that code up here. A code never changes, so a script may test for it."
    )
    yield (
        "Anything less than a warning is a note, which says what was tidied or chosen. A result's `findings` lists "
        "both kinds, each with its `code`, `level` and `text`."
    )
    for topic in catalogue("warnings")["topics"]:
        yield f"## {topic['title']}"
        yield f"Commands: {coded(topic['commands'])}. [The manual's page](../{topic['page']}) says more."
        yield escaped(topic["about"])
        rows = [
            (
                f"`{code}`",
                entry["meaning"] + (f" Commands: {coded(entry['commands'])}." if "commands" in entry else ""),
                entry["remedy"],
            )
            for code, entry in topic["codes"].items()
        ]
        yield table(("code", "meaning", "what to do"), rows)


def pages() -> dict[str, str]:
    mark = (
        "<!-- Written by `make reference`. Change the code or crackfront/reference/, and not this page. -->"
    )
    makers = {
        "keys": keys_page,
        "commands": commands_page,
        "columns": columns_page,
        "warnings": warnings_page,
    }
    return {f"{name}.md": "\n\n".join(filter(None, [*make(), mark])) + "\n" for name, make in makers.items()}


if __name__ == "__main__":
    for name, text in pages().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
