"""The flags and the printing that the fatigue commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from crackfront.cli.reading import with_read_flags
from crackfront.cli.shared import AsJson, Overwrite, warn
from crackfront.common.errors import InputError
from crackfront.common.writing import to_json

type Flags = dict[str, tuple[Any, object]]
"""A job's keyword -> the annotation and the default of its flag."""


def flag(kind: Any, metavar: str | None, text: str, default: object = None) -> tuple[Any, object]:
    return Annotated[kind if default else kind | None, typer.Option(metavar=metavar, help=text)], default


PREDICTION_FLAGS: Flags = {
    "at": flag(list[str], "COLUMN=VALUE[,VALUE]", "Predict at this condition. Repeat it for each column."),
    "predict": flag(Path, "FILE", "Predict the conditions in this table."),
}
_Folder = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write tables and a report.")
]
_OUTPUT_FLAGS: Flags = {
    "output": (_Folder, None),
    "overwrite": (Overwrite, False),
    "as_json": (AsJson, False),
}


def life_command(start: Callable[..., Any], flags: Flags) -> Callable[..., None]:
    """A command from `start(file, **options)`, which hands `flags` and `read` to a job and returns its result."""

    @functools.wraps(start)
    def run(output: Path | None, overwrite: bool, as_json: bool, **options: Any) -> None:
        if "at" in options:
            options["predict"] = _conditions(options.pop("at"), options["predict"])
        finish(start(**options), output, overwrite, as_json)

    argument, _ = inspect.signature(start).parameters.values()
    keywords = [
        inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)
        for name, (annotation, default) in (flags | _OUTPUT_FLAGS).items()
    ]
    run.__signature__ = inspect.Signature([argument, *keywords])  # type: ignore[attr-defined]
    return with_read_flags(run)


def finish(result: Any, output: Path | None, overwrite: bool, as_json: bool) -> None:
    if output:
        result.write(output, overwrite)
    typer.echo(to_json(result.to_dict()) if as_json else result._text())
    warn(result.warnings)
    if output and not as_json:
        typer.echo(f"Report: {output / 'report.html'}")


def _conditions(at: list[str] | None, predict: Path | None) -> Path | dict[str, list[str]] | None:
    if not at:
        return predict
    if predict:
        raise InputError("both --at and --predict are given", remedy="Use one of them")
    values = {}
    for setting in at:
        name, _, value = (part.strip() for part in setting.partition("="))
        if not (name and value) or "=" in value or name in values:
            raise InputError(
                f"--at cannot be {setting!r}",
                remedy="Write --at COLUMN=VALUE or COLUMN=VALUE,VALUE once for each column",
            )
        values[name] = value.split(",")
    return values
