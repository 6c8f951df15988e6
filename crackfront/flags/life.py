"""The flags that the fatigue commands share."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from crackfront.common.errors import InputError
from crackfront.flags.reading import with_read_flags
from crackfront.flags.shared import AsJson, OptionalFolder, Overwrite, finish

type Flags = dict[str, tuple[Any, object]]
"""A job's keyword -> the annotation and the default of its flag."""


def flag(kind: Any, metavar: str | None, text: str, default: object = None) -> tuple[Any, object]:
    return Annotated[kind if default else kind | None, typer.Option(metavar=metavar, help=text)], default


PREDICTION_FLAGS: Flags = {
    "at": flag(
        list[str],
        "COLUMN=VALUE[,VALUE]",
        "Predict the life at this condition, named as a column of the tests. Repeat the flag for each column.",
    ),
    "predict": flag(Path, "FILE", "Predict the life for each row of this table of conditions."),
}
RECORD_FLAGS: Flags = {
    "drop_to": flag(
        float, "PCT", "The specimen has failed when the stress has dropped to this percentage.", 70.0
    ),
    "signal": flag(
        Literal["peak", "amplitude", "ratio"],
        None,
        "What must drop: the tensile peak, the stress amplitude, or the ratio of the tensile to the "
        "compressive peak. Default: the amplitude, if the file gives it.",
    ),
    "reference": flag(
        Literal["initial", "half-life", "maximum"],
        None,
        "The value that counts as 100 %. Default: the initial one. If that would miss the crack, "
        "the peak stress at half-life is used, and a note says so.",
    ),
    "modulus": flag(float, "MPA", "Young's modulus. Default: the slope at which the loops unload."),
    "area": flag(float, "MM2", "The specimen's cross-section, for a file that holds force."),
    "gauge_length": flag(float, "MM", "The extensometer's gauge length, for a file that holds extension."),
}
_OUTPUT_FLAGS: Flags = {
    "output": (OptionalFolder, None),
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
