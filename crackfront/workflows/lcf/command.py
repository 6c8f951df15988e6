"""`crackfront lcf`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.life import RECORD_FLAGS, life_command


def _lcf(
    file: Annotated[
        Path,
        typer.Argument(
            metavar="FILE", help="The test's stress and strain as logged, or its peak stresses by cycle."
        ),
    ],
    **options: Any,
) -> object:
    """Find the life and the half-life loop of one low-cycle fatigue test.

    The failure cycle is where the stress has dropped to a set percentage. The critical cycle is earlier: there
    a crack begins to lower the peak stress. Each logged cycle is measured, with any hold that it has.

    For files to try, run `crackfront example lcf`.
    """
    return crackfront.lcf(file, **options)


command = life_command(_lcf, RECORD_FLAGS)
