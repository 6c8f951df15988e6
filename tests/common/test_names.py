import os
import shutil
import subprocess
import sys
import unicodedata

import pytest

import crackfront
from crackfront.common.errors import InputError
from crackfront.common.names import distinct, on_disk_as, readable

on_linux = pytest.mark.skipif(sys.platform != "linux", reason="only Linux takes names that are not UTF-8")


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Prüfung Größe 600°C.csv", "cp1252"),
        ("ÄÖ créé à 5 µm.csv", "cp1252"),
        ("크리프 시험 1.csv", "cp949"),
        ("시험 Prüfung.csv", "utf-8"),
    ],
)
@pytest.mark.parametrize("system", ["utf-8", "ascii"])
def test_a_name_reads_as_it_was_typed(name, encoding, system):
    assert readable(name.encode(encoding).decode(system, "surrogateescape")) == name


def test_what_macos_splits_is_joined_and_other_text_stays():
    assert readable(unicodedata.normalize("NFD", "시험 Prüfung")) == "시험 Prüfung"
    assert readable("m\u2126 µm² √") == "m\u2126 µm² √"
    assert readable("a\ud800\udc81") == "a\ufffd\ufffd"  # Windows allows half a pair


def test_an_error_names_its_file_readably():
    assert str(InputError("is empty", file="Pr\udcfcfung.csv")) == "Prüfung.csv: is empty."


@on_linux
def test_a_file_is_found_by_how_it_reads_unless_that_is_in_doubt(tmp_path):
    (folder := tmp_path / "Gr\udcf6\udcdfe").mkdir()
    (western := folder / "Pr\udcfcf.csv").touch()
    asked = tmp_path / "Größe/Prüf.csv"
    assert on_disk_as(asked) == western and distinct(western) == str(asked)
    (folder / "Pru\u0308f.csv").touch()
    assert not on_disk_as(asked).exists()
    (exact := folder / "Prüf.csv").touch()
    assert on_disk_as(asked) == exact and distinct(western).endswith(r"Pr\xfcf.csv")


@on_linux
def test_init_never_names_one_file_for_another_and_prints_a_command_that_bash_reads(tmp_path):
    folder, out = crackfront.example("campaign", tmp_path / "lab"), tmp_path / "it's Pr\udcfcf"
    (folder / "CT-A.csv").rename(folder / "Prüf.csv")
    (folder / "CT-B.csv").rename(folder / "Pr\udcfcf.csv")
    result = crackfront.init(sorted(folder.glob("Pr*")), out)
    ((name, why),) = result.passed_over.items()
    assert name.endswith(r"Pr\xfcf.csv") and "rename it" in why
    assert result.case.read_text(encoding="utf-8").count('"../lab/Prüf.csv"') == 1
    command = repr(result).splitlines()[-1].replace("crackfront ccg", r"printf '%s\n'")
    words = os.fsdecode(subprocess.check_output([shutil.which("bash"), "-c", command])).splitlines()
    assert words == [str(result.case), "-o", str(out)]
