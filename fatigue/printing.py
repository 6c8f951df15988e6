"""Fatigue results as plain text."""

from abc import ABC, abstractmethod

import pandas as pd

from crackfront.common.findings import Finding, Graded
from crackfront.common.writing import number_text

# Notes that tell how the printed numbers were got, or which flag would give more.
_SHOWN = {
    *("criterion-chosen", "secant-chosen", "model-chosen", "mean-stress-matters", "tests-without-life"),
    *("no-area", "no-strain", "no-modulus", "no-cyclic-curve", "ligament-not-checked", "heading-converted"),
    "paris-at-one-ratio",
}


class Printed(Graded, ABC):
    """A result that prints with its warnings, so that nobody sees its numbers without them."""

    _findings: list[Finding]

    def _shown_notes(self) -> list[str]:
        return [
            f"note: {found}" for found in self._findings if found.level == "note" and found.code in _SHOWN
        ]

    @abstractmethod
    def _text(self) -> str:
        """Without the warnings, which the command line sends to standard error."""

    def __repr__(self) -> str:
        return "\n".join([self._text(), *(f"warning: {text}" for text in self.warnings)])


def as_text(table: pd.DataFrame) -> str:
    return table.to_string(index=False, float_format=number_text, na_rep="-")
