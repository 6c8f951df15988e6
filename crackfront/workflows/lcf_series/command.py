"""`crackfront lcf-series`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.life import PREDICTION_FLAGS, RECORD_FLAGS, life_command


def _lcf_series(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="One table of tests, or several records.")
    ],
    **options: Any,
) -> object:
    """Cyclic curve, strain-life and Masing behaviour of a series."""
    return crackfront.lcf_series(files[0] if len(files) == 1 else files, **options)


command = life_command(_lcf_series, PREDICTION_FLAGS | RECORD_FLAGS)
