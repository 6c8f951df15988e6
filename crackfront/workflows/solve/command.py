"""`crackfront solve`."""

from typing import Annotated

import typer

import crackfront
from crackfront.common.errors import AnalysisError
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import CaseFile, OutputFolder, Overwrite, do_without, tell


def command(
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
    do_without("h5py")  # for XDMF, which this command does not write
    with show_progress("solve") as progress:
        result = crackfront.solve(case, output, overwrite=overwrite, report=not no_report, progress=progress)
    tell(f"{result!r}\nWrote {output / 'results.csv'}", result.findings)
    if result.stopped:
        raise AnalysisError(
            f"{case}: {result.stopped} Rows that converged, and are kept: {len(result.table)}."
        )
