"""Time of a prediction and of a search for the load: python -m crackfront.validation.benchmarks.predict

Each is the `predict` example in a process of its own: the call of the function, with its imports done, and the
whole command, with start-up and, after a search, the nine loads round it. Times are the processor's.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from crackfront.validation.benchmarks.harness import run_command

_CALL = """
import sys, time
from crackfront import predict
start = time.process_time()
predict(sys.argv[1])
print(time.process_time() - start)
"""
_JOBS = {"prediction": "load = 5400", "search": "life = 2000"}


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        start_up = run_command("example", "predict", "-o", folder).processor_seconds
        case, example = folder / "case.toml", (folder / "case.toml").read_text(encoding="utf-8")
        print(f"Start-up alone takes {start_up:.2f} s.")
        print("state         job         function  --no-report  whole command  in start-ups")
        for state in ("plane_strain", "3d"):
            for job, line in _JOBS.items():
                case.write_text(
                    example.replace('"3d"', f'"{state}"').replace("life = 2000", line), encoding="utf-8"
                )
                call = subprocess.run([sys.executable, "-c", _CALL, case], capture_output=True, check=True)
                bare, whole = (
                    run_command("predict", case, "-o", folder / "out", *flags).processor_seconds
                    for flags in (["--no-report"], [])
                )
                times = f"{float(call.stdout):6.2f} s  {bare:9.2f} s  {whole:11.2f} s"
                print(f"{state:14}{job:12}{times}  {whole / start_up:12.1f}")


if __name__ == "__main__":
    main()
