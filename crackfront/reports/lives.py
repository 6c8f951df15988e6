"""Predicted against measured life and the ranking of models, for both reports on a series of tests."""

from collections.abc import Mapping, Sequence
from textwrap import fill
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.drawing.plotstyle import GREY, Figure, new_figure, plain_log_ticks, points
from crackfront.common.writing import number_text
from crackfront.fatigue.calibration import Calibration, ranking
from crackfront.fatigue.prediction import Prediction
from crackfront.fatigue.printing import as_text
from crackfront.reports.builder import Report

_SHORT_NAMES = {
    "fit_rms_factor": "fit rms",
    "fit_worst_factor": "fit worst",
    "leave_one_out_rms_factor": "forecast rms",
    "leave_one_out_worst_factor": "forecast worst",
    "tests_forecast": "forecasts",
}
_RANKING = (
    "The models, best first. A forecast is the life predicted for a test that was left out of the fit. "
    "Errors are factors on life: 1 is exact, and 2 is twice or half the measured life."
)


def models_text(calibrations: Mapping[str, Calibration]) -> str:
    constants = [f"  {name}: {_constants(found)}" for name, found in calibrations.items()]
    ranked = as_text(ranking(calibrations.values()).rename(columns=_SHORT_NAMES))
    return "\n".join(["", "The constants of each life model:", *constants, "", fill(_RANKING, 100), ranked])


def add_models(report: Report, calibrations: Mapping[str, Calibration], skipped: Mapping[str, str]) -> None:
    report.table(ranking(calibrations.values()).rename(columns=_SHORT_NAMES), _RANKING)
    report.facts({name: _constants(found) for name, found in calibrations.items()}, "Constants")
    if skipped:
        report.facts(skipped, "Models that these tests cannot calibrate")


def add_prediction(report: Report, prediction: Prediction | None) -> None:
    if prediction:
        report.heading("Predictions")
        report.table(prediction.table)


def add_notes(report: Report, notes: list[str]) -> None:
    if notes:
        report.heading("How the tests were read")
        report.bullets(notes)


def lives_figure(calibrations: Sequence[Calibration]) -> Figure:
    columns = min(len(calibrations), 2)
    figure, axes = new_figure((len(calibrations) + 1) // 2, columns)
    for axis, calibration in zip(axes, calibrations, strict=False):
        draw_lives(axis, calibration)
    for axis in axes[len(calibrations) :]:
        axis.remove()
    return figure


def draw_lives(axis: Any, calibration: Calibration) -> None:
    model = calibration.model
    measured = calibration.tests[model.response].to_numpy()
    everything = np.concatenate([measured, calibration.fitted, calibration.forecast])
    ends = np.array([np.nanmin(everything) / 2, np.nanmax(everything) * 2])
    axis.fill_between(ends, ends / 2, ends * 2, color=GREY, alpha=0.25, linewidth=0, label="factor of 2")
    axis.plot(ends, ends, color="black", linewidth=0.8)
    axis.plot(measured, calibration.fitted, label="fitted", **points(0))
    axis.plot(measured, calibration.forecast, label="left out of the fit", **points(1) | {"marker": "+"})
    what = "life (cycles)" if model.response == "cycles" else "da/dN (mm/cycle)"
    axis.set(
        xscale="log",
        yscale="log",
        xlim=ends,
        ylim=ends,
        xlabel=f"Measured {what}",
        ylabel=f"Predicted {what}",
    )
    plain_log_ticks(axis)
    axis.set_title(model.title[0].upper() + model.title[1:], fontsize="medium")
    axis.legend(loc="upper left")


def _constants(calibration: Calibration) -> str:
    return ", ".join(
        f"{name} = {' / '.join(map(number_text, pd.Series(values)))}"
        for name, values in calibration.constants.items()
    )
