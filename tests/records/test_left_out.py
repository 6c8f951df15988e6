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
    assert record.numbers(FORCE).tolist() == [3, 6] and not record.warnings


def test_one_doubled_tab_may_be_an_empty_column(saved):
    record = read_record(saved(NAMES + "1\t\t2\t3\n4\t\t5\t6\n"), [TIME, STRAIN, FORCE])
    assert "runs of tabs were read as one" in record.warnings[0]


def test_every_row_is_accounted_for(saved):
    text = f"Test 7\nTime (h),Strain (-),Force (N)\n{ROWS}paused\n{ROWS}Mean,5,99\nMax,10,198\n"
    record = read_record(saved(text), [TIME, STRAIN, FORCE])
    assert "200 rows of data; not taken as data: 1 above, 1 among, 2 below them" in record.notes[0]
    assert "2 row(s) were left out" in record.warnings[-1]


def test_a_short_table_that_follows_is_counted(saved):
    text = f"Time (h),Strain (-),Force (N)\n{ROWS}Time (s),Strain (%),Force (kN)\n" + "1,2,3\n" * 5
    assert "was not read (5 rows)" in read_record(saved(text), [TIME, STRAIN, FORCE]).warnings[0]
