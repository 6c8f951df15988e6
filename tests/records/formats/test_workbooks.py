"""Workbooks of each kind, as openpyxl and LibreOffice save them."""

import io
import runpy
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from openpyxl.chart import ScatterChart

from crackfront.common.errors import InputError
from crackfront.records.options import FlagOptions
from crackfront.records.quantities import SPECIMEN, STRAIN, STRESS, TIME
from crackfront.records.reader import read_record

HERE = Path(__file__).parent
SAMPLE = runpy.run_path(str(HERE / "sample_workbook.py"))
HOURS, STRAINS = np.array(SAMPLE["HOURS"]), np.array(SAMPLE["STRAINS"])
WANTED = [TIME.but(required=True), STRAIN.but(required=True), SPECIMEN]


def content_of(book, *edits):
    book.save(draft := io.BytesIO())
    with zipfile.ZipFile(draft) as old, zipfile.ZipFile(stream := io.BytesIO(), "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            for before, after in edits:
                xml = xml.replace(before, after)
            new.writestr(name, xml)
    return stream.getvalue()


def read(content, sheet=None, wanted=WANTED):
    return read_record(io.BytesIO(content), wanted, FlagOptions(sheet=sheet))


def only(*titles):
    book = SAMPLE["sample"]()
    for title in set(book.sheetnames) - set(titles):
        book.remove(book[title])
    book.active = len(titles) - 1
    return book


STRICT = [
    (b"schemas.openxmlformats.org/%b/2006/" % part, b"purl.oclc.org/ooxml/%b/" % part)
    for part in (b"spreadsheetml", b"officeDocument")
]


@pytest.fixture(scope="module", params=["openpyxl", "strict", "xlsx", "xls", "ods"])
def content(request):
    if request.param in ("openpyxl", "strict"):
        return content_of(SAMPLE["sample"](), *STRICT * (request.param == "strict"))
    return (HERE / f"data/sample.{request.param}").read_bytes()


def test_durations_keep_their_days_in_every_format(content):
    record = read(content, "clocks", [TIME])
    assert len(record.columns(TIME)) == len(SAMPLE["CLOCKS"])
    for column in record.columns(TIME):
        np.testing.assert_allclose(record.numbers(column), HOURS, rtol=0, atol=1e-7)


def test_a_time_of_day_on_a_stand_in_date_is_no_duration(content):
    np.testing.assert_allclose(read(content, "stamps").numbers(TIME), HOURS - HOURS[0], rtol=0, atol=1e-7)


def test_only_a_true_percent_format_scales(content):
    record = read(content, "percents", [STRAIN])
    assert len(record.columns(STRAIN)) == len(SAMPLE["PERCENTS"])
    for column in record.columns(STRAIN):
        np.testing.assert_allclose(record.numbers(column), STRAINS)


@pytest.mark.parametrize("sheet", ["merged", "sides", "above", "unit", "four"])
def test_a_merged_heading_names_every_gauge_under_it(content, sheet):
    record = read(content, sheet)
    gauges = [record.numbers(column) for column in record.best_named(STRAIN, record.columns(STRAIN))]
    np.testing.assert_allclose(np.mean(gauges, axis=0), STRAINS)
    np.testing.assert_allclose(record.numbers(TIME), HOURS)
    with pytest.raises(InputError, match="columns could be the strain"):
        record.column(STRAIN)


def test_a_merged_heading_saved_as_text_still_names_both_gauges():
    record = read(b"Time [h],Strain [%],\n,left,right\n0,1,2\n1,2,3\n")
    assert [column.name for column in record.columns(STRAIN)] == ["Strain [%] left", "Strain [%] right"]


def test_a_title_merged_over_some_columns_names_none():
    book, names = openpyxl.Workbook(), ["Time [h]", "Strain [%]", "Pump", "Valve"]
    SAMPLE["sheet_of"](
        book, "test", [["Creep strain"], names], [(0, 1, 2, 3), (1, 2, 3, 4)], merged=["A1:C1"]
    )
    assert read(content_of(book)).names == names


def test_a_name_merged_down_holds_for_its_rows(content):
    assert read(content, "down").text(SPECIMEN) == ["A"] * 10 + ["B"] * 20


def test_numbers_count_the_tabs_that_show(content):
    assert "sheet 'plain'" in read(content, 1).notes[0]
    assert "hidden sheet 'old'" in read(content, "old").notes[0]


def test_a_chart_counts_as_a_tab():
    book = only("plain", "down")
    book.create_chartsheet("Chart1", 0).add_chart(ScatterChart())
    assert "sheet 'plain'" in read(content_of(book), 2).notes[0]
    with pytest.raises(InputError, match=r"no sheet 1 with cells.*plain \(tab 2\), down \(tab 3\)"):
        read(content_of(book), 1)


def test_a_hidden_sheet_is_never_chosen_silently():
    record = read(content_of(only("old", "plain")))
    np.testing.assert_allclose(record.numbers(STRAIN), STRAINS)
    assert [found.level for found in record.findings] == ["note"]
    book = only("old", "percents")
    assert [(found.level, found.code) for found in read(content_of(book)).findings] == [
        ("warning", "hidden-sheet")
    ]
    assert not read(content_of(book), "old").findings


def test_a_hidden_sheet_gives_no_header_value():
    book = only("plain")
    book.create_sheet("earlier").append(["Stress", 150, "MPa"])
    assert read(content_of(book)).header_value(STRESS) == 150
    book["earlier"].sheet_state = "hidden"
    assert read(content_of(book)).header_value(STRESS) is None


@pytest.mark.parametrize("ending", ["xlsx", "xls", "ods"])
def test_formulas_give_their_saved_values_and_errors(ending):
    content = (HERE / f"data/sample.{ending}").read_bytes()
    np.testing.assert_allclose(read(content, "formulas").numbers(STRAIN), STRAINS)
    with pytest.raises(InputError, match=r"row 11: '#\w+.*' in column 2"):
        read(content, "error").numbers(STRAIN)


@pytest.mark.parametrize("value", [b"<v/>", b"<v>0</v>"])
def test_formulas_that_were_never_calculated_are_named(value):
    content = content_of(only("formulas"), (b"<v></v>", value), (b"<v />", value), (b"<v/>", value))
    with pytest.raises(InputError, match="formulas without saved values, first in sheet 'formulas', row 2"):
        read(content)
    assert [found.level for found in read(content, wanted=[TIME, STRAIN]).findings] == ["warning"]
    assert [found.level for found in read(content, wanted=[TIME]).findings] == ["note"]


def test_the_bare_records_of_excel_2():
    def record(code, body):
        return struct.pack("<HH", code, len(body)) + body

    cells = [
        record(4, struct.pack("<HH3xB", 0, at, len(name)) + name) for at, name in enumerate([b"t/h", b"e/%"])
    ]
    cells += [record(3, struct.pack("<HH3xd", row, at, row / 2)) for row in (1, 2, 3) for at in (0, 1)]
    content = b"".join([record(9, struct.pack("<HH", 2, 16)), *cells, record(10, b"")])
    assert read(content).numbers(STRAIN).tolist() == [0.005, 0.01, 0.015]


@pytest.mark.parametrize(
    ("member", "text", "message"),
    [("xl/workbook.bin", "", r"\.xlsb"), ("META-INF/manifest.xml", "<encryption-data/>", "password")],
)
def test_a_kind_that_is_not_read_is_named(member, text, message):
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(member, text)
    with pytest.raises(InputError, match=message):
        read(stream.getvalue())


def test_a_workbook_cut_short_is_refused(content):
    with pytest.raises(InputError, match="damaged or cut short"):
        read(content[: len(content) // 2], "plain")


def test_a_stray_cell_far_away_takes_no_memory():
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = 1
    with pytest.raises(InputError, match="limit of 2,000 columns"):
        read(content_of(book))
