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
    """Solve a specimen by finite elements, for J, displacements and creep.

    CASE gives the specimen, the material and the loads. With hold_times, the highest load is then held while the
    specimen creeps. For a case to start from, run `crackfront example solve`.

    DIR gets results.csv, with a row for each load, and report.html. If the run is interrupted, the same command
    resumes it. Under mpiexec, the processes share the mesh.
    """
    do_without("h5py")  # for XDMF, which this command does not write
    with show_progress("solve") as progress:
        result = crackfront.solve(case, output, overwrite=overwrite, report=not no_report, progress=progress)
    written = f"{output / 'results.csv'}" + f" and {output / 'report.html'}" * (not no_report)
    tell(f"{result!r}\n\nWrote {written}", result.findings)
    if result.stopped:
        raise AnalysisError(
            f"{case}: {result.stopped} Rows that converged, and are kept: {len(result.table)}."
        )
