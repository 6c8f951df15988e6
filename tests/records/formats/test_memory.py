"""The reader on DataFrames, dicts and open files."""

import gzip
import hashlib
import io
import os
import zipfile
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from crackfront import InputError, ReadOptions
from crackfront.records.options import as_options
from crackfront.records.quantities import CYCLES, FORCE, SPECIMEN, STRESS, TIME
from crackfront.records.reader import read_record
from crackfront.records.sources import as_source

TEXT = "Zeit [min];Kraft [kN];Prüfer\n0;1,5;A\n30;2,5;A\n60;3,5;A\n"
MINUTES, KILONEWTONS = [0, 30, 60], [1.5, 2.5, 3.5]
FRAME = pd.DataFrame({"time [min]": MINUTES, "force [kN]": KILONEWTONS})
# Summer time begins between the first two.
STAMPS = pd.date_range("2024-03-31 01:45", periods=3, freq="30min", tz="Europe/Berlin")


def read(data, **options):
    return read_record(data, [TIME.but(required=True), FORCE.but(required=True)], ReadOptions(**options))


def assert_read(data, **options):
    record = read(data, **options)
    assert record.numbers(TIME) == pytest.approx([0, 0.5, 1], rel=1e-15)
    assert record.numbers(FORCE).tolist() == [1500, 2500, 3500]
    return record


def headed(*labels):
    return FRAME.set_axis(pd.MultiIndex.from_tuples(labels), axis=1)


TABLES = {
    "frame": FRAME,
    "named index": FRAME.set_index("time [min]"),
    "index that is a column too": FRAME.set_index("time [min]", drop=False),
    "two index levels": FRAME.assign(run="a").set_index(["run", "time [min]"]),
    "filtered index": FRAME.set_axis([7, 3, 3]),
    "names over units": headed(("time", "min"), ("force", "kN")),
    "three levels": headed(("rig", "time", "(min)"), ("rig", "force", "(kN)")),
    "a level left empty": headed(("time [min]", "Unnamed: 0_level_1"), ("force", "kN")),
    "unit row": pd.read_csv(io.StringIO("time,force\nmin,kN\n0,1.5\n30,2.5\n60,3.5")),
    "decimal commas as text": pd.read_csv(io.StringIO(TEXT), sep=";"),
    "whole export": pd.read_csv(io.StringIO(f"Run 7;;\n;;\n{TEXT}"), sep=";"),
    "whole export without names": pd.read_csv(io.StringIO(f"Run 7;;\n{TEXT}"), sep=";", header=None),
    "empty row": FRAME.reindex([0, 9, 1, 2]),
    "nullable": FRAME.convert_dtypes(),
    "single precision": FRAME.astype("float32"),
    "categories": FRAME.astype("category"),
    "timedeltas": {"time [min]": pd.to_timedelta(MINUTES, "min"), "force_kN": KILONEWTONS},
    "numpy timedeltas": {"time": np.array(MINUTES, "m8[m]").astype("m8[ns]"), "force_kN": KILONEWTONS},
    "listed timedeltas": {"time": list(np.array(MINUTES, "m8[m]")), "force_kN": KILONEWTONS},
    "stamps": {"time": STAMPS, "force_kN": KILONEWTONS},
    "listed stamps": {"time": list(STAMPS.to_pydatetime()), "force_kN": KILONEWTONS},
    "stamps as the index": pd.DataFrame({"force_kN": KILONEWTONS}, STAMPS),
    "lists": FRAME.to_dict("list"),
    "series": FRAME.to_dict("series"),
    "dicts": FRAME.to_dict(),
    "others": {
        ("time", "min"): range(0, 61, 30),
        ("force", "kN"): tuple(map(Decimal, KILONEWTONS)),
        "rig": 2,
    },
}


@pytest.mark.parametrize("form", TABLES)
def test_tables(form):
    assert assert_read(TABLES[form]).findings == []


