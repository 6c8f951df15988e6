"""One small table, saved in each of the forms that machines and people produce."""

import numpy as np
import openpyxl
import pytest

from crackfront.records.options import ReadOptions
from crackfront.records.quantities import CYCLES, FORCE, SPECIMEN, STRAIN, TIME
from crackfront.records.reader import read_record

HOURS = [0, 0.5, 1.25, 2, 3.5]
NEWTONS = [0, 1500.5, -2250, 12345.75, 980]
PLAIN = "time [h],force [N]\n0,0\n0.5,1500.5\n1.25,-2250\n2,12345.75\n3.5,980\n"
HEAD, BODY = PLAIN.split("\n", 1)
SEMICOLONS = PLAIN.replace(",", ";")
GERMAN = SEMICOLONS.replace(".", ",")


def each_line(text, change):
    return "".join(f"{change(line)}\n" for line in text.splitlines())


FORMS = {
    "plain": PLAIN,
    "windows line ends": PLAIN.replace("\n", "\r\n"),
    "mac line ends": PLAIN.replace("\n", "\r"),
    "no last line end": PLAIN.rstrip(),
    "capitals": PLAIN.upper(),
    "semicolons": SEMICOLONS,
    "tabs": PLAIN.replace(",", "\t"),
    "pipes": PLAIN.replace(",", "|"),
    "single spaces": PLAIN.replace(",", " "),
    "aligned": each_line(PLAIN, lambda line: "{:>12}{:>14}".format(*line.split(","))),
    "space after commas": PLAIN.replace(",", ", "),
    "tab after commas": PLAIN.replace(",", ",\t"),
    "decimal commas": GERMAN,
    "decimal commas and tabs": GERMAN.replace(";", "\t"),
    "decimal commas and spaces": GERMAN.replace(";", "  "),
    "quoted decimal commas": each_line(GERMAN, lambda line: '"{}","{}"'.format(*line.split(";"))),
    "thousands points": GERMAN.replace("1500", "1.500").replace("2250", "2.250").replace("12345", "12.345"),
    "thousands commas": SEMICOLONS.replace("1500", "1,500")
    .replace("2250", "2,250")
    .replace("12345", "12,345"),
    "thousands spaces": GERMAN.replace("1500", "1\u00a0500").replace("12345", "12 345"),
    "typographic minus": PLAIN.replace("-", "\u2212"),
    "fortran exponent": PLAIN.replace("1500.5", "1.5005D+03"),
    "units in cells": "time,force\n0 h,0 N\n30 min,1500.5 N\n1.25 h,-2.25 kN\n2 h,12345.75 N\n3.5 h,980 N\n",
    "clock times": "time,force [N]\n0:00:00,0\n0:30:00,1500.5\n1:15:00,-2250\n2:00:00,12345.75\n3:30:00,980\n",
    "time stamps": "Date/Time,force [N]\n2024-02-28 23:00:00,0\n2024-02-28 23:30:00,1500.5\n"
    "2024-02-29 00:15:00,-2250\n2024-02-29 01:00:00,12345.75\n2024-02-29 02:30:00,980\n",
    "title and keys": f"Test 7, bar 2\nOperator,Kim\nRate,0.5,mm/min\nLimits,1,2\n\n{PLAIN}",
    "comment header": f"# exported 2024-01-31\n# {PLAIN}",
    "comment header and spaces": f"# {PLAIN.replace(',', ' ')}",
    "excel separator line": f"sep=;\n{SEMICOLONS}",
    "unit row": f"time,force\n(h),(N)\n{BODY}",
    "unit row after a gap": f"time,force\n\nh,N\n\n{BODY}",
    "unit row above": f"h,N\ntime,force\n{BODY}",
    "names with spaces between spaces": f"Test time Standard force\nh N\n{BODY.replace(',', ' ')}",
    "each line in quotes": each_line(PLAIN, lambda line: f'"{line}"'),
    "more keys than data": "Setting\t1\n" * 30 + PLAIN,
    "ruled header": f"time,force\nh,N\n-----,-----\n{BODY}",
    "names over two rows": f"Test,Axial\ntime,force\nh,N\n{BODY}",
    "name broken in quotes": f'"time\n[h]","force\n[N]"\n{BODY}',
    "empty rows": PLAIN.replace("\n2,", "\n\n,\n  \n2,") + ",\n\n",
    "empty last column": each_line(PLAIN, lambda line: f"{line},"),
    "empty first column": each_line(PLAIN, lambda line: f",{line}"),
    "text columns": f"a note,{HEAD},who\n" + each_line(BODY, lambda line: f'"ok, fine",{line},Kim Lee'),
    "row names of R": '"time [h]" "force [N]"\n'
    + each_line(BODY, lambda line: f'"r" {line.replace(",", " ")}'),
    "trailing notes": f"{PLAIN}\nEnd of test\nBroke outside the gauge, see photo\n",
    "summary rows": f"id,{HEAD}\n"
    + each_line(BODY, lambda line: f"a,{line}")
    + "Mean,1.45,2515\nMax,3.5,12345\n",
    "summary rows in the data's columns": f"{PLAIN}Maximum,12345.75\n",
    "results table above": f"Results\nMaximum force,Test time\nN,h\n12345.75,3.5\n\n{PLAIN}",
    "results table below": f"{PLAIN}\nFmax,Fend\n12345.75,980\n",
    "comment among the data": PLAIN.replace("\n2,", "\npaused by the operator\n2,"),
    "repeated header": PLAIN.replace("\n2,", f"\n{HEAD}\n2,"),
    "padded with NUL": PLAIN + "\0" * 500,
}


