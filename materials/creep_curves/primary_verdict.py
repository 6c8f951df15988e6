"""Whether creep curves give a primary law to use, and what its user must know."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from crackfront.common.findings import Finding, warning
from crackfront.materials.creep_curves.curve import CreepCurve
from crackfront.materials.creep_curves.minimum_rate import FEWEST_ROWS
from crackfront.materials.creep_curves.primary import CurveFit, JointLaw, fit_curve, fit_joint, rms
from crackfront.materials.creep_curves.stretch import Stretch

_POOR = 0.05  # root mean square misfit
_RATE_FACTOR = 1.5
# Of the minimum rate. A rate that is still falling holds primary creep, so the steady one may well be lower.
_SLOW, _SLOW_IF_FALLING = 0.8, 0.5


@dataclass(frozen=True, eq=False)
class PrimaryFit:
    """Each curve's own fit, and the one law for all. Where `law` is None, `why_none` says why."""

    fits: list[CurveFit]
    law: JointLaw | None
    why_none: str
    notes: list[str]
    findings: list[Finding]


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
    findings = [text.about(fit.stretch.curve.name) for fit in fits for text in _curve_doubts(fit, law)]
    findings += _law_doubts(fits, law, one_stress) if law else []
    return PrimaryFit(fits, law, why_none, notes, findings)


def _notes(stretch: Stretch) -> Iterator[str]:
    if stretch.origin:
        yield f"the time {stretch.origin:.5g} h was taken for the end of loading."
    if stretch.loading_strain:
        yield f"a first strain of {stretch.loading_strain:.3%} was taken for loading, not creep."


def _curve_doubts(fit: CurveFit, law: JointLaw | None) -> Iterator[Finding]:
    stretch = fit.stretch
    remedy = "Leave this curve out, or calculate without primary creep."
    if stretch.hours.size < FEWEST_ROWS:
        yield warning(
            "primary-start-unseen",
            f"It has too few rows up to its minimum rate to show primary creep. {remedy}",
        )
    elif law and stretch.starts_late:
        text = f"Its first row is at {stretch.first:.3g} h, so the primary creep since loading is partly a guess."
        yield warning("primary-start-unseen", f"{text} {remedy}")
    elif law and stretch.hides_its_start:
        yield warning(
            "primary-start-unseen",
            f"It has no reading to fit in its first {stretch.hours[0]:.3g} h under load, so a strain on loading "
            'cannot be told from early creep. Give the creep strain alone, in a column headed "creep strain".',
        )
    if stretch.curve.minimum.slow_start:
        yield warning(
            "primary-misfit", f"It starts with an incubation, which this law cannot follow. {remedy}"
        )
    misfit = rms(law.residuals(stretch) if law else fit.residuals)
    if misfit > _POOR:
        text = f"The primary fit misses it by {misfit:.0%} of its strain (root mean square)."
        yield warning("primary-misfit", f"{text} {remedy}")
    if law and not 1 / _RATE_FACTOR < (ratio := law.rate_ratio(stretch)) < _RATE_FACTOR:
        text = f"At its minimum the law with primary creep is {ratio:.2g} times as fast as the test."
        yield warning("primary-misfit", f"{text} {remedy}")


def _law_doubts(fits: Sequence[CurveFit], law: JointLaw, one_stress: bool) -> Iterator[Finding]:
    """A power of time never dies out, so it takes over some of the steady creep of a metal whose primary does."""
    curves = [fit.stretch.curve for fit in fits]
    strain = np.median([fit.stretch.scale for fit in fits])
    reach = f"the times fitted, which end at a creep strain of {100 * strain:.2g} %"
    remedy = "For larger strains, give [material] only the norton line that runs through the minimum rates."
    if law.norton is None:
        text = f"The primary term alone fits best, and its rate falls for ever after {reach}."
        yield warning("steady-creep-too-slow", f"{text} {remedy}")
    elif slow := [
        share
        for each in curves
        if (share := law.norton.rate(each.stress) / each.minimum.rate)
        < (_SLOW_IF_FALLING if each.minimum.still_falling else _SLOW)
    ]:
        yield warning(
            "steady-creep-too-slow",
            f"The Norton term that goes with primary creep gives as little as {min(slow):.0%} of a measured minimum "
            f"rate. So the two together creep too slowly beyond {reach}. {remedy}",
        )
    if one_stress:
        yield warning(
            "primary-n-assumed",
            "One stress cannot fix the primary n. It was taken as p times the given exponent. "
            "Add a curve at another stress.",
        )
