"""`crackfront norton`."""

from pathlib import Path
from typing import Annotated

import typer

from crackfront.cli.reading import with_read_flags
from crackfront.cli.shared import AsJson, OptionalFolder, Overwrite, warn
from crackfront.common.writing import to_json
from crackfront.records.options import ReadOptions


def register(app: typer.Typer) -> None:
    @app.command()
    @with_read_flags
    def norton(
        files: Annotated[list[Path], typer.Argument(metavar="FILE", help="Creep curves: time and strain.")],
        stress: Annotated[
            list[float] | None,
            typer.Option(metavar="MPA", help="The stress of each file, in order. Repeatable."),
        ] = None,
        exponent: Annotated[float | None, typer.Option(metavar="N", help="Fix n and fit A alone.")] = None,
        output: OptionalFolder = None,
        overwrite: Overwrite = False,
        as_json: AsJson = False,
        *,
        read: ReadOptions,
    ) -> None:
        """Fit Norton constants to uniaxial creep curves."""
        from crackfront.workflows.norton.run import norton as job

        result = job(files, stresses=stress or None, exponent=exponent, read=read)
        if output is not None:
            result.write(output, overwrite)
        warn(result.warnings)
        typer.echo(to_json(result.to_dict()) if as_json else result)
