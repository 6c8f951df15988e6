"""`crackfront study`."""

import crackfront
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import CaseFile, OutputFolder, Overwrite, Workers, tell


def command(
    case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, workers: Workers = None
) -> None:
    """Find which Ramberg-Osgood fit gives the truest J and opening.

    The specimen is solved once with your tensile curve, and once with each fit of it. The fits are ranked by how far
    they are from the curve's result. For a case to start from, run `crackfront example study`.

    DIR gets report.html, ranking.csv and errors.csv. If the run is interrupted, the same command resumes it. Under
    mpiexec, the processes share the solves.
    """
    with show_progress("study") as progress:
        result = crackfront.study(case, output, overwrite=overwrite, workers=workers, progress=progress)
    tell(f"{result!r}\nWrote {output / 'report.html'}", result.findings)
