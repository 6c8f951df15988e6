"""The elastic line of a tensile curve, and the stress at an offset from it."""

from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats, Indices
from crackfront.common.regression import LinearFit, fit_linear, slope_at_zero
from crackfront.materials.constitutive.laws import PROOF_STRAIN

_LEAST_SPAN = 0.2  # of the yield stress
_HIGHEST_END = 0.9
_STRAIGHT = 0.01  # uncertainty of the slope
_WINDOW = 0.3  # of the yield stress, over which a curvature is taken


@dataclass(frozen=True)
class ElasticLine:
    """strain = origin + stress/slope, found between the stresses `low` and `high` from `points` points.

    `uncertainty` is a share of the slope, `scatter` the rms distance in strain from the line.
    `stiff_toe` is the stress up to which the strain lagged or ran backwards, if it did, and `overlap` the share
    by which both ends of the stretch are less steep than its middle.
    """

    slope: float
    origin: float
    low: float
    high: float
    points: int
    uncertainty: float
    scatter: float
    stiff_toe: float | None = None
    overlap: float = 0.0

    def plastic_strain(self, strain: Floats, stress: Floats) -> Floats:
        return strain - self.origin - stress / self.slope


def offset_stress(
    strain: Floats, stress: Floats, line: ElasticLine, offset: float = PROOF_STRAIN
) -> float | None:
    """The stress where the curve, past its toe, first lies `offset` from the line."""
    plastic = line.plastic_strain(strain, stress)
    beyond = (plastic >= offset) & (np.maximum.accumulate(stress) > line.low)
    index = int(beyond.argmax())
    if not index:
        return None
    return float(np.interp(offset, plastic[index - 1 : index + 1], stress[index - 1 : index + 1]))


def find_elastic_line(strain: Floats, stress: Floats) -> ElasticLine | None:
    """Of the steep stretches below yield, the one whose slope has the least standard error.

    That leaves out the toe and the bend into yield, and widens the stretch where the data are noisy.
    Strain is regressed on stress, because it carries most of the noise. Takes an averaged curve.
    """
    rising = stress > np.append(-np.inf, np.maximum.accumulate(stress)[:-1])
    toe = None
    for _ in range(5):  # a stiff toe makes the first chord too steep, and so the first yield stress too low
        sound = rising & (stress >= (toe or -np.inf))
        if (chord := _steepest_chord(strain[sound], stress[sound])) is None:
            return None
        rough = chord
        yielding = offset_stress(strain, stress, rough) or float(stress.max())
        below = rising & (stress <= _HIGHEST_END * yielding)
        end = _end_of_stiff_toe(strain[below], stress[below], yielding)
        if end is None or end <= (toe or -np.inf):
            break
        toe = end
    if stress[0] > min(0.75 * yielding, max(0.01 * rough.slope, 0.3 * yielding)):  # it starts past yield
        return None
    line = rough
    for _ in range(4):  # each better line moves the yield stress, and so the range to search
        below = sound & (stress <= _HIGHEST_END * yielding)
        # What is left of a stiff toe would pass for a bend from the start.
        line = (_straightest if toe else _best_line)(strain[below], stress[below], yielding) or line
        before, yielding = yielding, offset_stress(strain, stress, line) or yielding
        if yielding > 0.97 * before:
            break
    if toe and line.uncertainty >= _STRAIGHT:
        below = rising & (stress <= _HIGHEST_END * yielding)
        line = _final_slope(strain[below], stress[below], line) or line
    window = sound & (stress >= line.low) & (stress <= line.high)
    return replace(line, stiff_toe=toe, overlap=_overlap(strain[window], stress[window]))


def _end_of_stiff_toe(strain: Floats, stress: Floats, yielding: float) -> float | None:
    """The stress from which a curve that starts too steep, or backwards, has settled to its elastic slope.

    A bent specimen straightens under its first load, which an extensometer on one side takes for shortening.
    Yielding flattens a curve too, but ever faster. So the start is a toe if it flattens much faster than the
    straightest window above it. A parabola through each window gives its compliance and curvature.
    """
    if len(stress) < 6 or yielding <= 0:
        return None
    width = _WINDOW * yielding
    levels = np.arange(max(stress[0], 0), stress[-1] - width, width / 10)
    fits, lows = [], []
    for start in np.unique(np.searchsorted(stress, levels)):
        end = max(int(np.searchsorted(stress, stress[start] + width)) + 1, start + 5)
        if end <= len(stress):
            x = (stress[start:end] - stress[start:end].mean()) / width
            fits.append(fit_linear(strain[start:end], x, x**2))
            lows.append(float(stress[start]))
    if len(fits) < 2:
        return None
    _, compliance, curvature = np.array([fit.coefficients for fit in fits]).T
    _, compliance_error, error = np.sqrt([np.diag(fit.covariance) for fit in fits]).T
    best = int((abs(curvature) + error).argmin())
    stiffer = compliance[0] + 2 * compliance_error[0] < 0.97 * compliance[best]
    if not (stiffer and compliance[best] > 0 and curvature[0] - 2 * error[0] > 2 * abs(curvature[best])):
        return None
    return lows[int(np.argmax(compliance >= 0.99 * compliance[best] - compliance_error[best]))]


