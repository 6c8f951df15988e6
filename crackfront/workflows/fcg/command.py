"""`crackfront fcg`."""

import crackfront
from crackfront.flags.shared import AsJson, CaseFile, OutputFolder, Overwrite, finish


def command(
    case: CaseFile, output: OutputFolder, overwrite: Overwrite = False, as_json: AsJson = False
) -> None:
    """Fatigue crack growth: reduce a test, predict a life."""
    finish(crackfront.fcg(case), output, overwrite, as_json)
