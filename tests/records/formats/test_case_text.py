"""Case files as people save them, and the `read` key."""

import pytest

from crackfront.cases.loading import Case, InputFile, Section
from crackfront.cases.reading import ReadSection
from crackfront.common.errors import InputError
from crackfront.records.formats.toml_text import read_toml
from crackfront.records.options import CaseOptions


class Source(Section):
    record: InputFile
    read: ReadSection = ReadSection()


class Example(Case):
    test: Source


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        ("utf-8-sig", "Prüfung 시험"),
        ("utf-16", "Prüfung 시험"),
        ("cp1252", "Prüfung 600°C"),
        ("cp949", "인장 시험"),
        ("cp932", "練尚表ゥコィシ"),  # the second byte of the third letter is a backslash
        ("cp932", "引張試験"),
        ("cp1252", "Éprouvette à 600°C \u2013 l\u2019été"),
    ],
)
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, title, line_end, saved):
    text = f'title = "{title}"{line_end}n = 5{line_end}'
    assert read_toml(saved(text.encode(encoding))) == {"title": title, "n": 5}


@pytest.mark.parametrize(
    "written", [r'"new\test.csv"', r'"new\\test.csv"', r"'new\test.csv'", '"new/test.csv"']
)
def test_windows_paths(written, saved, tmp_path):
    (tmp_path / "new").mkdir()
    record = saved("1", "new/test.csv")
    assert Example.load(saved(f"[test]\nrecord = {written}\n", "case.toml")).test.record == record


def test_pasted_text_is_mended_outside_quotes_only(saved):
    text = (
        'type\u00a0= \u201cct\u201d\nr = \u22121\ntitle = "a\u00a0b\\tc" # it\'s "so\nf = "pr\\u00fcf.csv"\n'
    )
    assert read_toml(saved(text)) == {"type": "ct", "r": -1, "title": "a\u00a0b\tc", "f": "prüf.csv"}


def test_a_syntax_error_quotes_its_line(saved):
    with pytest.raises(InputError, match=r"line 2.*`width = 50,8`.*point as the decimal mark"):
        read_toml(saved("[specimen]\nwidth = 50,8\n"))


def test_read_key(saved):
    read = {"columns": {"time": 2}, "units": {"time": "min"}, "decimal": "comma", "sheet": "A"}
    case = Example.load({"test": {"record": saved("1"), "read": read}})
    assert case.test.read.build() == CaseOptions(
        columns={"time": 2}, units={"time": "min"}, decimal=",", sheet="A"
    )
    for wrong, message in [
        ({"sheets": 1}, "Did you mean 'sheet'"),
        ({"sheet": 1.5}, "names no column or sheet"),
    ]:
        with pytest.raises(InputError, match=rf"test\.read.*{message}"):
            Example.load({"test": {"record": saved("1"), "read": wrong}})