def _best_line(strain: Floats, stress: Floats, yielding: float) -> ElasticLine | None:
    line = _straightest(strain, stress, yielding)
    if line is None or line.uncertainty < _STRAIGHT:
        return line
    above_toe = stress >= line.low
    return _initial_slope(strain[above_toe], stress[above_toe], line) or line


def _steepest_chord(strain: Floats, stress: Floats) -> ElasticLine | None:
    ends = np.searchsorted(stress, stress + 0.15 * stress[-1])
    starts = np.flatnonzero(ends < len(stress))
    starts = starts[strain[ends[starts]] > strain[starts]]
    if not len(starts):
        return None
    ends = ends[starts]
    slopes = (stress[ends] - stress[starts]) / (strain[ends] - strain[starts])
    # The steepest of many noisy chords is too steep, so the median of the steep ones is taken. Each counts by the
    # stress up to the next reading, since a long hardening may have a hundred times the readings of the elastic part.
    order = np.argsort(slopes)
    shares = np.cumsum(np.diff(stress)[starts][order])
    steepest = slopes[order[np.searchsorted(shares, 0.95 * shares[-1])]]
    flatter = shares[slopes[order] < 0.5 * steepest].max(initial=0)
    best = order[np.searchsorted(shares, (flatter + shares[-1]) / 2)]
    slope, low, high = float(slopes[best]), float(stress[starts[best]]), float(stress[ends[best]])
    return ElasticLine(slope, float(strain[starts[best]]) - low / slope, low, high, 2, np.inf, 0.0)


def _straightest(strain: Floats, stress: Floats, yielding: float) -> ElasticLine | None:
    first, last = np.triu_indices(len(stress), 2)
    wide = stress[last] - stress[first] >= _LEAST_SPAN * yielding
    first, last = first[wide], last[wide]
    if not len(first):
        return None
    compliance, origin, scatter, error = _regressions(strain, stress, first, last)
    usable = compliance > 0
    if not usable.any():
        return None
    # A toe can be straight too, but it is less steep than the best stretch surely is.
    share = np.where(usable, error / np.where(usable, compliance, 1), np.inf)
    straight = share <= max(0.01, 3 * share.min())
    steep = usable & (compliance <= 1.15 * (compliance + 2 * error)[straight].min())
    spans = (stress[last] - stress[first]) / yielding
    # The floor makes exact data choose their longest straight stretch.
    score = np.where(steep, error + 1e-5 * compliance[usable].min() / spans, np.inf)

    def line(index: int) -> ElasticLine:
        low, high = first[index], last[index]
        bend = _bend(strain[low : high + 1], stress[low : high + 1])
        return ElasticLine(
            slope=float(1 / compliance[index]),
            origin=float(origin[index]),
            low=float(stress[low]),
            high=float(stress[high]),
            points=int(high - low + 1),
            uncertainty=float(max(error[index] / compliance[index], bend)),
            scatter=float(scatter[index]),
        )

    best = line(int(score.argmin()))
    if best.uncertainty < _STRAIGHT:
        return best
    # With no straight stretch, only a toe (less steep than what follows) is a reason to skip the start.
    from_start = _regressions(strain, stress, np.zeros_like(last), last)[0]
    score[from_start < 0.995 * compliance] = np.inf
    return line(int(score.argmin())) if np.isfinite(score).any() else best


