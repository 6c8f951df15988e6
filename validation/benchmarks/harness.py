"""Timing whole `crackfront` processes on the paper's C(T)."""

import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.errors import AnalysisError
from crackfront.common.writing import write_csv, write_text
from crackfront.meshing.density import PRESETS, Density
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen, State
from crackfront.validation.checks.models import CT, data_table, stand_in_steel

_CASE = """
specimen = {{ type = "ct", width = 50, crack_length = 25, thickness = 25, side_groove = {groove} }}
material = {{ modulus = 160000, hardening = "hardening.csv" }}
analysis = {{ state = "{state}", loads = [{load}], linear_solver = "{solver}" }}
mesh = {{ {mesh} }}
"""


@dataclass(frozen=True)
class Cost:
    seconds: float
    gigabytes: float
    """The peak resident memory of the largest process."""


def run_command(*arguments: object, launcher: Sequence[str] = ()) -> Cost:
    start = time.perf_counter()
    command = [*launcher, sys.executable, "-m", "crackfront", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode:
        raise AnalysisError(f"crackfront {arguments[0]} failed")
    return Cost(time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e9)


@dataclass(frozen=True)
class PaperCase:
    """Incremental plasticity to 1.2 P0 on the stand-in 500 C curve, with 20 % side grooves in 3D."""

    folder: Path
    state: State
    density: Density = PRESETS["normal"]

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
        return cost, j, json.loads((output / "summary.json").read_text())["effort"]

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
        mesh = ", ".join(f"{key} = {json.dumps(value)}" for key, value in asdict(self.density).items())
        groove = self.specimen.side_groove
        text = _CASE.format(state=self.state, solver=solver, mesh=mesh, load=self.load, groove=groove)
        write_text(self.folder / "case.toml", text)
        return self.folder / "case.toml"
