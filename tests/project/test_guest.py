"""Inside other people's programs, and on machines whose caches, memory or compiler fail."""

import errno
import multiprocessing
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import crackfront
from crackfront import AnalysisError, InputError
from crackfront.analyses.store import stored_results
from crackfront.common.machine import compiled_cache, compiling, parallel
from crackfront.common.machine.cache import cache_folder
from crackfront.common.machine.locking import locked

PLANE = {
    "specimen": {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25},
    "material": {"modulus": 160000, "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 4.68}},
    "analysis": {"state": "plane_strain", "load_ratios": [0.5]},
    "mesh": {"density": "coarse"},
}


def creep_case(growth=0.6, **tables):
    time = np.linspace(0, 300, 7).tolist()
    record = {
        "time [h]": time,
        "LLD [mm]": [0.002 * t for t in time],
        "a [mm]": [25 + growth * t / 300 for t in time],
    }
    material = PLANE["material"] | {"norton": {"A": 1e-19, "n": 7}}
    case = {"specimen": PLANE["specimen"], "material": material, "test": {"record": record, "load": 10000}}
    return case | {"ccg": {"partition": "fe"}} | tables


def run_python(program, *launcher, **environment):
    done = subprocess.run(
        [*launcher, "-c", program] if launcher else [sys.executable, "-P", "-c", program],
        env=os.environ | {name: str(value) for name, value in environment.items()},
        capture_output=True,
        text=True,
        timeout=300,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture
def empty_store(monkeypatch, tmp_path):
    monkeypatch.setenv("CRACKFRONT_STORE", str(tmp_path / "store"))
    return tmp_path / "store"


@pytest.mark.fe
def test_threads_that_start_together_get_the_serial_results():
    program = f"""
from concurrent.futures import ThreadPoolExecutor
import crackfront
def j(length, case={PLANE}):
    return crackfront.solve(case | {{"specimen": case["specimen"] | {{"crack_length": length}}}}).table.J_N_per_mm[0]
with ThreadPoolExecutor(4) as pool:
    print(list(pool.map(j, [22, 24, 26, 28])) == list(map(j, [22, 24, 26, 28])))
"""
    assert run_python(program) == "True\n"


def test_threads_may_reduce_and_draw_at_once(tmp_path):
    def law(number):
        result = crackfront.ccg(creep_case(3, ccg={}))
        return result.plot()._repr_png_(), result.rates.c_star_N_per_mm_h.tolist()

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(law, range(3))) == [law(0)] * 3


def test_a_pools_worker_and_a_sandbox_work_in_one_process(monkeypatch):
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        assert len(set(pool.apply(parallel.run_all, ([os.getpid] * 3, 2)))) == 1

    def refuse(*_):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr("multiprocessing.context.SpawnProcess.start", refuse)
    assert parallel.run_all([os.getpid] * 3, 2) == [os.getpid()] * 3


@pytest.mark.fe
def test_a_dask_cluster_takes_the_solves(empty_store, monkeypatch):
    distributed = pytest.importorskip("dask.distributed")
    options = {"n_workers": 1, "threads_per_worker": 2, "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with pytest.raises(InputError, match=r"client\.get_executor"):
            crackfront.ccg(creep_case(), executor=client)
        with monkeypatch.context() as patch:
            patch.setattr("crackfront.analyses.response.run_analysis", lambda *_, **__: 1 / 0)
            shared = crackfront.ccg(creep_case(), executor=client.get_executor()).rates
        assert len(list(empty_store.iterdir())) == 4
    shutil.rmtree(empty_store)
    pd.testing.assert_frame_equal(shared, crackfront.ccg(creep_case()).rates)


@pytest.mark.fe
def test_a_pool_of_mpi_ranks_takes_the_solves(empty_store, tmp_path):
    program = f"""
import crackfront
from mpi4py.futures import MPIPoolExecutor
with MPIPoolExecutor(main=False) as pool:
    print(crackfront.ccg({creep_case()}, executor=pool).rates.c_star_N_per_mm_h[0])
"""
    launcher = [
        Path(sys.executable).with_name("mpiexec"),
        "-n",
        "3",
        sys.executable,
        "-P",
        "-m",
        "mpi4py.futures",
    ]
    found = float(run_python(program, *launcher))
    assert len(list(empty_store.iterdir())) == 4
    assert found == crackfront.ccg(creep_case()).rates.c_star_N_per_mm_h[0]


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    """Loads a small C function afresh, from a cache of its own, and returns what it gives."""
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "seven.h").write_text("int seven(void);")
    (tmp_path / "seven.c").write_text("int seven(void) { return 7; }")
    return lambda: compiling.kernels.__wrapped__(tmp_path / "seven.c").call("seven")


def shared_cache():
    return cache_folder(f"forms-{compiled_cache.processor() or 'generic'}")


@pytest.mark.fe
def test_libraries_that_were_cut_short_are_compiled_again(tmp_path, monkeypatch):
    """Ours and FFCx's. Loading either would end the process with a bus error."""
    right = crackfront.solve(PLANE).table.J_N_per_mm[0]
    sound = shared_cache()
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    with locked(sound / "lock", 60):
        shutil.copytree(sound, shared_cache(), dirs_exist_ok=True)
    program = f"import crackfront; print(crackfront.solve({PLANE}).table.J_N_per_mm[0])"
    loaded = re.findall(r"\S+/forms-\S+\.so", run_python(f"{program}; print(open('/proc/self/maps').read())"))
    for start in ("stress_update", "libffcx"):
        os.truncate(next(file for file in loaded if Path(file).name.startswith(start)), 6000)
    assert float(run_python(program)) == right


@pytest.mark.fe
@pytest.mark.parametrize("trouble", ["held", errno.ENOSYS, errno.ENOLCK])
def test_a_cache_that_cannot_be_locked_is_done_without(kernel, monkeypatch, trouble):
    def flock(*_):
        raise OSError(trouble, os.strerror(trouble))

    monkeypatch.setattr(compiled_cache, "_PATIENCE", 0.1)
    with locked(shared_cache() / "lock"):
        with monkeypatch.context() as patch:
            if trouble != "held":
                patch.setattr("fcntl.flock", flock)
            assert kernel() == 7
        assert list(shared_cache().glob("*.so")) == []


@pytest.mark.fe
@pytest.mark.parametrize("lacking", ["was not found", "cannot compile with Python.h"])
def test_a_missing_compiler_or_header_is_named(kernel, tmp_path, monkeypatch, lacking):
    if "Python.h" in lacking:
        (tmp_path / "cc").write_text("#!/bin/sh\necho 'Python.h: No such file or directory' >&2; exit 1\n")
        (tmp_path / "cc").chmod(0o755)
    monkeypatch.setenv("CC", str(tmp_path / "cc"))
    with pytest.raises(AnalysisError, match=f"{lacking}. On Debian or Ubuntu, install gcc and python3-dev"):
        kernel()


@pytest.mark.fe
def test_a_solve_that_ran_short_of_memory_is_not_stored(empty_store, monkeypatch):
    from crackfront.analyses.crack_series import solve_loads
    from crackfront.materials.constitutive.laws import Material, RambergOsgood
    from crackfront.meshing.density import Density
    from crackfront.solvers.linear import solver as linear
    from crackfront.solvers.settings import Settings
    from crackfront.specimens.ct import CompactTension

    material, settings = (
        Material(160000, 0.3, RambergOsgood(142, 2.25, 5)),
        Settings("3d", "deformation", density=Density(8, 6, 2, 0.03, 2)),
    )
    task = partial(solve_loads, CompactTension(50, 25, 25), material, settings, [9000.0])
    real, solves = linear.TangentSolver._conjugate_gradients, iter(range(10**6))
    with monkeypatch.context() as patch:
        patch.setattr(
            linear.TangentSolver, "_conjugate_gradients", lambda *given: next(solves) < 1 and real(*given)
        )
        patch.setattr(linear, "memory_available", lambda: 0.0)
        assert "memory" in stored_results([task])[0]["stopped"] and not list(empty_store.glob("*"))
    assert not stored_results([task])[0]["stopped"] and list(empty_store.glob("*"))


@pytest.mark.fe
def test_a_replay_that_cannot_fit_is_refused_with_advice_that_works(monkeypatch):
    monkeypatch.setattr("crackfront.solvers.memory.memory_available", lambda: 1e9)
    tables = {
        "analysis": {"state": "3d"},
        "ccg": {"partition": "growing", "growing_cell": 0.01, "growing_steps": 1},
    }
    with pytest.raises(InputError, match=r"GB of memory.*Raise growing_cell"):
        crackfront.ccg(creep_case(3, **tables, mesh={"layers": 12}))


@pytest.mark.fe
def test_any_other_model_checks_its_memory_too(monkeypatch):
    monkeypatch.setattr("crackfront.solvers.memory.memory_available", lambda: 1e3)
    with pytest.raises(InputError, match="GB of memory"):
        crackfront.ccg(creep_case(1.7))


@pytest.mark.fe
@pytest.mark.parametrize("growth", [3.99, 4.03, 4.2, 6.0])
def test_the_advice_on_growing_cell_works(monkeypatch, growth):
    def reduce(cell):
        return crackfront.ccg(creep_case(growth, ccg={"partition": "growing", "growing_cell": cell}))

    monkeypatch.setattr("crackfront.creep.partitions.growing._replay", lambda *_: 1 / 0)
    with pytest.raises(AnalysisError, match="or more") as refusal:
        reduce(0.001)
    with pytest.raises(ZeroDivisionError):
        reduce(float(re.search(r"to (\S+) or more", str(refusal.value))[1]))
    assert any("smaller growing_cell" in text for text in reduce(250).warnings)
