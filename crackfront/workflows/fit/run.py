"""From a tensile file to its properties and the Ramberg-Osgood fits A to E."""

from dataclasses import asdict, dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.findings import Finding, Graded, texts
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.materials.tensile.curve import TensileTest, read_tensile
from crackfront.materials.tensile.fit_plot import plot_fits
from crackfront.materials.tensile.fits import DESCRIPTIONS, OBJECTIVES, Fit, Fits, Objective, make_fits
from crackfront.output import write_files
from crackfront.provenance import Provenance
from crackfront.records.options import Read, as_options
from crackfront.records.sources import Data, as_source

if TYPE_CHECKING:
    import pandas as pd

_KEYS = {
    "modulus": "modulus_MPa",
    "proof_stress": "proof_stress_MPa",
    "tensile_strength": "tensile_strength_MPa",
    "uniform_strain": "uniform_strain",
}
_SHOWN_ERROR = 0.02
_FIT_COLUMNS = ("alpha", "n", "sigma_0_MPa", "from_strain", "to_strain", "residual_MPa", "description")


@dataclass(frozen=True, repr=False)
class FitResult(Graded):
    """Engineering values in MPa, or None where the file cannot give one; `to_dict` has the reasons."""

    modulus: float
    proof_stress: float | None
    tensile_strength: float | None
    uniform_strain: float | None
    laws: dict[str, RambergOsgood]
    """The fits that could be made, each with `sigma_0`, `alpha` and `n`."""
    _test: TensileTest
    _fits: Fits
    _provenance: Provenance

    @property
    def _findings(self) -> list[Finding]:
        return [*self._test.findings, *self._fits.findings()]

    @property
    def table(self) -> "pd.DataFrame":
        """One row for each fit that could be made."""
        import pandas as pd  # kept out of start-up

        rows = [{"fit": name} | _row(fit) for name, fit in self._fits.fits.items()]
        return pd.DataFrame(rows, columns=["fit", *_FIT_COLUMNS])

    @property
    def hardening(self) -> "pd.DataFrame":
        import pandas as pd

        table = self._test.hardening
        return pd.DataFrame(
            {"true_stress_MPa": table.stress, "plastic_strain_mm_per_mm": table.plastic_strain}
        )

    def to_dict(self) -> dict[str, Any]:
        """What `crackfront fit --json` prints. `reasons` explains each null."""
        test, fits = self._test, self._fits.fits
        return {key: getattr(test, name) for name, key in _KEYS.items()} | {
            "fits": {name: _row(fits[name]) if name in fits else None for name in DESCRIPTIONS},
            "objective": self._fits.objective,
            "measured_modulus_MPa": test.measured_modulus,
            "modulus_uncertainty_pct": _percent(test.modulus_uncertainty),
            "uniform_strain_uncertainty_pct": _percent(test.uniform_strain_uncertainty),
            "reasons": {_KEYS[name]: reason for name, reason in test.missing.items()} | self._fits.missing,
            "notes": test.notes,
            "warnings": self.warnings,
            "findings": self.findings,
        }

    def plot(self) -> Figure:
        return plot_fits(self._test, self.laws)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write fit.json, fits.csv, hardening.csv and report.html."""
        from crackfront.workflows.fit.report import fit_report

        hardening = None if self.proof_stress is None else self.hardening
        files = {"fit.json": self.to_dict(), "fits.csv": self.table, "hardening.csv": hardening}
        report = fit_report(
            self._test, self._fits, self._findings, self._properties(), self.table, self._provenance
        )
        return write_files(folder, self._provenance, files, overwrite, report.write)

    def _properties(self) -> dict[str, str]:
        """Each property in words: its value and unit, or why the file cannot give it."""
        test, shown = self._test, {}
        errors = {"uniform_strain": test.uniform_strain_uncertainty}
        errors["modulus"] = test.modulus_uncertainty if test.modulus == test.measured_modulus else None
        for name in _KEYS:
            value = getattr(self._test, name)
            form = {"modulus": "{:.0f} MPa", "uniform_strain": "{:.4f}"}.get(name, "{:.1f} MPa")
            text = f"none: {self._test.missing[name]}" if value is None else form.format(value)
            if (error := errors.get(name) or 0.0) >= _SHOWN_ERROR:
                text += f" +- {100 * error:.0f} %"
            shown[name.replace("_", " ").capitalize()] = text
        return shown

    def __repr__(self) -> str:
        lines = [f"{name:<18}{text}" for name, text in self._properties().items()]
        lines += ["", "Ramberg-Osgood fits, with the proof stress as the reference stress:"]
        lines += ["fit    alpha       n  residual  fitted to"]
        for name in DESCRIPTIONS:
            if fit := self._fits.fits.get(name):
                law = fit.law
                lines.append(
                    f"{name:<3}{law.alpha:>9.4g}{law.n:>8.4g}{fit.residual:>6.1f} MPa  {fit.description}"
                )
            else:
                lines.append(f"{name:<3}     none: {self._fits.missing[name]}")
        lines += [
            "The residual is the root mean square gap in stress between a fit and the curve.",
            f"Fits A to C use {OBJECTIVES[self._fits.objective]}.",
        ]
        for title, said in (
            ("How the file was read:", self._test.notes),
            ("Notes:", texts(self._findings, "note")),
        ):
            lines += ["", title, *(f"  {text}" for text in said)] if said else []
        return "\n".join(lines)


def _percent(share: float | None) -> float | None:
    return None if share is None else 100 * share


def _row(fit: Fit) -> dict[str, Any]:
    values = (fit.law.alpha, fit.law.n, fit.law.sigma_0, *fit.strain_range, fit.residual, fit.description)
    return dict(zip(_FIT_COLUMNS, values, strict=True))


def fit(
    file: Data,
    *,
    modulus: float | None = None,
    area: float | None = None,
    gauge_length: float | None = None,
    stress_unit: str | None = None,
    values: str | None = None,
    objective: Objective = "log",
    read: Read = None,
) -> FitResult:
    """Tensile properties and fits A to E. `modulus` is in MPa, `area` in mm2 and `gauge_length` in mm."""
    given: dict[str, Any] = {
        "modulus": modulus,
        "area": area,
        "gauge_length": gauge_length,
        "stress_unit": stress_unit,
        "values": values,
    }
    source, read = as_source(file), as_options(read)
    test = read_tensile(source, read=read, **given)
    settings = given | {"objective": objective, "read": asdict(read)}
    fits, provenance = make_fits(test, objective), Provenance("fit", source, settings=settings)
    properties = (test.modulus, test.proof_stress, test.tensile_strength, test.uniform_strain)
    return FitResult(*properties, {name: fit.law for name, fit in fits.fits.items()}, test, fits, provenance)
