"""`crackfront init`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.shared import tell


def command(
    files: Annotated[
        list[Path],
        typer.Argument(
            metavar="FILE_OR_FOLDER...", help="Crack growth records, a tensile test and creep curves."
        ),
    ],
    output: Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for case.toml.")],
) -> None:
    """Write a case for `ccg` from a lab's own files."""
    result = crackfront.init(files, output)
    tell("\n".join(result.notes), result.findings)
    tell(f"\n{result._next_step()}")
