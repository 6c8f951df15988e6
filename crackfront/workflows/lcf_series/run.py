"""A series of low-cycle fatigue tests: the cyclic curve, strain-life, Masing behaviour and energy."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, blame, require_positive
from crackfront.fatigue.calibration import ranking
from crackfront.fatigue.cyclic.criterion import Criterion, Signal
from crackfront.fatigue.cyclic.failure import Reference
from crackfront.fatigue.cyclic.record.reading import read_cycles
from crackfront.fatigue.cyclic.series import Series, analyse_series, tabulate_records
from crackfront.fatigue.cyclic.strain_life import CyclicCurve, StrainLife
from crackfront.fatigue.prediction import Prediction, predict
from crackfront.fatigue.tables import CONDITIONS, read_conditions, read_settings, read_tests
from crackfront.provenance import Provenance
from crackfront.records.options import Read, as_options
from crackfront.records.sources import Data, as_source, as_sources, identity, is_several
from crackfront.reports.models_result import ModelsResult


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

    def predict(self, conditions: Data | None = None, /, **values: Any) -> Prediction:
        """Lives at the conditions in a table, or given by name: `predict(strain_amplitude_pct=0.4)`."""
        with read_conditions(conditions, values) as (table, findings):
            found = predict(self._series.calibrations, table)
        return Prediction(found.table, findings + found._findings)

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
            "notes": self._notes,
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def plot(self) -> Figure:
        """Strain amplitude against life, with the fitted curve."""
        from crackfront.workflows.lcf_series.report import strain_life_figure

        return strain_life_figure(self._series)

    def _write_report(self, path: Path) -> None:
        from crackfront.workflows.lcf_series.report import write_report

        write_report(path, self._series, self.prediction, self._findings, self._notes, self._provenance)

    def _models_text(self) -> str:
        from crackfront.workflows.lcf_series.report import series_text

        return series_text(self._series)


def lcf_series(
    tests: Data | Sequence[Data],
    *,
    modulus: float | None = None,
    predict: Data | None = None,
    drop_to: float = 70.0,
    signal: Signal | None = None,
    reference: Reference | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    read: Read = None,
) -> LcfSeriesResult:
    """Calibrate the life models on one table of tests, or on a list of records that `lcf` reads.

    The options from `drop_to` to `gauge_length` are those of `lcf`. Masing behaviour needs raw records.
    """
    if modulus is not None:
        require_positive(modulus=modulus)
    options: dict[str, Any] = {"modulus": modulus}
    files, read = as_sources(tests), as_options(read)
    conditions = None if predict is None else as_source(predict, CONDITIONS)
    if is_several(tests):
        options |= {"drop_to": drop_to, "signal": signal, "reference": reference}
        options |= {"area": area, "gauge_length": gauge_length}
        if len(set(map(identity, files))) < max(len(files), 2):
            raise InputError("a series needs two or more different records", remedy="Give each test once")
        criterion = Criterion(drop_to, signal, reference)
        records = [read_cycles(file, read, modulus, area, gauge_length) for file in files]
        table, loops, findings, notes = tabulate_records(files, records, criterion)
    else:
        loops = {}
        table, findings, notes = read_tests(files[0], read)
    with blame(files[0] if len(files) == 1 else None):
        series = analyse_series(table, loops, modulus)
    others = (*files[1:], *([conditions] if conditions else []))
    provenance = Provenance("lcf-series", files[0], others, options | read_settings(read))
    return LcfSeriesResult(
        tests=series.tests.reset_index(drop=True),
        models=ranking(series.calibrations.values()),
        _findings=[*findings, *series.findings],
        _series=series,
        _notes=notes,
        _provenance=provenance,
    )._with_prediction(conditions)
