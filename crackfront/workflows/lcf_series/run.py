"""A series of low-cycle fatigue tests: the cyclic curve, strain-life, Masing behaviour and energy."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from crackfront.common.errors import InputError, require_positive
from crackfront.fatigue.calibration import ranking
from crackfront.fatigue.cyclic.criterion import Signal
from crackfront.fatigue.cyclic.failure import Reference
from crackfront.fatigue.cyclic.loops import Loop
from crackfront.fatigue.cyclic.reading import read_settings
from crackfront.fatigue.cyclic.series import Series, analyse_series
from crackfront.fatigue.cyclic.strain_life import CyclicCurve, StrainLife
from crackfront.fatigue.prediction import Prediction, predict
from crackfront.fatigue.tables import TableSource, read_conditions, read_tests
from crackfront.provenance import Provenance
from crackfront.records.options import ReadOptions
from crackfront.reports.models_result import ModelsResult
from crackfront.workflows.lcf.run import LcfResult, lcf

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_HALF_LIFE = (
    *("strain_amplitude", "plastic_strain_range", "stress_amplitude_MPa"),
    *("mean_stress_MPa", "max_stress_MPa", "loop_energy_MJ_per_m3"),
)


@dataclass(frozen=True, repr=False, eq=False, kw_only=True)
class LcfSeriesResult(ModelsResult):
    """The cyclic curve and strain-life are None where the tests do not fix them."""

    _series: Series

    @property
    def cyclic_curve(self) -> CyclicCurve | None:
        return self._series.curve

    @property
    def strain_life(self) -> StrainLife | None:
        return self._series.strain_life

    def predict(self, conditions: TableSource | None = None, /, **values: Any) -> Prediction:
        """Lives at the conditions in a table, or given by name: `predict(strain_amplitude_pct=0.4)`."""
        with read_conditions(conditions, values) as table:
            return predict(self._series.calibrations, table)

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        series, curve, master = self._series, self._series.curve, self._series.master
        return {
            "cyclic_curve": curve and {"k_prime_MPa": curve.k_prime, "n_prime": curve.n_prime},
            "masing": master and master.masing,
            "master_curve": master and {"H_MPa": master.coefficient, "n": master.n},
            "constants": {name: found.constants for name, found in series.calibrations.items()},
            "models": self.models.to_dict("records"),
            "skipped_models": series.skipped,
            "tests": self.tests.to_dict("records"),
            "predictions": self.prediction and self.prediction.table.to_dict("records"),
            "warnings": self.warnings,
        }

    def plot(self) -> "Figure":
        """Strain amplitude against life, with the fitted curve."""
        from crackfront.workflows.lcf_series.report import strain_life_figure

        return strain_life_figure(self._series)

    def _write_report(self, path: Path) -> None:
        from crackfront.workflows.lcf_series.report import write_report

        write_report(path, self._series, self.prediction, self.warnings, self._provenance)

    def _models_text(self) -> str:
        from crackfront.workflows.lcf_series.report import series_text

        return series_text(self._series)


def lcf_series(
    tests: TableSource | Sequence[Path | str],
    *,
    modulus: float | None = None,
    predict: TableSource | None = None,
    drop_to: float = 70.0,
    signal: Signal | None = None,
    reference: Reference | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    read: ReadOptions | None = None,
) -> LcfSeriesResult:
    """Calibrate the life models on one table of tests, or on a list of records that `lcf` reads.

    The options from `drop_to` to `gauge_length` are those of `lcf`. Masing behaviour needs raw records.
    """
    if modulus is not None:
        require_positive(modulus=modulus)
    options: dict[str, Any] = {"modulus": modulus}
    if isinstance(tests, Sequence) and not isinstance(tests, str):
        options |= {"drop_to": drop_to, "signal": signal, "reference": reference}
        options |= {"area": area, "gauge_length": gauge_length}
        files = [Path(file) for file in tests]
        table, loops, warnings = _from_records(files, options, read)
    else:
        files, loops = [Path(tests)] if isinstance(tests, str | Path) else [], {}
        table, warnings = read_tests(tests, read)
    try:
        series = analyse_series(table, loops, modulus)
    except InputError as error:
        raise error.located(files[0] if len(files) == 1 else None) from None
    source = files[0] if files else None
    others = (*files[1:], *([Path(predict)] if isinstance(predict, str | Path) else []))
    provenance = Provenance("lcf-series", source, others, options | read_settings(read))
    return LcfSeriesResult(
        tests=series.tests.reset_index(drop=True),
        models=ranking(series.calibrations.values()),
        warnings=[*warnings, *series.warnings],
        _series=series,
        _provenance=provenance,
    )._with_prediction(predict)


def _from_records(
    files: list[Path], options: dict[str, Any], read: ReadOptions | None
) -> tuple[pd.DataFrame, dict[str, Loop], list[str]]:
    if len({file.resolve() for file in files}) < max(len(files), 2):
        raise InputError("a series needs two or more different records", remedy="Give each test's file once")
    unique = len({file.name for file in files}) == len(files)
    results, warnings = _judged_alike(files, options, read)
    rows, loops = {}, {}
    for file, result in zip(files, results, strict=True):
        name = file.name if unique else str(file)
        summary, half_life = result.to_dict(), result.half_life
        rows[name] = {"test": name} | {column: half_life.get(column, np.nan) for column in _HALF_LIFE}
        rows[name] |= {
            "modulus_MPa": summary["modulus_MPa"] or np.nan,
            "cycles": float(result.failure_cycle or summary["last_cycle"]),
            "runout": result.failure_cycle is None,
        }
        if np.isfinite(half_life.get("loop_energy_MJ_per_m3", np.nan)) and "cusp_depth" in half_life:
            loops[name] = Loop(*result.loop().to_numpy().T)
        warnings += [f"{name}: {text}" for text in result.warnings]
    table = pd.DataFrame.from_dict(rows, orient="index").dropna(axis="columns", how="all")
    if "plastic_strain_range" in table:
        table["plastic_strain_amplitude"] = table["plastic_strain_range"] / 2
    return table, loops, warnings


def _judged_alike(
    files: list[Path], options: dict[str, Any], read: ReadOptions | None
) -> tuple[list[LcfResult], list[str]]:
    """Lives of one series must share a reference, so one test that needs the half-life stress sets it."""
    results = [lcf(file, **options, read=read) for file in files]
    if len({result._life.criterion.reference for result in results}) == 1:
        return results, []
    common: dict[str, Any] = options | {"signal": options["signal"] or "peak", "reference": "half-life"}
    return [lcf(file, **common, read=read) for file in files], [
        "The drop from the initial stress misses the crack in some tests, so all drop from the half-life one."
    ]
