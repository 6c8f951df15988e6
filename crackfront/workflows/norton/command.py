"""`crackfront norton`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.reading import with_read_flags
from crackfront.flags.shared import AsJson, OptionalFolder, Overwrite, finish
from crackfront.records.options import ReadOptions

_FILES = "Creep tests at one temperature. Each file needs a time, and a strain or an extension."
_STRESS = (
    "The stress of a test in MPa, if the files state none. Give it once for each file, in the same order."
)
_EXPONENT = "A known Norton exponent n, so that only A is fitted. It is needed if all tests share one stress."
_GAUGE_LENGTH = "The gauge length in mm. Give it if the files hold extension and state no gauge length."
_MODULUS = (
    "Young's modulus in MPa, to add the elastic strain to the report's isochronous stress-strain curves."
)


@with_read_flags
def command(
    files: Annotated[list[Path], typer.Argument(metavar="FILE", help=_FILES)],
    stress: Annotated[list[float] | None, typer.Option(metavar="MPA", help=_STRESS)] = None,
    exponent: Annotated[float | None, typer.Option(metavar="N", help=_EXPONENT)] = None,
    gauge_length: Annotated[float | None, typer.Option(metavar="MM", help=_GAUGE_LENGTH)] = None,
    modulus: Annotated[float | None, typer.Option(metavar="MPA", help=_MODULUS)] = None,
    output: OptionalFolder = None,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
    *,
    read: ReadOptions,
) -> None:
    """Find the minimum creep rates of uniaxial tests, and fit Norton's law to them.

    It also fits primary creep, and rupture life if specimens broke. Each law is printed as a line that you can paste
    into a case file.
    """
    result = crackfront.norton(
        files,
        stresses=stress or None,
        exponent=exponent,
        gauge_length=gauge_length,
        modulus=modulus,
        read=read,
    )
    finish(result, output, overwrite, as_json)