def _initial_slope(strain: Floats, stress: Floats, line: ElasticLine) -> ElasticLine | None:
    """For a curve that bends from the start, where every chord is too flat: E of strain = e0 + s/E + c s^m.

    Too few points for that give their first chord. None if the curve does not clearly bend that way.
    """
    if len(stress) < 6:
        chords = np.diff(strain) / np.diff(stress)
        if not (np.diff(chords, prepend=0) > 0).all():
            return None
        origin = float(strain[0] - stress[0] * chords[0])
        return replace(
            line, slope=float(1 / chords[0]), origin=origin, high=float(stress[1]), points=2, scatter=0.0
        )
    x = np.maximum(stress / stress[-1], 0)
    if np.diff(x).max() > 0.5:
        return None
    best, doubt = _best_bend(strain, x, [x**power for power in np.geomspace(2.5, 30, 60)])
    if best.slope <= 0 or best.coefficients[2] <= 4 * best.covariance[2, 2] ** 0.5:
        return None
    slope, error = float(stress[-1] / best.slope), doubt / best.slope
    if error > max(line.uncertainty, 3 * _STRAIGHT):
        return None
    # The law of the bend is assumed, so half of the bend, and of the correction for it, stays in doubt.
    uncertainty = float(max(error, (abs(1 - line.slope / slope) + line.uncertainty) / 2))
    return ElasticLine(
        slope, best.intercept, line.low, float(stress[-1]), len(x), uncertainty, best.residual_std
    )


def _final_slope(strain: Floats, stress: Floats, line: ElasticLine) -> ElasticLine | None:
    """For a stiff toe that fades slowly, where every chord is too steep: E of strain = e0 + s/E + c exp(-s/s0).

    None unless that follows the whole stretch, toe and all, as closely as the line follows its own part.
    """
    x = np.maximum(stress / stress[-1], 0)
    if len(x) < 12 or np.diff(x).max() > 0.2:
        return None
    best, doubt = _best_bend(strain, x, [np.exp(-x / reach) for reach in np.geomspace(0.03, 0.5, 30)])
    if best.slope <= 0 or best.residual_std > 1.2 * line.scatter or best.coefficients[2] <= 0:
        return None
    slope, error = float(stress[-1] / best.slope), doubt / best.slope
    if not 0.85 * line.slope < slope < line.slope:
        return None
    # The line goes through the top of the stretch, where least is left of the toe.
    origin = float((strain - best.residuals)[-1] - stress[-1] / slope)
    return replace(line, slope=slope, origin=origin, uncertainty=float(max(error, line.uncertainty)))


def _best_bend(strain: Floats, x: Floats, bends: list[Floats]) -> tuple[LinearFit, float]:
    """The best fit of a line in x plus one of the `bends`, and the doubt in its slope from noise and that choice."""
    fits = [fit_linear(strain, x, bend) for bend in bends]
    best = min(fits, key=lambda fit: fit.residual_std)
    limit = best.residual_std**2 * (1 + 4 / (len(x) - 4))
    likely = [fit.slope for fit in fits if fit.residual_std**2 <= limit]
    return best, float(2 * best.covariance[1, 1] ** 0.5 + np.ptp(likely) / 2)


def _regressions(strain: Floats, stress: Floats, first: Indices, last: Indices) -> tuple[Floats, ...]:
    """Slope, intercept, rms residual and 95 % slope error of thousands of stretches, from running sums."""
    x, y = stress - stress.mean(), strain - strain.mean()
    totals = np.cumsum(np.pad([np.ones_like(x), x, y, x * x, x * y, y * y], ((0, 0), (1, 0))), axis=1)
    count, sx, sy, xx, xy, yy = totals[:, last + 1] - totals[:, first]
    xx, xy, yy = xx - sx * sx / count, xy - sx * sy / count, yy - sy * sy / count
    slope, spare = xy / xx, count - 2
    scatter = np.sqrt(np.maximum(yy - slope * xy, 0) / spare)
    student = 1.96 + 2.4 / spare + 3 / spare**2 + 5.3 / spare**4  # within 3 % of Student's t
    intercept = strain.mean() + sy / count - slope * (stress.mean() + sx / count)
    return slope, intercept, scatter, student * scatter / np.sqrt(xx)


def _overlap(strain: Floats, stress: Floats) -> float:
    """The share by which both ends of a stretch are surely less steep than its middle, from a cubic.

    Where a toe runs into yield the curve is an S: its halves agree, and yet no part has the elastic slope.
    """
    if len(stress) < 8 or np.diff(stress).max() > np.ptp(stress) / 2:
        return 0.0
    x = 2 * (stress - stress[0]) / np.ptp(stress) - 1
    fit = fit_linear(strain, x, x**2, x**3)
    _, linear, square, cube = fit.coefficients
    excess = 3 * (cube - 2 * fit.covariance[3, 3] ** 0.5) - 2 * abs(square)
    return float(max(excess, 0) / linear) if linear > 0 else 0.0


def _bend(strain: Floats, stress: Floats) -> float:
    """Half the difference in slope between the lower and the upper half of the points."""
    middle = len(stress) // 2
    lower, upper = (
        slope_at_zero(stress[part], strain[part]) for part in (slice(middle + 1), slice(middle, None))
    )
    return float(abs(upper - lower) / (abs(upper) + abs(lower)))
