"""`crackfront init`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.shared import tell


def command(
    files: Annotated[
        list[Path],
        typer.Argument(metavar="FILE_OR_FOLDER...", help="Your files, or the folders that hold them."),
    ],
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="DIR", help="The folder in which to write case.toml.")
    ],
) -> None:
    """Write the case file for `ccg` from your lab's own files.

    Give the crack growth records, a tensile test and some creep curves, as the machines saved them. The sizes, loads
    and temperatures are read from their headers. A value that no file states is marked for you to fill in.

    For files to try it on, run `crackfront example campaign`.
    """
    result = crackfront.init(files, output)
    tell("\n".join(result.notes), result.findings)
    tell(f"\n{result._next_step()}")
