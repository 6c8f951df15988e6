"""The sheets of a workbook as grids. Each kind of file has a library of its own, which gives its tabs.

A library for all kinds at once, such as calamine, does not tell a cell that shows 5 % from one that shows 0.05.
"""

import io
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice

from crackfront.common.errors import InputError
from crackfront.records.formats.grid import Grid, build_grid, check_size
from crackfront.records.formats.tabs import Tab, TextRows

MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_UNPACKED_ODS_BYTES = 128 * 2**20  # its library holds all of it in memory, at about ten times the size

_ZIP = b"PK\x03\x04"
# Excel 5 to 2003, and the bare records of Excel 2, 3 and 4, which loggers still write.
_XLS = (b"\xd0\xcf\x11\xe0", b"\t\0\x04\0", b"\t\x02\x06\0", b"\t\x04\x06\0")
_SAVE_AGAIN = "Save it again as .xlsx or CSV"


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, *_XLS))


def sheet_grids(content: bytes, most_rows: int | None = None) -> list[Grid]:
    """Every tab but the charts. Formulas give the values last saved with them; nothing is run."""
    grids: list[Grid] = []
    shown = 0
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            for tab in _tabs(content):
                shown += not tab.hidden
                if tab.read is None:
                    continue
                grid = build_grid(islice(_trimmed(tab.read(tab)), most_rows))
                if tab.find_stand_ins():
                    grid = build_grid(islice(_trimmed(tab.read(tab)), most_rows))
                grid.sheet, grid.tab = tab.name, None if tab.hidden else shown
                grid.form = f"{'hidden ' * tab.hidden}sheet '{tab.name}' of a workbook"
                grid.merged, grid.unsaved = tab.merged, sorted(tab.unsaved)
                grids.append(grid)
                check_size(sum(grid.cells.sizes.size for grid in grids) // 1000, 1000)
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:  # a damaged file fails in zipfile, zlib, XML or a library, each in its own way
        raise InputError(
            f"is not a workbook, or is damaged or cut short ({error})", remedy=_SAVE_AGAIN
        ) from None
    return grids


def _tabs(content: bytes) -> Iterator[Tab]:
    """The libraries are kept out of start-up."""
    if content.startswith(_XLS):
        from crackfront.records.formats.tabs_xls import xls_tabs

        return xls_tabs(content)
    archive = zipfile.ZipFile(io.BytesIO(content))
    names = archive.namelist()
    limit = MAX_UNPACKED_ODS_BYTES if "content.xml" in names else MAX_UNPACKED_BYTES
    if sum(member.file_size for member in archive.infolist()) > limit:
        raise InputError(f"unpacks to more than the limit of {limit // 2**20} MB", remedy="Export as CSV")
    if "xl/workbook.bin" in names:
        raise InputError("is a binary .xlsb workbook, which is not read", remedy=_SAVE_AGAIN)
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise InputError("is protected by a password", remedy="Save a copy without one")
    if "content.xml" in names:
        from crackfront.records.formats.tabs_ods import ods_tabs

        return ods_tabs(content)
    from crackfront.records.formats.tabs_xlsx import xlsx_tabs

    return xlsx_tabs(archive, content)


def _trimmed(rows: TextRows) -> TextRows:
    last = 0
    for number, cells in rows:
        check_size(number, 1)
        while cells and not cells[-1]:
            cells.pop()
        if cells and number <= last:
            raise ValueError(f"row {number} is out of order")
        if cells:
            last = number
            yield number, cells
