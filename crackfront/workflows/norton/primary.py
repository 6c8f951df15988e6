"""What `crackfront norton` finds beyond the minimum rates: primary creep and rupture."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from crackfront.materials.creep_curves import CreepCurve
from crackfront.materials.creep_primary import CurveFit, doubts, fit_curve, fit_joint, rms
from crackfront.materials.creep_rupture import rupture


class PrimaryFindings:
    """`table` has a row for each curve. Its doubts are kept apart, since they do not bear on the minimum rates."""

    def __init__(self, tests: Sequence[CreepCurve], exponent: float | None, one_stress: bool) -> None:
        self.fits = [fit_curve(test) for test in tests]
        self.law = fit_joint(self.fits, exponent, one_stress)
        self.table = pd.DataFrame(map(self._row, self.fits))
        self.warnings = list(doubts(self.fits, self.law))
        self._lacks_stresses = one_stress and any(fit.first_hour for fit in self.fits)
        if self.law and one_stress:
            self.warnings.append(
                "One stress cannot fix the primary n. It was taken as p times the given exponent."
            )

    def to_dict(self) -> dict[str, Any]:
        law = self.law
        return {
            "primary": law and asdict(law.primary),
            "norton": law and law.norton and asdict(law.norton),
            "curves": self.table.astype(object).where(self.table.notna(), None).to_dict("records"),
            "warnings": self.warnings,
        }

    def verdict(self) -> list[str]:
        """Lines to read or paste."""
        if self.law is None and self._lacks_stresses:
            return ["No primary law: it needs tests at two or more stresses, or a given exponent."]
        if self.law is None:
            return ["No primary law: the curves show no primary creep before their minimum rate."]
        primary, norton = self.law.primary, self.law.norton
        return [
            f"With primary creep, use {'both these lines' if norton else 'this line'} in place of that norton. "
            f"The misfit is up to {self.table['law_misfit_pct'].max():.2g} % of a curve's strain (root mean square).",
            f"primary = {{ A = {primary.A:.5g}, n = {primary.n:.6g}, p = {primary.p:.5g} }}",
            *([f"norton = {{ A = {norton.A:.5g}, n = {norton.n:.6g} }}"] if norton else []),
        ]

    def _row(self, fit: CurveFit) -> dict[str, Any]:
        stretch, broke = fit.stretch, rupture(fit.stretch)
        residuals = self.law.residuals(stretch) if self.law else np.array([np.nan])
        return {
            "curve": stretch.curve.name,
            "stress_MPa": stretch.curve.stress,
            "fitted_to_h": stretch.curve.minimum.window[1],
            "primary_strain_at_1_h": fit.first_hour,
            "p": fit.p,
            "steady_rate_per_h": fit.steady_rate,
            "misfit_pct": 100 * rms(fit.residuals),
            "law_misfit_pct": 100 * rms(residuals),
            "law_worst_pct": 100 * np.abs(residuals).max(),
            "rupture_life_h": broke.life if broke else np.nan,
            "ductility": broke.ductility if broke else np.nan,
            "average_rate_per_h": broke.average_rate if broke else np.nan,
        }