def test_columns_and_units_can_be_given():
    assert_read(FRAME, sheet="Run", header_line=3, delimiter="tab")  # meant for the files beside it
    assert_read(
        pd.DataFrame(FRAME.to_numpy()), columns={"time": 1, "force": 2}, units={"time": "min", "force": "kN"}
    )
    assert_read(
        {"x": MINUTES, "y [kN]": KILONEWTONS}, columns={"time": "x", "force": "y"}, units={"time": "min"}
    )


@given(
    st.lists(
        st.floats(allow_nan=False, allow_infinity=False) | st.sampled_from([1.234, 500.0, 1.5]), min_size=1
    ),
    st.sampled_from([None, "comma"]),
)
def test_every_float_survives(values, decimal):
    for column in (values, np.array(values)):
        assert read({"time_h": column, "force_N": 1}, decimal=decimal).numbers(TIME).tolist() == values


@pytest.mark.parametrize(
    "force",
    [[1, None, 3], [1, np.nan, 3], pd.array([1, pd.NA, 3]), np.ma.array([1, 2, 3], mask=[0, 1, 0])],
)
def test_missing_values_are_empty_cells(force):
    record = read({"time_h": [0, 1, 2], "force_N": force})
    with pytest.raises(InputError, match=r"^dict, row 2: column 2 'force_N' has no value\. Fill"):
        record.numbers(FORCE)
    assert record.complete(FORCE).numbers(FORCE).tolist() == [1, 3]
    assert record.findings == ["1 row(s) with an empty cell were left out, first row 2."]


def test_a_row_of_means_is_left_out():
    for table in (
        pd.concat([FRAME, FRAME.mean().to_frame("mean").T]),
        {"test": ["a", "b", "c", "Average"], "time_min": [*MINUTES, 30], "force_kN": [*KILONEWTONS, 2.5]},
    ):
        assert "taken to end before row 4" in assert_read(table).findings[0]


def test_series_that_do_not_line_up_are_warned_of():
    table = {"time_min": pd.Series(MINUTES), "force_kN": pd.Series(KILONEWTONS, [2, 1, 0])}
    assert "paired by position" in assert_read(table).findings[0]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ({"time_h": [0, 1, 2], "force_N": [1, 2]}, "dict: .*'time_h' has 3, 'force_N' has 2"),
        ({"time_h": [0, 1], "force_N": np.ones((2, 2))}, "'force_N' is .* not one column"),
        ({"time_h": [0, 1], "force_N": [[1], [2]]}, "not one column"),
        ({"time_h": [0, 1], "force_N": {1, 2}}, "not one column"),
        ({"time_h": [0, 1], "force_N": iter([1, 2])}, "not one column"),
        ({"time_h": [0, 1, 2], "force_N": ["x", 2, 3]}, "row 1: 'x' in column 2"),
        ({"time_h": [0, 1], "force_N": [1, np.inf]}, "row 2: 'inf'"),
        ({"time_h": [0, 1], "force_N": [True, False]}, "row 1: 'True'"),
        ({"time_h": [0, 1], "force_N": [1j, 2j]}, "row 1: '1j'"),
        ({"time_h": [0, 1], "force": [1, 2]}, "states no unit"),
        (FRAME[["time [min]"]], "^DataFrame: has no force column"),
        (FRAME * np.nan, "holds no values"),
        (FRAME[:0], "is empty"),
        (pd.DataFrame(), "is empty"),
        ({}, "is empty"),
        (io.StringIO(), "^StringIO: is empty"),
        (TEXT, "io.StringIO"),
        (TEXT.encode(), "type bytes"),
        (FRAME["time [min]"], "type Series"),
    ],
)
def test_refusals(data, message):
    with pytest.raises(InputError, match=message) as caught:
        read(data).numbers(FORCE)
    assert caught.value.remedy


