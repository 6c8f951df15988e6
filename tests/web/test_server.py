"""The page's own server, without a browser: its guards, its edits of the case, and long records."""

import os
import shutil
import subprocess
import sys
import time
import tomllib
from importlib import resources

import numpy as np
import psutil
import pytest

from crackfront.cases.creep_tests import CcgSection
from crackfront.common.errors import InputError
from crackfront.web import case_file, case_tests, drawings, lab_files
from crackfront.web.folder import MOST_BYTES, Folder
from crackfront.web.forms import forms
from crackfront.web.insides import Kind
from crackfront.web.jobs import Job
from crackfront.web.signals import thinned

EXAMPLES = resources.files("crackfront.examples")
EXTRA = ["flask", "plotly", "tomlkit", "waitress"]


@pytest.fixture
def folder(tmp_path):
    return Folder(tmp_path.resolve())


def test_only_this_computer_with_the_token_is_answered(server):
    listening = [
        each.laddr.ip
        for each in psutil.Process(server.process.pid).net_connections()
        if each.status == "LISTEN"
    ]
    assert listening == ["127.0.0.1"]
    assert server.request(f"/?token={server.token}")[0] == server.request("case")[0] == 200
    for path in ("/", "/?token=", "/?token=%C3%A9", "/case", f"/{'0' * 32}/case", "/static/page.js"):
        assert server.request(path)[0] == 403, path
    own, foreign = f"127.0.0.1:{server.port}", f"elsewhere.invalid:{server.port}"
    for headers in (
        {"Host": foreign},
        {"Origin": f"http://{foreign}"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
    ):
        assert server.request("files?name=a.csv", "PUT", b"1", headers)[0] == 403, headers
    assert list(server.folder.iterdir()) == []
    assert server.request("files?name=a.csv", "PUT", b"1", {"Origin": f"http://{own}"})[0] == 200


def test_an_upload_stays_in_the_folder_and_replaces_nothing_unasked(server):
    outside = server.folder.parent / "outside.csv"
    for name in (
        "../outside.csv",
        "..%5Coutside.csv",
        outside.as_posix(),
        "C:a.csv",
        "..",
        "",
        "a%00",
        "NUL.csv",
    ):
        assert server.request(f"files?name={name}&replace", "PUT", b"1")[0] == 422, name
    assert list(server.folder.iterdir()) == [] and not outside.exists()
    assert server.request("files?name=a.csv", "PUT", b"1")[0] == 200
    assert server.request("files?name=a.csv", "PUT", b"2")[0] == 409
    assert (server.folder / "a.csv").read_bytes() == b"1"
    assert server.request("files?name=a.csv&replace", "PUT", b"2")[0] == 200
    assert (server.folder / "a.csv").read_bytes() == b"2"
    # Only the size is sent, so the refusal cannot have waited for the content.
    assert server.request("files?name=b.csv", "PUT", None, {"Content-Length": str(MOST_BYTES + 1)})[0] == 413


@pytest.mark.skipif(os.name == "nt", reason="links need a privilege")
def test_no_path_in_a_case_and_no_link_leads_outside(server, tmp_path):
    (outside := tmp_path / "private.csv").write_text("secret,heading\n1,2\n")
    (server.folder / "link.csv").symlink_to(outside)
    (server.folder / "earlier").mkdir()
    (server.folder / "earlier/rates.csv").symlink_to(outside)
    assert server.request("files") == (200, [])
    assert server.request("use", "POST", {"name": "link.csv", "kind": "tensile test"})[0] == 422
    assert (
        server.request("case", "POST", [{"address": ["material", "curve"], "value": str(outside)}])[0] == 422
    )
    relative = os.path.relpath(outside, server.folder)
    for line in (
        f"test.record = '{outside}'",
        f"test = [{{ record = '{relative}' }}]",
        f"material.curve = '{relative.replace('/', chr(92))}'",
        "material.Hardening = 'link.csv'",
        "material.'Creep curves' = ['link.csv']",
        "material.creep_curves = [{ file = 'link.csv' }]",
        "study.materials.other.curve = 'link.csv'",
        "growth.result = 'earlier'",
        "layer = [{ curve = 'link.csv' }]",
    ):
        (server.folder / "case.toml").write_text(line)
        for path, method in (("files", "GET"), ("fits", "GET"), ("record/0", "GET"), ("job/ccg", "POST")):
            status, fault = server.request(path, method)
            assert status == 422 and "outside the page's folder" in fault["text"], (line, path)
    (server.folder / "results").symlink_to(tmp_path)
    (tmp_path / "ccg").mkdir(), shutil.copy(outside, tmp_path / "ccg/report.pdf")
    assert server.request("download/ccg/report.pdf")[0] == 422
    assert server.request("files?name=link.csv&replace", "PUT", b"new")[0] == 200
    assert outside.read_text().startswith("secret")


def test_a_port_in_use_is_explained(server, cli):
    assert "is in use" in cli("serve", server.folder, "--port", server.port, "--no-browser", status=2).stderr


def test_without_the_extra_serve_says_how_to_install_it(tmp_path):
    program = (
        f"import sys; sys.modules.update(dict.fromkeys({EXTRA})); from crackfront.cli.app import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", program, "serve"], capture_output=True, text=True, cwd=tmp_path
    )
    assert done.returncode == 1 and "crackfront[web]" in done.stderr and "pip install" in done.stderr


