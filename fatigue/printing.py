"""Fatigue results as plain text."""

from abc import ABC, abstractmethod

import pandas as pd

from crackfront.common.writing import number_text


class Printed(ABC):
    """A result that prints with its warnings, so that nobody sees its numbers without them."""

    warnings: list[str]

    @abstractmethod
    def _text(self) -> str:
        """Without the warnings, which the command line sends to standard error."""

    def __repr__(self) -> str:
        return "\n".join([self._text(), *(f"warning: {text}" for text in self.warnings)])


def as_text(table: pd.DataFrame) -> str:
    return table.to_string(index=False, float_format=number_text, na_rep="-")
