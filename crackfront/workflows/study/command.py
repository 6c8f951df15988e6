"""`crackfront study`."""

import crackfront
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import CaseFile, OutputFolder, Overwrite, Workers, tell


def command(
    case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, workers: Workers = None
) -> None:
    """Rank Ramberg-Osgood fits by their errors in J and opening.

    Run it again to resume after an interruption. Under mpiexec the ranks share the solves.
    """
    with show_progress("study") as progress:
        result = crackfront.study(case, output, overwrite=overwrite, workers=workers, progress=progress)
    tell(f"{result!r}\nWrote {output / 'report.html'}", result.findings)
