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
        Path | None, typer.Option("--output", "-o", metavar="DIR", help="The folder; by default, NAME.")
    ] = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace files that differ.")] = False,
) -> None:
    """Write an example. A case's first lines say how to run it; `campaign` is raw files, for `init`."""
    folder = example(name, output, overwrite=overwrite)
    for file in sorted(folder.iterdir()):
        if file.suffix in (".toml", ".csv"):
            typer.echo(readable(file))
