"""Time and memory of `crackfront ccg` in 3D: python -m crackfront.validation.benchmarks.solid_ccg"""

import os
import tempfile
from pathlib import Path

from crackfront.validation.benchmarks.harness import run_command

_PLANE, _SOLID = 'state = "plane_strain"', 'state = "3d"'


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        run_command("example", "ccg", "-o", folder)
        case = folder / "case.toml"
        plane = case.read_text(encoding="utf-8")
        solid = plane.replace(_PLANE, _SOLID)
        os.environ["CRACKFRONT_STORE"] = str(folder / "store")
        runs = {
            "plane strain, first": plane,
            "3D, first": solid,
            "3D, repeated": solid,
            "3D, by the table": solid.replace("[ccg]", '[ccg]\npartition = "table"'),
        }
        costs = {}
        for name, text in runs.items():
            case.write_text(text, encoding="utf-8")
            costs[name] = run_command("ccg", case, "-o", folder / "out")
    print("run                   seconds  (processor)  times the plane run  GB of the largest process")
    for name, cost in costs.items():
        ratio = cost.processor_seconds / costs["plane strain, first"].processor_seconds
        print(
            f"{name:20} {cost.seconds:8.1f} {cost.processor_seconds:12.1f} {ratio:20.2f} {cost.gigabytes:26.2f}"
        )


if __name__ == "__main__":
    main()
