"""`crackfront h-table`."""

from pathlib import Path
from typing import Annotated, Literal

import typer

from crackfront.cli.progress import show_progress
from crackfront.cli.shared import Workers
from crackfront.common.processes import is_root, launched_world, on_root, usable_cores
from crackfront.common.writing import csv_bytes
from crackfront.output import check_export, export
from crackfront.provenance import Provenance


def command(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The CSV file to write.")],
    specimen: Annotated[str | None, typer.Option(metavar="TYPE", help="Only this specimen.")] = None,
    state: Annotated[
        Literal["plane_strain", "plane_stress"] | None, typer.Option(help="Only this plane state.")
    ] = None,
    ratio: Annotated[list[float] | None, typer.Option(help="A crack ratio a/W; repeat for more.")] = None,
    exponent: Annotated[list[float] | None, typer.Option(help="An exponent n; repeat for more.")] = None,
    density: Annotated[str, typer.Option(help="The mesh: coarse, normal or fine.")] = "fine",
    workers: Workers = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace any file of that name.")] = False,
) -> None:
    """Compute the GE/EPRI functions h1, h2 and h3.

    With only -o, this makes the shipped table again, in some minutes.
    """
    settings = {
        "specimen": specimen,
        "state": state,
        "ratio": ratio,
        "exponent": exponent,
        "density": density,
    }
    provenance = Provenance("h-table", None, settings=settings)
    on_root(launched_world(), lambda: check_export(output, provenance, overwrite))

    from crackfront.validation.h_table import compute_h_table

    with show_progress("h-table") as progress:
        table = compute_h_table(
            specimen, state, ratio, exponent, density, workers or usable_cores(), progress
        )
    if is_root():
        export({output: csv_bytes(table)}, provenance, overwrite)
        typer.echo(f"Wrote {len(table)} rows to {output}")
