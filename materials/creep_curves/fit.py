"""All the creep constants that a set of uniaxial curves gives, for `norton` and for `creep_curves` in a case."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, warning
from crackfront.common.regression import fit_linear
from crackfront.materials.constitutive.laws import Norton, Primary, Rupture
from crackfront.materials.creep_curves.curve import CreepCurve
from crackfront.materials.creep_curves.primary_verdict import PrimaryFit, fit_primary
from crackfront.materials.creep_curves.reading import STRESS_SPREAD, CurveSource, read_creep_curves

_MISFIT = 1.5  # a factor between a test's rate and the law's


@dataclass(frozen=True, eq=False)
class CreepFit:
    """`law` runs through the minimum rates, and stands alone. `primary` goes with `norton` instead."""

    curves: list[CreepCurve]
    law: Norton | None
    """None where all curves share one stress and no exponent was given, which a case refuses."""
    n_bounds: tuple[float, float]
    """95 % bounds; NaN where n was given, or with two curves."""
    with_primary: PrimaryFit
    notes: list[str]
    """What was read."""
    findings: list[Finding]
    """Doubts about the files, the minimum rates and `law`."""

    @property
    def primary(self) -> Primary | None:
        return self.with_primary.law.primary if self.with_primary.law else None

    @property
    def norton(self) -> Norton | None:
        """The steady term to use: the one fitted together with `primary`, or else `law`."""
        return self.with_primary.law.norton if self.with_primary.law else self.law

    @property
    def rupture(self) -> Rupture | None:
        """Through the lives of the tests that broke. Where they fix no slope, nu is n, as by Monkman and Grant."""
        ends = [(fit.stretch.curve.stress, fit.stretch.at_rupture[0]) for fit in self.with_primary.fits]
        if self.law is None or not (broken := [end for end in ends if end[1] > 0]):
            return None
        stress, life = np.log(broken).T
        fitted = -fit_linear(life, stress).slope if np.ptp(stress) > np.log(STRESS_SPREAD) else 0.0
        nu = fitted if fitted >= 1 else self.law.n
        return Rupture(float(np.exp(np.mean(life + nu * stress))), nu)

    @property
    def primary_findings(self) -> list[Finding]:
        """Doubts that matter only to a calculation with primary creep."""
        found = self.with_primary
        if found.law:
            return found.findings
        shows_primary = any(fit.first_hour for fit in found.fits)
        text = f"Primary creep is left out, since {found.why_none}, so early creep is too slow."
        remedy = "Add curves at other stresses, or give primary and norton in place of creep_curves."
        return [warning("primary-left-out", f"{text} {remedy}")] if shows_primary else []

    @property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(map(_row, self.curves))


def fit_creep(sources: Sequence[CurveSource], exponent: float | None = None) -> CreepFit:
    """`exponent` fixes Norton's n."""
    curves, notes, findings = read_creep_curves(sources)
    stress, rate = np.array([(curve.stress, curve.minimum.rate) for curve in curves]).T
    one_stress = bool(stress.max() < STRESS_SPREAD * stress.min())
    with_primary = fit_primary(curves, exponent, one_stress)
    notes += with_primary.notes
    if one_stress and exponent is None:
        return CreepFit(curves, None, (np.nan, np.nan), with_primary, notes, findings)
    law, n_bounds = _fit_norton(stress, rate, exponent)
    findings += [
        warning(
            "rate-off-the-law",
            f"{curve.name}: Its minimum rate is {ratio:.2g} times the fitted law's. Check its stress and units, or "
            "fit only the tests near the stress that you need.",
        )
        for curve, ratio in zip(curves, rate / law.rate(stress), strict=True)
        if max(ratio, 1 / ratio) > _MISFIT
    ]
    return CreepFit(curves, law, n_bounds, with_primary, notes, findings)


def _fit_norton(stress: Floats, rate: Floats, exponent: float | None) -> tuple[Norton, tuple[float, float]]:
    """Least squares of log rate on log stress, and the 95 % bounds of n; with `exponent` given, of A alone."""
    log_stress, log_rate = np.log(stress), np.log(rate)
    if exponent is not None:
        return Norton(float(np.exp(np.mean(log_rate - exponent * log_stress))), exponent), (np.nan, np.nan)
    line = fit_linear(log_rate, log_stress)
    if not 1 - 1e-9 <= line.slope <= 100:
        raise InputError(
            f"the minimum rates give a creep exponent of {line.slope:.3g}",
            remedy="Check that each curve has its own stress, and that all share one temperature",
        )
    low, high = line.bounds()[1]
    return Norton(float(np.exp(line.intercept)), max(line.slope, 1.0)), (float(low), float(high))


def case_line(law: Norton | Primary | Rupture) -> str:
    """The law as a line of [material]. n multiplies ln(stress), so it needs more digits than its bounds suggest."""
    if isinstance(law, Rupture):
        return f"rupture = {{ B = {law.B:.5g}, nu = {law.nu:.6g} }}"
    if isinstance(law, Primary):
        return f"primary = {{ A = {law.A:.5g}, n = {law.n:.6g}, p = {law.p:.5g} }}"
    return f"norton = {{ A = {law.A:.5g}, n = {law.n:.6g} }}"


def _row(curve: CreepCurve) -> dict[str, Any]:
    return {
        "curve": curve.name,
        "stress_MPa": curve.stress,
        "temperature_K": curve.temperature,
        "minimum_rate_per_h": curve.minimum.rate,
        "rate_error_pct": 100 * curve.minimum.error,
        "window_start_h": curve.window[0],
        "window_end_h": curve.window[1],
        "rows_left_out": curve.rows_left_out,
    }
