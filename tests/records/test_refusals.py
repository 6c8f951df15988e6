"""Files that cannot be read, or not without a guess: the message names the place and the remedy."""

import contextlib
import io

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from crackfront.common.errors import InputError
from crackfront.records import quantities as q
from crackfront.records.formats import decoding, grid
from crackfront.records.options import FlagOptions
from crackfront.records.reader import read_record

GOOD = "time_h,force_N\n0,1.5\n1,2.5\n2,3.5\n3,4.5\n"


def workbook_bytes():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [("time_h", "force_N"), (0, 1), (1, 2)]:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


def forces(path, **options):
    return list(read_record(path, [q.TIME, q.FORCE], FlagOptions(**options)).numbers(q.FORCE))


REFUSED = {
    "empty": ("", "is empty"),
    "blank": (" \r\n\n", "is empty"),
    "binary": (bytes(range(256)) * 8, "binary file"),
    "names only": ("time_h,force_N\n", "no rows of numbers"),
    "cut workbook": (workbook_bytes()[:900], "damaged or cut short"),
    "old workbook": (b"\xd0\xcf\x11\xe0" + bytes(100), "damaged or cut short"),
    "cut utf-16": (GOOD.encode("utf-16")[:-1], "cut short"),
    "open quote": (GOOD.replace("1,2.5", '1,"2.5'), "line 3: a quotation mark"),
    "word": (GOOD.replace("2.5", "about 2.5"), "line 3: 'about 2.5' in column 2 'force_N' is not a number"),
    "word in the first row": (GOOD.replace("1.5", "#VALUE!"), "line 2: '#VALUE!'"),
    "word beside a 1 in the first row": ("time_h,force_N\n1,bad\n2,2.5\n3,3.5\n", "line 2: 'bad'"),
    "name in the first row": ("id,time_h,force_N,T\nF1,0,bad,5\nF1,1,2,5\nF1,2,3,5\n", "line 2: 'bad'"),
    "infinity": (GOOD.replace("2.5", "1e999"), "line 3: '1e999'"),
    "gap": (GOOD.replace("2.5", ""), "line 3: column 2 'force_N' has no value"),
    "no values": ("time_h,force_N\n0,\n1,\n", "'force_N' holds no values"),
    "no such column": (GOOD.replace("force", "pull"), "no force column.*'pull_N'.*--column force=NAME"),
    "no unit": (GOOD.replace("force_N", "force"), r"states no unit.*--unit force=UNIT"),
    "unknown unit": (GOOD.replace("force_N", "force [stone]"), "'stone', which is no known unit of force"),
    "two units": (GOOD.replace("\n", "\nh,kN\n", 1), "both N and kN"),
    "comma either way": ("time_h;force_N\n0;950\n1;1,234\n", "line 3: '1,234' is ambiguous.*--decimal"),
    "point either way": ("time_h;force_N\n0;500\n1;1.000\n2;1.500\n", "line 3: '1.000' is ambiguous"),
    "commas for both jobs": (
        "time_h,force_N\n0,5,1,5\n1,5,2,5\n",
        "line 2: has 4 cells under 2 column names",
    ),
}


@pytest.mark.parametrize("fault", REFUSED)
def test_refusal(fault, saved):
    content, message = REFUSED[fault]
    with pytest.raises(InputError, match=rf"test\.csv.*{message}"):
        forces(saved(content))


def test_the_decimal_mark_settles_what_is_ambiguous(saved):
    path = saved(REFUSED["comma either way"][0])
    assert forces(path, decimal="comma") == [950, 1.234]
    assert forces(path, decimal="point") == [950, 1234]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"forse": 2}}, "Did you mean 'force'"),
        ({"columns": {"force": "pull"}}, "no columns answer to 'pull'"),
        ({"columns": {"force": 1}}, "'h', which is no known unit of force"),
        ({"units": {"force": "mm"}}, "'mm' is not a unit of force"),
        ({"sheet": "One"}, "has no sheets"),
        ({"encoding": "klingon"}, "encoding 'klingon' is not known"),
        ({"delimiter": "x"}, "Use one of: tab"),
        ({"header_line": 40}, "line 40: is empty"),
    ],
)
def test_bad_override(options, message, saved):
    with pytest.raises(InputError, match=message):
        forces(saved(GOOD.replace("time_h", "time [h]")), **options)


def test_missing_file_and_folder(saved, tmp_path):
    with pytest.raises(InputError, match=r"no such file\. Did you mean 'test\.csv'"):
        forces(saved(GOOD).with_name("tset.csv"))
    with pytest.raises(InputError, match="is a folder"):
        forces(tmp_path)


def test_limits(saved):
    with pytest.raises(InputError, match="2,000 columns"):
        forces(saved("1," * grid.MAX_COLUMNS + "1\n"))
    with pytest.raises(InputError, match="5,000,000 rows"):
        forces(saved("1\n" * (grid.MAX_ROWS + 1)))
    path = saved("")
    with path.open("wb") as stream:
        stream.truncate(decoding.MAX_BYTES + 1)
    with pytest.raises(InputError, match="limit of 256 MB"):
        forces(path)


PIECES = [
    *(
        "time",
        "force",
        "stress",
        "a",
        "[N]",
        "(s)",
        "h",
        "%",
        "Area",
        "mm2",
        "max",
        "nan",
        "\u00b2",
        "\uff11",
        "하중",
    ),
    *("0", "1", "12", "1.5", "1,234", "1e5", "1:02:03", "2024-01-02", "-", ".", "e", "#", ":", '"', "\0"),
    *(",", ";", "\t", " ", "\n") * 3,
]
SCRAPS = st.lists(st.sampled_from(PIECES), max_size=40).map("".join)


@st.composite
def damaged(draw, content):
    start = draw(st.integers(0, len(content)))
    patch = draw(st.binary(max_size=4) | SCRAPS.map(str.encode))
    return content[:start] + patch + content[start + draw(st.integers(0, 9)) :]


@settings(max_examples=400)
@given(st.binary(max_size=200) | SCRAPS.map(str.encode) | damaged(GOOD.encode()) | damaged(workbook_bytes()))
def test_arbitrary_bytes_give_numbers_or_an_input_error(tmp_path_factory, content):
    path = tmp_path_factory.getbasetemp() / "arbitrary"
    path.write_bytes(content)
    with contextlib.suppress(InputError):
        record = read_record(path, q.COMMON)
        for quantity in q.COMMON:
            with contextlib.suppress(InputError):
                record.header_value(quantity)
            with contextlib.suppress(InputError):
                assert len(record.numbers(quantity, blanks=True)) == len(record.lines)
