"""Whether a tensile record reaches its maximum load, and the stress and strain there."""

from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.regression import slope_at_zero
from crackfront.materials.loading_curve import Readings, averaged, without_unloads
from crackfront.materials.scatter import is_noise, noise

LEVEL_RATE = 0.1  # (ds/de)/s at which a curve that ends counts as level
_YIELD_POINT = 0.005  # plastic strain below which a peak may be an upper yield point
_LONGEST_PLATEAU = 0.06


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
    warning: str = ""
    spread: float = 0.0


def find_maximum(readings: Readings, modulus: float, proof: float) -> Maximum:
    """Takes strains with their origin set and their elastic part on `modulus`.

    The curve passes through the `proof` stress (0 if it has none), so its maximum is no lower.
    """
    strain, stress = readings.strain, readings.stress
    measured = np.flatnonzero(np.isfinite(strain))
    row = _peak_row(strain - stress / modulus, stress, proof)
    if row > measured[-1]:
        gone = f"the strain record ends at {np.nanmax(strain):.2%}, before the maximum load"
        if _necks_unseen(readings, row):
            return Maximum(_top(np.arange(len(stress), dtype=float), stress, row, proof)[0], None, row, gone)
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
            early = "before the maximum load"
            if not past_yielding and _falls(e, s, 0.01):
                early = "too soon to tell the maximum load from a yield point"
            return Maximum(None, None, len(stress) - 1, f"{stop} at {end:.2%} strain, {early}")
        if final_rate(e, s) > LEVEL_RATE / 2:
            warning = (
                "The record ends as the load levels off, so the uniform strain may be larger than given."
            )
    elif ending == "fracture" and final_rate(e[s > 0.8 * s.max()], s[s > 0.8 * s.max()]) > 5 * LEVEL_RATE:
        warning = "The load was still rising when it dropped: the specimen broke, or slipped, before necking."
    strength, uniform, spread = _top(e, s, int(keep[:peak].sum()), proof)
    note = ""
    if uniform != curve.strain[peak]:
        note = (
            "A smooth curve through the noise was used to find the maximum; the highest reading is "
            f"{stress[row]:.5g} MPa, at {strain[row]:.2%} strain."
        )
        row = int(np.argmax(np.fmax.accumulate(strain) >= uniform))
    if strength < 0.99 * curve.stress[peak]:
        note, warning = "", f"{warning} The load is noisy, so the tensile strength is rough. {note}".strip()
    return Maximum(strength, uniform, row, note=note, warning=warning, spread=spread)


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


def _top(position: Floats, stress: Floats, row: int, least: float) -> tuple[float, float, float]:
    """The maximum (no lower than `least`), its place, and the doubt in that place as a share of it.

    It is the highest reading, unless noise has raised or moved that off a smooth curve through the top.
    """
    highest, place = float(stress[row]), float(position[row])
    scatter = noise(stress[stress > 0.85 * highest])
    late = position > max(0.4 * place, 0)
    # Scatter that sets in only after yield is serration, logged too slowly to show its teeth.
    sensor = noise(stress[: int(np.argmax(stress >= 0.97 * least))]) or scatter
    near = np.flatnonzero((stress > 0.97 * highest - 5 * scatter) & late)
    if len(near) and 2e-4 * highest <= scatter < 2.5 * sensor:
        span = slice(near[0], near[-1] + 1)
        if smooth := _smooth_top(np.log(np.maximum(position[span], 1e-9)), stress[span], scatter):
            top, at, level = smooth
            if highest < 1.004 * top:
                top, at = highest, place if abs(at - place) < 0.05 * at else at
            return max(top, least), at, float(abs(level / at - 1).max())
    # A tooth whose tip fell between two rows may have been the highest.
    missed = float(np.diff(stress[row : row + 11]).max(initial=0))
    rivals = np.flatnonzero(
        (stress >= highest - max(2 * noise(stress[max(row - 30, 0) : row + 30]), missed)) & late
    )
    beside = position[max(row - 1, 0) : row + 2]
    doubt = max(abs(position[rivals] - place).max(initial=0), abs(beside - place).max() / 2)
    return max(highest, least), place, float(doubt / place) if place > 0 else 0.0


def _smooth_top(x: Floats, y: Floats, scatter: float) -> tuple[float, float, Floats] | None:
    """The top of a cubic in x = ln(position), its position, and the positions that are as high within its error.

    The rows are narrowed towards the top until the cubic follows them to within the noise, so that it cannot round
    off a sharp peak. None if no cubic does, as through serrations.
    """
    highest = float(y.max())
    while len(np.unique(x)) >= 12:
        cubic = np.polynomial.Polynomial.fit(x, y, 3)
        grid, smooth = cubic.linspace(1000)
        top = float(smooth.max())
        if is_noise(np.append(y - cubic(x), max(highest - top, 0)), scatter):
            level = smooth >= top - 5 * scatter / len(x) ** 0.5
            return top, float(np.exp(grid[smooth.argmax()])), np.exp(grid[level])
        run = max(1, len(y) // 16)
        totals = np.cumsum(np.append(0.0, y))
        middle = int((totals[run:] - totals[:-run]).argmax()) + run // 2
        keep = slice(-(-middle // 5), len(y) - max(1, (len(y) - middle) // 5))
        x, y = x[keep], y[keep]
    return None
