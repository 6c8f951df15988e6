"""Without overwrite, only the same job's unchanged output is replaced."""

import json
import os
import re
import shutil
from pathlib import Path

import pandas as pd
import pytest

import crackfront
from crackfront import InputError
from crackfront.output import Output, export, write_files
from crackfront.provenance import Provenance

RELEASE = Path(__file__).parents[1] / "project" / "format_1"
TINY = {"wedges": 8, "rings": 6, "outer_rings": 2}


def contents(folder):
    return {file: file.read_bytes() for file in folder.rglob("*") if file.is_file()}


def refused(folder, reason, action):
    before = contents(folder)
    with pytest.raises(InputError, match=reason):
        action()
    assert contents(folder) == before


def append(file, text=b"mine\n"):
    file.write_bytes(file.read_bytes() + text)


@pytest.fixture
def write(tmp_path):
    """Write `text` as the result of a job on the files named by the letters of `inputs`."""

    def run(inputs="a", text=b"1", overwrite=False, **keywords):
        first, *others = (tmp_path / name for name in inputs)
        provenance = Provenance("job", first, tuple(others), **keywords)
        files = {"table.csv": text, "absent.csv": None}
        return write_files(
            tmp_path / "out", provenance, files, overwrite, lambda path: path.write_bytes(text)
        )

    return run


@pytest.mark.parametrize("name", ["table.csv", "report.html"])
def test_an_edited_result_is_kept(write, tmp_path, name):
    write()
    out = write(text=b"2")
    assert sorted(file.name for file in out.iterdir()) == ["report.html", "run.json", "table.csv"]
    append(out / name)
    refused(tmp_path, f"{name}: exists, and has changed", write)
    assert (write(text=b"3", overwrite=True) / name).read_bytes() == b"3"


def test_a_name_that_the_job_could_have_written_is_not_therefore_ours(write, tmp_path):
    (write() / "absent.csv").write_text("mine")
    for overwrite in (False, True):
        assert (write(overwrite=overwrite) / "absent.csv").read_text() == "mine"


def test_a_job_is_known_by_all_its_files_and_their_sheet(write, tmp_path):
    write("ab")
    write("ba")
    for inputs in ("ac", "a", "abc"):
        refused(tmp_path, r"holds the result of `job` on \.\./b, \.\./a", lambda inputs=inputs: write(inputs))
    refused(tmp_path, "holds the result", lambda: write("ab", settings={"read": {"sheet": "T2"}}))


def test_an_edited_case_may_name_other_files(write, tmp_path):
    write("ab", from_case=True)
    assert (write("ac", b"2", from_case=True) / "table.csv").read_bytes() == b"2"
    refused(tmp_path, "holds the result", lambda: write("bc", from_case=True))


def test_a_folder_is_never_replaced(write, tmp_path):
    (tmp_path / "out/table.csv").mkdir(parents=True)
    refused(tmp_path, "is a folder", lambda: write(overwrite=True))


def test_a_file_that_appears_during_a_run_is_kept(tmp_path):
    claim = Output(tmp_path, Provenance("job", None)).claimed(["table.csv"])
    with pytest.raises(InputError, match=r"table\.csv: exists"), claim as output:
        (tmp_path / "table.csv").write_text("mine")
        output.write("table.csv", b"1")
    assert contents(tmp_path) == {tmp_path / "table.csv": b"mine"}


@pytest.mark.parametrize("as_released", [False, True])
def test_a_users_report_outlives_predictions_with_and_without_one(tmp_path, as_released):
    result, out = crackfront.predict(crackfront.example("predict", tmp_path) / "case.toml"), tmp_path / "out"
    result.write(out, report=False)
    if as_released:  # it listed the report among its files, with no digest
        record = json.loads((out / "run.json").read_text())
        record["runs"]["predict"]["files"].append("report.html")
        (out / "run.json").write_text(json.dumps(record))
    (out / "report.html").write_text("mine")
    refused(tmp_path, "report.html: exists", lambda: result.write(out))
    assert (result.write(out, report=False) / "report.html").read_text() == "mine"


@pytest.mark.parametrize("kind", ["folder", "export"])
def test_a_run_killed_at_any_moment_can_be_repeated(tmp_path, monkeypatch, kind):
    """A copy of the folder is taken before each rename and removal: all that a kill could leave."""
    job, out, copies = Provenance("job", None), tmp_path / "out", []

    def run(folder, text):
        if kind == "export":
            return export({folder / "a": text, folder / "b": text}, job, False)
        with Output(folder, job).claimed("ab") as output:
            for name, content in (("a", text + b" so far"), ("a", text), ("b", text)):
                output.write(name, content)
                output.publish()

    def after_a_copy(action):
        def act(*arguments, **keywords):
            copies.append(shutil.copytree(out, tmp_path / str(len(copies))))
            return action(*arguments, **keywords)

        return act

    with monkeypatch.context() as patch:
        for name in ("replace", "unlink"):
            patch.setattr(Path, name, after_a_copy(getattr(Path, name)))
        run(out, b"1")
        run(out, b"2")
    assert len(copies) > 12
    for copy in copies:
        run(copy, b"3")
        assert (copy / "a").read_bytes() == (copy / "b").read_bytes() == b"3"


