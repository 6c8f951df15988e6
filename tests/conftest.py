import gc
import json
import os
import platform
import shutil
import subprocess
import sys
import tempfile
from importlib import resources
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"
# Where the wheel exists, a missing dolfinx is a fault of the installation, and must not pass as skipped tests.
EXPECTS_DOLFINX = (sys.platform, platform.machine()) == ("linux", "x86_64") or find_spec(
    "dolfinx"
) is not None

# As if the environment were activated: conda's has ccx in it.
os.environ["PATH"] = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"

# Ranks outnumber the free cores here, so one that waits must sleep instead of spinning.
os.environ |= {
    "MPIR_CVAR_ENABLE_HEAVY_YIELD": "1",  # the throttle alone leaves MPICH 5 spinning
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1",
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "50",
}

settings.register_profile("seeded", derandomize=True, max_examples=30, deadline=None, database=None)
settings.load_profile("seeded")


def pytest_collection_finish():
    """What is imported lives on, so looking for cycles in it would only cost time."""
    gc.freeze()
    gc.set_threshold(50_000)


def pytest_runtest_setup(item):
    if item.get_closest_marker("fe") and not EXPECTS_DOLFINX:
        pytest.skip("dolfinx is not installed")


@pytest.fixture(scope="session")
def lab():
    """The folder of other people's measurements, which the repository does not hold."""
    if not (SHARED_DATA / "lab").is_dir():
        pytest.skip("../shared/data/lab is absent")
    return SHARED_DATA / "lab"


@pytest.fixture(scope="session")
def crackfront_command():
    """The words that start the command: from a warm process, where the system can fork one safely."""
    if sys.platform != "linux":
        yield [sys.executable, "-m", "crackfront"]
        return
    script = str(Path(__file__).with_name("warm_start.py"))
    with tempfile.TemporaryDirectory() as folder:  # a socket's name must be short
        address = f"{folder}/socket"
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        with subprocess.Popen([sys.executable, "-P", script, "serve", address], **pipes) as server:
            assert server.stdout.readline() == b"ready\n"
            yield [sys.executable, "-S", "-P", script, "run", address]


@pytest.fixture(scope="session")
def cli(crackfront_command):
    """Run the command as a user does, and check that it never ends in a traceback or a crash."""

    def run(*arguments, cwd=None, status=0):
        command = [*crackfront_command, *map(str, arguments)]
        done = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, text=True, cwd=cwd, check=False
        )
        assert "Traceback" not in done.stderr and "unexpectedly" not in done.stderr, done.stderr
        assert done.returncode == status, done.stdout + done.stderr
        return done

    return run


CASE = {
    "specimen": {"type": "ct", "width": 50, "crack_length": 25, "thickness": 25},
    "material": {"modulus": 160000, "ramberg_osgood": {"sigma_0": 142, "alpha": 2.25, "n": 4.68}},
    "analysis": {"state": "plane_strain", "loads": [8382, 16764]},
    "mesh": {"density": "coarse"},
}


def toml(value):
    if isinstance(value, dict):
        pairs = (f"{json.dumps(key)} = {toml(item)}" for key, item in value.items() if item is not None)
        return "{ " + ", ".join(pairs) + " }"
    return f"[{', '.join(map(toml, value))}]" if isinstance(value, list) else json.dumps(value)


@pytest.fixture
def case(tmp_path):
    """Write a small C(T) case beside the stand-in curves. Keywords change its tables; None drops a key."""
    data = resources.files("crackfront.validation.data")
    for name, source in (("curve.csv", "reconstructed"), ("table.csv", "hardening")):
        shutil.copy(data / f"ss316_500C_{source}.csv", tmp_path / name)
    (tmp_path / "perfect.csv").write_text("true stress [MPa],plastic strain [mm/mm]\n200,0\n200,1\n")

    def write(name="case.toml", **changes):
        tables = CASE | {key: CASE.get(key, {}) | change for key, change in changes.items()}
        (tmp_path / name).write_text("".join(f"{key} = {toml(table)}\n" for key, table in tables.items()))
        return tmp_path / name

    return write


@pytest.fixture
def paris_record():
    """Exact cycles and lengths for da/dN = 1e-11 dK^3 (m/cycle) under 100 MPa in a wide plate."""
    length = np.linspace(5, 20, 31)
    return 2 * ((5e-3) ** -0.5 - (length / 1000) ** -0.5) / (1e-11 * 100**3 * np.pi**1.5), length


@pytest.fixture(scope="session", autouse=True)
def private_store(tmp_path_factory):
    """No test reads solves that other code stored."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CRACKFRONT_STORE", str(tmp_path_factory.mktemp("store")))
        yield


@pytest.fixture
def no_pictures(monkeypatch):
    """For a test that looks at none: pyvista takes seconds to start and draw."""
    monkeypatch.setattr("crackfront.postprocess.pictures.draw", lambda *_: {"mesh": b"", "plastic_zone": b""})


@pytest.fixture
def no_figures(monkeypatch):
    """For a test that reads only a report's words. Its plots are still made, but not drawn, which takes seconds."""
    monkeypatch.setattr("crackfront.reports.builder.Report.figure", lambda *_, **__: None)
