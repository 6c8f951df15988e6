"""Fits of the growth laws by least squares on ln(da/dN), with 95 % confidence bounds."""

import math
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, listed, warning
from crackfront.common.regression import LinearFit, fit_linear
from crackfront.fatigue.doubts import unusual
from crackfront.fatigue.growth.laws import MM_PER_CYCLE, Elber, Forman, GrowthLaw, Paris

_FEWEST_SPECIMENS = 5
_LOOSE_EXPONENT = 0.1  # half the width of the 95 % bounds, over m
_BEND = 0.25  # the change of slope from one end of the range to the other, over m
# K_c is sought from 1.001 to 21 times the largest K_max.
_LOG_MARGINS = np.linspace(math.log(1e-3), math.log(20), 40)


@dataclass(frozen=True)
class LawFit:
    """A law in m/cycle and MPa sqrt(m), with 95 % (low, high) bounds on each fitted constant.

    `scatter` is the standard deviation of log10(da/dN) about the law; `basis` says what the bounds rest on.
    """

    law: GrowthLaw
    bounds: dict[str, tuple[float, float]]
    scatter: float
    points: int
    basis: str
    _findings: list[Finding] = field(default_factory=list, repr=False, compare=False)

    @property
    def findings(self) -> list[dict[str, str]]:
        """Doubts about a Paris or Elber line, each with its `code`, `level` and `text`."""
        return listed(self._findings)

    def __str__(self) -> str:
        spans = ", ".join(f"{name} {low:.4g} to {high:.4g}" for name, (low, high) in self.bounds.items())
        return f"{self.law} (95 % confidence: {spans})"


def fit_paris(delta_k: ArrayLike, rate: ArrayLike, *, specimens: ArrayLike | None = None) -> LawFit:
    """Fit to dK in MPa sqrt(m) and rates in mm/cycle, in test order. `specimens` labels each point."""
    log_k, log_rate = _logarithms(delta_k, rate)
    fit = fit_linear(log_rate, log_k)
    law = Paris(*_constants(fit), rate_unit="m/cycle", k_unit="MPa sqrt(m)")
    found = _with_bounds(law, fit.residuals, [log_k], specimens)
    return replace(found, _findings=_doubts(found, log_k, log_rate, specimens))


def fit_elber(effective_range: ArrayLike, rate: ArrayLike, *, specimens: ArrayLike | None = None) -> LawFit:
    """As `fit_paris`, against dK_eff = U dK."""
    fit = fit_paris(effective_range, rate, specimens=specimens)
    law = Elber(fit.law.C, fit.law.m, rate_unit=fit.law.rate_unit, k_unit=fit.law.k_unit)
    return replace(fit, law=law)


def fit_forman(
    k_range: ArrayLike,
    rate: ArrayLike,
    stress_ratio: ArrayLike,
    *,
    toughness: float | None = None,
    specimens: ArrayLike | None = None,
) -> LawFit:
    """As `fit_paris`, against K_max - K_min. K_c is `toughness`, or is fitted with linearised bounds."""
    log_k, log_rate = _logarithms(k_range, rate)
    share = 1 - np.asarray(stress_ratio, dtype=float)
    if not (share > 0).all():
        raise InputError("a stress ratio is 1 or more", remedy="Give K_min/K_max, below 1")
    k_max = np.exp(log_k) / share
    top = float(k_max.max())

    def fit_for(k_c: float) -> LinearFit:
        return fit_linear(log_rate + np.log(share * (k_c - k_max)), log_k)

    def misfit(log_margin: float) -> float:
        return fit_for(top * (1 + math.exp(log_margin))).residual_std

    if toughness is None:
        from scipy.optimize import minimize_scalar  # kept out of start-up

        best = int(np.argmin([misfit(margin) for margin in _LOG_MARGINS]))
        if log_k.size < 5 or best in (0, _LOG_MARGINS.size - 1):
            raise InputError("the rates show no upturn that fixes K_c", remedy="Give the toughness")
        found = minimize_scalar(misfit, bounds=_LOG_MARGINS[[best - 1, best + 1]], options={"xatol": 1e-9})
        k_c = top * (1 + math.exp(found.x))
    elif not toughness > top:
        raise InputError(
            f"the toughness {toughness:g} MPa sqrt(m) is not above the largest K_max, {top:.4g}",
            remedy="Give the K_max at fracture, or leave it to be fitted",
        )
    else:
        k_c = toughness
    fit = fit_for(k_c)
    law = Forman(*_constants(fit), k_c, rate_unit="m/cycle", k_unit="MPa sqrt(m)")
    if toughness is not None:
        return _with_bounds(law, fit.residuals, [log_k], specimens)
    # The third parameter is ln(K_c - largest K_max), so that no bound falls below a K that was survived.
    result = _with_bounds(law, fit.residuals, [log_k, -(k_c - top) / (k_c - k_max)], specimens)
    low, high = result.bounds["K_c"]
    result.bounds["K_c"] = (top + (k_c - top) * low, top + (k_c - top) * high)
    return result


