"""The result of `crackfront fcg`: its tables, plots and files."""

from pathlib import Path
from typing import Any

import pandas as pd

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, suggest
from crackfront.fatigue.growth.laws import Forman, GrowthLaw
from crackfront.fatigue.growth.specimens import specimen_scatter
from crackfront.fatigue.meanings import omissions
from crackfront.fatigue.printing import Printed
from crackfront.output import write_files
from crackfront.provenance import Provenance
from crackfront.workflows.fcg.outcome import Outcome

_TABLES = ("rates", "specimens", "closure", "residual_stress", "redistribution", "lives", "life_curves")


class FatigueGrowthResult(Printed):
    """Each table is a DataFrame, or None where the case has no data for it. `fits` is keyed by law."""

    def __init__(self, outcome: Outcome, provenance: Provenance) -> None:
        self._outcome, self._provenance = outcome, provenance
        closure, weld, prediction = outcome.closure, outcome.weld, outcome.prediction
        self.rates: pd.DataFrame | None = outcome.rates
        self.specimens: pd.DataFrame | None = outcome.specimens
        self.closure: pd.DataFrame | None = closure and closure.table
        self.residual_stress: pd.DataFrame | None = weld and weld.table
        self.redistribution: pd.DataFrame | None = weld and weld.redistributed
        self.lives: pd.DataFrame | None = prediction and prediction.lives
        self.life_curves: pd.DataFrame | None = prediction and prediction.curves
        self.fits = outcome.fits
        self._findings = list(dict.fromkeys(outcome.context.findings))

    def to_dict(self) -> dict[str, Any]:
        """What `--json` prints."""
        outcome = self._outcome
        scatter, prediction, weld = specimen_scatter(self.specimens), outcome.prediction, outcome.weld
        fits = {
            name: _constants(fit.law)
            | {f"{constant}_bounds": list(bounds) for constant, bounds in fit.bounds.items()}
            | {"log10_scatter": fit.scatter, "points": fit.points}
            for name, fit in self.fits.items()
        }
        return {
            "method": outcome.method,
            "fits": fits,
            "not_fitted": outcome.unfitted,
            "scatter": None if scatter is None else scatter.to_dict(),
            "fe_models": None if weld is None or weld.models is None else weld.models.to_dict("records"),
            "life_law": prediction and {"law": prediction.law.name} | _constants(prediction.law),
            "lives": prediction and prediction.lives.to_dict("records"),
            "notes": list(dict.fromkeys(outcome.context.notes)),
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def plot(self, name: str | None = None) -> Figure:
        """One of "life", "rates", "closure", "residual_stress"; by default the first that the case has."""
        from crackfront.workflows.fcg.plots import available_plots

        plots = available_plots(self._outcome)
        if name is not None and name not in plots:
            raise InputError(f"this case has no plot '{name}'", remedy=suggest(name, plots))
        return plots[name or next(iter(plots))]()

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write each table as CSV, summary.json and report.html."""
        from crackfront.workflows.fcg.report import write_report

        files = {f"{name}.csv": getattr(self, name) for name in _TABLES} | {"summary.json": self.to_dict()}
        parts = (self._outcome, self._provenance, self._findings)
        return write_files(
            folder, self._provenance, files, overwrite, lambda path: write_report(path, *parts)
        )

    def _text(self) -> str:
        return "\n".join(
            self._outcome.headline()
            + self._outcome.lives()
            + self._shown_notes()
            + omissions(self._outcome.context.notes)
        )


def _constants(law: GrowthLaw) -> dict[str, Any]:
    toughness = {"K_c": law.K_c} if isinstance(law, Forman) else {}
    return {"C": law.C, "m": law.m, **toughness, "rate_unit": law.rate_unit, "k_unit": law.k_unit}
