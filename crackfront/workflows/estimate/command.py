"""`crackfront estimate`."""

from pathlib import Path
from typing import Annotated

import typer

from crackfront.cli.shared import CaseFile, Overwrite, warn


def register(app: typer.Typer) -> None:
    @app.command()
    def estimate(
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
        from crackfront.workflows.estimate.run import estimate

        result = estimate(case, h_table=h_table)
        if output is not None:
            result.write(output, overwrite)
        typer.echo(repr(result))
        warn(result.warnings)
