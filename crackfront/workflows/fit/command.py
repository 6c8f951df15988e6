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


_MODULUS = "Young's modulus in MPa, to use in place of the slope that is measured on the curve."
_AREA = "The original cross-section in mm2. Give it if the file holds force and states no size."
_GAUGE_LENGTH = (
    "The gauge length in mm, to turn extension into strain. For crosshead travel, give the parallel length."
)
_STRESS_UNIT = "The unit of the stress column, such as MPa or ksi. Give it if the file states none."
_VALUES = "Whether the file holds engineering or true values. By default, a column is true only if its name says so."
_OBJECTIVE = "The error that fits A to C make least: log (relative error in stress), stress or strain."


@with_read_flags
def command(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", help="One tensile test, as the testing machine exported it.")
    ],
    modulus: Annotated[float | None, _option("MPA", _MODULUS)] = None,
    area: Annotated[float | None, _option("MM2", _AREA)] = None,
    gauge_length: Annotated[float | None, _option("MM", _GAUGE_LENGTH)] = None,
    stress_unit: Annotated[str | None, _option("U", _STRESS_UNIT)] = None,
    values: Annotated[str | None, _option("KIND", _VALUES)] = None,
    objective: Annotated[str, _option("NAME", _OBJECTIVE)] = "log",
    as_json: AsJson = False,
    output: OptionalFolder = None,
    overwrite: Overwrite = False,
    *,
    read: ReadOptions,
) -> None:
    """Find the properties of a tensile test, and fit Ramberg-Osgood laws to it.

    It gives the modulus, the 0.2 % proof stress, the tensile strength and the uniform strain. The law is fitted in
    five usual ways, called A to E.
    """
    given: dict[str, Any] = {"area": area, "gauge_length": gauge_length, "stress_unit": stress_unit}
    given |= {"modulus": modulus, "values": values, "objective": objective}
    finish(crackfront.fit(file, read=read, **given), output, overwrite, as_json)
