"""`crackfront fit`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import crackfront
from crackfront.flags.reading import with_read_flags
from crackfront.flags.shared import AsJson, OptionalFolder, Overwrite, finish
from crackfront.records.options import ReadOptions


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


@with_read_flags
def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="A tensile test: delimited text or a workbook.")
    ],
    modulus: Annotated[float | None, _option("MPA", "Young's modulus, instead of the measured one.")] = None,
    area: Annotated[float | None, _option("MM2", "The cross-section, to turn force into stress.")] = None,
    gauge_length: Annotated[float | None, _option("MM", "To turn extension into strain.")] = None,
    stress_unit: Annotated[str | None, _option("U", "The unit of the stress column, e.g. ksi.")] = None,
    values: Annotated[str | None, _option("KIND", "engineering or true, whatever the names say.")] = None,
    objective: Annotated[str, _option("NAME", "What fits A-C minimise: log, stress or strain.")] = "log",
    as_json: AsJson = False,
    output: OptionalFolder = None,
    overwrite: Overwrite = False,
    *,
    read: ReadOptions,
) -> None:
    """Tensile properties and Ramberg-Osgood fits A-E."""
    given: dict[str, Any] = {"area": area, "gauge_length": gauge_length, "stress_unit": stress_unit}
    given |= {"modulus": modulus, "values": values, "objective": objective}
    finish(crackfront.fit(file, read=read, **given), output, overwrite, as_json)
