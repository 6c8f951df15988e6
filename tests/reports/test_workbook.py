import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd

from crackfront.reports.workbook import workbook_bytes


def opened(**sheets):
    return openpyxl.load_workbook(io.BytesIO(workbook_bytes(sheets)))


def test_values_keep_their_kind_under_a_bold_frozen_head():
    table = pd.DataFrame(
        {
            "rate": [1.234567890123e-9, np.nan, np.inf],
            "rows": pd.array([3, None, 5], dtype="Int64"),
            "valid": np.array([True, False, True]),
            "a rather long heading": ["007", None, "시편"],
        }
    )
    sheet = opened(rates=table)["rates"]
    rows = list(sheet.values)[1:]
    assert rows == [(1.234567890123e-9, 3, True, "007"), (None, None, False, None), ("inf", 5, True, "시편")]
    assert [cell.data_type for cell in sheet[2]] == ["n", "n", "b", "s"]
    assert sheet.freeze_panes == "A2" and all(cell.font.bold for cell in sheet[1])
    assert sheet.column_dimensions["D"].width > len("a rather long heading")


def test_text_stays_exactly_that_text():
    names = ["=1+1", "<b>#x", "@x", "#N/A", "-1", "+a", " =2", "'q", "TRUE", "a\nb"]
    table = pd.DataFrame({"=A2": names})
    cells = opened(tests=table)["tests"]["A"]
    assert [(cell.value, cell.data_type) for cell in cells] == [(name, "s") for name in ["=A2", *names]]
    with zipfile.ZipFile(io.BytesIO(workbook_bytes({"tests": table}))) as archive:
        assert b"<f>" not in archive.read("xl/worksheets/sheet1.xml")


def test_control_characters_are_marked():
    sheet = opened(tests=pd.DataFrame({"a\x00": ["b\x1bc\udcff"]}))["tests"]
    assert list(sheet.values) == [("a\ufffd",), ("b\ufffdc\ufffd",)]


def test_sheet_names_are_ones_that_excel_opens():
    book = opened(**dict.fromkeys(["a/b[1]", "x" * 40, "X" * 41, "", "'q'"], pd.DataFrame()))
    assert book.sheetnames == ["a b 1", "x" * 31, "X" * 25 + " (2)", "Sheet", "q"]
