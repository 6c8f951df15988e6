import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import crackfront
from crackfront.output import Output
from crackfront.provenance import Provenance

pytestmark = pytest.mark.fe

TABLE = {"ramberg_osgood": None, "hardening": "table.csv"}
TINY = {"wedges": 8, "rings": 6, "outer_rings": 2, "tip_size": 0.1}


def mpiexec(ranks, *arguments):
    launcher = shutil.which("mpiexec", path=Path(sys.executable).parent) or "mpiexec"
    command = [launcher, "-n", str(ranks), sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=False)


@pytest.mark.parametrize("ranks", [2, 3])
def test_ranks_give_the_serial_result_in_3d(case, tmp_path, ranks):
    analysis = {"state": "3d", "loads": [6000, 11000], "tolerance": 1e-8}
    mesh = TINY | {"layers": 2}
    path = case(specimen={"side_groove": 0.2}, material=TABLE, analysis=analysis, mesh=mesh)
    done = mpiexec(ranks, "-m", "crackfront", "solve", path, "-o", tmp_path / "out", "--no-report")
    assert (done.returncode, done.stdout.count("Wrote")) == (0, 1), done.stderr
    serial = crackfront.solve(path)
    for name, table in (("results", serial.table.drop(columns="flags")), ("front", serial.front)):
        written = pd.read_csv(tmp_path / "out" / f"{name}.csv")[table.columns]
        pd.testing.assert_frame_equal(written, table, rtol=1e-6, check_dtype=False)


PARTITION = """
import sys
import crackfront
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.stack import MPI

result = crackfront.solve(sys.argv[1])
mesh = crackfront.mesh(sys.argv[1])._mesh
at_front = MPI.COMM_WORLD.allgather((mesh.ring[mesh.cells[Discretisation(mesh, MPI.COMM_WORLD).cells]] == 0).any())
if MPI.COMM_WORLD.rank == 0:
    print(all(at_front), result.table["J_N_per_mm"][1], result.table["Q"][1])
"""


def test_a_rank_may_own_no_front_cells(case, tmp_path, monkeypatch):
    monkeypatch.setenv(
        "CRACKFRONT_STORE", str(tmp_path / "store")
    )  # so that the ranks solve for Q's reference
    path = case(analysis={"tolerance": 1e-8, "loads": [8382, 28000]})
    done = mpiexec(3, "-c", PARTITION, path)
    all_at_front, j, q = done.stdout.split()
    assert all_at_front == "False"
    serial = crackfront.solve(path).table.iloc[1]
    assert float(j) == pytest.approx(serial.J_N_per_mm, rel=1e-6)
    assert float(q) == pytest.approx(serial.Q, abs=1e-5)


FAULT = """
from crackfront.cli.app import main
from crackfront.materials.constitutive.points import MaterialPoints
from crackfront.solvers.stack import MPI

if MPI.COMM_WORLD.rank == 1:
    MaterialPoints.commit = lambda self: 1 / 0
main()
"""


def test_an_error_on_one_rank_stops_all(case, tmp_path):
    done = mpiexec(2, "-c", FAULT, "solve", case(mesh=TINY), "-o", tmp_path / "out")
    assert done.returncode == 1
    assert "ZeroDivisionError" in done.stderr and "Traceback" not in done.stderr


def test_bad_input_is_reported_once(case, tmp_path):
    done = mpiexec(2, "-m", "crackfront", "solve", case(specimen={"widht": 3}), "-o", tmp_path / "out")
    assert (done.returncode, done.stderr.count("widht")) == (2, 1)


def test_a_study_gives_the_same_errors_on_ranks_and_on_cores(cli, case, tmp_path, monkeypatch):
    (tmp_path / "pyvista.py").write_text("raise ImportError")  # no process spends seconds on pictures
    monkeypatch.setenv("PYTHONPATH", str(tmp_path), prepend=os.pathsep)
    path = case(material=TABLE, mesh=TINY, study={"fits": ["D", "E"]})
    done = mpiexec(3, "-m", "crackfront", "study", path, "-o", tmp_path / "ranks")
    assert done.returncode == 0, done.stderr
    cli("study", path, "-o", tmp_path / "cores", "--workers", 2)
    on_ranks, on_cores = (pd.read_csv(tmp_path / name / "errors.csv") for name in ("ranks", "cores"))
    pd.testing.assert_frame_equal(on_ranks, on_cores, rtol=1e-6)


def test_a_locked_folder_is_refused_once(case, tmp_path):
    with Output(tmp_path / "out", Provenance("job", None)).claimed([]):
        done = mpiexec(2, "-m", "crackfront", "solve", case(), "-o", tmp_path / "out")
    assert (done.returncode, done.stderr.count("another run is writing")) == (2, 1)
