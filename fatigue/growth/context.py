"""What the steps of a crack growth analysis share: its conditions, and what they have to tell the user."""

from dataclasses import dataclass, field

from crackfront.common.findings import Finding
from crackfront.common.names import readable
from crackfront.fatigue.growth.loading import CyclicLoad
from crackfront.records.record import Record
from crackfront.specimens.specimen import Specimen


@dataclass(frozen=True)
class Context:
    """`loading` is the test's cycle, and `own_loadings` those of specimens that differ from it.

    The yield strength is in MPa and the toughness in MPa sqrt(m); `u` holds the coefficients of U in R.
    """

    specimen: Specimen
    loading: CyclicLoad
    own_loadings: dict[str, CyclicLoad]
    life_loading: CyclicLoad
    yield_strength: float | None
    toughness: float | None
    u: list[float] | None
    notes: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    def loading_of(self, name: str) -> CyclicLoad:
        return self.own_loadings.get(name, self.loading)

    def adopt(self, record: Record) -> None:
        self.notes.extend(
            [*record.notes, *(f"{readable(record.file.name)}: {text}" for text in record.unused_note())]
        )
        self.findings.extend(found.about(record.file.name) for found in record.findings)


def some(names: list[str]) -> str:
    """Specimens for a message, without listing dozens."""
    more = f" and {len(names) - 3} more" if len(names) > 3 else ""
    return f"specimen{'s' * (len(names) > 1)} {', '.join(names[:3])}{more}"
