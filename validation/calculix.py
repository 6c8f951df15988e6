"""Running CalculiX on our deck, and taking J from its output."""

import math
import os
import re
import shutil
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError
from crackfront.materials.constitutive.laws import Material
from crackfront.materials.constitutive.points import MaterialPoints
from crackfront.materials.constitutive.stress_update import PLANE_COMPONENTS
from crackfront.meshing.mesh import SpecimenMesh
from crackfront.postprocess.domain_integral import DomainIntegral
from crackfront.solvers.discretisation import Discretisation
from crackfront.solvers.settings import Settings


@dataclass(frozen=True)
class CalculixRun:
    seconds: float
    iterations: int
    seconds_per_iteration: float


def run_calculix(deck: Path, threads: int, time_limit: float = math.inf) -> CalculixRun:
    """Run ccx on a deck, stopping it at the first iteration after `time_limit` seconds."""
    if not shutil.which("ccx"):
        raise AnalysisError("ccx was not found. On Debian or Ubuntu, install calculix-ccx.")
    # Line by line, or the C library would hold the iteration marks back.
    command = ["stdbuf", "-oL", "ccx", deck.stem]
    start, marks, lines = time.perf_counter(), [], []
    environment = os.environ | {"OMP_NUM_THREADS": str(threads)}
    with subprocess.Popen(
        command, cwd=deck.parent, env=environment, stdout=subprocess.PIPE, text=True
    ) as process:
        for line in process.stdout or ():
            lines.append(line)
            if re.match(r" iteration \d+", line):
                marks.append(time.perf_counter())
                if marks[-1] - start > time_limit and len(marks) > 1:
                    process.kill()
                    break
    seconds, text = time.perf_counter() - start, "".join(lines)
    if "*ERROR" in text:
        raise AnalysisError(f"CalculiX failed: {text[text.index('*ERROR') :][:200]}")
    return CalculixRun(seconds, len(marks), float(np.diff(marks).mean()) if len(marks) > 1 else seconds)


def calculix_result(
    output: Path, mesh: SpecimenMesh, material: Material, settings: Settings, step: int = -1
) -> dict[str, float]:
    """J and both displacements at the end of one step of a .dat file. CalculiX has no J, so its displacements
    and Gauss point stresses go through our domain integral. The deck must be in MPa for that J."""
    model, text = Discretisation(mesh), output.read_text(encoding="utf-8")
    displacement = _block(text, "displacements", step)[model.owned_nodes, 1 : 1 + mesh.dimension].ravel()
    # CalculiX prints eight points for any cell, with x running fastest.
    order = (model.gauss_points > 0.5) @ 2 ** np.arange(mesh.dimension)

    def at_points(title: str) -> Floats:
        block = _block(text, title, step)[:, 2:]
        return block.reshape(len(mesh.cells), 8, -1)[model.cells][:, order].reshape(len(model.weights), -1)

    flows = material.yields and settings.plasticity == "incremental"
    stiffening = mesh.specimen.thickness / mesh.specimen.net_thickness if mesh.dimension == 2 else 1.0
    regions = material.regions_at(model.point_positions[:, 1])
    points = MaterialPoints(
        material,
        len(model.weights),
        settings.state,
        incremental=flows,
        stiffening=stiffening,
        regions=regions,
    )
    stress = points.update.full_stress
    stress[:] = at_points("stresses") * np.sqrt([1, 1, 1, 2, 2, 2])
    if flows:
        points.plastic_strain = at_points("equivalent plastic strain")[:, 0]
    working = stress if mesh.dimension == 3 else stress[:, PLANE_COMPONENTS]
    j = DomainIntegral(model).evaluate(displacement, working, points.stress_work())
    return {
        "J_N_per_mm": j.mean,
        "opening_mm": model.dot(model.gauge("opening"), displacement),
        "load_point_mm": model.dot(model.unit_load, displacement),
    }


def _block(text: str, title: str, step: int) -> Floats:
    body = text.split(f"\n {title} (")[1:][step].split("\n\n")[1]
    return np.loadtxt(body.splitlines(), ndmin=2)
