"""`crackfront init`: from a lab's files to a case that runs."""

import json
import shutil
import subprocess
import sys
import tomllib

import numpy as np
import openpyxl
import pytest

from crackfront import InputError, ccg, init
from crackfront.records.options import CaseOptions
from crackfront.workflows.ccg.case import CcgCase
from crackfront.workflows.init.kinds import Kind, kind_of

MARK = "<fill in>"


def written(campaign):
    result = init(campaign.folder, campaign.folder.parent / "out")
    return result, tomllib.loads(result.case.read_text(encoding="utf-8"))


def passed(result):
    return {label.replace("\\", "/").split("/")[-1]: why for label, why in result.passed_over.items()}


def fill_in(result, *values):
    text = result.case.read_text(encoding="utf-8")
    for line, value in zip(result.to_fill, values, strict=True):
        marked = line.split(": ", 1)[1]
        text = text.replace(marked, marked.replace(f'"{MARK}"', json.dumps(value)), 1)
    result.case.write_text(text, encoding="utf-8")
    return CcgCase.load(result.case)


def test_from_a_folder_to_a_result_with_nothing_typed(campaign, cli, tmp_path):
    campaign.material()
    campaign.record()
    campaign.record("b.csv", {"Specimen ID": "CT-2", "Test load": "13 kN", "Net thickness Bn": None})
    shown = cli("init", "rig files", "-o", "the out", cwd=tmp_path)
    assert shown.stdout.endswith("crackfront ccg 'the out/case.toml' -o 'the out'\n") and not shown.stderr
    assert "load 13 kN (line 7)" in shown.stdout
    case = tomllib.loads((tmp_path / "the out/case.toml").read_text())
    assert case["specimen"] == {"type": "ct", "width": 50, "thickness": 25, "crack_length": 25}
    assert case["report"] == {"material": "9Cr steel"}
    assert case["material"] == {
        "curve": "../rig files/t.csv",
        "creep_curves": ["../rig files/c110.csv", "../rig files/c140.csv"],
    }
    setups = CcgCase.load(tmp_path / "the out/case.toml").setups()
    assert [(each.name, each.load, each.specimen.side_groove, each.findings) for each in setups] == [
        ("CT-1", 12000, 0.2, ()),
        ("CT-2", 13000, 0, ()),
    ]


def test_results_may_lie_among_the_files(campaign, no_figures):
    campaign.material()
    campaign.record()
    first = init(campaign.folder, campaign.folder)
    text = first.case.read_text()
    quick = first.case.with_name("quick.toml")
    quick.write_text(text.replace('best_by = "replay"', "compare_fe = false"))
    ccg(quick).write(campaign.folder)
    quick.unlink()
    shutil.copy(campaign.folder / "rates.csv", campaign.folder / "copy.csv")
    again = init(campaign.folder, campaign.folder)
    assert passed(again)["rates.csv"] == passed(again)["copy.csv"] == "is a result of crackfront"
    assert tomllib.loads(again.case.read_text()) == tomllib.loads(text)


def test_it_loads_nothing_heavy(campaign, tmp_path):
    campaign.material()
    campaign.record()
    program = "import sys, crackfront; crackfront.init(*sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", program, campaign.folder, tmp_path / "out"]
    loaded = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "pandas" in loaded and not {"matplotlib", "dolfinx", "gmsh"} & set(loaded)


def test_all_marked_lines_are_named_at_once(campaign):
    campaign.tensile(sizes=False)
    campaign.creep(110)
    campaign.creep(140, states_stress=False)
    campaign.record(header={"Width W": "50", "Test load": None}, gauge="COD (mm)", crack="PD (mV)")
    result, _ = written(campaign)
    keys = ["width", "area", "gauge_length", "stress", "load", "probe_spacing", "displacement"]
    with pytest.raises(InputError) as error:
        ccg(result.case)
    lines = result.case.read_text().splitlines()
    for key, named in zip(keys, str(error.value).splitlines()[1:-1], strict=True):
        number = int(named.split()[1].rstrip(":"))
        assert f'{key} = "{MARK}"' in named and named.endswith(lines[number - 1].strip())
    assert "says '50', which has no unit" in result.to_fill[0]
    case = fill_in(result, 50, 50, 25, 140, 12000, 8, "load_line")
    assert case.material.build().material.creep.n == pytest.approx(8, rel=1e-3)


