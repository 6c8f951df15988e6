"""`crackfront h-table`."""

from pathlib import Path
from typing import Annotated

import typer

from crackfront.common.errors import InputError
from crackfront.common.machine.processes import is_root, launched_world, on_root, usable_cores
from crackfront.common.names import readable
from crackfront.common.writing import csv_bytes
from crackfront.flags.progress import show_progress
from crackfront.flags.shared import Workers
from crackfront.output import check_export, export
from crackfront.provenance import Provenance
from crackfront.specimens.specimen import State


def command(
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The CSV file to write.")],
    specimen: Annotated[
        str | None,
        typer.Option(
            metavar="TYPE",
            help="Only this specimen: a type such as ct, or a shape such as sent_clamped or senb_span_8.",
        ),
    ] = None,
    state: Annotated[
        State | None, typer.Option(help="Only this state. Default: plane strain and plane stress.")
    ] = None,
    ratio: Annotated[
        list[float] | None, typer.Option(metavar="A/W", help="A crack ratio a/W. Repeat the flag for more.")
    ] = None,
    exponent: Annotated[
        list[float] | None,
        typer.Option(
            metavar="N", help="A Ramberg-Osgood exponent n, from 1 to 50. Repeat the flag for more."
        ),
    ] = None,
    density: Annotated[
        str | None,
        typer.Option(
            metavar="MESH", help="The mesh: coarse, normal or fine. Default: that of crackfront's own table."
        ),
    ] = None,
    workers: Workers = None,
    overwrite: Annotated[bool, typer.Option("--overwrite", help="Replace any file of that name.")] = False,
) -> None:
    """Compute a table of the GE/EPRI functions h1, h2 and h3.

    These give the fully plastic J and displacements. crackfront comes with a table of them, so you need this command
    only for a crack length or an exponent beyond it. Choose those with --ratio and --exponent.

    With only -o, the whole table for plane stress and plane strain is made again, in about 25 minutes of one core.
    --state 3d makes the 3D table, of 530 models, in about 70 minutes of one core. If a 3D run is interrupted, the same
    command resumes it.
    """
    settings = {
        "specimen": specimen,
        "state": state,
        "ratio": ratio,
        "exponent": exponent,
        "density": density or "fine",  # as stored jobs have it
    }
    if state == "3d" and (ratio or exponent or density not in (None, "fine")):
        raise InputError(
            "the 3D table has a grid and a mesh of its own",
            remedy="Leave out --ratio, --exponent and --density",
        )
    provenance = Provenance("h-table", None, settings=settings)
    on_root(launched_world(), lambda: check_export(output, provenance, overwrite))

    from crackfront.validation.tables.h_table import compute_h_table, compute_solid_table

    with show_progress("h-table") as progress:
        workers = workers or usable_cores()
        if state == "3d":
            table = compute_solid_table(specimen, workers, progress)
        else:
            table = compute_h_table(specimen, state, ratio, exponent, density, workers, progress)
    if is_root():
        export({output: csv_bytes(table)}, provenance, overwrite)
        typer.echo(f"Wrote {len(table)} rows to {readable(output)}")
