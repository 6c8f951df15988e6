"""Arguments and printing that several commands share."""

import sys
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from crackfront.common.machine.processes import is_root
from crackfront.common.names import readable
from crackfront.common.writing import to_json

CaseFile = Annotated[Path, typer.Argument(metavar="CASE", help="The case file (TOML).", show_default=False)]
OutputFolder = Annotated[Path, typer.Option("--output", "-o", metavar="DIR", help="Folder for the results.")]
OptionalFolder = Annotated[
    Path | None, typer.Option("--output", "-o", metavar="DIR", help="Also write tables and a report.")
]
Overwrite = Annotated[
    bool, typer.Option("--overwrite", help="Replace files that came from other input, or that you edited.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON instead of text.")]
Workers = Annotated[
    int | None,
    typer.Option(
        min=1,
        metavar="N",
        help="The number of processes that share the work. Default: chosen to suit the work and the computer.",
    ),
]


def tell(text: str, findings: Iterable[Mapping[str, str]] = ()) -> None:
    """Print once, however many ranks there are. Of a result's findings, only the warnings are printed."""
    if is_root():
        typer.echo(readable(text))
        for each in findings:
            if each["level"] == "warning":
                typer.echo(f"warning: {each['text']} [{each['code']}]", err=True)


def finish(result: Any, output: Path | None, overwrite: bool, as_json: bool = False) -> None:
    """Write a result if there is a folder, and print it. A fatigue result has a fuller text than its repr."""
    if output:
        result.write(output, overwrite)
    full_text = getattr(result, "_text", None)
    tell(
        to_json(result.to_dict()) if as_json else full_text() if full_text else repr(result),
        result.findings,
    )
    if output and full_text and not as_json:
        typer.echo(f"Report: {readable(output / 'report.html')}")


def do_without(module: str) -> None:
    """Spare this process an optional import, by making it fail."""
    sys.modules.setdefault(module, None)  # type: ignore[arg-type]