def read(path, options=None):
    record = read_record(path, [TIME, FORCE, SPECIMEN], options)
    np.testing.assert_allclose(record.numbers(TIME), HOURS, atol=1e-12)
    np.testing.assert_allclose(record.numbers(FORCE), NEWTONS)
    return record


@pytest.mark.parametrize("form", FORMS)
def test_form(form, saved):
    read(saved(FORMS[form]))


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        *[
            (name, "Prüfzeit [h],힘 [N]")
            for name in ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be")
        ],
        ("utf-32", "Prüfzeit [h],힘 [N]"),
        ("latin-1", "Durée (h),Prüfkraft (N)"),
        ("cp1252", "Prüfzeit \u2013 Größe [h],Force à 20°C [N]"),
        ("cp949", "시간 (시간),하중 (N)"),
    ],
)
def test_encoding(encoding, names, saved):
    assert read(saved(f"{names}\n{BODY}".encode(encoding))).names == names.split(",")


def test_lines_count_blank_and_header_lines(saved):
    assert list(read(saved(f"title\n\n{FORMS['empty rows']}")).lines) == [4, 5, 6, 10, 11]


def test_skipped_text_and_joined_parts_are_reported(saved):
    assert "line 5: 'paused by" in read(saved(FORMS["comment among the data"])).findings[0]
    assert "2 times" in read(saved(FORMS["repeated header"])).findings[0]
    assert not read(saved(FORMS["trailing notes"])).findings


def test_a_half_written_last_line_is_left_out_with_a_warning(saved):
    assert "cut short in line 7" in read(saved(f"{PLAIN}4.1")).findings[0]


def test_a_label_in_a_column_of_numbered_specimens_is_no_summary(saved):
    labelled = zip(["specimen", "1", "2", "3", "4", "4b"], PLAIN.splitlines(), strict=True)
    assert read(saved("\n".join(map(",".join, labelled)))).text(SPECIMEN)[-1] == "4b"


def test_empty_cells(saved):
    record = read_record(saved(PLAIN.replace("1500.5", "").replace("980", "n/a")), [TIME, FORCE])
    assert np.isnan(record.numbers(FORCE, blanks=True)).tolist() == [False, True, False, False, True]
    assert list(record.complete(FORCE).numbers(TIME)) == [0, 1.25, 2]
    assert record.findings == ["2 row(s) with an empty cell were left out, first line 3."]


def test_an_empty_cell_between_aligned_columns_keeps_its_place(saved):
    text = "time_h force_N cycles\n   0.0    10.5      1\n   1.0              2\n   2.0    30.5      3\n"
    record = read_record(saved(text), [FORCE, CYCLES])
    assert list(record.numbers(CYCLES)) == [1, 2, 3]
    assert np.isnan(record.numbers(FORCE, blanks=True)[1])


def test_a_file_without_names_is_read_by_column_number(saved):
    read(saved(BODY), ReadOptions(columns={"time": 1, "force": "2"}, units={"time": "h", "force": "N"}))


def test_header_line_chooses_among_tables(saved):
    longer = "time [s],force [kN]\n" + "".join(f"{n},{n}\n" for n in range(20))
    path = saved(f"{PLAIN}\n{longer}")
    assert "Another table, from line 2" in read_record(path, [TIME]).findings[0]
    read(path, ReadOptions(header_line=1))


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


ROWS = [("time", "force"), ("h", "N"), *zip(HOURS, NEWTONS, strict=True)]


def test_workbook_under_any_extension_with_the_data_on_a_later_sheet(tmp_path):
    path = workbook(tmp_path / "test.dat", Info=[("Operator", "Kim"), ("Speed", 2)], Values=ROWS)
    assert "sheet 'Values'" in read(path).notes[0]


def test_workbook_with_whole_lines_in_one_column(tmp_path):
    read(workbook(tmp_path / "test.xlsx", Pasted=[(line,) for line in GERMAN.splitlines()]))


def test_several_sheets_of_data_need_a_choice(tmp_path):
    path = workbook(tmp_path / "test.xlsx", One=ROWS[:-1], Two=ROWS)
    with pytest.raises(ValueError, match=r"several sheets hold data: 'One', 'Two'.*sheet"):
        read(path, ReadOptions())
    read(path, ReadOptions(sheet="two"))
    read(path, ReadOptions(sheet=3))


def test_workbook_numbers_stored_as_text_or_shown_as_percent(tmp_path):
    book = openpyxl.Workbook()
    for row in [("strain (%)", "force (N)"), (0.01, "1,5"), (0.02, 1.234), (0.035, "2,25")]:
        book.active.append(row)
    for cell in book.active["A"]:
        cell.number_format = "0.0%"
    book.save(tmp_path / "test.xlsx")
    record = read_record(tmp_path / "test.xlsx", [STRAIN, FORCE])
    np.testing.assert_allclose(record.numbers(STRAIN), [0.01, 0.02, 0.035])
    assert list(record.numbers(FORCE)) == [1.5, 1.234, 2.25]
