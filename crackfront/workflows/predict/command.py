"""`crackfront predict`."""

from typing import Annotated

import typer

import crackfront
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import AsJson, CaseFile, OutputFolder, Overwrite, Workers, finish


def command(
    case: CaseFile,
    output: OutputFolder,
    record: Annotated[
        bool, typer.Option("--record", help="Also write the test as a synthetic record.")
    ] = False,
    overwrite: Overwrite = False,
    no_report: Annotated[bool, typer.Option("--no-report", help="Leave out report.html.")] = False,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Predict a creep crack growth test, or find its load."""
    with show_progress("predict") as progress:
        result = crackfront.predict(case, workers=workers, progress=progress)
    result.write(output, overwrite, record=record, report=not no_report)
    finish(result, None, overwrite, as_json)
