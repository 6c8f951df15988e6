"""Calibrating a life model on a table of tests, and judging it by its forecasts."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import AnalysisError, InputError
from crackfront.common.findings import Finding, note, warning

Constants = dict[str, Any]

_MARGIN = 0.02  # a condition this little outside the tested range is the same nominal condition


@dataclass(frozen=True)
class LifeModel:
    """A model as a pair of functions on standard tables (see `conditions`).

    `inputs` are the columns a prediction needs, and `needs` those that only the calibration needs besides.
    They must be above zero, except those in `may_be_zero`. `optional` inputs are zero where absent.
    """

    name: str
    title: str
    inputs: tuple[str, ...]
    fit: Callable[[pd.DataFrame], Constants]
    life: Callable[[Constants, pd.DataFrame], ArrayLike]
    needs: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    may_be_zero: tuple[str, ...] = ()
    response: str = "cycles"

    def missing(self, table: pd.DataFrame, calibrating: bool = True) -> list[str]:
        wanted = (*self.inputs, *self.needs, self.response) if calibrating else self.inputs
        return [column for column in wanted if column not in table or pd.isna(table[column].to_numpy()).all()]

    def completed(self, table: pd.DataFrame) -> pd.DataFrame:
        gaps = [name for name in self.optional if name not in table or table[name].hasnans]
        return table.assign(**{name: table[name].fillna(0.0) if name in table else 0.0 for name in gaps})

    def covers(self, table: pd.DataFrame, columns: Iterable[str]) -> Mask:
        covered = np.ones(len(table), dtype=bool)
        for column in columns:
            values = table[column].to_numpy()
            covered &= pd.notna(values) if column in self.may_be_zero else values > 0
        return covered


@dataclass(frozen=True)
class Calibration:
    """A model with its constants, the `tests` they came from, and each test's life as fitted and as forecast.

    A forecast is the life that the other tests give; it is NaN where they cannot fix the constants.
    """

    model: LifeModel
    constants: Constants
    tests: pd.DataFrame
    fitted: Floats
    forecast: Floats

    def predict(self, conditions: pd.DataFrame) -> Floats:
        """NaN for a row that lacks an input or lies beyond the model's reach."""
        return _evaluate(self.model, self.constants, conditions)

    def outside(self, conditions: pd.DataFrame) -> list[list[str]]:
        """For each row, the inputs that lie outside the calibrated range, in words."""
        columns = (*self.model.inputs, *self.model.optional)
        return [
            outside_range(self.tests, row, columns) for _, row in self.model.completed(conditions).iterrows()
        ]

    def scores(self) -> dict[str, Any]:
        """Errors as factors on life: exp of the r.m.s. of ln(predicted/measured), and the worst."""
        measured = self.tests[self.model.response].to_numpy()
        scores: dict[str, Any] = {"model": self.model.name, "tests": len(measured)}
        for name, lives in (("fit", self.fitted), ("leave_one_out", self.forecast)):
            errors = np.abs(np.log(lives / measured))[np.isfinite(lives)]
            scores[f"{name}_rms_factor"] = (
                float(np.exp(np.sqrt(np.mean(errors**2)))) if errors.size else np.nan
            )
            scores[f"{name}_worst_factor"] = float(np.exp(errors.max())) if errors.size else np.nan
        return scores | {"tests_forecast": int(np.isfinite(self.forecast).sum())}


def calibrate(model: LifeModel, table: pd.DataFrame) -> Calibration:
    """Fit on the rows that the model covers, run-outs aside, and again with each of them left out."""
    if missing := model.missing(table):
        raise InputError(
            f"the {model.title} model needs {', '.join(missing)}",
            remedy="Add the column(s); a strain in percent ends in _pct, and temperature_C is read too",
        )
    table = model.completed(table)
    usable = model.covers(table, (*model.inputs, *model.needs, model.response))
    tests = table[usable & ~table["runout"].to_numpy()] if "runout" in table else table[usable]
    if tests.empty:
        raise InputError(f"no row has all that the {model.title} model needs", remedy="Fill in the blanks")
    constants = model.fit(tests)
    forecast = np.full(len(tests), np.nan)
    for row in range(len(tests) if len(tests) > 1 else 0):
        others = tests[np.arange(len(tests)) != row]
        try:
            forecast[row] = _lives(model, model.fit(others), tests.iloc[row : row + 1])[0]
        except (InputError, AnalysisError):
            continue
    return Calibration(model, constants, tests, _evaluate(model, constants, tests), forecast)


def calibrate_all(
    models: Iterable[LifeModel], table: pd.DataFrame
) -> tuple[dict[str, Calibration], dict[str, str]]:
    """Every model that the table can calibrate, and the reason for each that it cannot."""
    done, skipped = {}, {}
    for model in models:
        if missing := model.missing(table):
            skipped[model.name] = f"needs {', '.join(missing)}"
            continue
        try:
            done[model.name] = calibrate(model, table)
        except InputError as error:
            skipped[model.name] = error.problem
        except AnalysisError as error:
            skipped[model.name] = str(error)
    return done, skipped


