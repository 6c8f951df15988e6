"""`crackfront mesh`."""

from pathlib import Path
from typing import Annotated

import typer

import crackfront
from crackfront.flags.shared import CaseFile, Overwrite, tell


def command(
    case: CaseFile,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="A .msh, .vtu, .xdmf, .inp or .png file.")
    ],
    calculix: Annotated[
        bool,
        typer.Option(
            "--calculix", help="Put the material and the loads in the .inp too, so that CalculiX can run it."
        ),
    ] = False,
    overwrite: Overwrite = False,
) -> None:
    """Write a specimen's mesh, to look at or to use in another program.

    CASE is a case for `solve`. The ending of FILE chooses the format: .png for a picture, .msh for Gmsh, .vtu or .xdmf
    for ParaView, and .inp for the input format of Abaqus and CalculiX.
    """
    result = crackfront.mesh(case)
    verb = "Replaced" if output.exists() else "Wrote"
    result.write(output, overwrite, calculix=calculix)
    tell(f"{result!r}\n{verb} {output}", result.findings)
