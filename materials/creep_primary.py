"""Primary and steady creep fitted together to uniaxial curves: strain = A_p s^n_p t^p + A s^n t.

Each curve is used up to the end of its flattest stretch, since the law has no tertiary creep. Its rows are averaged
in equal steps of the root of time, and its residuals are shares of its last strain, so every curve counts alike
however it was logged. The two amplitudes follow from the exponents by non-negative least squares.

The primary term still adds to the rate at the minimum, so this steady rate lies below the minimum rate.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np
from scipy.optimize import least_squares, minimize_scalar, nnls

from crackfront.common.arrays import Floats
from crackfront.materials.creep_curves import FEWEST_ROWS, CreepCurve
from crackfront.materials.laws import Norton, Primary

P_RANGE = (0.05, 0.95)  # beyond it, the term cannot be told from a strain on loading or from steady creep
_N_RANGE = (1.0, 40.0)
_BINS = 100
_LEAST_SHARE = 0.005  # of a curve's strain: a smaller term is none
_LEAST_GAIN = 0.8  # the misfit with a primary term over a straight line's, for the term to count
_LOADING_SHARE = 0.1  # of the strain: a sudden start above this is taken for the loading
_LATE_START = 0.1  # of the time used: a first row later than this shows a clock that did not start on loading
_POOR = 0.05  # root mean square misfit
_RATE_FACTOR = 1.5
_SLOW = 0.5  # of the minimum rate


@dataclass(frozen=True, eq=False)
class Stretch:
    """The part of a curve that is fitted: hours under load, and the strain gained since the hour `first`."""

    curve: CreepCurve
    origin: float
    """The file's time at which the load was applied."""
    first: float
    hours: Floats
    strain: Floats
    loading_strain: float = 0.0
    """What was taken off as the strain of loading."""

    @property
    def scale(self) -> float:
        return float(np.abs(self.strain).max())

    def shape(self, p: float) -> Floats:
        return self.hours**p - self.first**p

    def residuals(self, strain_at: Callable[[Floats], Floats]) -> Floats:
        """Fitted less measured strain, as shares of the last strain."""
        return (strain_at(self.hours) - strain_at(np.array(self.first)) - self.strain) / self.scale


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

    def strain(self, stress: float, hours: Floats) -> Floats:
        return self.primary.strain(stress, hours) + (self.norton.rate(stress) * hours if self.norton else 0.0)

    def residuals(self, stretch: Stretch) -> Floats:
        return stretch.residuals(lambda hours: self.strain(stretch.curve.stress, hours))

    def rate_ratio(self, stretch: Stretch) -> float:
        """The law's mean rate over the curve's flattest stretch, over the minimum rate."""
        found = stretch.curve.minimum
        hours = np.array(found.window) - stretch.origin
        return float(np.ptp(self.strain(stretch.curve.stress, hours)) / np.ptp(hours) / found.rate)


@dataclass(frozen=True, eq=False)
class PrimaryFit:
    """Each curve's own fit, and the one law for all, if there is one."""

    fits: list[CurveFit]
    law: JointLaw | None
    why_none: str
    warnings: list[str]


def fit_primary(curves: Sequence[CreepCurve], exponent: float | None, one_stress: bool) -> PrimaryFit:
    fits = [fit_curve(curve) for curve in curves]
    law = fit_joint(fits, exponent, one_stress)
    warnings = list(doubts(fits, law))
    if law and one_stress:
        warnings.append("One stress cannot fix the primary n. It was taken as p times the given exponent.")
    if one_stress and any(fit.first_hour for fit in fits):
        return PrimaryFit(fits, law, "it needs tests at two or more stresses, or a given exponent", warnings)
    return PrimaryFit(fits, law, "the curves show no primary creep before their minimum rate", warnings)


def rms(residuals: Floats) -> float:
    return float(np.sqrt(np.mean(residuals**2)))


def fit_curve(curve: CreepCurve) -> CurveFit:
    stretch = _without_loading(_stretch(curve))
    if stretch.hours.size >= FEWEST_ROWS:
        p, (first_hour, rate), misfit = _best_p(stretch, [stretch.shape(1.0)])
        line = nnls(stretch.shape(1.0)[:, None], stretch.strain)[1]
        if misfit < _LEAST_GAIN * line and first_hour * stretch.shape(p)[-1] > _LEAST_SHARE * stretch.scale:
            return CurveFit(stretch, float(first_hour), p, float(rate))
    return CurveFit(stretch, 0.0, np.nan, float(nnls(stretch.shape(1.0)[:, None], stretch.strain)[0][0]))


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
        return columns @ nnls(columns, target)[0] - target

    starts = np.array(list(product({float(np.median(own)), 0.2, 0.5, 0.8}, (1.5, 3, 6, 12), (2, 5, 9, 16))))
    bounds = tuple(zip(P_RANGE, _N_RANGE, _N_RANGE, strict=True))
    tried = (
        least_squares(residuals, start, bounds=bounds)
        for start in sorted(starts, key=lambda start: rms(residuals(start)))[:4]
    )
    best = min(tried, key=lambda found: found.cost).x
    (p, primary_n, n), columns = exponents(best), terms(best)
    amplitudes = nnls(columns, target)[0]
    has_primary, has_steady = (columns * amplitudes).max(axis=0) > _LEAST_SHARE * target.max()
    if not has_primary:
        return None
    return JointLaw(
        Primary(float(amplitudes[0] * middle**-primary_n), primary_n, p),
        Norton(float(amplitudes[1] * middle**-n), n) if has_steady else None,
    )


