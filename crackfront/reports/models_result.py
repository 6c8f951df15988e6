"""What the results of `lcf-series` and `creep-fatigue` share: calibrated life models and their files."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from crackfront.common.findings import Finding
from crackfront.fatigue.meanings import omissions
from crackfront.fatigue.prediction import Prediction
from crackfront.fatigue.printing import Printed
from crackfront.output import write_files
from crackfront.provenance import Provenance
from crackfront.records.sources import Data


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ModelsResult(Printed):
    """`tests` has a row for each test with each model's life; `models` ranks the models by their forecasts."""

    tests: pd.DataFrame
    models: pd.DataFrame
    prediction: Prediction | None = None
    _provenance: Provenance
    _notes: list[str]
    _findings: list[Finding]

    @abstractmethod
    def predict(self, conditions: Data | None = None, /, **values: Any) -> Prediction: ...

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write the tables as CSV, and report.html."""
        predictions = self.prediction and self.prediction.table
        tables = {"tests.csv": self.tests, "models.csv": self.models, "predictions.csv": predictions}
        return write_files(folder, self._provenance, tables, overwrite, self._write_report)

    @abstractmethod
    def _write_report(self, path: Path) -> None: ...

    @abstractmethod
    def _models_text(self) -> str: ...

    def _text(self) -> str:
        text = "\n".join([self._models_text(), *self._shown_notes(), *omissions(self._notes)])
        return text + (
            f"\n\nPredictions, with strains as fractions:\n{self.prediction._text()}"
            if self.prediction
            else ""
        )

    def _with_prediction(self, conditions: Data | None) -> Self:
        if conditions is None:
            return self
        prediction = self.predict(conditions)
        return replace(self, prediction=prediction, _findings=[*self._findings, *prediction._findings])
