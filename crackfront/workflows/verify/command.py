"""`crackfront verify`."""

from typing import Annotated

import typer

import crackfront
from crackfront.common.errors import AnalysisError
from crackfront.common.writing import to_json
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import AsJson, Workers, tell


def command(
    only: Annotated[
        str, typer.Option(metavar="TEXT", help="Run only the checks whose names contain this text.")
    ] = "",
    markdown: Annotated[
        bool,
        typer.Option("--markdown", help="Print a summary in Markdown, with a row for each group of checks."),
    ] = False,
    as_json: AsJson = False,
    workers: Workers = None,
) -> None:
    """Check this installation against reference values.

    Most references are independent of crackfront: exact solutions, published values, and results of the finite element
    program CalculiX. The rest set crackfront against itself, and are counted apart as consistency checks. The whole run
    takes a few minutes. The exit status is 1 if any check fails.
    """
    with show_progress("verify") as progress:
        result = crackfront.verify(only, workers=workers, progress=progress)
    text = result.to_markdown() if markdown else repr(result)
    tell(to_json(result.table.to_dict("records")) if as_json else text)
    if not result.passed:
        raise AnalysisError("some checks failed; do not rely on this installation until the cause is found.")
