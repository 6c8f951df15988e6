"""Whether a tensile record reaches its maximum load, and the stress and strain there."""

from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.common.regression import slope_at_zero
from crackfront.common.scatter import noise
from crackfront.materials.tensile.curve_top import find_top, tooth_depth
from crackfront.materials.tensile.loading_curve import Readings, averaged, without_unloads
from crackfront.materials.tensile.rate_steps import RateStep, at_first_rate

LEVEL_RATE = 0.1  # (ds/de)/s at which a curve that ends counts as level
_YIELD_POINT = 0.005  # plastic strain below which a peak may be an upper yield point
_LONGEST_PLATEAU = 0.06
_FEW_ROWS = 10  # near the top, with which the tip of every tooth may have been missed
# The machine's stretch over the specimen's elastic one. A held crosshead hands it to the specimen.
_SOFTEST_MACHINE = 15.0
_SLOWEST_BREAK = 3 / 3600  # hours


@dataclass(frozen=True)
class Maximum:
    """Engineering values. `reason` says why either is None; `row` is the last reading before necking.

    `spread` is how far the strain could be off, for all that the readings show, as a share of it.
    """

    stress: float | None
    strain: float | None
    row: int
    reason: str = ""
    note: str = ""
    findings: tuple[Finding, ...] = ()
    spread: float = 0.0


def find_maximum(
    readings: Readings, modulus: float, slope: float, proof: float, steps: list[RateStep]
) -> Maximum:
    """Takes strains with their origin set and their elastic part on `modulus`; `slope` is the curve's own.

    The curve passes through the `proof` stress (0 if it has none), so its maximum is no lower.
    Necking is sought as at one rate, so that a step in the stress does not pass for it.
    """
    if not steps:
        return _maximum(readings, modulus, slope, proof)
    joined = at_first_rate(readings.stress, steps)
    top = _peak_row(readings.strain - joined / modulus, joined, proof)
    ratio = float(np.prod([step.ratio for step in steps if step.row <= top]))
    found = _maximum(replace(readings, stress=ratio * joined), modulus, slope, min(ratio, 1) * proof)
    row = _peak_row(readings.strain - readings.stress / modulus, readings.stress, proof)
    if found.stress is None:
        return found
    found = replace(found, stress=max(found.stress, proof))
    if readings.stress[row] < 1.005 * ratio * joined[top]:
        return found
    step = min(steps, key=lambda step: abs(step.row - row))
    advice = (
        "The tensile strength and the uniform strain given are those of necking, at the rate there. "
        "Quote the highest reading if your standard asks for the maximum force."
    )
    if row > top:  # the strength is meant to be taken at the faster rate that follows yield
        found = _maximum(readings, modulus, slope, proof)
        advice = "It is given as the tensile strength. Do not quote the uniform strain, which is too large."
    doubt = warning(
        "maximum-at-rate-step",
        f"The stress steps {step}. So the highest reading, {readings.stress[row]:.0f} MPa, is not where necking "
        f"starts. {advice}",
    )
    return replace(found, findings=(*found.findings, doubt))