def _doubts(line: LawFit, log_k: Floats, log_rate: Floats, specimens: ArrayLike | None) -> list[Finding]:
    m, (low, high) = line.law.m, line.bounds["m"]
    doubts = unusual("The exponent m", m, 1.5, 8)
    if high - low > 2 * _LOOSE_EXPONENT * m:
        text = f"The rates fix the exponent poorly: from {low:.3g} to {high:.3g}. Give a wider range of dK."
        doubts.append(warning("exponent-poorly-fixed", text))
    if len(np.unique(log_k)) >= 8:
        curve = fit_linear(log_rate, log_k, log_k**2)
        first, last = curve.slope + 2 * curve.coefficients[2] * np.array([log_k.min(), log_k.max()])
        if abs(last - first) > _BEND * m and curve.coefficients[2] ** 2 > 9 * curve.covariance[2, 2]:
            text = (
                f"The rates do not lie on one line: the exponent runs from {first:.3g} at the lowest dK to "
                f"{last:.3g} at the highest. Fit the straight part: in a case, with fit_range_MPa_sqrt_m in [fcg]."
            )
            bent = warning("rates-not-straight", text)
            miss = np.abs(curve.residuals - fit_linear(log_rate, log_k).residuals).max()
            # A bend that is lost in the scatter of many specimens moves no rate beyond what they repeat to.
            many = specimens is not None and np.unique(np.asarray(specimens)).size >= _FEWEST_SPECIMENS
            doubts.append(bent.as_note() if many and miss < 2 * curve.residual_std else bent)
    return doubts


def _logarithms(k: ArrayLike, rate: ArrayLike) -> tuple[Floats, Floats]:
    k, rate = np.asarray(k, dtype=float), np.asarray(rate, dtype=float)
    if k.shape != rate.shape or k.ndim != 1 or not ((k > 0).all() and (rate > 0).all()):
        raise InputError("a fit needs a positive dK and rate at each point", remedy="Pass the valid rows")
    if k.size < 3:
        raise InputError(f"a fit needs 3 valid rates, and there are {k.size}", remedy="Give more points")
    return np.log(k), np.log(rate / MM_PER_CYCLE["m/cycle"])


def _constants(fit: LinearFit) -> tuple[float, float]:
    if not (fit.slope > 1e-6 and abs(fit.intercept) < 300):
        raise InputError(
            f"the rates do not follow a rising power of dK (the exponent is {fit.slope:.3g})",
            remedy="Fit a part of the range",
        )
    return math.exp(fit.intercept), fit.slope


def _with_bounds(
    law: GrowthLaw, residuals: Floats, predictors: list[Floats], specimens: ArrayLike | None
) -> LawFit:
    """Bounds that allow for rates not being independent; a third predictor's come as factors under "K_c".

    Rates of one specimen share its material and, in overlapping windows, its readings. With enough
    specimens each counts as one observation (the cluster sandwich). Otherwise the variance grows by
    (1 + r)/(1 - r), r being the correlation of neighbouring residuals, and the degrees of freedom shrink.
    """
    from scipy.special import stdtrit  # kept out of start-up

    inverse = np.linalg.pinv(np.column_stack([np.ones(residuals.size), *predictors]))
    spare = residuals.size - len(inverse)
    squares = float(residuals @ residuals)
    names, owner = np.unique(np.zeros(1) if specimens is None else np.asarray(specimens), return_inverse=True)
    if names.size >= _FEWEST_SPECIMENS:
        pulls = np.array([np.bincount(owner, row * residuals) for row in inverse])
        freedom = names.size - 1.0
        variance = (pulls**2).sum(axis=1) * names.size / freedom
        basis = f"the scatter between {names.size} specimens"
    else:
        correlation = max(float(residuals[1:] @ residuals[:-1]) / squares, 0) if squares else 0
        inflation = (1 + correlation) / (1 - correlation)
        freedom = max(spare / inflation, 1)
        variance = (inverse**2).sum(axis=1) * squares / spare * inflation
        basis = "the scatter of the rates, widened for their serial correlation"
    half = stdtrit(freedom, 0.975) * np.sqrt(variance)
    factors = np.exp(np.minimum(half, 300))
    bounds = {
        "C": (law.C / float(factors[0]), law.C * float(factors[0])),
        "m": (law.m - float(half[1]), law.m + float(half[1])),
    }
    if len(predictors) == 2:
        bounds["K_c"] = (1 / float(factors[2]), float(factors[2]))
    return LawFit(law, bounds, math.sqrt(squares / spare) / math.log(10), residuals.size, basis)
