"""`crackfront ccg`."""

import typer

from crackfront.cli.shared import AsJson, CaseFile, OutputFolder, Overwrite, warn
from crackfront.common.writing import to_json


def register(app: typer.Typer) -> None:
    @app.command()
    def ccg(
        case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, as_json: AsJson = False
    ) -> None:
        """Reduce a creep crack growth test to da/dt against C*."""
        from crackfront.workflows.ccg.run import ccg as job

        result = job(case)
        result.write(output, overwrite)
        warn(result.warnings)
        typer.echo(to_json(result.to_dict()) if as_json else result)
