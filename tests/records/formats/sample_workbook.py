"""A synthetic workbook with every awkward kind of cell.

`python sample_workbook.py` has LibreOffice save it again as data/sample.xlsx, .xls and .ods.
"""

import subprocess
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

import openpyxl

HOURS = [
    2 + 53 * row + 0.25 / 3600 for row in range(30)
]  # past the 60th day, which Excel takes for 29 February
STRAINS = [0.001 + 2e-5 * hours for hours in HOURS]
CLOCKS = ["h:mm:ss", "d hh:mm:ss", "[h]:mm:ss", "mm:ss.0", "[$-409]h:mm AM/PM", "dd/mm/yyyy hh:mm"]
# Each format, with what its cells hold for a strain of 1.
PERCENTS = {"0.000%": 1, "0.0_%": 100, '0.0"%"': 100, r"0.0\%": 100, "[Red]0.0%;-0.0%": 1, "0.00E+00": 100}


def sheet_of(book, title, headings, rows, formats=(), merged=()):
    sheet = book.create_sheet(title)
    for row in [*headings, *rows]:
        sheet.append(row)
    for cells in sheet.iter_rows(min_row=len(headings) + 1):
        for cell, number_format in zip(cells, formats, strict=False):
            cell.number_format = number_format
    for span in merged:
        sheet.merge_cells(span)
    return sheet


def sample():
    book = openpyxl.Workbook()
    book.remove(book.active)
    names = ["Time [h]", "Strain [%]"]
    pairs = [(hours, 100 * strain) for hours, strain in zip(HOURS, STRAINS, strict=True)]
    gauges = [(hours, 0.8 * percent, 1.2 * percent) for hours, percent in pairs]
    sheet_of(book, "old", [names], [(hours, 9) for hours in HOURS]).sheet_state = "hidden"
    sheet_of(book, "plain", [names], pairs)
    sheet_of(book, "clocks", [["Time"] * 6], [[hours / 24] * 6 for hours in HOURS], CLOCKS)
    rows = [[strain * scale for scale in PERCENTS.values()] for strain in STRAINS]
    sheet_of(book, "percents", [["Strain [%]"] * 6], rows, PERCENTS)
    sheet_of(book, "merged", [["Strain test"], names], gauges, merged=["A1:C1", "B2:C2"])
    sheet_of(book, "sides", [names, [None, "left", "right"]], gauges, merged=["A1:A2", "B1:C1"])
    sheet_of(book, "above", [[None, "Strain [%]"], ["Time [h]", "left", "right"]], gauges, merged=["B1:C1"])
    sheet_of(book, "unit", [["Time", "Strain"], ["h", "%"]], gauges, merged=["B1:C1", "B2:C2"])
    sheet_of(book, "four", [names], [(*row, *row[1:]) for row in gauges], merged=["B1:E1"])
    rows = [({0: "A", 10: "B"}.get(row), *pair) for row, pair in enumerate(pairs)]
    sheet_of(book, "down", [["Specimen", *names]], rows, merged=["A2:A11", "A12:A31"])
    rows = [(hours, 10 * percent, f"=B{row}/10") for row, (hours, percent) in enumerate(pairs, 2)]
    sheet_of(book, "formulas", [["Time [h]", "Reading", "Strain [%]"]], rows)
    stamps = [datetime(2025, 4, 13) + timedelta(hours=hours) for hours in HOURS]
    rows = [(stamp.date(), stamp.replace(1900, 1, 1), 1) for stamp in stamps]
    sheet_of(book, "stamps", [["Date", "Time", "Strain [%]"]], rows, ["dd/mm/yyyy", "h:mm:ss"])
    sheet_of(book, "error", [names], [*pairs[:9], (HOURS[9], "=1/0"), *pairs[10:]])
    book.active = 1
    return book


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        sample().save(draft := Path(folder) / "sample.xlsx")
        for ending in ("xlsx", "xls", "ods"):
            office = ["soffice", f"-env:UserInstallation={Path(folder).as_uri()}", "--headless"]
            data = Path(__file__).parent / "data"
            subprocess.run([*office, "--convert-to", ending, "--outdir", data, draft], check=True)
