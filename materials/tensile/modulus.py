"""The line that plastic strain is measured from, and how far the measured modulus can be trusted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note, warning
from crackfront.materials.tensile.checks import PROOF_DOUBT
from crackfront.materials.tensile.elastic_line import ElasticLine, offset_stress
from crackfront.materials.tensile.strain_source import give_modulus
from crackfront.materials.tensile.units import LARGEST_STRAIN, LEAST_METAL_MODULUS
from crackfront.records.options import ReadOptions, how_to_set

_ROUGH = 0.03  # uncertainty of the modulus above which it is called rough
_FEW_POINTS = 8  # with fewer, the uncertainty is itself a guess
_TOO_ROUGH = 0.1  # a handbook's value is then the better one


def line_to_use(
    measured: ElasticLine | None,
    given: float | None,
    curve: tuple[Floats, Floats],
    read: ReadOptions,
    notes: list[str],
) -> ElasticLine:
    """The line that plastic strain is measured from.

    A well-measured slope holds the record's own compliance, right or wrong, so it stays in use beside a given
    modulus: any other line would turn the difference into plastic strain.
    """
    if measured is None:
        if given is None:
            raise InputError(
                "the curve has no elastic part to take the modulus from", remedy=f"Give {give_modulus(read)}"
            )
        return ElasticLine(given, 0.0, 0.0, 0.0, 0, np.inf, 0.0)
    slope = measured.slope
    _require_plausible(measured, given, float(np.percentile(curve[0], 90)), read)
    spread = f" +- {measured.uncertainty:.1%}" if np.isfinite(measured.uncertainty) else ""
    notes.append(
        f"The elastic slope is {slope:.0f} MPa{spread}, from {measured.points} points between "
        f"{round(measured.low)} and {measured.high:.0f} MPa."
    )
    if given and _gives_way(measured, given):
        notes.append("That slope is rough, so plastic strain is measured from the given modulus.")
        strain, stress = curve
        lower = (np.maximum.accumulate(stress) <= 0.7 * measured.low + 0.3 * measured.high) & (
            stress >= measured.low
        )
        origin = float(np.mean((strain - stress / given)[lower])) if lower.any() else measured.origin
        return replace(measured, slope=given, origin=origin)
    return measured


def _gives_way(measured: ElasticLine, given: float) -> bool:
    """Whether the slope is rough, and agrees with the given modulus or rests on a few points."""
    error = measured.uncertainty
    agrees = abs(measured.slope / given - 1) < min(0.5, 2 * error)
    return (error > _ROUGH and agrees) or (0.25 < error < np.inf and measured.points < 6)


def doubts_of_modulus(
    measured: ElasticLine | None, given: float | None, curve: tuple[Floats, Floats], read: ReadOptions
) -> Iterator[Finding]:
    """A doubt is a note while the stated uncertainty covers it and the proof stress does not feel it."""
    if measured is None:
        yield warning(
            "no-elastic-part",
            "The curve has no elastic part; its strain was taken to start from zero. If it does not, the proof "
            "stress is wrong: export the test from its start.",
        )
        return
    slope, error, remedy = (
        measured.slope,
        measured.uncertainty,
        f"Give a known value with {give_modulus(read)}.",
    )
    if measured.stiff_toe:
        yield note(
            "stiff-toe",
            f"The strain lags or runs backwards up to {measured.stiff_toe:.0f} MPa, so the elastic line was taken "
            "above that. An extensometer on one side of a bent specimen does this.",
        )
    # A curve that only bends has some overlap too, in step with its uncertainty.
    if measured.overlap > (_ROUGH if error < _ROUGH else 10 * error):
        doubt = warning(
            "no-straight-part",
            f"The curve has no straight part: between {round(measured.low)} and {measured.high:.0f} MPa its toe runs "
            "into the bend towards yield. The measured modulus is probably too low, and the proof stress too high. "
            + ("Check the proof stress against the plot." if given else remedy),
        )
        yield doubt if not given or _moves_proof(curve, measured, _TOO_ROUGH) else doubt.as_note()
    if given:
        if abs(slope / given - 1) > _TOO_ROUGH and not _gives_way(measured, given):
            yield warning(
                "slope-is-not-modulus",
                f"The curve's elastic slope, {slope / 1e3:.0f} GPa, is not the given modulus, {given / 1e3:.0f} GPa. "
                "Plastic strain was measured from the curve's own slope, as is right for a soft machine or a bent "
                "specimen. Check the area, the gauge length and the units: if one is wrong, the results are wrong.",
            )
        return
    if error > _ROUGH:
        spread = f" +- {error:.1%}" if np.isfinite(error) else ""
        doubt = warning(
            "modulus-rough",
            f"The modulus is rough ({slope / 1e3:.0f} GPa{spread}): the elastic part is sparse, noisy or curved. "
            f"Every alpha and the proof stress depend on it. {remedy}",
        )
        # Above a long toe, what is left of it may tilt the line by more than the line shows.
        is_sure = error < _TOO_ROUGH and measured.points >= _FEW_POINTS and measured.low < measured.high / 4
        yield doubt if not is_sure or _moves_proof(curve, measured, error) else doubt.as_note()
    if not LEAST_METAL_MODULUS < slope < 2.6e5:
        yield warning(
            "modulus-unusual",
            f"A modulus of {slope / 1e3:.0f} GPa is unusual for a structural metal. Check the area, the gauge "
            f"length and the units, or give {give_modulus(read)}.",
        )


def _moves_proof(curve: tuple[Floats, Floats], line: ElasticLine, share: float) -> bool:
    """Whether the proof stress moves beyond its error when the line turns by that share about its lower end."""
    proof = offset_stress(*curve, line)
    for slope in line.slope * (1 + share * np.array([-1, 1])):
        turned = replace(line, slope=slope, origin=line.origin + line.low * (1 / line.slope - 1 / slope))
        if proof and abs((offset_stress(*curve, turned) or 0.0) - proof) > PROOF_DOUBT * proof:
            return True
    return False


def _require_plausible(
    line: ElasticLine, given: float | None, strain_reached: float, read: ReadOptions
) -> None:
    setting = how_to_set("unit", "UNIT", "strain", read=read)
    check = f"Check the area, the gauge length and the units. A unit is overridden with {setting}"
    problem = f"the elastic slope is {float(f'{line.slope / 1e3:.3g}'):g} GPa, which no metal has"
    if line.slope > 1e6 and not (given and line.uncertainty > 0.3):
        raise InputError(problem, remedy=check)
    if given is None and line.slope < 1.5e4:
        raise InputError(
            problem, remedy=f"{check}. If the strain is from crosshead travel, give {give_modulus(read)}"
        )
    # A soft machine can be as far off as percent read for a fraction, but it does not stretch a specimen fourfold.
    if given and line.slope < given / (1000 if strain_reached < LARGEST_STRAIN else 80):
        raise InputError(problem, remedy=check)