def test_the_copy_and_its_digest_follow_the_values_alone():
    frame = FRAME.copy()
    source = as_source(frame)
    assert_read(source)
    pd.testing.assert_frame_equal(frame, FRAME)
    frame.iloc[1, 1] = np.nextafter(2.5, 3)
    assert_read(source)
    assert source.digest == as_source(FRAME.to_dict("list")).digest != as_source(frame).digest
    assert source.digest != as_source(FRAME.rename(columns={"time [min]": "time [h]"})).digest


@pytest.mark.parametrize(("mode", "encoding"), [("rb", None), ("r", "utf-8")])
def test_a_file_that_was_partly_read_is_read_whole_and_stays_where_it_was(tmp_path, mode, encoding):
    file = tmp_path / "run.csv"
    file.write_bytes(TEXT.replace("\n", "\r\n").encode())
    with file.open(mode, encoding=encoding) as stream:
        next(stream)
        source = as_source(stream)
        assert len(list(stream)) == 3
    assert assert_read(source).notes == assert_read(file).notes
    assert source.digest == hashlib.sha256(file.read_bytes()).hexdigest()
    with pytest.raises(InputError, match=r"^run\.csv: is closed"):
        read(stream)


def test_streams(tmp_path):
    written, book = io.StringIO(), io.BytesIO()
    written.write(TEXT)
    FRAME.to_excel(book, index=False, sheet_name="Run")
    assert assert_read(written, encoding="cp1251").names[2] == "Prüfer"
    assert written.tell() == len(TEXT)
    assert_read(io.BytesIO(TEXT.encode("utf-16")))
    assert_read(book, sheet="Run")
    (tmp_path / "run.gz").write_bytes(gzip.compress(TEXT.encode()))
    with gzip.open(tmp_path / "run.gz", "rt") as stream:
        assert_read(stream)
    with zipfile.ZipFile(io.BytesIO(), "w") as archive:
        archive.writestr("run.csv", TEXT)
        assert assert_read(archive.open("run.csv")).file.name == "run.csv"
    out, into = os.pipe()
    os.write(into, TEXT.encode())
    os.close(into)
    with os.fdopen(out, "rb") as stream:
        assert_read(stream)
    with (tmp_path / "new.csv").open("w") as stream, pytest.raises(InputError, match="Open it for reading"):
        read(stream)


@pytest.mark.parametrize(
    ("saved_in", "opened_in", "name"), [("cp1251", "cp1251", "Имя"), ("cp1252", "utf-8", "Prüfer")]
)
def test_a_chosen_encoding_holds_and_the_default_does_not(tmp_path, saved_in, opened_in, name):
    (tmp_path / "run.csv").write_text(TEXT.replace("Prüfer", name), encoding=saved_in)
    with (tmp_path / "run.csv").open(encoding=opened_in) as stream:
        assert assert_read(stream).names[2] == name


def test_read_as_a_dict_is_copied():
    given = {"columns": {"time": np.int64(1)}, "units": {"time": "min"}}
    options = as_options(given)
    given["units"]["time"] = "h"
    assert options == ReadOptions(columns={"time": 1}, units={"time": "min"})


def test_unused_columns_are_those_that_nothing_took():
    table = {
        "time_h": [0, 1],
        "column 1": 5,
        "force_N": [1, 2],
        "stress_MPa": 140,
        "specimen": "a",
        "": [3, 4],
    }
    record = read_record(table, [TIME, FORCE, SPECIMEN])
    record.complete(TIME).numbers(TIME), record.text(SPECIMEN), record.header_value(STRESS)
    record.bare_numbers(record.column(FORCE))
    assert record.unused_note() == ["3 column(s) were not used: 'column 1', 'force_N', column 6."]


def test_2n_is_a_name_above_bare_numbers_and_a_force_among_forces():
    assert read_record(io.StringIO("x,2N\n1,600\n2,900\n"), [CYCLES]).names == ["x", "2N"]
    forces = read_record(io.StringIO("specimen,force\na,1N\nb,2N\nc,3N\n"), [FORCE])
    assert forces.numbers(FORCE).tolist() == [1, 2, 3]
