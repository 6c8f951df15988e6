import json
import os
import shutil
import signal
import subprocess
import sys
import time
from functools import partial

import pandas as pd
import pytest

import crackfront
from crackfront.common.machine.compiled_cache import in_compiled_cache

pytestmark = pytest.mark.fe

TABLE = {"ramberg_osgood": None, "hardening": "table.csv"}
LOADS = {"loads": [8000, 16000, 25000], "tolerance": 1e-8}
TINY = {"wedges": 8, "rings": 6, "outer_rings": 2, "tip_size": 0.1}
WITHOUT_PICTURES = """
import signal
from crackfront.cli.app import main
from crackfront.postprocess import pictures

pictures.draw = lambda *_: {}
signal.signal(signal.SIGINT, signal.default_int_handler)  # a shell's background job would ignore it
main()
"""


@pytest.fixture
def case(case):
    return partial(case, mesh=TINY)


def resumed_steps(folder):
    return json.loads((folder / "summary.json").read_text())["effort"]["resumed_steps"]


def interrupt_after(share):
    def progress(done, _):
        if done > share:
            raise KeyboardInterrupt

    return progress


def test_an_interrupted_solve_keeps_its_rows_and_resumes_to_the_same_result(case, tmp_path):
    path, out = case(material=TABLE, analysis=LOADS), tmp_path / "out"
    with pytest.raises(KeyboardInterrupt):
        crackfront.solve(path, out, progress=interrupt_after(0.8))
    assert list(pd.read_csv(out / "results.csv")["load_N"]) == [8000, 16000]
    resumed = crackfront.solve(path, out, report=False)
    assert resumed_steps(out) > 0
    pd.testing.assert_frame_equal(resumed.table, crackfront.solve(path).table, rtol=1e-6)


@pytest.mark.parametrize("change", ["table", "poisson", "mesh", "truncated checkpoint"])
def test_nothing_is_reused_once_an_input_has_changed(case, tmp_path, change):
    path, out = case(material=TABLE), tmp_path / "out"
    crackfront.solve(path, out, report=False)
    if change == "table":
        table = pd.read_csv(tmp_path / "table.csv")
        (table * [1.1, 1]).to_csv(tmp_path / "table.csv", index=False)
    elif change == "truncated checkpoint":
        (out / "checkpoint.npz").write_bytes((out / "checkpoint.npz").read_bytes()[:2000])
    else:
        case(material=TABLE | {"poisson": 0.25}) if change == "poisson" else case(
            material=TABLE, mesh=TINY | {"rings": 9}
        )
    again = crackfront.solve(path, out, report=False)
    assert resumed_steps(out) == 0
    pd.testing.assert_frame_equal(again.table, crackfront.solve(path).table)


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGKILL])
def test_a_stopped_study_does_not_redo_its_finished_solves(cli, case, tmp_path, stop):
    path = case(material={"ramberg_osgood": None, "curve": "curve.csv"}, analysis={"loads": None})
    out = tmp_path / "out"
    command = [sys.executable, "-c", WITHOUT_PICTURES, "study", path, "-o", out]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as process:
        while process.poll() is None and not list(out.glob("solves/[!.]*.json")):
            time.sleep(0.01)
        process.send_signal(stop)
        assert "Traceback" not in process.stderr.read()
    assert not (out / "errors.csv").exists()
    finished = {file: file.stat().st_mtime_ns for file in out.glob("solves/[!.]*.json")}
    cli("study", path, "-o", out)
    assert finished and finished == {file: file.stat().st_mtime_ns for file in finished}
    assert len(pd.read_csv(out / "errors.csv")) == 5 * 2 * 9


def test_a_killed_form_compilation_does_not_wedge_the_next_run(case, tmp_path):
    crackfront.solve(case())
    # Only the forms are left to compile, and not the loops in C.
    in_compiled_cache(
        lambda warm: shutil.copytree(
            warm, tmp_path / "cache/crackfront" / warm.name, ignore=shutil.ignore_patterns("libffcx*", "tmp*")
        )
    )
    environment = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}
    command = [sys.executable, "-m", "crackfront", "solve", case(), "-o", tmp_path / "out", "--no-report"]
    with subprocess.Popen(command, env=environment, start_new_session=True) as process:
        while process.poll() is None and not list(tmp_path.glob("cache/*/*/libffcx*.c")):
            time.sleep(0.002)
        os.killpg(process.pid, signal.SIGKILL)
    for mark in tmp_path.glob("cache/*/*/*.cached"):  # should the compiler have won the race
        mark.unlink()
    assert subprocess.run(command, env=environment, check=False).returncode == 0


def test_another_case_does_not_replace_the_results(cli, case, tmp_path):
    out = tmp_path / "out"
    crackfront.solve(case(), out, report=False)
    before, other = (out / "results.csv").read_text(), case("other.toml", analysis={"loads": [100]})
    assert "case.toml" in cli("solve", other, "-o", out, status=2).stderr
    assert (out / "results.csv").read_text() == before
    cli("solve", other, "-o", out, "--overwrite", "--no-report")
    assert list(pd.read_csv(out / "results.csv")["load_N"]) == [100]


def test_an_input_is_never_overwritten(cli, case, tmp_path):
    (tmp_path / "table.csv").rename(tmp_path / "results.csv")
    path = case(material=TABLE | {"hardening": "results.csv"})
    assert "is an input" in cli("solve", path, "-o", tmp_path, "--overwrite", status=2).stderr
    assert (tmp_path / "results.csv").read_text().startswith("true stress")
