"""Norton constants from uniaxial creep tests."""

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError, require_positive
from crackfront.common.writing import to_json, write_csv, write_text
from crackfront.materials.creep_curves import CreepCurve, NortonFit, fit_norton, minimum_rate
from crackfront.materials.laws import Norton
from crackfront.output import claim_folder
from crackfront.provenance import Provenance
from crackfront.records import quantities
from crackfront.records.glitches import despiked_note, without_spikes
from crackfront.records.options import ReadOptions
from crackfront.records.reader import read_record
from crackfront.records.record import Record

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TIME = quantities.TIME.but(required=True)
_STRAIN = quantities.STRAIN.but(names="creep strain, Kriechdehnung, 크리프변형률", required=True)
_STRESS = quantities.STRESS.but(names="test stress, applied stress, Prüfspannung", assumed_unit="MPa")
_TEMPERATURE_SPREAD = 5.0  # K; enough to move a creep rate by some 20 %
_STRESS_SPREAD = 1.05


@dataclass(frozen=True, eq=False, repr=False)
class NortonResult:
    """`curves` has a row for each test. `law` is None where all share one stress and no exponent was given."""

    curves: pd.DataFrame
    warnings: list[str]
    _tests: list[CreepCurve]
    _fit: NortonFit | None
    _notes: list[str]
    _provenance: Provenance

    @property
    def law(self) -> Norton | None:
        return None if self._fit is None else self._fit.law

    def to_dict(self) -> dict[str, Any]:
        fit = self._fit
        return {
            "A_per_h": fit and fit.law.A,
            "n": fit and fit.law.n,
            "n_bounds": None if fit is None or np.isnan(fit.n_bounds[0]) else list(fit.n_bounds),
            "curves": self.curves.to_dict("records"),
            "warnings": self.warnings,
        }

    def plot(self) -> "Figure":
        """The curves with their flattest stretch, and the minimum rate against stress."""
        from crackfront.workflows.norton.report import plot_curves

        return plot_curves(self._tests, self.law)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write minimum_rates.csv, norton.json and report.html."""
        from crackfront.workflows.norton.report import write_report

        names = ["minimum_rates.csv", "norton.json", "report.html"]
        folder = claim_folder(folder, self._provenance, names, overwrite)
        write_csv(folder / names[0], self.curves)
        write_text(folder / names[1], to_json(self.to_dict()) + "\n")
        texts = (self._verdict(), self.warnings, self._notes)
        write_report(folder / names[2], self._provenance, self.curves, self.plot(), *texts)
        return folder

    def _verdict(self) -> str:
        if self._fit is None:
            return "No Norton law: it needs tests at two or more stresses, or a given exponent."
        law, (low, high) = self._fit.law, self._fit.n_bounds
        bounds = "" if np.isnan(low) else f"  # 95 % bounds of n: {low:.2f} to {high:.2f}"
        # n multiplies ln(stress), so it needs more digits than its bounds suggest.
        return f"norton = {{ A = {law.A:.5g}, n = {law.n:.6g} }}{bounds}"

    def __repr__(self) -> str:
        shown = self.curves[["curve", "stress_MPa", "minimum_rate_per_h", "window_start_h", "window_end_h"]]
        return f"{shown.to_string(index=False, float_format='{:.4g}'.format)}\n\n{self._verdict()}"


def norton(
    files: Path | str | Sequence[Path | str],
    *,
    stresses: Sequence[float] | None = None,
    exponent: float | None = None,
    read: ReadOptions | None = None,
) -> NortonResult:
    """The minimum rate of each creep curve, and strain rate per hour = A stress^n through them.

    `stresses`, in MPa and one for each file, stand in for what the files state. `exponent` fixes n.
    """
    paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
    given: Sequence[float | None] = [None] * len(paths) if stresses is None else list(stresses)
    if not paths or len(given) != len(paths):
        raise InputError(
            f"{len(paths)} file(s) were given with {len(given)} stress(es)",
            remedy="Give one or more files, and either no --stress or one for each file in the same order",
        )
    if exponent is not None and not 1 <= exponent <= 100:
        raise InputError(f"the exponent is {exponent:g}", remedy="Give a creep exponent from 1 to 100")
    tests: list[CreepCurve] = []
    notes, warnings = [], []
    for path, stress in zip(paths, given, strict=True):
        record = read_record(path, [_TIME, _STRAIN, _STRESS, quantities.TEMPERATURE], read)
        tests += _curves_in(record.complete(_TIME, _STRAIN), stress)
        notes += record.notes
        warnings += [f"{path.name}: {text}" for text in record.warnings]
    _check_temperatures(tests)
    table = pd.DataFrame(map(_row, tests))
    stress, rate = table["stress_MPa"], table["minimum_rate_per_h"]
    fitted = exponent is not None or stress.max() >= _STRESS_SPREAD * stress.min()
    fit = fit_norton(stress, rate, exponent) if fitted else None
    warnings += [text for test in tests for text in _doubts(test)]
    settings: dict[str, Any] = {
        "stresses": None if stresses is None else list(stresses),
        "exponent": exponent,
    }
    settings |= {"read": vars(read)} if read else {}
    provenance = Provenance("norton", paths[0], tuple(paths[1:]), settings)
    return NortonResult(table, warnings, tests, fit, notes, provenance)


def _curves_in(record: Record, given: float | None) -> Iterator[CreepCurve]:
    """One curve, or several one below another where the time restarts under a new stress."""
    time, strain = record.numbers(_TIME), record.numbers(_STRAIN)
    stress = _stress_by_row(record, given)
    restarts = np.flatnonzero(np.diff(time) < 0) + 1
    for row in restarts.tolist():
        if not abs(stress[row] - stress[row - 1]) > 0.02 * stress[row]:
            raise record.error("the time runs backwards", row=row, remedy="Give each test a file of its own")
    for first, end in pairwise([0, *restarts, time.size]):
        rows = slice(first, end)
        name = record.file.name + (f" from line {record.lines[first]}" if restarts.size else "")
        clean = without_spikes(strain[rows])
        record.warnings.extend(despiked_note("strain", record.lines[rows][clean != strain[rows]]))
        try:
            found = minimum_rate(time[rows], clean)
            level = _steady_stress(stress[rows])
        except InputError as error:
            raise record.error(
                error.problem, row=first if restarts.size else None, remedy=error.remedy
            ) from None
        yield CreepCurve(name, level, _temperature(record, rows), time[rows], clean, found)


def _stress_by_row(record: Record, given: float | None) -> Floats:
    if given is None and record.has(_STRESS):
        return pd.Series(record.numbers(_STRESS, blanks=True)).ffill().bfill().to_numpy()
    stress = record.header_value(_STRESS) if given is None else given
    if stress is None:
        raise record.error("states no stress", remedy="Give --stress in MPa, once for each file")
    return np.full(len(record), stress)


def _steady_stress(stress: Floats) -> float:
    level = float(np.median(stress))
    require_positive(stress=level)
    if np.mean(np.abs(stress / level - 1) > _STRESS_SPREAD - 1) > 0.2:
        raise InputError(
            f"the stress varies from {stress.min():g} to {stress.max():g} MPa",
            remedy="Give each step of stress a file of its own, or the nominal stress with --stress",
        )
    return level


def _temperature(record: Record, rows: slice) -> float | None:
    """Kelvin. It only guards against mixing tests, so one that cannot be read stops nothing."""
    try:
        if record.has(quantities.TEMPERATURE):
            column = record.columns(quantities.TEMPERATURE)[0]
            return float(pd.Series(record.numbers(column, blanks=True)[rows]).median())
        return record.header_value(quantities.TEMPERATURE)
    except InputError as error:
        record.warnings.append(f"The temperature was not checked: {error.problem}.")
        return None


def _check_temperatures(tests: list[CreepCurve]) -> None:
    known = sorted((test.temperature, test.name) for test in tests if test.temperature is not None)
    if known and known[-1][0] - known[0][0] > _TEMPERATURE_SPREAD:
        coolest, hottest = (
            f"{name} ran at {kelvin - 273.15:.0f} °C" for kelvin, name in (known[0], known[-1])
        )
        raise InputError(f"{coolest} and {hottest}", remedy="Fit the tests of one temperature at a time")


def _row(test: CreepCurve) -> dict[str, Any]:
    return {
        "curve": test.name,
        "stress_MPa": test.stress,
        "temperature_K": test.temperature,
        "minimum_rate_per_h": test.minimum.rate,
        "rate_error_pct": 100 * test.minimum.error,
        "window_start_h": test.minimum.window[0],
        "window_end_h": test.minimum.window[1],
    }


def _doubts(test: CreepCurve) -> Iterator[str]:
    if test.minimum.still_falling:
        yield f"{test.name}: the rate is still falling at the end of the record, so its minimum may be lower."
    if test.minimum.slow_start:
        yield f"{test.name}: a slower incubation before primary creep was passed over."
    if test.minimum.error > 0.05:
        yield f"{test.name}: the minimum rate is uncertain by {test.minimum.error:.0%}. Look at the curve."
    if test.strain.max() > 2:
        yield f"{test.name}: the strain reaches {test.strain.max():.0%}. Check its unit."
