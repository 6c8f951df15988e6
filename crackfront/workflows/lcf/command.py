"""`crackfront lcf`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.life import RECORD_FLAGS, life_command


def _lcf(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A raw record, or peak stresses by cycle.")],
    **options: Any,
) -> object:
    """Loops, life and critical cycle of a low-cycle fatigue test."""
    return crackfront.lcf(file, **options)


command = life_command(_lcf, RECORD_FLAGS)
