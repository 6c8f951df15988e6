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
        bool, typer.Option("--calculix", help="Write the .inp as a CalculiX deck of the whole analysis.")
    ] = False,
    overwrite: Overwrite = False,
) -> None:
    """Mesh a specimen with Gmsh and write the mesh."""
    result = crackfront.mesh(case)
    verb = "Replaced" if output.exists() else "Wrote"
    result.write(output, overwrite, calculix=calculix)
    tell(f"{result!r}\n{verb} {output}", result.findings)
