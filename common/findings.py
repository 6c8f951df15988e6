"""Graded messages. Each has a stable code, which the manual explains for every warning.

A warning means that a number which the user asked for may be wrong by more than its stated error, and says what to
do. All else is a note: what was tidied, what the material is like, a doubt about a fit that nobody chose.
"""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Literal, Self

from crackfront.common.names import readable

type Level = Literal["note", "warning"]


class Finding(str):
    """The text itself, with its `code` and `level`. Formatting it gives plain text, so use `about` or `reworded`."""

    code: str
    level: Level

    def __new__(cls, text: str, code: str, level: Level) -> Self:
        finding = super().__new__(cls, readable(text))
        finding.code, finding.level = code, level
        return finding

    def __getnewargs__(self) -> tuple[str, str, Level]:  # type: ignore[override]
        return str(self), self.code, self.level

    def about(self, subject: object) -> "Finding":
        """Under the name of a test or a file."""
        return self.reworded(f"{subject}: {self}")

    def reworded(self, text: str) -> "Finding":
        return Finding(text, self.code, self.level)

    def as_note(self) -> "Finding":
        """For a run none of whose numbers it bears on."""
        return Finding(self, self.code, "note")


def warning(code: str, text: str) -> Finding:
    return Finding(text, code, "warning")


def note(code: str, text: str) -> Finding:
    return Finding(text, code, "note")


def texts(findings: Iterable[Finding], level: Level) -> list[str]:
    return [str(each) for each in findings if each.level == level]


def listed(findings: Iterable[Finding]) -> list[dict[str, str]]:
    """As a result and its JSON file hold them."""
    return [{"code": each.code, "level": each.level, "text": str(each)} for each in findings]


class Graded:
    """What every public result has."""

    if TYPE_CHECKING:  # a field of some results, and worked out by others

        @property
        def _findings(self) -> Sequence[Finding]: ...

    @property
    def findings(self) -> list[dict[str, str]]:
        """Every note and warning, each with its `code`, `level` and `text`."""
        return listed(self._findings)

    @property
    def warnings(self) -> list[str]:
        return texts(self._findings, "warning")
