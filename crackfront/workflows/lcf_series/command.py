"""`crackfront lcf-series`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.life import PREDICTION_FLAGS, RECORD_FLAGS, life_command


def _lcf_series(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE...", help="A record of each test, or one table with a row for each test."
        ),
    ],
    **options: Any,
) -> object:
    """Fit the strain-life and cyclic stress-strain curves to several fatigue tests.

    Six life models are fitted, as far as the data allow. They are ranked by how well each predicts a test that
    was left out of its fit. Records with whole loops also show whether the material has Masing behaviour.
    The flags for the failure criterion, the area and the gauge length apply to records, and not to a table.

    For files to try, run `crackfront example lcf`.
    """
    return crackfront.lcf_series(files[0] if len(files) == 1 else files, **options)


command = life_command(_lcf_series, PREDICTION_FLAGS | RECORD_FLAGS)
