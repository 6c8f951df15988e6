"""Norton and primary creep constants from uniaxial creep tests."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.drawing.plotstyle import Figure
from crackfront.common.errors import InputError, described, require_numbers, require_positive
from crackfront.common.findings import Finding, Graded, texts
from crackfront.materials.constitutive.laws import MODULUS_RANGE, Norton, Primary, Rupture
from crackfront.materials.creep_curves.fit import CreepFit, case_line, fit_creep
from crackfront.materials.creep_curves.reading import CurveSource
from crackfront.output import write_files
from crackfront.provenance import Provenance
from crackfront.records.options import Read, as_options
from crackfront.records.sources import Data, as_sources
from crackfront.workflows.norton.primary import PrimaryFindings
from crackfront.workflows.norton.tables import PRIMARY_FITS, RATES, RUPTURES, as_text


@dataclass(frozen=True, eq=False, repr=False)
class NortonResult(Graded):
    """`curves` has a row for each test. `law` is None where all share one stress and no exponent was given.

    `law` runs through the minimum rates, and stands alone. `primary` goes with `norton_with_primary` instead.
    """

    curves: pd.DataFrame
    _fit: CreepFit
    _provenance: Provenance
    _primary: PrimaryFindings
    _modulus: float | None

    @property
    def _findings(self) -> list[Finding]:
        """Doubts about the primary fit are notes here."""
        return [
            *self._of_rates,
            *(each.as_note().about("Primary creep") for each in self._primary.findings),
        ]

    @property
    def _of_rates(self) -> list[Finding]:
        ends = [said.about(curve.name) for curve in self._fit.curves if (said := curve.rupture.finding)]
        return [*self._fit.findings, *ends]

    @property
    def law(self) -> Norton | None:
        return self._fit.law

    @property
    def primary(self) -> Primary | None:
        """None where `law` is, or where the curves show no primary creep or do not fix its constants."""
        return self._fit.primary

    @property
    def norton_with_primary(self) -> Norton | None:
        """The steady term fitted together with `primary`; None if that needs none."""
        return self._fit.norton if self.primary else None

    @property
    def rupture(self) -> Rupture | None:
        """Life = B stress^-nu, in hours and MPa. None where `law` is, or where no test broke."""
        return self._fit.rupture

    @property
    def curve_fits(self) -> pd.DataFrame:
        """For each test: its own primary fit, the misfits, and its life and ductility if it ran to rupture."""
        return self._primary.table

    def to_dict(self) -> dict[str, Any]:
        law, bounds = self.law, self._fit.n_bounds
        return {
            "A_per_h": law and law.A,
            "n": law and law.n,
            "n_bounds": None if np.isnan(bounds[0]) else list(bounds),
            "rupture": self.rupture and asdict(self.rupture),
            "curves": self.curves.to_dict("records"),
            "warnings": self.warnings,
            "findings": self.findings,
            "with_primary": self._primary.to_dict(),
        }

    def plot(self) -> Figure:
        """The curves with their minimum rates marked, those rates against stress, and the rate against time."""
        from crackfront.workflows.norton.report import plot_curves

        return plot_curves(self._fit)

    def plot_primary(self) -> Figure:
        """The curves up to their minimum rate with the primary fit, and its residuals."""
        from crackfront.workflows.norton.primary_report import plot_primary

        return plot_primary(self._primary)

    def plot_isochronous(self) -> Figure:
        """Stress against strain at round times, by the fitted law, with the tests' own strains."""
        from crackfront.workflows.norton.primary_report import plot_isochronous

        if self.law is None:
            raise InputError(
                "isochronous curves need a law", remedy="Give tests at two or more stresses, or an exponent"
            )
        return plot_isochronous(self.primary, self._fit.norton, self._modulus, self._primary.fits)

    def write(self, folder: Path | str, overwrite: bool = False) -> Path:
        """Write minimum_rates.csv, curve_fits.csv, norton.json and report.html."""
        from crackfront.workflows.norton.report import norton_report

        files = {
            "minimum_rates.csv": self.curves,
            "curve_fits.csv": self.curve_fits,
            "norton.json": self.to_dict(),
        }
        isochronous = self.plot_isochronous() if self.law else None
        report = norton_report(
            self._fit, self._provenance, self._verdict(), self._of_rates, self._primary, isochronous
        )
        return write_files(folder, self._provenance, files, overwrite, report.write)

    def _verdict(self) -> str:
        if self.law is None:
            return (
                "No Norton law: it needs tests at two or more stresses, or a known n given as the exponent."
            )
        low, high = self._fit.n_bounds
        bounds = "" if np.isnan(low) else f"  # 95 % bounds of n: {low:.2f} to {high:.2f}"
        return case_line(self.law) + bounds

    def __repr__(self) -> str:
        rates = self.curves.drop(columns="temperature_K").round({"rate_error_pct": 1})
        lines = ["Minimum creep rates:", as_text(rates, RATES), *texts(self._of_rates, "note"), ""]
        if self.law:
            lines.append(
                "Strain rate per hour = A stress^n, with stress in MPa. Paste this under [material]:"
            )
        lines.append(self._verdict())
        if self.rupture:
            lines += [
                "",
                "The life in hours of the tests that broke is B stress^-nu:",
                case_line(self.rupture),
            ]
        fits = self.curve_fits.drop(columns=["fitted_to_h", "primary_strain_at_1_h", "law_worst_pct"])
        lines += [
            "",
            "Primary creep strain is A stress^n hours^p. Each test has its own fit, and one law is fitted to all:",
            as_text(fits, PRIMARY_FITS | RUPTURES),
            *self._primary.notes,
            "",
            *self._primary.verdict(),
            *(f"Take care: {text}" for text in self._primary.findings),
        ]
        return "\n".join(lines)


