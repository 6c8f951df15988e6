"""Whether a tensile record reaches its maximum load, and the stress and strain there."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.regression import slope_at_zero
from crackfront.materials.loading_curve import Readings, averaged, noise, without_unloads

LEVEL_RATE = 0.1  # (ds/de)/s at which a curve that ends counts as level
_YIELD_POINT = 0.005  # plastic strain below which a peak may be an upper yield point
_LONGEST_PLATEAU = 0.06


@dataclass(frozen=True)
class Maximum:
    """Engineering values. `reason` says why either is None; `row` is the last reading before necking."""

    stress: float | None
    strain: float | None
    row: int
    reason: str = ""
    note: str = ""
    warning: str = ""


def find_maximum(readings: Readings, modulus: float) -> Maximum:
    """Takes strains with their origin set and their elastic part on `modulus`."""
    strain, stress = readings.strain, readings.stress
    measured = np.flatnonzero(np.isfinite(strain))
    row = _peak_row(strain - stress / modulus, stress)
    if row > measured[-1]:
        gone = f"the strain record ends at {np.nanmax(strain):.2%}, before the maximum load"
        if _necks_unseen(readings, row):
            return Maximum(_top(np.arange(len(stress), dtype=float), stress, row)[0], None, row, gone)
        return Maximum(None, None, row, f"{gone}, and the load is not seen to pass a maximum")
    curve = readings.select(np.isfinite(strain))
    peak = int(np.searchsorted(measured, row))
    keep = without_unloads(curve.strain, curve.stress)
    keep[peak] = True
    e, s = curve.strain[keep], curve.stress[keep]
    end, ending = float(e.max()), _ending(curve, peak, modulus)
    plastic = e - s / modulus
    hardened = stress[row] > 1.025 * s[plastic < _YIELD_POINT].max(initial=0)
    # Without hardening a peak may be a yield point, and a level end a plateau.
    past_yielding = hardened or end > _LONGEST_PLATEAU
    warning = ""
    if ending != "fracture" and not _falls(e, s, 0.0005 if past_yielding else 0.2):
        if not (past_yielding and final_rate(e, s) < LEVEL_RATE):
            stop = "the specimen was unloaded" if ending == "unload" else "the record ends"
            return Maximum(
                None, None, len(stress) - 1, f"{stop} at {end:.2%} strain, before the maximum load"
            )
        if final_rate(e, s) > LEVEL_RATE / 2:
            warning = (
                "The record ends as the load levels off, so the uniform strain may be larger than given."
            )
    elif ending == "fracture" and final_rate(e[s > 0.8 * s.max()], s[s > 0.8 * s.max()]) > 5 * LEVEL_RATE:
        warning = "The load was still rising when it dropped: the specimen broke, or slipped, before necking."
    strength, uniform, note = _top(e, s, int(keep[:peak].sum()))
    if uniform != curve.strain[peak]:
        row = int(np.argmax(np.fmax.accumulate(strain) >= uniform))
    return Maximum(strength, uniform, row, note=note, warning=warning)


def _peak_row(plastic: Floats, stress: Floats) -> int:
    """The highest load, passing over an upper yield point if the curve hardens again after it."""
    ties = np.flatnonzero(stress == stress.max())
    row = int(ties[len(ties) // 2])
    later = np.flatnonzero(np.fmax.accumulate(plastic) > 2 * _YIELD_POINT)
    if plastic[row] < _YIELD_POINT and len(later):
        second = int(later[0] + stress[later[0] :].argmax())
        if stress[second] - np.median(stress[later[0] : later[0] + 3]) > max(
            0.02 * stress[row], 6 * noise(stress)
        ):
            return second
    return row


def _ending(curve: Readings, peak: int, modulus: float) -> str:
    """Whether the load drops after the peak with the strain springing back ("unload") or not ("fracture")."""
    dropped = curve.stress[peak:] < 0.6 * curve.stress[peak]
    if not dropped.any() or dropped[0]:
        return ""
    low = peak + int(dropped.argmax())
    turn = peak + int(curve.strain[peak:low].argmax())
    recovery = (curve.strain[turn] - curve.strain[low]) * modulus / (curve.stress[turn] - curve.stress[low])
    return "unload" if 0.3 < recovery < 3 else "fracture"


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
    if not falls.any():
        return False
    low = row + int(falls.argmax())
    if readings.travel is not None and np.isfinite(readings.travel[[0, row, low]]).all():
        start, top, after = readings.travel[[0, row, low]]
        return bool((after - top) * (top - start) > 0)
    return low - row >= max(3, (stress[:row] > stress[low]).sum() / 5)


def _top(position: Floats, stress: Floats, row: int) -> tuple[float, float, str]:
    """The highest reading and its place, unless noise has raised or moved it off a cubic through the top."""
    highest, place = float(stress[row]), float(position[row])
    scatter = noise(stress[stress > 0.85 * highest])
    near = np.flatnonzero((stress > 0.97 * highest - 5 * scatter) & (position > 0.4 * place))
    span = slice(near[0], near[-1] + 1) if len(near) else slice(0)
    x, y = np.log(np.maximum(position[span], 1e-9)), stress[span]
    if scatter < 2e-4 * highest or len(np.unique(x)) < 12:
        return highest, place, ""
    cubic = np.polynomial.Polynomial.fit(x, y, 3)
    if np.std(y - cubic(x)) > 3 * scatter:  # serrations, whose peaks are real
        return highest, place, ""
    grid, smooth = cubic.linspace(1000)
    top, at = float(smooth.max()), float(np.exp(grid[smooth.argmax()]))
    if highest < 1.004 * top and abs(at - place) < 0.05 * at:
        return highest, place, ""
    return (
        top,
        at,
        f"The maximum is that of a smooth curve through the noise; the highest reading is {highest:.5g} MPa.",
    )
