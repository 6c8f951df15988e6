"""Primary and steady creep fitted together to uniaxial curves: strain = A_p s^n_p t^p + A s^n t.

Each curve is used up to the end of its flattest stretch, since the law has no tertiary creep, and without its strain
of loading. Its residuals are shares of its last strain, so every curve counts alike. The two amplitudes follow from
the exponents by non-negative least squares.

The primary term still adds to the rate at the minimum, so this steady rate lies below the minimum rate.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Mask
from crackfront.materials.constitutive.laws import Norton, Primary
from crackfront.materials.creep_curves.curve import CreepCurve
from crackfront.materials.creep_curves.minimum_rate import FEWEST_ROWS
from crackfront.materials.creep_curves.stretch import P_RANGE, Stretch, creep_stretch

_N_RANGE = (1.0, 40.0)
_LEAST_SHARE = 0.005  # of a curve's strain: a smaller term is none
_LEAST_GAIN = 0.8  # the misfit with a primary term over a straight line's, for the term to count
_LOOSE = 0.15  # the standard error of an exponent, as a share of it, beyond which the curves do not fix it


@dataclass(frozen=True, eq=False)
class CurveFit:
    """One curve by itself: strain = `first_hour` t^p + `steady_rate` t. p is NaN with no primary term."""

    stretch: Stretch
    first_hour: float
    p: float
    steady_rate: float

    def strain(self, hours: Floats) -> Floats:
        return self.steady_rate * hours + (self.first_hour * hours**self.p if self.first_hour else 0.0)

    @property
    def residuals(self) -> Floats:
        return self.stretch.residuals(self.strain)


@dataclass(frozen=True)
class JointLaw:
    """`norton` is None where the primary term alone fits best."""

    primary: Primary
    norton: Norton | None
    unfixed: tuple[str, ...] = ()
    """The exponents that the curves leave open. Such a law is not to be used."""

    def strain(self, stress: float, hours: Floats) -> Floats:
        return self.primary.strain(stress, hours) + (self.norton.rate(stress) * hours if self.norton else 0.0)

    def residuals(self, stretch: Stretch) -> Floats:
        return stretch.residuals(lambda hours: self.strain(stretch.curve.stress, hours))

    def rate_ratio(self, stretch: Stretch) -> float:
        """The law's mean rate over the curve's flattest stretch, over the minimum rate."""
        found = stretch.curve.minimum
        hours = np.array(found.window) - stretch.origin
        return float(np.ptp(self.strain(stretch.curve.stress, hours)) / np.ptp(hours) / found.rate)


def rms(residuals: Floats) -> float:
    return float(np.sqrt(np.mean(residuals**2)))


def fit_curve(curve: CreepCurve) -> CurveFit:
    stretch = creep_stretch(curve)
    if stretch.hours.size >= FEWEST_ROWS:
        p, (first_hour, rate), misfit = stretch.best_p([stretch.shape(1.0)])
        line = scipy.optimize.nnls(stretch.shape(1.0)[:, None], stretch.strain)[1]
        if misfit < _LEAST_GAIN * line and first_hour * stretch.shape(p)[-1] > _LEAST_SHARE * stretch.scale:
            return CurveFit(stretch, float(first_hour), p, float(rate))
    return CurveFit(
        stretch, 0.0, np.nan, float(scipy.optimize.nnls(stretch.shape(1.0)[:, None], stretch.strain)[0][0])
    )


def fit_joint(fits: Sequence[CurveFit], exponent: float | None, one_stress: bool) -> JointLaw | None:
    """One law through all curves; None if they show no primary creep. `exponent` fixes Norton's n.

    `one_stress` needs it, and takes n_p = p n: both rates then go as s^n at a given strain.
    """
    own = [fit.p for fit in fits if fit.first_hour]
    if not own or (one_stress and exponent is None):
        return None
    stretches = [fit.stretch for fit in fits]
    middle = float(np.exp(np.mean([np.log(each.curve.stress) for each in stretches])))
    weights = [1 / (each.scale * np.sqrt(each.hours.size)) for each in stretches]
    target = np.concatenate([weight * each.strain for weight, each in zip(weights, stretches, strict=True)])

    def exponents(free: Floats) -> tuple[float, float, float]:
        p, n = float(free[0]), float(exponent or free[2])
        return p, max(p * n, 1.0) if one_stress else float(free[1]), n

    def terms(free: Floats) -> Floats:
        p, primary_n, n = exponents(free)
        return np.vstack(
            [
                weight
                * np.column_stack([each.shape(p), each.shape(1.0)])
                * (each.curve.stress / middle) ** np.array([primary_n, n])
                for weight, each in zip(weights, stretches, strict=True)
            ]
        )

    def residuals(free: Floats) -> Floats:
        columns = terms(free)
        return columns @ scipy.optimize.nnls(columns, target)[0] - target

    starts = np.array(list(product({float(np.median(own)), 0.2, 0.5, 0.8}, (1.5, 3, 6, 12), (2, 5, 9, 16))))
    bounds = tuple(zip(P_RANGE, _N_RANGE, _N_RANGE, strict=True))
    tried = (
        scipy.optimize.least_squares(residuals, start, bounds=bounds)
        for start in sorted(starts, key=lambda start: rms(residuals(start)))[:4]
    )
    best = min(tried, key=lambda found: found.cost)
    (p, primary_n, n), columns = exponents(best.x), terms(best.x)
    amplitudes = scipy.optimize.nnls(columns, target)[0]
    has_primary, has_steady = (columns * amplitudes).max(axis=0) > _LEAST_SHARE * target.max()
    if not has_primary:
        return None
    fitted = np.array([True, not one_stress, has_steady and exponent is None])
    return JointLaw(
        Primary(float(amplitudes[0] * middle**-primary_n), primary_n, p),
        Norton(float(amplitudes[1] * middle**-n), n) if has_steady else None,
        _unfixed(best, fitted),
    )


def _unfixed(best: "scipy.optimize.OptimizeResult", fitted: Mask) -> tuple[str, ...]:
    """Those of the `fitted` exponents that lie at the end of their range, or have a wide standard error."""
    values, ranges = best.x[fitted], np.array([P_RANGE, _N_RANGE, _N_RANGE])[fitted]
    _, strengths, directions = np.linalg.svd(best.jac[:, fitted], full_matrices=False)
    spare = best.fun.size - values.size - 2  # points beyond the exponents and the two amplitudes
    scatter = np.sqrt(2 * best.cost / spare) if spare > 0 else np.inf
    errors = scatter * np.linalg.norm(directions / strengths.clip(1e-12)[:, None], axis=0)
    loose = (errors > _LOOSE * values) | np.isclose(values[:, None], ranges, rtol=1e-3).any(axis=1)
    return tuple(np.array(["the primary p", "the primary n", "the steady n"])[fitted][loose].tolist())
