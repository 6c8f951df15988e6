"""The two ways a job can fail, and the wording they share."""

import difflib
import math
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Protocol

from crackfront.common.names import readable


class Named(Protocol):
    """A file, or data that stand for one."""

    @property
    def name(self) -> str: ...


class InputError(ValueError):
    """Input that cannot be used. Reads "file, place: problem. Remedy." and exits with status 2."""

    def __init__(
        self, problem: str, *, file: Named | str | None = None, place: str = "", remedy: str = ""
    ) -> None:
        super().__init__(problem)
        self.problem = problem
        self.file = file if file is None or isinstance(file, Path) else str(file)
        self.place = place
        self.remedy = remedy

    def located(self, file: Named | str | None, place: str = "") -> "InputError":
        """The same error, with the file and place filled in where it had none."""
        if self.file is not None:
            return self
        return InputError(self.problem, file=file, place=self.place or place, remedy=self.remedy)

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.file, self.place) if part)
        sentences = " ".join(
            text if text.endswith((".", "?")) else f"{text}." for text in (self.problem, self.remedy) if text
        )
        return readable(f"{where}: {sentences}" if where else sentences)


class AnalysisError(RuntimeError):
    """Usable input on which the analysis failed. Exits with status 1."""


@contextmanager
def blame(file: Named | str | None, place: str = "") -> Iterator[None]:
    """Name the file, and `place`, in any InputError of the block that names no file yet."""
    try:
        yield
    except InputError as error:
        raise error.located(file, place) from None


def suggest(word: str, choices: Iterable[str]) -> str:
    """A remedy for a misspelt name: the nearest choice, or else all of them."""
    names = sorted(choices)
    nearest = difflib.get_close_matches(word.lower(), names, n=1)
    return f"Did you mean '{nearest[0]}'?" if nearest else f"Use one of: {', '.join(names)}"


def described(value: object) -> str:
    """A wrong argument in a few words."""
    if value is None or isinstance(value, int | float | str):
        return repr(value[:60] if isinstance(value, str) else value)
    return f"an object of type {type(value).__name__}"


def require_numbers(**values: object) -> None:
    """Refuse the first named value that is not a single number."""
    for name, value in values.items():
        try:
            math.isfinite(value)  # type: ignore[arg-type]
        except (TypeError, ValueError):
            raise InputError(f"{name} is {described(value)}", remedy="Give a number") from None


def require_positive(**values: float) -> None:
    """Refuse the first named value that is not a finite number above zero."""
    require_numbers(**values)
    for name, value in values.items():
        if not (math.isfinite(value) and value > 0):
            raise InputError(f"{name} is {value:g}", remedy="Give a number above zero")


def without_remedy(message: object) -> str:
    """The first sentence of a solver's message, since its remedy is none for a finished test."""
    return str(message).split(". ")[0].rstrip(".")