def outside_range(tests: pd.DataFrame, condition: "pd.Series[Any]", columns: Iterable[str]) -> list[str]:
    notes = []
    for column in (name for name in columns if name in tests and name in condition):
        low, high, value = tests[column].min(), tests[column].max(), condition[column]
        share = 0.1 * _MARGIN if column == "temperature_K" else _MARGIN
        # A fully reversed test still measures a few MPa of mean stress.
        slack = 10.0 if column == "mean_stress_MPa" else 0.0
        if value < low - share * abs(low) - slack or value > high + share * abs(high) + slack:
            notes.append(f"{column} {value:.4g} is outside the calibrated {low:.4g} to {high:.4g}")
    return notes


def left_out(calibration: Calibration, table: pd.DataFrame) -> list[Finding]:
    """The rows of the table that took no part in the calibration. Only a measured life among them is a loss."""
    rest = table.drop(calibration.tests.index)
    if rest.empty:
        return []
    unfinished = rest[calibration.model.response].isna() | rest.get("runout", False)
    without = f"The {calibration.model.title} model was calibrated without"
    findings = []
    if unfinished.any():
        findings.append(
            note("tests-without-life", f"{without} {_some(rest[unfinished])}: a run-out, or no life.")
        )
    if not unfinished.all():
        lacking = f"{without} {_some(rest[~unfinished])}: a value that it needs is blank or zero. Fill it in."
        findings.append(warning("tests-left-out", lacking))
    asked = rest[calibration.model.response].isna()
    answered = zip(rest.index, calibration.predict(rest), calibration.outside(rest), asked, strict=True)
    for place, life, notes, is_asked in answered:
        outside = extrapolation_warning(place, notes if np.isfinite(life) else [])
        findings += [found if is_asked else found.as_note() for found in outside]
    return findings


def _some(rows: pd.DataFrame) -> str:
    return ", ".join(rows.index[:8]) + ", ..." * (len(rows) > 8)


def extrapolation_warning(place: str, notes: Collection[str]) -> list[Finding]:
    text = f"The prediction for {place} is an extrapolation: {'; '.join(notes)}. Add a test near it."
    return [warning("life-extrapolated", text)] if notes else []


def loose_constants(found: Calibration) -> list[Finding]:
    """A warning for each constant that could be a tenth smaller with no effect on any fitted life."""
    return [
        warning(
            "constant-not-fixed",
            f"The tests do not fix {name} of the {found.model.title} model: the term does not suit them. "
            "Choose another with --model.",
        )
        for name, value in found.constants.items()
        if isinstance(value, float)
        and value
        and np.allclose(
            _evaluate(found.model, found.constants | {name: 0.9 * value}, found.tests), found.fitted, 1e-4, 0
        )
    ]


def with_lives(table: pd.DataFrame, calibrations: Mapping[str, Calibration]) -> pd.DataFrame:
    """The table with each model's answer for each row, and its forecast with that row left out."""
    table = table.drop(columns="stated_in_celsius", errors="ignore")
    for name, found in calibrations.items():
        table[f"{name}_{found.model.response}"] = found.predict(table)
        table[f"{name}_left_out_{found.model.response}"] = pd.Series(found.forecast, found.tests.index)
    return table


def ranking(calibrations: Iterable[Calibration]) -> pd.DataFrame:
    """The scores, best forecast first. A model that forecasts fewer tests, an easier task, goes after."""
    scores = pd.DataFrame([calibration.scores() for calibration in calibrations])
    order = ["tests_forecast", "leave_one_out_rms_factor"]
    if scores.empty:
        return scores
    return scores.sort_values(order, ascending=[False, True], kind="stable", ignore_index=True)


def fit_logarithms(
    life: Callable[[Floats], ArrayLike], starts: Sequence[Sequence[float]], measured: ArrayLike
) -> Floats:
    """Positive constants that minimise the squared error in ln life: the best of several starts."""
    from scipy.optimize import least_squares  # kept out of start-up

    target = np.log(np.asarray(measured, dtype=float))
    if len(target) < len(starts[0]):
        raise InputError(
            f"a fit of {len(starts[0])} constants has only {len(target)} tests", remedy="Give more"
        )

    def errors(logarithms: Floats) -> Floats:
        with np.errstate(all="ignore"):
            error = np.log(life(np.exp(logarithms))) - target
        return error if np.isfinite(error).all() else np.nan_to_num(error, nan=1e3, posinf=1e3, neginf=-1e3)

    best = min((least_squares(errors, np.log(start)) for start in starts), key=lambda result: result.cost)
    if np.abs(best.fun).max() >= 1e3 or not np.isfinite(best.x).all():
        raise AnalysisError("the fit did not converge")
    return np.exp(best.x)


def _evaluate(model: LifeModel, constants: Constants, conditions: pd.DataFrame) -> Floats:
    lives = np.full(len(conditions), np.nan)
    if model.missing(conditions, calibrating=False):
        return lives
    covered = model.covers(conditions, model.inputs)
    if covered.any():
        lives[covered] = _lives(model, constants, model.completed(conditions[covered]))
    return lives


def _lives(model: LifeModel, constants: Constants, rows: pd.DataFrame) -> Floats:
    """For rows that have every input. NaN beyond the model's reach."""
    with np.errstate(divide="ignore", over="ignore"):
        lives = np.full(len(rows), model.life(constants, rows), dtype=float)
    return np.where(np.isfinite(lives) & (lives > 0), lives, np.nan)
