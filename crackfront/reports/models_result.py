"""What the results of `lcf-series` and `creep-fatigue` share: calibrated life models and their files."""

from abc import abstractmethod
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

import pandas as pd

from crackfront.common.writing import write_csv
from crackfront.fatigue.prediction import Prediction
from crackfront.fatigue.printing import Printed
from crackfront.fatigue.tables import TableSource
from crackfront.output import claim_folder
from crackfront.provenance import Provenance


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class ModelsResult(Printed):
    """`tests` has a row for each test with each model's life; `models` ranks the models by their forecasts."""

    tests: pd.DataFrame
    models: pd.DataFrame
    warnings: list[str]
    prediction: Prediction | None = None
    _provenance: Provenance

    @abstractmethod
    def predict(self, conditions: TableSource | None = None, /, **values: Any) -> Prediction: ...

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write the tables as CSV, and report.html."""
        predictions = self.prediction and self.prediction.table
        tables = {"tests.csv": self.tests, "models.csv": self.models, "predictions.csv": predictions}
        folder = claim_folder(folder, self._provenance, [*tables, "report.html"], overwrite)
        for name, table in tables.items():
            if table is not None:
                write_csv(folder / name, table)
        self._write_report(folder / "report.html")
        return folder

    @abstractmethod
    def _write_report(self, path: Path) -> None: ...

    @abstractmethod
    def _models_text(self) -> str: ...

    def _text(self) -> str:
        return self._models_text() + (f"\n\n{self.prediction._text()}" if self.prediction else "")

    def _with_prediction(self, conditions: TableSource | None) -> Self:
        if conditions is None:
            return self
        prediction = self.predict(conditions)
        return replace(self, prediction=prediction, warnings=[*self.warnings, *prediction.warnings])
