"""The tabs of an .ods workbook, as LibreOffice saves it, through odfdo."""

import io
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import odfdo

from crackfront.records.formats.grid import Merged, check_size
from crackfront.records.formats.tabs import DATE_AND_TIME, EPOCH_1900, Tab, TextRows

_PER_DAY = {"D": 1, "H": 24, "M": 1440, "S": 86_400}


def ods_tabs(content: bytes) -> Iterator[Tab]:
    document = odfdo.Document(io.BytesIO(content))
    for index, table in enumerate(document.body.get_elements("table:table")):
        name = table.get_attribute_string("table:name") or ""
        yield Tab(name, not document.get_table_displayed(index), partial(_rows, table))


def _rows(table: Any, tab: Tab) -> TextRows:
    """Equal rows and cells are stored once, with a count. The empty rest of a sheet is one such row."""
    number = 1
    for row in table.get_elements("descendant::table:table-row"):
        texts: list[str] = []
        column = 0
        for cell in row.children:
            count = cell.repeated or 1
            if text := tab.text(column, *_stored(cell)):
                check_size(1, column + count)
                texts += [""] * (column - len(texts)) + [text] * count
                across, down = cell.span_area()
                if max(across, down) > 1:
                    tab.merged.append(
                        Merged(number, number + max(down, 1) - 1, column, column + max(across, 1) - 1)
                    )
            elif cell.formula and not cell.children:
                tab.unsaved.add((number, column))
            column += count
        count = row.repeated or 1
        if texts:
            check_size(count, len(texts))
            yield from ((line, texts) for line in range(number, number + count))
        number += count


def _stored(cell: Any) -> tuple[object, str]:
    """The value and the number format, as Excel would store them."""
    kind, attribute = cell.type, cell.get_attribute_string
    if kind in ("float", "currency", "percentage"):
        return float(attribute("office:value")), "%" * (kind == "percentage")
    if kind == "time":
        return _days(attribute("office:time-value")), "h:mm:ss"
    if kind == "date":
        stamp = datetime.fromisoformat(attribute("office:date-value")).replace(tzinfo=None)
        return (stamp - EPOCH_1900) / timedelta(days=1), DATE_AND_TIME
    # Its own paragraphs, and not those of a comment.
    return " ".join(paragraph.inner_text for paragraph in cell.get_elements("text:p")), ""


def _days(duration: str) -> float:
    """Of "PT29H00M01.5S". odfdo would read its seconds as 15."""
    days = sum(float(digits) / _PER_DAY[unit] for digits, unit in re.findall(r"([\d.]+)([DHMS])", duration))
    return -days if duration.startswith("-") else days