@pytest.mark.parametrize(("has_stack", "written_keys"), [(True, {"best_by": "replay"}), (False, {})])
def test_the_replay_is_asked_for_where_it_can_run(campaign, monkeypatch, has_stack, written_keys):
    monkeypatch.setattr("crackfront.workflows.init.case_text.has_fe_stack", lambda: has_stack)
    campaign.material()
    campaign.record()
    assert written(campaign)[1]["ccg"] == written_keys


def test_with_no_material_files(campaign):
    campaign.record()
    campaign.creep(110)
    result, case = written(campaign)
    assert (case["material"], case["ccg"]["creep_exponent"]) == ({"modulus": MARK}, MARK)
    assert "two stresses" in passed(result)["c110.csv"] and "no plasticity" in result.warnings[0]
    assert fill_in(result, 150000, 8).test[0].load == 12000


def test_a_steady_column_serves_where_the_header_is_silent(campaign):
    header = {"Test load": None, "Test temperature": None}
    campaign.record(header=header, more={"Load (lbf)": 2697.7, "Temperature (F)": 1112.2})
    (test,) = written(campaign)[1]["test"]
    assert (test["load"], test["temperature"]) == (12000, 600)


def test_unknown_headings_are_asked_for(campaign):
    campaign.material()
    campaign.record(gauge="Ch3 (mm)", crack="Ch4 (mm)")
    result, case = written(campaign)
    assert case["test"][0]["read"] == {"columns": {"crack_length": MARK, "displacement": MARK}}
    assert fill_in(result, "Ch4 (mm)", "Ch3 (mm)").test[0].read.columns["displacement"] == "Ch3 (mm)"


def test_one_temperature_and_one_tensile_test_are_chosen(campaign):
    for number, temperature in enumerate(["600 °C", "650 °C", "1112 °F"]):
        campaign.record(f"{number}.csv", {"Specimen ID": f"CT-{number}", "Test temperature": temperature})
    campaign.tensile("cold.csv", 450, "RT")
    campaign.tensile("unknown.csv", 301, None)
    for proof in (290, 310, 300):
        campaign.tensile(f"t{proof}.csv", proof)
    campaign.creep(110), campaign.creep(140), campaign.creep(90, "650 °C")
    result, case = written(campaign)
    assert [test["name"] for test in case["test"]] == ["CT-0", "CT-2"]
    assert case["material"]["curve"].endswith("t300.csv") and len(case["material"]["creep_curves"]) == 2
    assert set(passed(result)) == {"1.csv", "cold.csv", "unknown.csv", "t290.csv", "t310.csv", "c90.csv"}
    (warning,) = result.warnings
    assert "it ran at 650 °C, and this case is for 600 °C" in warning
    assert '# name = "CT-1"' in result.case.read_text()


def test_a_record_that_would_stop_the_run_is_commented_out(campaign):
    campaign.material()
    campaign.record()
    campaign.record("b.csv", {"Specimen ID": "CT-2"}, more={"Load (kN)": 9})
    result, case = written(campaign)
    assert len(case["test"]) == 1 and "b.csv is commented out" in result.warnings[0]


