"""The tabs of an .xlsx or .xlsm workbook, through the parsers of openpyxl.

Its `load_workbook` would turn durations into dates of 1900, and drop either the formulas or their values.
"""

import io
import re
import zipfile
from collections.abc import Iterator
from functools import cache, partial
from typing import Any

from openpyxl.reader.excel import ExcelReader
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.styles.stylesheet import apply_stylesheet
from openpyxl.utils import range_boundaries
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from crackfront.records.formats.grid import Merged, check_size
from crackfront.records.formats.tabs import DATE_AND_TIME, Tab, TextRows

_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_MERGED = re.compile(rb"mergeCell\s+ref=[\"']([A-Z]+\d+:[A-Z]+\d+)")
_FORMULA_VALUE = re.compile(rb"</f><v>([^<]+)")
# The built-in formats of Chinese, Japanese and Korean Excel, which a file gives by number alone.
_ASIAN_FORMATS = dict.fromkeys([*range(27, 37), *range(50, 59)], DATE_AND_TIME)


def xlsx_tabs(archive: zipfile.ZipFile, content: bytes) -> Iterator[Tab]:
    books = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
    reader = ExcelReader(
        _transitional(archive) if _STRICT.search(books) else io.BytesIO(content), keep_links=False
    )
    reader.read_manifest()
    reader.read_strings()
    reader.read_workbook()
    apply_stylesheet(reader.archive, reader.wb)
    for sheet, link in reader.parser.find_sheets():
        tab = Tab(sheet.name, hidden=sheet.state in ("hidden", "veryHidden"), epoch=reader.wb.epoch)
        if link.Type.endswith("/worksheet") and link.target in reader.valid_files:
            xml = reader.archive.read(link.target)
            spans = (range_boundaries(span.decode()) for span in _MERGED.findall(xml))
            tab.merged = [Merged(top, bottom, left - 1, right - 1) for left, top, right, bottom in spans]
            # Some scripts store a zero with every formula, and ask Excel to calculate on opening.
            zeros = b'fullCalcOnLoad="1"' in books and all(v[1] == b"0" for v in _FORMULA_VALUE.finditer(xml))
            tab.read = partial(_rows, xml, reader, zeros)
        yield tab


def _transitional(strict: zipfile.ZipFile) -> io.BytesIO:
    """The cells of a "Strict Open XML" workbook differ from the usual ones only in their namespaces."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as usual:
        for name in strict.namelist():
            usual.writestr(
                name, _STRICT.sub(rb"http://schemas.openxmlformats.org/\1/2006/", strict.read(name))
            )
    return stream


class _Parser(WorkSheetParser):
    """Leaves every number as it is stored, and notes the formulas that have no value."""

    def __init__(self, xml: bytes, strings: list[str], tab: Tab, zeros_are_unsaved: bool) -> None:
        super().__init__(io.BytesIO(xml), strings, data_only=True)
        self._tab, self._unsaved = tab, (None, 0) if zeros_are_unsaved else (None,)

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        is_bare = cell["data_type"] == "n" and cell["value"] in self._unsaved
        if is_bare and element.find(FORMULA_TAG) is not None:
            self._tab.unsaved.add((cell["row"], cell["column"] - 1))
            cell["value"] = None
        return cell


def _rows(xml: bytes, reader: Any, zeros_are_unsaved: bool, tab: Tab) -> TextRows:
    book = reader.wb

    @cache
    def number_format(style: int) -> str:
        number = book._cell_styles[style].numFmtId if style < len(book._cell_styles) else 0
        if number < BUILTIN_FORMATS_MAX_SIZE:
            return BUILTIN_FORMATS.get(number) or _ASIAN_FORMATS.get(number, "")
        return book._number_formats[number - BUILTIN_FORMATS_MAX_SIZE] or ""

    for number, cells in _Parser(xml, reader.shared_strings, tab, zeros_are_unsaved).parse():
        filled = [cell for cell in cells if cell["value"] is not None]
        width = max((cell["column"] for cell in filled), default=0)
        check_size(1, width)
        texts = [""] * width
        for cell in filled:
            column = cell["column"] - 1
            texts[column] = tab.text(column, cell["value"], number_format(cell["style_id"] or 0))
        yield number, texts
