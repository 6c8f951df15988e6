"""`crackfront lcf` and `crackfront lcf-series`."""

from pathlib import Path
from typing import Annotated, Any, Literal

import typer

from crackfront.cli.life import PREDICTION_FLAGS, Flags, flag, life_command

_RECORD_FLAGS: Flags = {
    "drop_to": flag(float, "PCT", "Failure is a drop of stress to this percentage.", 70.0),
    "signal": flag(
        Literal["peak", "amplitude"], None, "The stress that must drop. Default: the amplitude, if known."
    ),
    "reference": flag(
        Literal["initial", "half-life", "maximum"],
        None,
        "What it drops from. Default: initial; where that misses the crack, the half-life peak.",
    ),
    "modulus": flag(float, "MPA", "Young's modulus. Default: the loops' unloading slope."),
    "area": flag(float, "MM2", "The cross-section, to turn force into stress."),
    "gauge_length": flag(float, "MM", "To turn extension into strain."),
}


def register(app: typer.Typer) -> None:
    app.command("lcf")(life_command(_lcf, _RECORD_FLAGS))
    app.command("lcf-series")(life_command(_lcf_series, PREDICTION_FLAGS | _RECORD_FLAGS))


def _lcf(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A raw record, or peak stresses by cycle.")],
    **options: Any,
) -> object:
    """Loops, life and critical cycle of a low-cycle fatigue test."""
    from crackfront.workflows.lcf.run import lcf

    return lcf(file, **options)


def _lcf_series(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="One table of tests, or several records.")
    ],
    **options: Any,
) -> object:
    """Cyclic curve, strain-life and Masing behaviour of a series."""
    from crackfront.workflows.lcf_series.run import lcf_series

    return lcf_series(files[0] if len(files) == 1 else files, **options)
