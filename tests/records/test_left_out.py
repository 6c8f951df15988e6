"""Tabs that only pad, and the count of what the reader leaves out."""

import numpy as np
import pytest

from crackfront.records.quantities import FORCE, STRAIN, TIME
from crackfront.records.reader import read_record

NAMES = "Time (h)\tStrain (-)\tForce (N)\n"
ROWS = "".join(f"{row},{row / 10},{row * 2}\n" for row in range(100))


@pytest.mark.parametrize(
    ("text", "strain"),
    [
        (NAMES + "1\t\t2\t\t3\n4\t\t5\t\t6\n", [2, 5]),
        (NAMES + "\t1\t2\t3\n\t4\t5\t6\n", [2, 5]),
        (NAMES + "1\t\t\t2\t3\n4\t5\t\t6\n", [2, 5]),
        (NAMES + "1\t\t2\t\t3\n4\t\t\t\t6\n", [2, np.nan]),
        ("Time\t\tStrain\t\tForce\nh\t\t-\t\tN\n1\t2\t3\n4\t5\t6\n", [2, 5]),
        (NAMES + "1\t\t3\n4\t5\t6\n", [np.nan, 5]),
    ],
)
def test_padding_is_told_from_an_empty_cell(text, strain, saved):
    record = read_record(saved(text), [TIME, STRAIN, FORCE])
    np.testing.assert_array_equal(record.numbers(STRAIN, blanks=True), strain)
    assert record.numbers(FORCE).tolist() == [3, 6] and not record.findings


def test_one_doubled_tab_may_be_an_empty_column(saved):
    record = read_record(saved(NAMES + "1\t\t2\t3\n4\t\t5\t6\n"), [TIME, STRAIN, FORCE])
    assert "runs of tabs were read as one" in record.findings[0]


def test_every_row_is_accounted_for(saved):
    text = f"Test 7\nTime (h),Strain (-),Force (N)\n{ROWS}paused\n{ROWS}Mean,5,99\nMax,10,198\n"
    record = read_record(saved(text), [TIME, STRAIN, FORCE])
    assert "200 rows of data; not taken as data: 1 above, 1 among, 2 below them" in record.notes[0]
    assert "2 row(s) were left out" in record.findings[-1]


def test_a_short_table_that_follows_is_counted(saved):
    text = f"Time (h),Strain (-),Force (N)\n{ROWS}Time (s),Strain (%),Force (kN)\n" + "1,2,3\n" * 5
    assert "was not read (5 rows)" in read_record(saved(text), [TIME, STRAIN, FORCE]).findings[0]


def rows(start=0, stop=100, form="{0},{1},{2}\n"):
    return "".join(form.format(row, row / 10, row * 2) for row in range(start, stop))


HEAD = "Time (h),Strain (-),Force (N)\n"
GRADES = {
    "an empty cell": (f"{rows()}100,,200\n", "note", "empty-cells"),
    "many empty cells": (rows() + rows(100, 130, "{0},,{2}\n"), "warning", "many-rows-affected"),
    "a remark": (f"{rows(0, 50)}paused\n{rows(50)}", "note", "text-rows-skipped"),
    "many remarks": (rows(form="{0},{1},{2}\nsaved\n") + rows(100, 101), "note", "text-rows-skipped"),
    "lost readings": (rows(0, 50) + "err,err,err\n" * 20 + rows(50), "warning", "many-rows-affected"),
    "summaries": (f"{rows(0, 8)}Mean,1,2\nMax,1,2\nMin,1,2\nStd,1,2\n", "note", "last-rows-left-out"),
    "a second page": (rows(0, 50) + HEAD + rows(50), "note", "parts-joined"),
    "a second test": (rows() + HEAD + rows(), "warning", "record-starts-again"),
    "a second table": (f"{rows()}Time (s),Strain (%),Force (kN)\n{rows(0, 9)}", "warning", "another-table"),
    "a cut": (f"{rows()}100", "warning", "file-cut-short"),
}


@pytest.mark.parametrize("kind", GRADES)
def test_tidying_is_graded_by_what_it_could_move(kind, saved):
    text, *grade = GRADES[kind]
    record = read_record(saved(HEAD + text), [TIME, STRAIN, FORCE]).complete(TIME, STRAIN)
    assert [[found.level, found.code] for found in record.findings] == [grade]


def test_a_shorter_specimen_beside_another_has_lost_no_rows(saved):
    text = "Time (h),Strain 1 (%),Strain 2 (%)\n" + rows(0, 50) + rows(50, 100, "{0},,{2}\n")
    record = read_record(saved(text), [TIME, STRAIN])
    assert [found.level for found in record.complete(TIME, record.columns(STRAIN)[0]).findings] == ["note"]
