"""`crackfront study`."""

import typer

from crackfront.cli.progress import show_progress
from crackfront.cli.shared import CaseFile, OutputFolder, Overwrite, Workers, warn
from crackfront.common.processes import is_root


def register(app: typer.Typer) -> None:
    @app.command()
    def study(
        case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, workers: Workers = None
    ) -> None:
        """Rank Ramberg-Osgood fits by their errors in J and opening.

        Run it again to resume after an interruption. Under mpiexec the ranks share the solves.
        """
        from crackfront.workflows.study.run import study

        with show_progress("study") as progress:
            result = study(case, output, overwrite=overwrite, workers=workers, progress=progress)
        if is_root():
            typer.echo(f"{result!r}\nWrote {output / 'report.html'}")
            warn(result.warnings)
