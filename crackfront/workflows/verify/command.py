"""`crackfront verify`."""

from typing import Annotated

import typer

import crackfront
from crackfront.common.errors import AnalysisError
from crackfront.common.writing import to_json
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import AsJson, Workers, tell


def command(
    only: Annotated[str, typer.Option(metavar="TEXT", help="Only the checks whose names hold this.")] = "",
    markdown: Annotated[
        bool, typer.Option("--markdown", help="Print a summary page, with a row for each group.")
    ] = False,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Check this installation against reference values.

    Closed forms, published values and CalculiX results are independent of crackfront. Consistency checks are
    not, and are counted apart. All of them take a few minutes.
    """
    with show_progress("verify") as progress:
        result = crackfront.verify(only, workers=workers, progress=progress)
    text = result.to_markdown() if markdown else repr(result)
    tell(to_json(result.table.to_dict("records")) if as_json else text)
    if not result.passed:
        raise AnalysisError("some checks failed; do not rely on this installation until the cause is found.")
