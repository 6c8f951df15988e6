"""The sheets of an .xlsx workbook as grids, through openpyxl."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import Any

from crackfront.common.errors import InputError
from crackfront.records.grid import Grid, build_grid, check_size
from crackfront.records.numerals import unmistakable

MAX_UNPACKED_BYTES = 1024 * 2**20

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"


def is_workbook(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", _OLD_EXCEL))


def sheet_grids(content: bytes, most_rows: int | None = None) -> list[Grid]:
    """Formulas give the values last saved with them; nothing is run."""
    if content.startswith(_OLD_EXCEL):
        raise InputError("is an old .xls workbook, or has a password", remedy="Save it as .xlsx or CSV")
    import openpyxl  # kept out of start-up

    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(
                    f"unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB",
                    remedy="Export as CSV",
                )
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(
                io.BytesIO(content), read_only=True, data_only=True, keep_links=False
            )
            grids: list[Grid] = []
            for sheet in book.worksheets:
                grids.append(build_grid(islice(_rows(sheet), most_rows)))
                grids[-1].sheet, grids[-1].form = sheet.title, f"sheet '{sheet.title}' of a workbook"
                check_size(sum(grid.cells.sizes.size for grid in grids) // 1000, 1000)
            return grids
    except InputError:
        raise
    except (
        Exception
    ) as error:  # a damaged archive fails in zipfile, zlib, XML or openpyxl, each in its own way
        raise InputError(
            f"is not an .xlsx workbook, or is damaged or cut short ({error})",
            remedy="Save it again as .xlsx or CSV",
        ) from None


def _rows(sheet: Any) -> Iterator[tuple[int, list[str]]]:
    sheet.reset_dimensions()  # some programs state a wrong size, and openpyxl would stop there
    for number, row in enumerate(sheet.iter_rows(), 1):
        check_size(number, 1)
        cells = [_text(cell) for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(cell: Any) -> str:
    value = cell.value
    if value is None:
        return ""
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():.6f} s"
    if isinstance(value, bool) or not isinstance(value, int | float):
        return " ".join(str(value).split())
    # A cell that shows 5 % holds 0.05, whatever its heading says.
    percent = "%" in cell.number_format and "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    digits = f"{value * 100:.15g}" if percent else repr(value)
    return unmistakable(digits) + "%" * percent
