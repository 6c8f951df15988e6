"""Creep-fatigue life: calibrate the models on a table of tests, rank them, and predict."""

import math
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, blame, described, require_numbers, require_positive
from crackfront.common.findings import Finding
from crackfront.fatigue.calibration import ranking
from crackfront.fatigue.conditions import refuse_rows
from crackfront.fatigue.creep.data_set import DataSet, Settings, analyse_sets
from crackfront.fatigue.creep.hong_nam import hold_exponents
from crackfront.fatigue.creep.process_zone import FINAL_CRACK, INITIAL_CRACK, exponent_table
from crackfront.fatigue.prediction import Prediction, predict
from crackfront.fatigue.tables import CONDITIONS, read_conditions, read_settings, read_tests
from crackfront.provenance import Provenance
from crackfront.records.options import Read, as_options
from crackfront.records.sources import Data, as_source
from crackfront.reports.models_result import ModelsResult


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class CreepFatigueResult(ModelsResult):
    """`tests` keeps the table's order of rows, and `models` ranks the models in each set."""

    _sets: dict[str, DataSet]

    @property
    def m_prime(self) -> float | dict[str, float | None] | None:
        """The modified Hong-Nam model's m'; by name where the table holds several sets."""
        values = {name: data.m_prime for name, data in self._sets.items()}
        return values if len(values) > 1 else next(iter(values.values()))

    @property
    def predicted_cycles(self) -> list[float]:
        """The leading model's life for each row; NaN where it gives none."""
        return self.tests.get("predicted_cycles", pd.Series(math.nan, self.tests.index)).tolist()

    def predict(self, conditions: Data | None = None, /, **values: Any) -> Prediction:
        """Lives at the conditions in a table, or given by column name. With no `data_set`, for every set."""
        tables = {}
        with read_conditions(conditions, values) as (table, findings):
            if named := "data_set" in table and "" not in self._sets:
                unknown, known = ~table["data_set"].isin(self._sets), ", ".join(self._sets)
                refuse_rows(unknown, table["data_set"], "there is no set '{}'", f"Use one of: {known}")
            for name, data in self._sets.items():
                rows = table[table["data_set"] == name] if named else table
                if len(rows):
                    data.refuse_celsius(rows)
                    found = predict(data.calibrations, rows)
                    tables[name] = found.table
                    findings += _named(name, found._findings, len(self._sets))
        return Prediction(_by_set(tables), findings)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        return {
            "m_prime": self.m_prime,
            "predicted_cycles": self.predicted_cycles,
            "sets": [_set_summary(name, data) for name, data in self._sets.items()],
            "predictions": self.prediction and self.prediction.table.to_dict("records"),
            "notes": self._notes,
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def plot(self) -> Figure:
        """Predicted against measured life, and the drift of the error with strain range, for each set."""
        from crackfront.workflows.creep_fatigue.report import sets_figure

        return sets_figure(self._sets)

    def _write_report(self, path: Path) -> None:
        from crackfront.workflows.creep_fatigue.report import write_report

        write_report(path, self._sets, self.prediction, self._findings, self._notes, self._provenance)

    def _models_text(self) -> str:
        from crackfront.workflows.creep_fatigue.report import set_text

        return "\n\n".join(set_text(name, data) for name, data in self._sets.items())


def creep_fatigue(
    tests: Data,
    *,
    activation_energy: float | None = None,
    model: str | None = None,
    m_prime: float | None = None,
    reference_test: int | None = None,
    initial_crack: float = INITIAL_CRACK,
    final_crack: float = FINAL_CRACK,
    predict: Data | None = None,
    read: Read = None,
) -> CreepFatigueResult:
    """Calibrate every model that the table's columns allow, separately for each value of `data_set`.

    `model` leads: it gives `predicted_cycles`, and the job stops if it cannot be calibrated. The activation
    energy is in kJ/mol. `m_prime` fixes m' instead of fitting it, and `reference_test` (a row of the table,
    from 1) puts the Hong-Nam models of its set through that test. The cracks (mm) are Oh-Nam's and Tomkins'.
    """
    require_positive(initial_crack=initial_crack, final_crack=final_crack)
    numbers = {"activation_energy": activation_energy, "m_prime": m_prime, "reference_test": reference_test}
    require_numbers(**{name: value for name, value in numbers.items() if value is not None})
    if not isinstance(model, str | None):
        raise InputError(f"the model is {described(model)}", remedy="Give the name of one")
    if m_prime is not None and not -1 < m_prime < 10:
        raise InputError(f"m' is {m_prime:g}", remedy="Give a value above -1 and below 10; 0.5 to 2 is usual")
    settings = Settings(model, activation_energy, m_prime, None, initial_crack, final_crack)
    file, read = as_source(tests), as_options(read)
    conditions = None if predict is None else as_source(predict, CONDITIONS)
    others = (conditions,) if conditions else ()
    recorded = asdict(settings) | {"reference": reference_test} | read_settings(read)
    provenance = Provenance("creep-fatigue", file, others, recorded)
    table, findings, notes = read_tests(file, read)
    with blame(file):
        sets = analyse_sets(table, settings, reference_test)
    for name, data in sets.items():
        findings += _named(name, data.findings, len(sets))
    lives = pd.concat([data.lives() for data in sets.values()]).loc[table.index].reset_index(drop=True)
    models = _by_set({name: ranking(data.calibrations.values()) for name, data in sets.items()})
    return CreepFatigueResult(
        tests=lives, models=models, _findings=findings, _sets=sets, _notes=notes, _provenance=provenance
    )._with_prediction(conditions)


def _set_summary(name: str, data: DataSet) -> dict[str, Any]:
    zones = data.calibrations.get("oh_nam")
    return {
        "data_set": name or None,
        "model": data.leading.model.name,
        "m_prime": data.m_prime,
        "constants": {model: found.constants for model, found in data.calibrations.items()},
        "models": ranking(data.calibrations.values()).to_dict("records"),
        "skipped_models": data.skipped,
        "hold_exponents": hold_exponents(data.leading.tests).to_dict("records"),
        "exponents": exponent_table(zones.constants, zones.tests).to_dict("records") if zones else [],
    }


def _by_set(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    joined = pd.concat(tables, names=["data_set"]).reset_index(level=0).reset_index(drop=True)
    return joined.drop(columns="data_set") if "" in tables else joined


def _named(name: str, findings: list[Finding], sets: int) -> list[Finding]:
    return [found.about(name) for found in findings] if sets > 1 else findings
