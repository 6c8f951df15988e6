"""What a check is, and how much its agreement proves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from enum import StrEnum


class Kind(StrEnum):
    """Where the reference comes from. All but the last are independent of crackfront."""

    CLOSED_FORM = "closed form"
    PUBLISHED = "published"
    ANOTHER_CODE = "another code"
    CONSISTENCY = "consistency"
    """The code against itself, against our own synthetic data, or against its own formula written out again."""


@dataclass(frozen=True)
class Known:
    """A difference that is understood and stays: ours less the reference, in percent of the reference."""

    percent: float
    reason: str


@dataclass(frozen=True)
class Comparison:
    """Our value against a reference. The tolerance is a share of the reference unless `absolute`.

    With a `known` difference the two do not agree, and the tolerance bounds the drift from its stated size.
    `kind` is for a row that is not of its check's kind.
    """

    case: str
    source: str
    reference: float
    ours: float
    tolerance: float
    absolute: bool = False
    kind: Kind | None = None
    known: Known | None = None

    @property
    def result(self) -> str:
        expected = self.reference * (1 + self.known.percent / 100) if self.known else self.reference
        if abs(self.ours - expected) <= self.tolerance * (1 if self.absolute else abs(expected)):
            return "known" if self.known else "pass"
        return "FAIL"


@dataclass(frozen=True)
class Check:
    """A named group of comparisons. Each module of checks/ lists its own in `CHECKS`."""

    name: str
    run: Callable[[], Iterable[Comparison]]
    kind: Kind
    needs_fe: bool = False
