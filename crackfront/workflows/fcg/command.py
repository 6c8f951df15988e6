"""`crackfront fcg`."""

import typer

from crackfront.cli.shared import AsJson, CaseFile, OutputFolder, Overwrite, finish


def register(app: typer.Typer) -> None:
    @app.command()
    def fcg(
        case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, as_json: AsJson = False
    ) -> None:
        """Fatigue crack growth: reduce a test, predict a life."""
        from crackfront.workflows.fcg.run import fcg

        finish(fcg(case), output, overwrite, as_json)
