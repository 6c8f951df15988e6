"""`crackfront example`."""

from pathlib import Path
from typing import Annotated

import typer

from crackfront.common.names import readable
from crackfront.workflows.example.run import example, example_names


def command(
    name: Annotated[
        str, typer.Argument(metavar="NAME", help=f"One of: {', '.join(example_names())}.")
    ] = "study",
    output: Annotated[
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder to write. Default: NAME.")
    ] = None,
    overwrite: Annotated[
        bool, typer.Option("--overwrite", help="Replace files that differ from the example.")
    ] = False,
) -> None:
    """Write an example to start from.

    Most examples are a case file with its data. The first lines of the case file say how to run it. The example
    `campaign` is a lab's raw files, from which `crackfront init` writes a case.
    """
    folder = example(name, output, overwrite=overwrite)
    for file in sorted(folder.iterdir()):
        if file.suffix in (".toml", ".csv"):
            typer.echo(f"Wrote {readable(file)}")
