"""Time of `crackfront ccg` against the rows of its record: python -m crackfront.validation.benchmarks.ccg"""

import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

from crackfront.creep.record.growth import measure_growth
from crackfront.creep.record.reading import read_held_record
from crackfront.records.options import ReadOptions
from crackfront.validation.synthetic.ccg import SETUPS, synthetic_record, write_record

_CASE = """
specimen = { type = "ct", width = 50, crack_length = 25, thickness = 25, side_groove = 0.2 }
test = { record = "record.csv", load = 7000 }
[material]
modulus = 140000
ramberg_osgood = { sigma_0 = 105, alpha = 2.67, n = 5.02 }
norton = { A = 2e-14, n = 5 }
"""
_ROWS = (100_000, 1_000_000)
_REPEATS = 3


def seconds(folder: Path, rows: int) -> tuple[float, float]:
    """The best wall times of the whole command, and of the part that grows with the rows."""
    record, setup = folder / "record.csv", SETUPS["ct"]
    write_record(record, synthetic_record("ct", rows))
    (folder / "case.toml").write_text(_CASE, encoding="utf-8")

    def command() -> None:
        arguments = [sys.executable, "-m", "crackfront", "ccg", "case.toml", "-o", "out"]
        subprocess.run(arguments, cwd=folder, check=True, capture_output=True)

    def rates() -> None:
        measure_growth(setup, read_held_record(record, ReadOptions(), setup, 140000.0), "secant", None)

    whole, part = (min(timeit.repeat(work, number=1, repeat=_REPEATS)) for work in (command, rates))
    return whole, part


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        times = [seconds(Path(folder), rows) for rows in _ROWS]
    print("     rows  whole command  reading and thinning")
    for rows, (whole, part) in zip(_ROWS, times, strict=True):
        print(f"{rows:>9,}  {whole:11.2f} s  {part:18.2f} s")
    print(f"    ratio  {times[1][0] / times[0][0]:13.1f}  {times[1][1] / times[0][1]:20.1f}")


if __name__ == "__main__":
    main()
