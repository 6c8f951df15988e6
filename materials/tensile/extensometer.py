"""Where the extensometer of a tensile test slipped, and where it came off."""

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, warning
from crackfront.common.scatter import noise

_LEAST_SLIP = 1e-4
_MOST_SLIPS = 5  # a signal with more of one size wobbles, or moves in bursts
_BESIDE = 8  # rows on either side of a step that show the usual rate
_HARMLESS = 0.1  # share of the strain, within which the uniform strain counts as right


def without_slips(strain: Floats, stress: Floats, findings: list[Finding]) -> Floats:
    """The strain joined up wherever it steps back under a steady load, and then goes on at its former rate.

    No specimen shortens under load. A leap forwards may be real, or a gap in the log, so it is only warned of.
    """
    known = np.isfinite(strain)
    joined, load = strain[known], stress[known]
    for first, last in _setbacks(joined, load):
        before = np.diff(joined[max(first - _BESIDE, 0) : first + 1])
        after = np.diff(joined[last : last + _BESIDE + 1])
        if not (len(before) and len(after)) or joined[last:].max() <= joined[first]:
            continue
        rate, doubt = float(before.mean()), 4 * noise(joined) / _BESIDE
        if not min(rate, float(np.median(before))) / 5 - doubt < after.mean() < 5 * rate + doubt:
            continue
        slip = joined[first] - joined[last] + rate * (last - first)
        doubt_of_slip = warning(
            "extensometer-slipped",
            f"The strain steps back by {slip:.3%} at {load[first]:.0f} MPa and goes on. That was taken for a slip "
            "of the extensometer, and added to all later strains. Check the curve there in the plot.",
        )
        # The join is good to about the strain of the rows that it bridges, which counts only near yield.
        is_late = joined[first] - joined[0] > max(0.02, slip / _HARMLESS)
        findings.append(doubt_of_slip.as_note() if is_late else doubt_of_slip)
        joined[first:last] = joined[first] + rate * np.arange(last - first)
        joined[last:] += slip
    strain = strain.copy()
    strain[known] = joined
    return strain


def _setbacks(strain: Floats, stress: Floats) -> list[tuple[int, int]]:
    """The first and last row of each fall of the strain that stands out, and that no fall of the load explains."""
    starts = np.flatnonzero(strain >= np.maximum.accumulate(strain))
    ends = np.append(starts[1:], len(strain))
    loaded = (ends - starts > 1) & (stress[starts] > 0.15 * stress.max())
    half = int(np.argmax(stress >= 0.5 * stress.max()))
    compliance = max(float(np.ptp(strain[: half + 1]) / stress.max()) * 2, 1 / 5e4)
    falls = []
    for first, end in zip(starts[loaded].tolist(), ends[loaded].tolist(), strict=True):
        last = first + int(strain[first:end].argmin())
        if stress[last] > 0.9 * stress[first]:
            recovery = compliance * max(stress[first] - stress[last], 0)
            falls.append((strain[first] - strain[last] - recovery, first, last))
    sizes = sorted((size for size, _, _ in falls), reverse=True)
    least = max(_LEAST_SLIP, 7 * noise(strain), *(3 * size for size in sizes[_MOST_SLIPS:][:1]))
    return [(first, last) for size, first, last in falls if size > least]


def doubts_of_leaps(strain: Floats, stress: Floats, proof: float, harmless: float) -> list[Finding]:
    """For a strain that gains more in up to three rows than the rates before and after can explain.

    Past the `proof` stress, where yielding itself comes in bursts, a leap counts only beside the whole strain.
    Before it, a leap is only a note up to the strain that is `harmless`.
    """
    known = np.isfinite(strain)
    strain, stress = strain[known], stress[known]
    rows = np.arange(3, len(strain) - 6)
    if not len(rows):
        return []

    def gains(values: Floats) -> tuple[Floats, Floats]:
        before, over, after = (values[rows + shift + 3] - values[rows + shift] for shift in (-3, 0, 3))
        return over, np.maximum(abs(before), abs(after))

    (gain, usual), (rise, usual_rise) = gains(strain), gains(stress)
    # A gap in the log shows in the load as well.
    usual = usual * np.maximum(1, rise / (usual_rise + 4 * noise(stress) + 1e-9))
    yielded = np.maximum.accumulate(stress)[rows] > 0.95 * proof
    least = np.maximum(max(_LEAST_SLIP, 7 * noise(strain)), 0.05 * strain[-1] * yielded)
    leaps = rows[(gain > 2 * usual + least) & (stress[rows] > 0.15 * stress.max())]
    if not len(leaps) or (np.diff(leaps) > 3).sum() >= _MOST_SLIPS:
        return []
    row = leaps[(gain - usual)[leaps - 3].argmax()]
    size = (gain - usual)[row - 3]
    doubt = warning(
        "strain-leaps",
        f"The strain leaps by {size:.3%} at {stress[row]:.0f} MPa, and was left as it is. If the extensometer "
        "slipped there, the later strains are too large by that much: take it off them in the file.",
    )
    is_late = np.maximum.accumulate(stress)[row] >= proof
    return [doubt if size > (_HARMLESS * strain[-1] if is_late else harmless) else doubt.as_note()]


def end_of_strain(strain: Floats, stress: Floats) -> int:
    """The row after the last sound strain. A removed extensometer freezes, springs back or leaps."""
    scatter = noise(strain)
    reached, highest = np.fmax.accumulate(strain), np.maximum.accumulate(stress)
    sprung = (
        (reached - strain > max(0.003, 10 * scatter))
        & (stress > 0.98 * highest)
        & (stress > 0.3 * stress.max())
    )
    end = int(sprung.argmax()) if sprung.any() else len(strain)
    last = int(np.argmax(strain[:end] >= reached[end - 1] - 6 * scatter))
    frozen = stress[last:].max() > highest[last] + max(0.005 * stress.max(), 4 * noise(stress))
    if not (sprung.any() or (frozen and len(strain) - last > 3 and np.isfinite(strain[last + 3 :]).any())):
        return len(strain)
    known = np.isfinite(strain)
    nearly_done = highest[last] > 0.9 * stress[known].max() and known[last:].sum() < 0.05 * last
    if (
        scatter and nearly_done and not sprung.any()
    ):  # noise alone hides the last steps of a curve that just ends
        return len(strain)
    steps = np.diff(strain[: last + 1])
    if len(steps) > 10:
        leaps = steps[-5:] > max(0.002, 10 * float(np.nanmedian(abs(steps[-15:]))))
        last -= 5 - int(leaps.argmax()) if leaps.any() else 0
    return last + 1
