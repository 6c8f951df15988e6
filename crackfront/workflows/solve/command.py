"""`crackfront solve`."""

from typing import Annotated

import typer

from crackfront.cli.progress import show_progress
from crackfront.cli.shared import CaseFile, OutputFolder, Overwrite, warn
from crackfront.common.errors import AnalysisError
from crackfront.common.processes import is_root


def register(app: typer.Typer) -> None:
    @app.command()
    def solve(
        case: CaseFile,
        output: OutputFolder,
        overwrite: Overwrite = False,
        no_report: Annotated[
            bool, typer.Option("--no-report", help="Leave out the pictures and report.html.")
        ] = False,
    ) -> None:
        """Solve a specimen: J, displacements and creep.

        Run it again to resume after an interruption. Under mpiexec the mesh is partitioned.
        """
        from crackfront.workflows.solve.run import solve

        with show_progress("solve") as progress:
            result = solve(case, output, overwrite=overwrite, report=not no_report, progress=progress)
        if is_root():
            typer.echo(f"{result!r}\nWrote {output / 'results.csv'}")
            warn(result.warnings)
        if result.stopped:
            raise AnalysisError(
                f"{case}: {result.stopped} Rows that converged, and are kept: {len(result.table)}."
            )
