"""One strain-controlled fatigue test: its cycles, its life and its critical cycle."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, blame
from crackfront.common.findings import Finding
from crackfront.fatigue.cyclic.criterion import Criterion, Signal, peak_ratio
from crackfront.fatigue.cyclic.failure import Reference
from crackfront.fatigue.cyclic.life import Life, life_of
from crackfront.fatigue.cyclic.record.cycles import Cycles
from crackfront.fatigue.cyclic.record.reading import read_cycles
from crackfront.fatigue.meanings import omissions
from crackfront.fatigue.printing import Printed
from crackfront.fatigue.tables import read_settings
from crackfront.output import write_files
from crackfront.provenance import Provenance
from crackfront.records.options import Read, as_options
from crackfront.records.sources import Data, as_source
from crackfront.workflows.lcf.text import life_facts, loop_facts, verdict


@dataclass(frozen=True, repr=False, eq=False)
class LcfResult(Printed):
    """`cycles` has one row for each logged cycle. A cycle that the test did not get to is None."""

    _record: Cycles
    _life: Life
    _provenance: Provenance
    _findings: list[Finding]

    @property
    def cycles(self) -> pd.DataFrame:
        return self._record.table.rename(columns=self._record.worded)

    @property
    def failure_cycle(self) -> int | None:
        return self._life.failure_cycle

    @property
    def critical_cycle(self) -> int | None:
        return self._life.critical_cycles["peak_stress"]

    @property
    def half_life(self) -> dict[str, Any]:
        """The row of `cycles` nearest to half the life."""
        return self._record.row(self._life.half_life_cycle)

    def loop(self, cycle: int | None = None) -> pd.DataFrame:
        """The samples of a cycle's loop, by default at half-life."""
        loop = self._logged(self._record.loops, cycle, "loop")
        return pd.DataFrame({"strain": loop.strain, "stress_MPa": loop.stress})

    def relaxation(self, cycle: int | None = None) -> pd.DataFrame:
        """The stress in a cycle's tensile hold, by default at half-life."""
        hold = self._logged(self._record.holds, cycle, "tensile hold")
        return pd.DataFrame({"time_s": hold.time, "stress_MPa": hold.stress})

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        life, by_ratio = self._life, self._life.criterion.signal == "ratio"
        return {
            "critical_cycle": self.critical_cycle,
            "failure_cycle": self.failure_cycle,
            "critical_cycle_by": life.critical_cycles,
            "criterion": self._record.worded(str(life.criterion)),
            self._record.worded("reference_stress_MPa"): None if by_ratio else life.reference,
            "reference_ratio": life.reference if by_ratio else None,
            "logged_cycles": len(self.cycles),
            "last_cycle": int(self.cycles["cycle"].iloc[-1]),
            "modulus_MPa": self._record.modulus,
            "half_life": self.half_life,
            "notes": self._record.notes,
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def plot(self) -> Figure:
        """Stress against cycles, with the knee and failure marked."""
        from crackfront.workflows.lcf.report import stress_figure

        return stress_figure(self._record, self._life)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write the tables as CSV, and report.html."""
        from crackfront.workflows.lcf.report import write_report

        files = {
            "cycles.csv": self.cycles,
            "half_life_loop.csv": self.loop() if self._record.loops else None,
            "relaxation.csv": self.relaxation() if self._life.half_life_cycle in self._record.holds else None,
        }
        parts = (self._record, self._life, self._provenance)
        return write_files(
            folder, self._provenance, files, overwrite, lambda path: write_report(path, *parts)
        )

    def _text(self) -> str:
        facts = life_facts(self._record, self._life) | loop_facts(self._record, self._life)
        lines = [
            verdict(self._record, self._life),
            "",
            *(f"{name:<42}{value}" for name, value in facts.items()),
        ]
        return "\n".join(lines + self._shown_notes() + omissions(self._record.notes))

    def _logged[T](self, items: dict[int, T], cycle: int | None, what: str) -> T:
        cycle = self._life.half_life_cycle if cycle is None else cycle
        if cycle not in items:
            nearest = min(items, key=lambda logged: abs(logged - cycle), default=None)
            remedy = f"The nearest is in cycle {nearest}" if nearest else "The file holds none"
            raise InputError(f"cycle {cycle} has no {what}", file=self._provenance.source, remedy=remedy)
        return items[cycle]


def lcf(
    file: Data,
    *,
    drop_to: float = 70.0,
    signal: Signal | None = None,
    reference: Reference | None = None,
    modulus: float | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    read: Read = None,
) -> LcfResult:
    """Reduce a raw stress-strain record, or a table of peak stresses by cycle.

    Failure is where the `signal` has dropped to `drop_to` percent of the `reference`: by default the amplitude
    from its initial value or, where that misses the crack, the peak from its half-life value. The "ratio" is
    the tensile peak over the compressive one. The modulus (MPa) defaults to the loops' unloading slope. Area
    (mm2) and gauge length (mm) serve a file that holds force and extension.
    """
    options: dict[str, Any] = {"drop_to": drop_to, "signal": signal, "reference": reference}
    options |= {"modulus": modulus, "area": area, "gauge_length": gauge_length}
    source, read = as_source(file), as_options(read)
    provenance = Provenance("lcf", source, settings=options | read_settings(read))
    criterion = Criterion(drop_to, signal, reference)
    record = read_cycles(source, read, modulus, area, gauge_length)
    with blame(source):
        life = life_of(record, criterion)
    if signal == "ratio":
        record = replace(record, table=record.table.assign(peak_ratio=peak_ratio(record.table)))
    return LcfResult(record, life, provenance, life.findings)
