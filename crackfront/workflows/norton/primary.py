"""What `crackfront norton` finds beyond the minimum rates: primary creep and rupture."""

from dataclasses import asdict
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.findings import texts
from crackfront.materials.creep_curves.fit import case_line
from crackfront.materials.creep_curves.primary import CurveFit, rms
from crackfront.materials.creep_curves.primary_verdict import PrimaryFit


class PrimaryFindings:
    """`table` has a row for each curve. Its doubts are kept apart, since they do not bear on the minimum rates."""

    def __init__(self, found: PrimaryFit) -> None:
        self.fits, self.law, self._why_none = found.fits, found.law, found.why_none
        self.notes, self.findings = found.notes, found.findings
        self.table = pd.DataFrame(map(self._row, self.fits))

    def to_dict(self) -> dict[str, Any]:
        law = self.law
        return {
            "primary": law and asdict(law.primary),
            "norton": law and law.norton and asdict(law.norton),
            "curves": self.table.astype(object).where(self.table.notna(), None).to_dict("records"),
            "warnings": texts(self.findings, "warning"),
        }

    def verdict(self) -> list[str]:
        """Lines to read or paste."""
        if self.law is None:
            return [f"No primary law: {self._why_none}."]
        primary, norton = self.law.primary, self.law.norton
        return [
            f"To calculate with primary creep, use {'both these lines' if norton else 'this line'} "
            "in place of the norton line above. "
            f"That law misses a curve by up to {self.table['law_misfit_pct'].max():.2g} % of its strain "
            "(root mean square).",
            *(case_line(law) for law in (primary, norton) if law),
        ]

    def _row(self, fit: CurveFit) -> dict[str, Any]:
        stretch = fit.stretch
        life, ductility = stretch.at_rupture
        residuals = self.law.residuals(stretch) if self.law else np.array([np.nan])
        return {
            "curve": stretch.curve.name,
            "stress_MPa": stretch.curve.stress,
            "fitted_to_h": stretch.curve.window[1],
            "primary_strain_at_1_h": fit.first_hour,
            "p": fit.p,
            "steady_rate_per_h": fit.steady_rate,
            "misfit_pct": 100 * rms(fit.residuals),
            "law_misfit_pct": 100 * rms(residuals),
            "law_worst_pct": 100 * np.abs(residuals).max(),
            "rupture_life_h": life,
            "ductility": ductility,
            "average_rate_per_h": ductility / life,
        }