def test_foreign_files_are_named_and_passed_over(campaign, tmp_path):
    campaign.material()
    shutil.copy(campaign.record(), campaign.folder / "b copy.csv")
    campaign.write(
        "fatigue.csv", {}, {"Cycles": np.arange(30) * 1e3, "Crack length (mm)": 10 + np.arange(30)}
    )
    time = np.linspace(0, 20, 900)
    campaign.write(
        "loops.csv", {}, {"Time (h)": time, "Stress (MPa)": 300 * np.sin(time), "Strain (%)": np.sin(time)}
    )
    contents = {
        "empty.csv": b"",
        "report.csv": b"%PDF-1.7\n1 0 obj\n",
        "photo.jpg": b"\xff\xd8\xff\xe0" + bytes(99),
        "~$book.xlsx": b"\x05Smith" + b" " * 48 + "\x05Smith".encode("utf-16-le") + b" \0" * 48,
        "notes.txt": b"Furnace 2 tripped on day 12.\nCall 555 0100.\n",
        "broken.xlsx": b"PK\x03\x04 cut short",
    }
    for name, content in contents.items():
        (campaign.folder / name).write_bytes(content)
    result = init([campaign.folder, tmp_path / "gone.csv"], tmp_path / "out")
    reasons = passed(result)
    assert set(reasons) == {*contents, "b copy.csv", "fatigue.csv", "loops.csv", "gone.csv"}
    assert (reasons["empty.csv"], reasons["report.csv"]) == ("is empty", "is a PDF")
    assert "fatigue" in reasons["fatigue.csv"] and "fatigue" in reasons["loops.csv"]
    assert all(name in repr(result) and name in result.case.read_text() for name in reasons)
    assert len(CcgCase.load(result.case).test) == 1


def test_with_no_record_nothing_is_written(campaign, tmp_path):
    campaign.tensile()
    with pytest.raises(InputError, match=r"no creep crack growth record(.|\n)*t.csv: is a tensile test"):
        init(campaign.folder, tmp_path / "out")
    assert not (tmp_path / "out").exists()


def test_only_an_unedited_case_is_renewed(campaign):
    campaign.record()
    written(campaign)
    campaign.material()
    result, case = written(campaign)
    assert "curve" in case["material"]
    edited = result.case.read_text() + "# checked\n"
    result.case.write_text(edited)
    with pytest.raises(InputError, match="has been edited"):
        written(campaign)
    assert result.case.read_text() == edited


@pytest.mark.parametrize(
    "text", ["=1+1", "<b>#x", 'the "A" bar', "lab\\new\\u0041.csv", "시편 1", "a\x7fb\\"]
)
def test_texts_stay_text_and_names_differ(campaign, text):
    campaign.material()
    for number in range(2):
        campaign.record(f"시험 #{number}'.csv", {"Specimen ID": text, "Material": text, "Operator": number})
    result, case = written(campaign)
    names = [f"{text} (시험 #{number}')" for number in range(2)]
    assert case["report"]["material"] == text and [test["name"] for test in case["test"]] == names
    assert [setup.name for setup in CcgCase.load(result.case).setups()] == names


def test_a_workbook_with_a_test_on_each_sheet(campaign):
    book = openpyxl.Workbook()
    for file in (campaign.record(), campaign.record("b.csv", {"Specimen ID": "CT-2", "Test load": "13 kN"})):
        sheet = book.create_sheet(file.stem)
        for line in file.read_text().splitlines():
            sheet.append(line.split(";"))
        file.unlink()
    book.save(campaign.folder / "tests.xlsx")
    campaign.material()
    result, _ = written(campaign)
    tests = CcgCase.load(result.case).test
    assert [(test.read.sheet, test.load) for test in tests] == [("a", 12000), ("b", 13000)]


def test_a_hardening_table_asks_for_the_modulus(campaign):
    campaign.record()
    campaign.write("h.csv", {}, {"True stress (MPa)": [300, 350, 420], "Plastic strain (-)": [0, 0.02, 0.1]})
    assert written(campaign)[1]["material"] == {"hardening": "../rig files/h.csv", "modulus": MARK}


def test_the_kinds_of_real_files(lab):
    for file in lab.iterdir():
        if file.name in ("example_1.csv", "virkler.csv"):
            with pytest.raises(InputError, match="fatigue"):
                kind_of(file, CaseOptions())
        else:
            assert kind_of(file, CaseOptions()) is (Kind.CREEP if file.suffix == ".LIS" else Kind.TENSILE), (
                file
            )
