"""`crackfront predict`."""

from typing import Annotated

import typer

import crackfront
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import AsJson, CaseFile, OutputFolder, Overwrite, Workers, finish, tell


def command(
    case: CaseFile,
    output: OutputFolder,
    record: Annotated[
        bool,
        typer.Option("--record", help="Also write the predicted test as a rig would log it, with noise."),
    ] = False,
    overwrite: Overwrite = False,
    no_report: Annotated[
        bool, typer.Option("--no-report", help="Write the numbers only, without report.html.")
    ] = False,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Predict how a creep crack growth test will run, or find the load for a wanted life.

    It gives the life with its 95 % bounds, the initiation time, and the part of the test that will be valid. Earlier
    tests of the same cast narrow the bounds. For a test that is running, it gives the remaining life.

    For a case to start from, run `crackfront example predict`.
    """
    with show_progress("predict") as progress:
        result = crackfront.predict(case, workers=workers, progress=progress)
    result.write(output, overwrite, record=record, report=not no_report)
    finish(result, None, overwrite, as_json)
    if not (as_json or no_report):
        tell(f"\nReport: {output / 'report.html'}")
