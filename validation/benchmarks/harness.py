"""Timing whole `crackfront` processes on the paper's C(T)."""

import compileall
import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
import time
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.writing import write_csv, write_text
from crackfront.meshing.density import PRESETS, Density
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import CT, data_table, stand_in_steel

_CASE = """
specimen = {{ type = "ct", width = 50, crack_length = 25, thickness = 25, side_groove = {groove} }}
material = {{ modulus = 160000, hardening = "hardening.csv"{creep} }}
analysis = {{ state = "{state}", loads = [{load}], linear_solver = "{solver}"{hold} }}
mesh = {{ {mesh} }}
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    """The peak resident memory of the largest process."""
    processor_seconds: float


def mpiexec(ranks: int) -> list[str]:
    return [str(Path(sys.executable).with_name("mpiexec")), "-n", str(ranks)] if ranks > 1 else []


def installed_copy(folder: Path, revision: str | None = None) -> list[str]:
    """Lay out a git revision, or the working tree, as an installation would. Returns the launcher that runs it."""
    source = Path(__file__).resolve().parents[2]
    if revision is not None:
        archive = subprocess.run(["git", "-C", source, "archive", revision], capture_output=True, check=False)
        if archive.returncode:
            raise InputError(f"git has no revision {revision!r} in {source}", remedy="Run from a clone")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(source := folder / "source", filter="data")
    package = folder / "site/crackfront"
    for part in (marker.parent for marker in source.glob("*/__init__.py")):
        shutil.copytree(part, package / ("" if part.name == package.name else part.name), dirs_exist_ok=True)
    compileall.compile_dir(package, quiet=1, force=True)
    return ["env", f"PYTHONPATH={package.parent}"]


def run_command(*arguments: object, launcher: Sequence[str] = ()) -> Cost:
    start = time.perf_counter()
    command = [*launcher, sys.executable, "-P", "-m", "crackfront", *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as process:
        said = process.stderr.read() if process.stderr else ""
        _, status, usage = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise AnalysisError(f"crackfront {arguments[0]} failed: {said[-500:]}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9, usage.ru_utime + usage.ru_stime)


@dataclass(frozen=True)
class PaperCase:
    """Incremental plasticity to 1.2 P0 on the stand-in 500 C curve, with 20 % side grooves in 3D.

    With `hold_times` it then creeps by Norton's law, with a transition time near 15 h.
    """

    folder: Path
    state: State
    density: Density = PRESETS["normal"]
    hold_times: tuple[float, ...] = ()

    @property
    def specimen(self) -> Specimen:
        return replace(CT, side_groove=0.2 if self.state == "3d" else 0.0)

    @property
    def settings(self) -> Settings:
        return Settings(self.state, "incremental", density=self.density)

    @property
    def load(self) -> float:
        return 1.2 * float(self.specimen.reference_load(142, self.state))

    def solve(self, solver: str = "auto", launcher: Sequence[str] = ()) -> tuple[Cost, float, dict[str, Any]]:
        """The cost, J and the solver's counts, from an empty folder so that nothing is resumed."""
        output = self.folder / "out"
        shutil.rmtree(output, ignore_errors=True)
        cost = run_command("solve", self._write(solver), "-o", output, "--no-report", launcher=launcher)
        j = float(pd.read_csv(output / "results.csv")["J_N_per_mm"].iloc[-1])
        return cost, j, json.loads((output / "summary.json").read_text(encoding="utf-8"))["effort"]

    def run(self, launcher: list[str]) -> tuple[Cost, list[float]]:
        """The cost, with J and any C(t)."""
        cost, j, _ = self.solve(launcher=launcher)
        return cost, [j, *(self._c_t() if self.hold_times else [])]

    def _c_t(self) -> list[float]:
        """Of the last solve: C(t) at each of the times, and then the steady C*."""
        steady = json.loads((self.folder / "out/summary.json").read_text(encoding="utf-8"))["steady_creep"]
        return [*pd.read_csv(self.folder / "out/creep.csv")["c_t_N_per_mm_h"], steady["c_star_N_per_mm_h"]]

    def deck(self) -> Path:
        run_command("mesh", self._write("auto"), "-o", self.folder / "deck.inp", "--calculix")
        return self.folder / "deck.inp"

    def calculix_j(self) -> float:
        """J from the output of a finished run of the deck."""
        from crackfront.meshing.build import build_mesh
        from crackfront.validation.calculix import calculix_result

        mesh = build_mesh(self.specimen, self.settings.dimension, self.density)
        return calculix_result(self.folder / "deck.dat", mesh, stand_in_steel(), self.settings)["J_N_per_mm"]

    def _write(self, solver: str) -> Path:
        write_csv(self.folder / "hardening.csv", data_table("ss316_500C_hardening.csv"))
        # An older revision may not know a key that has a default.
        keys = [key.name for key in fields(Density) if getattr(self.density, key.name) != key.default]
        text = _CASE.format(
            state=self.state,
            solver=solver,
            mesh=", ".join(f"{key} = {json.dumps(getattr(self.density, key))}" for key in keys),
            load=self.load,
            groove=self.specimen.side_groove,
            creep=", norton = { A = 7e-16, n = 5 }" if self.hold_times else "",
            hold=f", hold_times = {list(self.hold_times)}" if self.hold_times else "",
        )
        write_text(self.folder / "case.toml", text)
        return self.folder / "case.toml"
