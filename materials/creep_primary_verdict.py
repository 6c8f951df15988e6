"""Whether creep curves give a primary law to use, and what its user must know."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from crackfront.materials.creep_curves import FEWEST_ROWS, CreepCurve
from crackfront.materials.creep_primary import CurveFit, JointLaw, fit_curve, fit_joint, rms
from crackfront.materials.creep_stretch import Stretch

_POOR = 0.05  # root mean square misfit
_RATE_FACTOR = 1.5
_SLOW = 0.5  # of the minimum rate


@dataclass(frozen=True, eq=False)
class PrimaryFit:
    """Each curve's own fit, and the one law for all. Where `law` is None, `why_none` says why."""

    fits: list[CurveFit]
    law: JointLaw | None
    why_none: str
    notes: list[str]
    warnings: list[str]


def fit_primary(curves: Sequence[CreepCurve], exponent: float | None, one_stress: bool) -> PrimaryFit:
    """`exponent` fixes Norton's n."""
    fits = [fit_curve(curve) for curve in curves]
    law, why_none = fit_joint(fits, exponent, one_stress), ""
    if law and law.unfixed:
        why_none = f"the creep curves do not fix {' or '.join(law.unfixed)}"
        law = None
    elif one_stress and exponent is None and any(fit.first_hour for fit in fits):
        why_none = "it needs tests at two or more stresses, or a given exponent"
    elif law is None:
        why_none = "the curves show no primary creep before their minimum rate"
    notes = [f"{fit.stretch.curve.name}: {text}" for fit in fits for text in _notes(fit.stretch)]
    warnings = [f"{fit.stretch.curve.name}: {text}" for fit in fits for text in _curve_doubts(fit, law)]
    warnings += _law_doubts(fits, law, one_stress) if law else []
    return PrimaryFit(fits, law, why_none, notes, warnings)


def _notes(stretch: Stretch) -> Iterator[str]:
    if stretch.origin:
        yield f"the time {stretch.origin:.5g} h was taken for the end of loading."
    if stretch.loading_strain:
        yield f"a first strain of {stretch.loading_strain:.3%} was taken for loading, not creep."


def _curve_doubts(fit: CurveFit, law: JointLaw | None) -> Iterator[str]:
    stretch = fit.stretch
    if stretch.hours.size < FEWEST_ROWS:
        yield "it has too few rows up to its minimum rate to show primary creep."
    elif law and stretch.starts_late:
        yield f"its first row is at {stretch.first:.3g} h, so the primary creep since loading is partly a guess."
    elif law and stretch.hides_its_start:
        yield (
            f"it has no reading to fit in its first {stretch.hours[0]:.3g} h under load, so a strain on loading "
            'cannot be told from early creep. Give the creep strain alone, in a column headed "creep strain".'
        )
    if stretch.curve.minimum.slow_start:
        yield "it starts with an incubation, which this law cannot follow."
    misfit = rms(law.residuals(stretch) if law else fit.residuals)
    if misfit > _POOR:
        yield f"the primary fit misses it by {misfit:.0%} of its strain (root mean square). Look at the curve."
    if law and not 1 / _RATE_FACTOR < (ratio := law.rate_ratio(stretch)) < _RATE_FACTOR:
        yield f"at its minimum the law with primary creep is {ratio:.2g} times as fast as the test."


def _law_doubts(fits: Sequence[CurveFit], law: JointLaw, one_stress: bool) -> Iterator[str]:
    curves = [fit.stretch.curve for fit in fits]
    remedy = "For longer times, give [material] the norton of the minimum rates alone."
    if law.norton is None:
        yield f"The primary term alone fits best, and its rate falls for ever after the times fitted. {remedy}"
    elif (slow := min(law.norton.rate(each.stress) / each.minimum.rate for each in curves)) < _SLOW:
        yield (
            f"The norton beside primary gives as little as {slow:.2g} of a minimum rate, so the pair creeps too "
            f"slowly beyond the times fitted. {remedy}"
        )
    if one_stress:
        yield "One stress cannot fix the primary n. It was taken as p times the given exponent."
