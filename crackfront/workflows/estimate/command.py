"""`crackfront estimate`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.shared import CaseFile, Overwrite, finish, tell


def command(
    case: CaseFile,
    h_table: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Your own table of h1, h2 and h3, such as a handbook's."),
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option("--output", "-o", metavar="DIR", help="Also write estimates.csv into this folder."),
    ] = None,
    overwrite: Overwrite = False,
) -> None:
    """Estimate J and the opening from handbook formulas, without a solve.

    CASE is a case for `solve` whose material has Ramberg-Osgood constants. The method is that of the GE/EPRI handbook.
    Refined values are given beside it, which allow for the specimen's own plastic zone. A warning tells you where the
    two differ by over 10 %.
    """
    result = crackfront.estimate(case, h_table=h_table)
    finish(result, output, overwrite)
    if output:
        tell(f"Wrote {output / 'estimates.csv'}")
