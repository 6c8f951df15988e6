"""`crackfront ccg`."""

import crackfront
from crackfront.cli.shared import AsJson, CaseFile, OutputFolder, Overwrite, finish


def command(
    case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, as_json: AsJson = False
) -> None:
    """Reduce a creep crack growth test to da/dt against C*."""
    finish(crackfront.ccg(case), output, overwrite, as_json)
