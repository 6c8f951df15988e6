"""A remedy names only what its reader has: flags, keys of a case, or arguments."""

import ast
import io
import json
import re
import tomllib

import numpy as np
import pytest
from typer.testing import CliRunner

import crackfront
from crackfront.cases.reading import ReadSection
from crackfront.cli.app import app
from crackfront.common.errors import InputError
from crackfront.records.options import CaseOptions, FlagOptions, ReadOptions, how_to_set
from crackfront.records.quantities import FORCE
from crackfront.records.reader import read_record

CURVE = "0,0\n0.05,100\n0.1,200\n0.4,260\n5,400\n20,480\n25,470\n"
TENSILE = {
    "no column": ("pull,push\n" + CURVE, "column"),
    "two columns": ("strain [%],stress [MPa],stress [MPa]\n0,0,1\n1,200,3\n2,300,4\n", "column"),
    "unknown unit": ("strain [%],stress [furlong]\n" + CURVE, "unit"),
    "decimal mark": ("strain [%];stress [MPa]\n0;950\n1;1,234\n", "decimal"),
    "no area": ("strain [%],force [N]\n" + CURVE, "area"),
    "two areas": ("Diameter,5 mm\nThickness,2 mm\n\nstrain [%],force [N]\n" + CURVE, "area"),
    "no gauge length": ("extensometer [mm],stress [MPa]\n" + CURVE, "gauge.length"),
    "crosshead": ("crosshead [mm],stress [MPa]\n" + CURVE, "modulus"),
    "no stress unit": (
        "strain [%],stress\n0,0\n0.05,14.5\n0.1,29\n0.4,38\n5,58\n20,70\n25,68\n",
        "stress.unit",
    ),
    "no metal": ("strain [-],stress [MPa]\n0,0\n0.05,100\n0.1,200\n0.4,260\n1,400\n2,480\n", "modulus"),
}
RECORDS = {
    "no column": ("time [h],pull,push\n0,0,25\n1,1,26\n", "column"),
    "unknown unit": ("time [moon],LLD [mm],crack length [mm]\n0,0,25\n1,1,26\n", "unit"),
    "dates": ("Date,LLD [mm],crack length [mm]\n01/02/2025,0,25\n02/02/2025,1,26\n", "date.order"),
}
SPECIMEN = '[specimen]\ntype = "ct"\nwidth = 50\nthickness = 25\ncrack_length = 25\n'
ANALYSIS = '[analysis]\nstate = "plane_strain"\nloads = [1000]\n'
LAW = "modulus = 160000\nramberg_osgood = { sigma_0 = 142, alpha = 2.25, n = 4.68 }\n"
NORTON = "norton = { A = 1e-20, n = 7 }\n"
TEST = '[test]\nload = 10000\nrecord = "record.csv"\n'


@pytest.fixture
def refusal(tmp_path, monkeypatch):
    """Run a command on these files, and check every flag in its refusal against its help."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, **files):
        for name, text in files.items():
            (tmp_path / name.replace("_", ".")).write_text(text)
        error = CliRunner().invoke(app, [*arguments, "-o", "out"]).exception
        assert isinstance(error, InputError), error
        flags = set(re.findall("--[a-z-]+", CliRunner().invoke(app, [arguments[0], "--help"]).output))
        assert set(re.findall("--[a-z-]+", str(error))) <= flags, error
        return error

    return run


@pytest.mark.parametrize("fault", TENSILE)
def test_a_tensile_file_is_refused_in_the_words_of_its_reader(fault, refusal):
    text, setting = TENSILE[fault]
    remedy = refusal("fit", "curve.csv", curve_csv=text).remedy
    assert re.search(f"--{setting} ", remedy) and not re.search(r"case|\[material\]", remedy)
    material = f'{SPECIMEN}[material]\ncurve = "curve.csv"\n'
    for command, rest in (("solve", ANALYSIS), ("estimate", ANALYSIS), ("ccg", NORTON + TEST)):
        error = refusal(command, "case.toml", case_toml=material + rest, record_csv=RECORDS["dates"][0])
        assert error.file.name == "curve.csv", error
        assert re.search(f"{setting}s? = ", error.remedy)
    with pytest.raises(InputError, match=f'{setting}(=|s?": )') as raised:
        crackfront.fit("curve.csv")
    assert not re.search(r"--|case|\[material\]", raised.value.remedy)


@pytest.mark.parametrize("command", ["ccg", "predict"])
@pytest.mark.parametrize("fault", RECORDS)
def test_a_record_is_refused_in_the_keys_of_its_case(command, fault, refusal):
    text, setting = RECORDS[fault]
    case = f"{SPECIMEN}[material]\n{LAW}{NORTON}{TEST}"
    case += "[growth]\nD = 0.01\nphi = 0.85\n" * (command == "predict")
    error = refusal(command, "case.toml", case_toml=case, record_csv=text)
    assert re.search(f"read = {{ {setting}s? = ", error.remedy)


def test_warnings_through_a_case_name_no_flag(tmp_path):
    rows = np.loadtxt(io.StringIO(CURVE), delimiter=",")
    np.savetxt(tmp_path / "curve.csv", rows, delimiter=",", header="strain [%],stress", comments="")
    (tmp_path / "case.toml").write_text(f'{SPECIMEN}[material]\ncurve = "curve.csv"\nfit = "D"\n{ANALYSIS}')
    said = " ".join(found["text"] for found in crackfront.estimate(tmp_path / "case.toml").findings)
    assert 'stress_unit = "UNIT" in [material]' in said and "--" not in said


def test_a_file_that_no_override_reaches_is_to_be_edited():
    with pytest.raises(InputError, match="with an edit to the file"):
        read_record(io.StringIO("time,force\n0,1\n1,2\n"), [FORCE]).numbers(FORCE)


@pytest.mark.parametrize(
    ("setting", "meant"),
    [
        (("column", "2", "time"), {"columns": {"time": 2}}),
        (("unit", "min", "time"), {"units": {"time": "min"}}),
        (("date_order", "day-first"), {"date_order": "day-first"}),
    ],
)
def test_a_remedy_can_be_pasted(setting, meant):
    in_case = how_to_set(*setting, read=CaseOptions()).partition(" beside")[0]
    assert ReadSection(**tomllib.loads(in_case)["read"]).build() == CaseOptions(**meant)
    assert ast.literal_eval(how_to_set(*setting, read=ReadOptions()).removeprefix("read=")) == meant
    assert how_to_set(*setting, read=FlagOptions()).startswith(f"--{setting[0].replace('_', '-')} ")


def test_the_origin_of_the_options_is_not_stored(tmp_path):
    (tmp_path / "curve.csv").write_text("strain [%],stress [MPa]\n" + CURVE)
    done = CliRunner().invoke(app, ["fit", str(tmp_path / "curve.csv"), "-o", str(tmp_path / "out")])
    assert done.exit_code == 0
    stored = json.loads((tmp_path / "out/run.json").read_text())["runs"]["fit"]["settings"]["read"]
    assert set(stored) == set(ReadSection.model_fields)
