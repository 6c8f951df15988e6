"""What the steps of `crackfront fcg` share: the case, and what they have to tell the user."""

from dataclasses import dataclass, field

from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.records.record import Record
from crackfront.specimens.specimen import Specimen
from crackfront.workflows.fcg.case import FatigueGrowthCase, LoadSection


@dataclass(frozen=True)
class Context:
    case: FatigueGrowthCase
    specimen: Specimen
    yield_strength: float | None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def loading(self, own: LoadSection | None = None) -> CyclicLoad:
        """The cycle of [test], with what a specimen or the life sets for itself."""
        test, own = self.case.test, own or LoadSection()
        ratio = test.stress_ratio if own.stress_ratio is None else own.stress_ratio
        return CyclicLoad(self.specimen, own.load or test.load, ratio)

    def loading_of(self, name: str) -> CyclicLoad:
        return self.loading(self.case.test.specimens.get(name))

    def adopt(self, record: Record) -> None:
        self.notes.extend(record.notes)
        self.warnings.extend(f"{record.file.name}: {text}" for text in record.warnings)


def some(names: list[str]) -> str:
    """Specimens for a message, without listing dozens."""
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"specimen{'s' * (len(names) > 1)} {', '.join(names[:3])}{more}"