def _maximum(readings: Readings, modulus: float, slope: float, proof: float) -> Maximum:
    strain, stress = readings.strain, readings.stress
    measured = np.flatnonzero(np.isfinite(strain))
    row = _peak_row(strain - stress / modulus, stress, proof)
    if row > measured[-1]:
        gone = f"the strain record ends at {np.nanmax(strain):.2%}, before the maximum load"
        if _necks_unseen(readings, row):
            return Maximum(
                find_top(np.arange(len(stress), dtype=float), stress, row, proof)[0], None, row, gone
            )
        return Maximum(None, None, row, f"{gone}, and the load is not seen to pass a maximum")
    curve = readings.select(np.isfinite(strain))
    peak = int(np.searchsorted(measured, row))
    keep = without_unloads(curve.strain, curve.stress)
    ending = _ending(curve, peak, modulus)
    if ending != "fracture":
        keep[max(peak, _end_of_pull(curve, min(modulus / _SOFTEST_MACHINE, slope / 1.5))) + 1 :] = False
    keep[peak] = True
    e, s = curve.strain[keep], curve.stress[keep]
    end = float(e.max())
    plastic = e - s / modulus
    hardened = stress[row] > 1.025 * s[plastic < _YIELD_POINT].max(initial=0)
    # Without hardening a peak may be a yield point, and a level end a plateau.
    past_yielding = hardened or end > _LONGEST_PLATEAU
    findings = []
    if ending != "fracture" and not _falls(e, s, 0.0005 if past_yielding else 0.2):
        rate = final_rate(*averaged(e, s))
        if not (past_yielding and rate < LEVEL_RATE):
            stop = "the specimen was unloaded" if ending == "unload" else "the record ends"
            early = "before the maximum load"
            if not past_yielding and _falls(e, s, 0.01):
                early = "too soon to tell the maximum load from a yield point"
            return Maximum(None, None, len(stress) - 1, f"{stop} at {end:.2%} strain, {early}")
        if rate > LEVEL_RATE / 2:
            text = "The record ends as the load levels off, so quote the uniform strain as a lower bound."
            findings.append(warning("ends-as-load-levels", text))
    elif ending == "fracture" and final_rate(e[s > 0.8 * s.max()], s[s > 0.8 * s.max()]) > 5 * LEVEL_RATE:
        if readings.is_unbroken():
            reason = f"the file says that the test was stopped, and the load still rises at {end:.2%} strain"
            return Maximum(None, None, len(stress) - 1, reason)
        text = (
            "The load was still rising when it dropped: the specimen broke, or slipped, before necking. Look at the "
            "specimen. Unless it broke within its gauge length, the tensile strength and uniform strain are too low."
        )
        findings.append(warning("drop-before-necking", text))
    strength, uniform, spread = find_top(e, s, int(keep[:peak].sum()), proof)
    note = ""
    if uniform != curve.strain[peak]:
        note = (
            "A smooth curve through the noise was used to find the maximum; the highest reading is "
            f"{stress[row]:.5g} MPa, at {strain[row]:.2%} strain."
        )
        row = int(np.argmax(np.fmax.accumulate(strain) >= uniform))
    if strength < 0.99 * curve.stress[peak]:
        text = f"The load is noisy, so the tensile strength is rough. {note} Check the top of the curve in the plot."
        note, findings = "", [*findings, warning("strength-rough", text)]
    elif (
        tooth_depth(e, s, int(keep[:peak].sum())) > 0.005 * strength
        and (s > 0.99 * curve.stress[peak]).sum() < _FEW_ROWS
    ):
        text = "The load is serrated and sparsely logged, so the tensile strength is rough. Export more readings."
        findings.append(warning("strength-rough", text))
    return Maximum(strength, uniform, row, note=note, findings=tuple(findings), spread=spread)


