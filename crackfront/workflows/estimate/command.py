"""`crackfront estimate`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.shared import CaseFile, Overwrite, finish


def command(
    case: CaseFile,
    h_table: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Your own h functions, such as a handbook's.")
    ] = None,
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write estimates.csv.")
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Estimate J and the opening by the GE/EPRI method."""
    result = crackfront.estimate(case, h_table=h_table)
    finish(result, output, overwrite)
