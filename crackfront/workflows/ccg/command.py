"""`crackfront ccg`."""

import crackfront
from crackfront.cli.progress import show_progress
from crackfront.cli.shared import AsJson, CaseFile, OutputFolder, Overwrite, Workers, finish


def command(
    case: CaseFile,
    output: OutputFolder,
    overwrite: Overwrite = False,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Reduce a creep crack growth test to da/dt against C*."""
    with show_progress("ccg") as progress:
        result = crackfront.ccg(case, workers=workers, progress=progress)
    finish(result, output, overwrite, as_json)