def test_a_folder_of_the_first_release_is_ours_and_known_by_all_its_files(tmp_path):
    curves = sorted(crackfront.example("norton", tmp_path).glob("*.csv"))
    out = shutil.copytree(RELEASE / "norton", tmp_path / "out")
    refused(tmp_path, "creep_170MPa", lambda: crackfront.norton([curves[0], curves[3]]).write(out))
    result = crackfront.norton(curves[:2])
    (out / "report.html").touch()
    os.utime(out / "norton.json", (0, (out / "report.html").stat().st_mtime + 3600))
    refused(tmp_path, "norton.json: exists, and has changed", lambda: result.write(out))
    (out / "norton.json").touch()
    result.write(out)
    append(out / "report.html")
    refused(tmp_path, "report.html: exists, and has changed", lambda: result.write(out))


@pytest.mark.fe
def test_a_mesh_replaces_only_its_own_unchanged_export(case, tmp_path):
    deck = tmp_path / "job.inp"
    crackfront.mesh(case(mesh=TINY)).write(deck)
    smaller, mesh = deck.stat().st_size, crackfront.mesh(case())
    mesh.write(deck)
    assert deck.stat().st_size > smaller
    other = crackfront.mesh(case("other.toml", mesh=TINY))
    refused(tmp_path, "case.toml", lambda: other.write(deck))
    append(deck, b"*MATERIAL, NAME=MINE\n")
    refused(tmp_path, "has changed", lambda: mesh.write(deck))
    (tmp_path / "own.inp").write_text("*NSET, NSET=Crack_Face\n1\n")
    refused(tmp_path, "no record", lambda: mesh.write(tmp_path / "own.inp"))
    (tmp_path / "test.h5").write_text("mine")
    refused(tmp_path, "test.h5: exists", lambda: mesh.write(tmp_path / "test.xdmf"))


@pytest.mark.fe
def test_an_export_with_no_record_is_ours_if_it_is_the_same(case, tmp_path):
    crackfront.mesh(case()).write(tmp_path / "job.inp")
    (tmp_path / ".crackfront.json").unlink()
    crackfront.mesh(case()).write(tmp_path / "job.inp")
    assert "job.inp" in json.loads((tmp_path / ".crackfront.json").read_text())["runs"]


@pytest.mark.fe
def test_fields_and_checkpoints_keep_a_users_files(case, tmp_path):
    path, out = case(mesh=TINY), tmp_path / "out"
    out.mkdir()
    for name in ("checkpoint.npz", "fields.h5"):
        (out / name).write_text("mine")
    refused(tmp_path, "checkpoint.npz: exists", lambda: crackfront.solve(path, out, report=False))
    result = crackfront.solve(path, out, overwrite=True, report=False)
    refused(tmp_path, "fields.h5: exists", lambda: result.write_fields(out / "fields.xdmf"))
    result.write_fields(out / "fields.xdmf", overwrite=True)
    assert (out / "fields.h5").read_bytes().startswith(b"\x89HDF")

    for name in ("results.csv", "summary.json", "fields.vtu"):
        (out / name).unlink()
    other = case("other.toml", mesh=TINY)
    refused(tmp_path, "checkpoint.npz: .*case.toml", lambda: crackfront.solve(other, out, report=False))


@pytest.mark.fe
def test_an_edited_solve_of_a_study_is_neither_used_nor_replaced(tmp_path, monkeypatch):
    monkeypatch.setattr("crackfront.postprocess.pictures.draw", lambda *_: {})
    shutil.copytree(RELEASE, tmp_path, dirs_exist_ok=True)
    path, out = tmp_path / "case.toml", tmp_path / "new"
    errors = crackfront.study(path, out).errors
    (out / "solves/notes.json").write_text("mine")
    stored = next(out.glob("solves/[0-9a-f]*.json"))
    content = json.loads(stored.read_text())
    content["table"]["J_N_per_mm"][0] *= 2
    stored.write_text(json.dumps(content))
    refused(tmp_path, f"{stored.name}: exists", lambda: crackfront.study(path, out))
    pd.testing.assert_frame_equal(crackfront.study(path, out, overwrite=True).errors, errors)
    assert (out / "solves/notes.json").read_text() == "mine"


def test_h_table_replaces_only_the_same_table(tmp_path, monkeypatch):
    from crackfront.workflows.h_table.command import command

    rows = iter([pd.DataFrame({"h1": [1.0]}), pd.DataFrame({"h1": [2.0]})])
    monkeypatch.setattr("crackfront.validation.tables.h_table.compute_h_table", lambda *_: next(rows))
    for _ in range(2):
        command(tmp_path / "h.csv", ratio=[0.5])
    assert (tmp_path / "h.csv").read_text() == "h1\n2\n"
    refused(tmp_path, "holds the result of `h-table`", lambda: command(tmp_path / "h.csv", ratio=[0.6]))


def test_a_case_in_memory_keeps_its_folder_when_a_later_release_adds_keys(tmp_path):
    def estimate(**specimen):
        sizes = {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25} | specimen
        material = {"modulus": 160000, "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 5}}
        analysis = {"state": "plane_strain", "loads": [9000]}
        crackfront.estimate({"specimen": sizes, "material": material, "analysis": analysis}).write(tmp_path)

    estimate()
    record = tmp_path / "run.json"
    record.write_text(re.sub(r'"(flat|side_groove)": (null|0.0),', "", record.read_text()))
    assert "side_groove" not in record.read_text()
    with pytest.raises(crackfront.InputError, match="other data"):
        estimate(side_groove=0.2)
    estimate()
