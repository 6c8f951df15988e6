"""The tabs of an .xls workbook, of Excel 2 to 2003, through xlrd."""

import io
from collections.abc import Iterator
from functools import partial
from typing import Any

import xlrd

from crackfront.common.errors import InputError
from crackfront.records.formats.grid import Merged
from crackfront.records.formats.tabs import DATE_AND_TIME, EPOCH_1900, EPOCH_1904, Tab, TextRows


def xls_tabs(content: bytes) -> Iterator[Tab]:
    try:
        book = xlrd.open_workbook(
            file_contents=content, formatting_info=True, ragged_rows=True, logfile=io.StringIO()
        )
    except xlrd.XLRDError as error:
        # An .xlsx file with a password is wrapped as an .xls file is.
        if "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError("is protected by a password", remedy="Save a copy without one") from None
        raise
    # Only this list shows where the charts stand among the sheets.
    for index in book._all_sheets_map or range(book.nsheets):
        if index < 0:
            yield Tab("", hidden=False)
            continue
        sheet = book.sheet_by_index(index)
        merged = [Merged(top + 1, bottom, left, right - 1) for top, bottom, left, right in sheet.merged_cells]
        epoch = EPOCH_1904 if book.datemode else EPOCH_1900
        yield Tab(sheet.name, bool(sheet.visibility), partial(_rows, sheet), epoch, merged)


def _rows(sheet: Any, tab: Tab) -> TextRows:
    for row in range(sheet.nrows):
        yield row + 1, [tab.text(at, *_stored(cell, sheet.book)) for at, cell in enumerate(sheet.row(row))]


def _stored(cell: Any, book: Any) -> tuple[object, str]:
    """The value and the number format."""
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!"), ""
    if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
        return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value, ""
    known = book.format_map.get(book.xf_list[cell.xf_index].format_key)
    # A country's own built-in formats of dates are given by number alone.
    return cell.value, (known and known.format_str) or DATE_AND_TIME * (cell.ctype == xlrd.XL_CELL_DATE)