def test_without_the_finite_elements_the_tables_serve(folder, monkeypatch, tmp_path_factory):
    site = tmp_path_factory.mktemp("site")
    absent = ["dolfinx", "dolfinx_solver", "gmsh", "mpi4py", "petsc4py", "pyvista"]
    (site / "sitecustomize.py").write_text(f"import sys; sys.modules.update(dict.fromkeys({absent}))")
    monkeypatch.setenv("PYTHONPATH", str(site))
    monkeypatch.setattr("crackfront.workflows.init.case_text.has_fe_stack", lambda: False)
    for name in ("CT-A.csv", "tensile.csv"):
        shutil.copy(EXAMPLES / "campaign" / name, folder.root)
    lab_files.start_case(folder, again=False)
    case_file.change(folder, [(("ccg", "creep_exponent"), 5)])
    job = Job(folder, "ccg", overwrite=False)
    while job.is_running:
        time.sleep(0.2)
    assert job.status["state"] == "done", job.status
    assert '"by": "table"' in (folder.results("ccg") / "summary.json").read_text()


def test_the_forms_are_the_models():
    keys = {key["name"]: key for key in forms()["ccg"]["keys"]}
    assert list(keys) == list(CcgSection.model_fields)
    assert (keys["crack_increment"]["unit"], keys["best_by"]["choices"]) == ("mm", ("replay", "table"))


def test_the_layers_of_a_weld_are_a_field_like_any_other(folder):
    shutil.copytree(EXAMPLES / "weld", folder.root, dirs_exist_ok=True)
    assert "rates" in lab_files.record_view(folder, 0, -np.inf, np.inf)
    typed = case_file.parsed(
        '[{ name = "haz", from = -1, to = -0.9, norton = { A = 1e-19, n = 8 } }]', ["layer"]
    )
    case_file.change(folder, [(("layer",), typed)])
    (fault,) = case_file.faults(folder, "ccg")
    assert fault.place == "layer[1]" and "too thin" in fault.problem


def test_edits_keep_every_comment(folder):
    text = """# top
[material]  # table
creep_curves = [
    "a.csv",  # first
    "b.csv",  # second
]

[[test]]
specimen.crack_length = 25  # dotted
load = 1  # load
specimen.width = 50
read.sheet = "One"

# between
[[test]]
load = 2
"""
    folder.case.write_text(text)
    changes = {
        ("material", "creep_curves", 0, "read", "units", "time"): "min",
        ("material", "creep_curves", 2): "c.csv",
        ("material", "norton", "A"): 1e-14,
        ("test", 0, "specimen", "crack_length"): [25.5] * 9,
        ("test", 0, "specimen", "thickness"): 12.5,
        ("test", 0, "read", "columns", "time"): 2,
        ("test", 0, "read", "units", "time"): "s",
        ("test", 0, "load"): 3,
        ("test", 1, "exclude"): [[1, 2.5]],
        ("test", 1, "details"): {"a b": "c"},
        ("report", "notes"): 'a "b"\n[c] # d',
        ("title",): "T",
    }
    case_file.change(folder, list(changes.items()))
    assert all(case_file._at(tomllib.loads(folder.case.read_text()), key) == changes[key] for key in changes)
    case_file.change(folder, [(key, None) for key in changes if key[-1] in ("A", "time", "thickness")])
    edited = folder.case.read_text()
    assert "norton" not in edited and tomllib.loads(edited)["test"][0]["read"] == {"sheet": "One"}
    assert all(
        f"# {word}" in edited for word in ("top", "table", "first", "second", "dotted", "load", "between")
    )


