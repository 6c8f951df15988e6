"""The lines of [material], and the temperatures by which its files are chosen."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding
from crackfront.creep.record.header import read_header
from crackfront.creep.record.header_values import header_values
from crackfront.records import quantities
from crackfront.records.reader import read_record
from crackfront.records.values.units import ZERO_CELSIUS
from crackfront.workflows.init.finding import LabFile
from crackfront.workflows.init.lines import Line

SAME_TEMPERATURE = 5.0  # K; enough to move a creep rate by some 20 %


@dataclass
class MaterialLines:
    """`lines` are those of [material]. Without `has_exponent`, the case must ask for the creep exponent."""

    lines: list[Line | str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    has_exponent: bool = False


def commonest(temperatures: Sequence[float | None]) -> float | None:
    """That with the most others near it; of equals, the highest."""
    known = [each for each in temperatures if each is not None]
    return max(
        known,
        key=lambda own: (sum(abs(own - other) <= SAME_TEMPERATURE / 2 for other in known), own),
        default=None,
    )


def temperature_of(file: LabFile) -> float | None:
    """In °C, from the header or else a column."""
    header = read_header(file.path, file.options)
    if (stated := header_values(header).number("temperature")) is not None:
        return stated
    if any(
        re.fullmatch("RT|room.*|ambi.*|Raum.*|상온|실온", each.entry.text, re.IGNORECASE)
        for each in header.numbers.get("temperature", [])
    ):
        return 23.0
    with suppress(InputError):
        record = read_record(file.path, [quantities.TEMPERATURE], file.options)
        for column in record.columns(quantities.TEMPERATURE)[:1]:
            return float(np.nanmedian(record.numbers(column, blanks=True))) - ZERO_CELSIUS
        return (kelvin := record.header_value(quantities.TEMPERATURE)) and kelvin - ZERO_CELSIUS
    return None


def at_temperature(temperature: float | None) -> str:
    return "with no stated temperature" if temperature is None else f"at {temperature:.0f} °C"