def norton(
    files: Data | Sequence[Data],
    *,
    stresses: Sequence[float] | None = None,
    exponent: float | None = None,
    gauge_length: float | None = None,
    read: Read = None,
    modulus: float | None = None,
) -> NortonResult:
    """The minimum rate of each creep curve, and strain rate per hour = A stress^n through them; also primary creep.

    `stresses`, in MPa and one for each file, stand in for what the files state. `exponent` fixes n.
    `gauge_length`, in mm, turns an extension into strain. `modulus`, in MPa, adds the elastic strain to the
    isochronous curves.
    """
    paths, options = as_sources(files), as_options(read)
    stresses = None if stresses is None else _listed(stresses)
    given: Sequence[float | None] = [None] * len(paths) if stresses is None else stresses
    if not paths or len(given) != len(paths):
        raise InputError(
            f"{len(paths)} file(s) were given with {len(given)} stress(es)",
            remedy="Give one or more files, and either no --stress or one for each file in the same order",
        )
    require_numbers(exponent=1 if exponent is None else exponent, modulus=1 if modulus is None else modulus)
    if exponent is not None and not 1 <= exponent <= 100:
        raise InputError(f"the exponent is {exponent:g}", remedy="Give a creep exponent from 1 to 100")
    if modulus is not None and not MODULUS_RANGE[0] <= modulus <= MODULUS_RANGE[1]:
        raise InputError(f"the modulus is {modulus:g}", remedy="Give it in MPa")
    if gauge_length is not None:
        require_positive(gauge_length=gauge_length)
    sources = [
        CurveSource(path, stress, gauge_length, options) for path, stress in zip(paths, given, strict=True)
    ]
    fit = fit_creep(sources, exponent)
    settings: dict[str, Any] = {
        "stresses": stresses,
        "exponent": exponent,
    }
    settings |= {} if gauge_length is None else {"gauge_length": gauge_length}
    settings |= {"read": vars(options)} if read else {}
    settings |= {} if modulus is None else {"modulus": modulus}
    provenance = Provenance("norton", paths[0], tuple(paths[1:]), settings)
    return NortonResult(fit.table, fit, provenance, PrimaryFindings(fit.with_primary), modulus)


def _listed(stresses: Any) -> list[float]:
    try:
        listed = list(stresses)
    except TypeError:
        raise InputError(
            f"stresses is {described(stresses)}", remedy="Give a list, with one for each file"
        ) from None
    for stress in listed:
        require_numbers(stress=1 if stress is None else stress)  # None leaves it to that file
    return listed
