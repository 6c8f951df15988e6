"""`crackfront lcf`."""

from pathlib import Path
from typing import Annotated, Any

import typer

from crackfront.cli.life import RECORD_FLAGS, life_command


def register(app: typer.Typer) -> None:
    app.command("lcf")(life_command(_lcf, RECORD_FLAGS))


def _lcf(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A raw record, or peak stresses by cycle.")],
    **options: Any,
) -> object:
    """Loops, life and critical cycle of a low-cycle fatigue test."""
    from crackfront.workflows.lcf.run import lcf

    return lcf(file, **options)