def _peak_row(plastic: Floats, stress: Floats, proof: float) -> int:
    """The highest load, passing over an upper yield point if the curve hardens again to above `proof`."""
    ties = np.flatnonzero(stress == stress.max())
    row = int(ties[len(ties) // 2])
    later = np.flatnonzero(np.fmax.accumulate(plastic) > 2 * _YIELD_POINT)
    if plastic[row] < _YIELD_POINT and len(later):
        second = int(later[0] + stress[later[0] :].argmax())
        regained = stress[second] - np.median(stress[later[0] : later[0] + 3])
        if stress[second] > proof and regained > max(0.02 * stress[row], 6 * noise(stress)):
            return second
    return row


def _end_of_pull(curve: Readings, stiffness: float) -> int:
    """The last row before the crosshead stops or turns back.

    From there the load relaxes or is taken off, and falls more steeply than the `stiffness` of any machine.
    """
    end = int((curve.strain + curve.stress / stiffness).argmax())
    if curve.travel is None or not np.isfinite(curve.travel).all():
        return end
    moved = (curve.travel - curve.travel[0]) * np.sign(curve.travel[end] - curve.travel[0])
    last = int(np.argmax(moved >= 0.999 * moved.max()))
    # A channel that stops while the load still rises is not the crosshead's.
    return min(end, last) if curve.stress[last:].max() < 1.005 * curve.stress[: last + 1].max() else end


def _ending(curve: Readings, peak: int, modulus: float) -> str:
    """How the load drops after the peak: "unload" if slowly or with the strain springing back, else "fracture"."""
    dropped = curve.stress[peak:] < 0.6 * curve.stress[peak]
    if not dropped.any() or curve.stress[peak] <= 0:
        return ""
    low = peak + int(dropped.argmax())
    turn = peak + int(curve.strain[peak:low].argmax())
    recovery = (curve.strain[turn] - curve.strain[low]) * modulus / (curve.stress[turn] - curve.stress[low])
    high = peak + int(np.flatnonzero(curve.stress[peak:low] > 0.85 * curve.stress[peak])[-1])
    is_slow = curve.time is not None and curve.time[low - 1] - curve.time[high + 1] > _SLOWEST_BREAK
    return "unload" if 0.3 < recovery < 3 or (is_slow and abs(recovery) < 3) else "fracture"


def _falls(strain: Floats, stress: Floats, least: float) -> bool:
    """Whether the load ends, after further straining, lower than serrations or noise would explain."""
    strain, stress = averaged(strain, stress)
    top = int(stress.argmax())
    dips = (np.maximum.accumulate(stress) - stress)[:top][strain[:top] > 0.5 * strain[top]]
    further = strain > 1.03 * strain[top]
    fall = max(least * stress[top], 1.5 * dips.max(initial=0))
    return bool(further.any() and stress[further][-1] < stress[top] - fall)


def final_rate(strain: Floats, stress: Floats) -> float:
    """(ds/de)/s at the end of the curve, from a parabola through its last quarter."""
    end = strain.max()
    distinct = np.unique(strain)
    if len(distinct) < 2 or stress.min(initial=0) == stress.max(initial=0):
        return np.inf
    # A sparse curve lends its last three points, unless that reaches back towards yield.
    tail = strain >= max(min(0.75 * end, distinct[-3:][0]), 0.3 * end)
    if len(np.unique(strain[tail].round(7))) < 3:
        before = np.flatnonzero(strain < end)[-1]
        return float((stress[strain.argmax()] - stress[before]) / stress.max() / (end - strain[before]))
    return float(slope_at_zero(strain[tail] - end, stress[tail], 2) / stress.max())


def _necks_unseen(readings: Readings, row: int) -> bool:
    """With no strain to go by, the crosshead must move on as the load falls, or else the top be rounded."""
    stress = readings.stress
    falls = stress[row:] < 0.98 * stress[row] - 6 * noise(stress)
    if not falls.any() or stress[row] <= 0:
        return False
    low = row + int(falls.argmax())
    rise = int(np.argmax(stress > stress[low]))
    falling = row + int(np.flatnonzero(stress[row:low] > (stress[row] + stress[low]) / 2)[-1])
    if readings.travel is not None and np.isfinite(readings.travel[[0, falling, low]]).all():
        start, top, after = readings.travel[[0, falling, low]]
        return bool((after - top) * (top - start) / (low - falling) > 0.1 * (top - start) ** 2 / max(row, 1))
    if low - row < max(3, (row - rise) / 5):
        return False
    # A load that relaxes falls slowly too, but it rose at full slope to the last.
    rows = np.arange(rise - row, 1.0)
    return len(rows) < 8 or slope_at_zero(rows, stress[rise : row + 1], 2) < 0.6 * slope_at_zero(
        rows, stress[rise : row + 1]
    )
