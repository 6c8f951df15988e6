"""`crackfront norton`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.reading import with_read_flags
from crackfront.flags.shared import AsJson, OptionalFolder, Overwrite, finish
from crackfront.records.options import ReadOptions


@with_read_flags
def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Creep curves: time and strain.")],
    stress: Annotated[
        list[float] | None, typer.Option(metavar="MPA", help="The stress of each file, in order. Repeatable.")
    ] = None,
    exponent: Annotated[float | None, typer.Option(metavar="N", help="Fix n and fit A alone.")] = None,
    gauge_length: Annotated[
        float | None, typer.Option(metavar="MM", help="To turn extension into strain.")
    ] = None,
    modulus: Annotated[
        float | None, typer.Option(metavar="MPA", help="To add elastic strain to the isochronous curves.")
    ] = None,
    output: OptionalFolder = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
    *,
    read: ReadOptions,
) -> None:
    """Fit Norton and primary creep constants to uniaxial creep curves."""
    result = crackfront.norton(
        files,
        stresses=stress or None,
        exponent=exponent,
        gauge_length=gauge_length,
        modulus=modulus,
        read=read,
    )
    finish(result, output, overwrite, as_json)
