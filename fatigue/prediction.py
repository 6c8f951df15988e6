"""Lives at new conditions from calibrated models, with a warning outside the calibrated range."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.fatigue.calibration import Calibration, extrapolation_warning, outside_range
from crackfront.fatigue.printing import Printed, as_text

_SETTING = ("temperature_K", "hold_min", "mean_stress_MPa")


@dataclass(frozen=True, repr=False)
class Prediction(Printed):
    """`table` has a row for each condition and model that applies, the leading model first."""

    table: pd.DataFrame
    _findings: list[Finding]

    def _text(self) -> str:
        return as_text(self.table)


def predict(calibrations: Mapping[str, Calibration], conditions: pd.DataFrame) -> Prediction:
    """Every model's answer for every row of a standard table. A row that no model can answer is an error."""
    if not calibrations:
        raise InputError("no life model is calibrated", remedy="Give tests that ran to failure")
    answers = {name: found.predict(conditions) for name, found in calibrations.items()}
    notes = {
        name: found.outside(conditions)
        for name, found in calibrations.items()
        if np.isfinite(answers[name]).any()
    }
    tested = pd.concat([found.tests for found in calibrations.values()])
    reads = {name: (*found.model.inputs, *found.model.optional) for name, found in calibrations.items()}
    used = [name for name in conditions if name in _SETTING or any(name in read for read in reads.values())]
    rows, findings = [], []
    for row, place in enumerate(conditions.index):
        answering = [name for name in notes if np.isfinite(answers[name][row])]
        if not answering:
            raise _unanswered(calibrations, conditions.iloc[[row]])
        condition = conditions.iloc[row]
        # A model that ignores the temperature or the hold is still only tested at some of them.
        general = outside_range(tested, condition, _SETTING)
        for name in answering:
            answer = {
                "model": name,
                f"predicted_{calibrations[name].model.response}": answers[name][row],
                "extrapolated": bool(general or notes[name][row]),
                "ignores": " ".join(c for c in used if c in _SETTING and _ignores(reads[name], c)),
            }
            rows.append(condition[used].to_dict() | answer)
        said = [*general, *(note for name in answering for note in notes[name][row])]
        findings += extrapolation_warning(place, {note.split()[0]: note for note in said}.values())
    leading = next(iter(calibrations))
    if (silent := conditions[np.isnan(answers[leading])]).size:
        model = calibrations[leading].model
        missing = ", ".join(model.missing(silent, calibrating=False))
        reason = f": it needs {missing}" if missing else ""
        findings.append(
            warning(
                "leading-model-silent",
                f"The {model.title} model cannot predict {', '.join(silent.index[:8])}{reason}. "
                "Complete the conditions, or check in the ranking how well the models that answer forecast.",
            )
        )
    return Prediction(pd.DataFrame(rows), findings)


def _ignores(reads: tuple[str, ...], column: str) -> bool:
    return column not in reads and not (column == "hold_min" and "stress_time_integral_MPa_s" in reads)


def _unanswered(calibrations: Mapping[str, Calibration], row: pd.DataFrame) -> InputError:
    model = next(iter(calibrations.values())).model
    if missing := model.missing(row, calibrating=False):
        return InputError(
            f"the {model.title} model needs {', '.join(missing)} to predict",
            place=str(row.index[0]),
            remedy="Add it to the conditions",
        )
    return InputError(
        "is beyond the reach of every model", place=str(row.index[0]), remedy="Check the values"
    )