def doubts(fits: Sequence[CurveFit], law: JointLaw | None) -> Iterator[str]:
    """What the user of these fits must know."""
    for fit in fits:
        yield from (f"{fit.stretch.curve.name}: {text}" for text in _curve_doubts(fit, law))
    if law is None:
        return
    if law.norton is None:
        yield "The primary term alone fits best, and its rate falls for ever. Use it only over the times fitted."
    elif (
        slow := min(
            law.norton.rate(each.curve.stress) / each.curve.minimum.rate
            for each in (fit.stretch for fit in fits)
        )
    ) < _SLOW:
        yield (
            f"The norton beside primary gives as little as {slow:.2g} of a minimum rate, so the pair creeps too slowly "
            "beyond the times fitted. For a steady rate or C*, use the norton of the minimum rates alone."
        )
    limits = [("primary p", law.primary.p, P_RANGE), ("primary n", law.primary.n, _N_RANGE)]
    for name, value, ends in limits + ([("norton n", law.norton.n, _N_RANGE)] if law.norton else []):
        if np.isclose(value, ends, rtol=1e-3).any():
            yield f"{name} is {value:.3g}, at the end of its range: these curves do not fix it."


def _curve_doubts(fit: CurveFit, law: JointLaw | None) -> Iterator[str]:
    stretch = fit.stretch
    if stretch.origin:
        yield f"its first row, at {stretch.origin:.5g} h, was taken for the end of loading."
    if stretch.loading_strain:
        yield f"a sudden first strain of {stretch.loading_strain:.3%} was taken for loading, not creep."
    if stretch.hours.size < FEWEST_ROWS:
        yield "it has too few rows up to its minimum rate to show primary creep."
    if stretch.curve.minimum.slow_start:
        yield "it starts with an incubation, which this law cannot follow."
    misfit = rms(law.residuals(stretch) if law else fit.residuals)
    if misfit > _POOR:
        yield f"the fit misses it by {misfit:.0%} of its strain (root mean square). Look at the residuals."
    if law and not 1 / _RATE_FACTOR < (ratio := law.rate_ratio(stretch)) < _RATE_FACTOR:
        yield f"at its minimum the law creeps {ratio:.2g} times as fast as the test."


def _stretch(curve: CreepCurve) -> Stretch:
    time, end = curve.time, curve.minimum.window[1]
    origin = 0.0 if 0 <= time[0] <= _LATE_START * end else float(time[0])
    used = (time > time[0]) & (time <= end + 1e-9 * (end - origin))
    root = np.sqrt((time[used] - origin) / (end - origin))
    starts = np.flatnonzero(np.diff(np.floor(root * _BINS).clip(max=_BINS - 1), prepend=-1))
    counts = np.diff(starts, append=root.size)
    root, strain = (np.add.reduceat(values, starts) / counts for values in (root, curve.strain[used]))
    # Of several rows at the first time, the last is the one under the full load.
    start = curve.strain[time == time[0]][-1]
    return Stretch(curve, origin, float(time[0] - origin), root**2 * (end - origin), strain - start)


def _without_loading(stretch: Stretch) -> Stretch:
    """A total strain that starts unloaded jumps at first, and the jump would pass for primary creep of a small p."""
    later = stretch.hours > 1e-3 * stretch.hours[-1]
    if later.sum() <= FEWEST_ROWS:
        return stretch
    rest = replace(stretch, hours=stretch.hours[later], strain=stretch.strain[later])
    _, (_, _, jump), misfit = _best_p(rest, [rest.shape(1.0), np.ones(rest.hours.size)])
    if jump < _LOADING_SHARE * rest.scale or misfit > _best_p(rest, [rest.shape(1.0)])[2] / 2:
        return stretch
    return replace(rest, strain=rest.strain - jump, loading_strain=float(jump))


def _best_p(stretch: Stretch, others: list[Floats]) -> tuple[float, Floats, float]:
    """p, the amplitudes of t^p and of the `others`, and the norm of the misfit."""

    def fitted(p: float) -> tuple[Floats, float]:
        return nnls(np.column_stack([stretch.shape(p), *others]), stretch.strain)

    grid, step = np.linspace(*P_RANGE, 19, retstep=True)
    near = min(grid, key=lambda p: fitted(p)[1])
    bounds = max(near - step, P_RANGE[0]), min(near + step, P_RANGE[1])
    p = float(minimize_scalar(lambda p: fitted(p)[1], bounds=bounds, options={"xatol": 1e-7}).x)
    return p, *fitted(p)
