"""A synthetic series of creep tests, and `crackfront ccg` on it as a whole process with an empty store."""

import shutil
from dataclasses import dataclass
from pathlib import Path

import pandas as pd

from crackfront.common.writing import write_csv, write_text
from crackfront.validation.benchmarks.harness import Cost, run_command
from crackfront.validation.checks.growing import lab_record
from crackfront.validation.checks.models import data_table

_CASE = """
specimen = {{ type = "ct", width = 50, crack_length = 25, thickness = 25, side_groove = 0.2 }}
material = {{ modulus = 160000, hardening = "hardening.csv", norton = {{ A = 7e-16, n = 5 }} }}
analysis = {{ state = "{state}" }}
ccg = {{ {keys} }}
"""
_TEST = """
[[test]]
record = "{number}.csv"
load = {load}
displacement = "load_line"
specimen.crack_length = {length}
"""
_LOAD, _LOAD_STEP, _LENGTH_STEP = 14_000, 50, 0.03


@dataclass(frozen=True)
class SeriesCase:
    """Each test has its own load and crack length, and grows by `growth` mm as the `both` run of growing.csv does."""

    folder: Path
    state: str
    tests: int = 1
    growth: float = 4.0
    partition: str = ""

    def run(self, launcher: list[str]) -> tuple[Cost, list[float]]:
        """The cost, and the C* of every row."""
        for name in ("out", "store"):
            shutil.rmtree(self.folder / name, ignore_errors=True)
        store = ["env", f"CRACKFRONT_STORE={self.folder / 'store'}"]
        cost = run_command("ccg", self._write(), "-o", self.folder / "out", launcher=[*store, *launcher])
        return cost, pd.read_csv(self.folder / "out/rates.csv")["c_star_N_per_mm_h"].tolist()

    def _write(self) -> Path:
        write_csv(self.folder / "hardening.csv", data_table("ss316_500C_hardening.csv"))
        text = _CASE.format(state=self.state, keys=self.partition and f'partition = "{self.partition}"')
        record, column = lab_record("both"), "crack length [mm]"
        record = record[record[column] <= 25 + self.growth]
        for number in range(self.tests):
            shift = number * _LENGTH_STEP
            write_csv(self.folder / f"{number}.csv", record.assign(**{column: record[column] + shift}))
            text += _TEST.format(number=number, load=_LOAD - number * _LOAD_STEP, length=25 + shift)
        write_text(self.folder / "case.toml", text)
        return self.folder / "case.toml"