def test_a_file_that_init_passes_over_can_be_used_and_a_case_started_again(folder):
    shutil.copytree(EXAMPLES / "ccg", folder.root, dirs_exist_ok=True)
    record = (folder.root / "synthetic_record.csv").read_text().splitlines()
    rows = [line for line in record if line[:1].isdigit()]
    (folder.root / "odd.csv").write_text("\n".join(["one [h],two [mm],three [mm]", *rows]))
    assert "fault" in lab_files.cards(folder)[-1]
    lab_files.use_as(folder, "odd.csv", Kind.CRACK_GROWTH)
    columns = {"time": 1, "displacement": 2, "crack_length": 3}
    assert lab_files.cards(folder)[1]["headings"] == ["one [h]", "two [mm]", "three [mm]"]
    assert "test[2].specimen.net_thickness" in [fault.place for fault in case_file.faults(folder, "ccg")]
    marks = [
        (address, None)
        for address, value in case_file._leaves(case_file.as_written(folder), ())
        if value == "<fill in>"
    ]
    case_file.change(folder, [*marks, (("test", 1, "load"), 7000), (("test", 1, "read", "columns"), columns)])
    first, second = (lab_files.record_view(folder, index, -np.inf, np.inf)["rates"] for index in (0, 1))
    assert first["da_dt_mm_per_h"] == second["da_dt_mm_per_h"]

    edited = folder.case.read_text()
    with pytest.raises(InputError, match="is kept"):
        lab_files.start_case(folder, again=False)
    lab_files.start_case(folder, again=True)
    assert (folder.root / "case-1.toml").read_text() == edited != folder.case.read_text()


def test_sizes_for_a_study_change_no_test(folder):
    for name in ("CT-A.csv", "CT-C.csv"):
        shutil.copy(EXAMPLES / "campaign" / name, folder.root)
    folder.case.write_text('[[test]]\nrecord = "CT-A.csv"\n[[test]]\nrecord = "CT-C.csv"\n')
    before = [drawings.specimen_outline(folder, index) for index in (0, 1)]
    case_file.change(folder, case_tests.for_a_study(folder))
    assert [drawings.specimen_outline(folder, index) for index in (0, 1)] == before
    sizes = {"type": "ct", "width": 50, "thickness": 25, "crack_length": 25.2, "net_thickness": 20}
    assert case_file.as_written(folder)["specimen"] == sizes


@pytest.mark.parametrize(
    ("kind", "cracks", "half_height"),
    [
        ("ct", [[-10, 12]], 24),
        ("cct", [[8, 32]], 60),
        ("dent", [[0, 12], [28, 40]], 60),
        ("senb", [[0, 12]], 80),
    ],
)
def test_each_type_is_drawn_to_scale(folder, kind, cracks, half_height):
    folder.case.write_text(f'specimen = {{ type = "{kind}", width = 40, crack_length = 12, thickness = 10 }}')
    outline = drawings.specimen_outline(folder, 0)
    assert (outline["cracks"], outline["half_height"]) == (cracks, half_height)


def test_a_million_rows_are_thinned_with_every_spike_and_are_whole_when_zoomed():
    time = np.arange(1e6)
    signal = np.sin(time / 1e5)
    signal[[123_456, 777_777]] = 9, -9
    whole = thinned(time, signal, 400)
    assert whole["x"].size < 1700 and {0, 123_456, 777_777, 999_999} <= set(whole["x"])
    assert thinned(time, signal, 400, 500.5, 900.5)["x"].tolist() == list(range(500, 902))
