"""Tables as one Excel workbook, with numbers as numbers and users' text as text."""

import io
import math
import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from openpyxl import Workbook
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SIDES = {"i": "right", "u": "right", "f": "right", "b": "center"}
_LINE_HEIGHT = 15  # in points
_LONGEST_SHEET_NAME = 31
_NUMBER_WIDTH, _GREATEST_WIDTH = 12, 70  # in characters


def workbook_bytes(sheets: Mapping[str, pd.DataFrame]) -> bytes:
    """An .xlsx file with a sheet for each table. A name that Excel would refuse is changed as little as it needs."""
    book = Workbook()
    book.properties.creator = "crackfront"
    if sheets:
        book.remove(book.active)
    for name, table in sheets.items():
        _fill(book.create_sheet(_sheet_name(name, book.sheetnames)), table)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


def _fill(sheet: Any, table: pd.DataFrame) -> None:
    for column, (name, series) in enumerate(table.items(), 1):
        values = [_value(item) for item in (str(name), *series)]
        for row, value in enumerate(values, 1):
            if value is None:
                continue
            cell = sheet.cell(row, column, value)
            if isinstance(value, bool):
                cell.alignment = Alignment(horizontal="center")
            elif isinstance(value, str) and value.startswith(("=", "+", "-", "@", "#")):
                cell.data_type = "s"  # openpyxl takes it for a formula or an error
                cell.quotePrefix = True  # and so would Excel, once the cell is edited
        head = sheet.cell(1, column)
        head.font = Font(name="Calibri", size=11, bold=True)
        side = _SIDES.get(series.dtype.kind, "left")
        head.alignment = Alignment(horizontal=side, vertical="top", wrap_text="\n" in str(name))
        lines = [line for value in values if isinstance(value, str) for line in value.split("\n")]
        width = 1.1 * max(map(len, lines), default=0) + 2
        sheet.column_dimensions[get_column_letter(column)].width = min(
            max(width, _NUMBER_WIDTH), _GREATEST_WIDTH
        )
    breaks = max((str(name).count("\n") for name in table.columns), default=0)
    sheet.row_dimensions[1].height = _LINE_HEIGHT * (breaks + 1)
    sheet.freeze_panes = "A2"


def _value(item: Any) -> str | float | bool | None:
    if item is None or item is pd.NA or item is pd.NaT:
        return None
    if isinstance(item, np.bool_ | np.number):
        item = item.item()
    if isinstance(item, float) and not math.isfinite(item):
        return None if math.isnan(item) else str(item)  # Excel has no infinity
    return item if isinstance(item, int | float) else _NOT_IN_XML.sub("\ufffd", str(item)) or None


def _sheet_name(wanted: str, taken: Iterable[str]) -> str:
    allowed = re.sub(r"[\\/*?:\[\]\s]", " ", _NOT_IN_XML.sub(" ", wanted))
    used = {name.lower() for name in taken} | {"history"}  # which Excel keeps for itself
    name, number = allowed[:_LONGEST_SHEET_NAME].strip("' ") or "Sheet", 1
    stem = name[: _LONGEST_SHEET_NAME - 6]
    while name.lower() in used:
        number += 1
        name = f"{stem} ({number})"
    return name
