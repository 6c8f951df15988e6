"""The part of a creep curve that primary creep is fitted to, and how much of its strain came from loading.

A total strain whose first row is unloaded holds the strain of loading, which would pass for primary creep of a
small p. So each curve is strain = L + a t^p + b t, with its own L of zero or more. A curve that starts loaded, or
holds creep strain alone, gives L = 0. L comes from the longest start of the curve that this form follows within the
scatter: primary creep that is no power of time would otherwise bend it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.common.runs import run_means
from crackfront.common.scatter import chord_scatter
from crackfront.materials.creep_curves.curve import CreepCurve
from crackfront.materials.creep_curves.minimum_rate import FEWEST_ROWS
from crackfront.materials.creep_curves.trace import SURELY_LOADED

P_RANGE = (0.05, 0.95)  # beyond it, the term cannot be told from a strain on loading or from steady creep
_BINS = 100
_LATE_START = 0.1  # of the time used: a first row later than this shows a clock that did not start on loading
_LONGEST_RAMP = 0.05  # of the time used
_CORNER = 0.75  # strain over t to this power falls in primary creep, and rises on a ramp
_FEWEST_POINTS = 6  # to carry a curve back to its start
_WITHIN_SCATTER = 1.3  # the misfit of a span over that of the shortest
_NEGLIGIBLE = 0.01  # of the last strain
_EARLY = 0.005  # of the time used
_STIFFEST = 3e5  # MPa: a loaded test piece has more strain than at this modulus
_NOISE = 3.0  # standard deviations of a row


@dataclass(frozen=True, eq=False)
class Stretch:
    """Hours under load, and the strain gained since the hour `first`, up to the end of the flattest stretch."""

    curve: CreepCurve
    origin: float
    """The file's time at which the load was applied."""
    first: float
    hours: Floats
    strain: Floats
    rows: Floats
    """How many rows each point averages."""
    loading_strain: float = 0.0
    """What was taken off as the strain of loading."""

    @property
    def scale(self) -> float:
        return float(np.abs(self.strain).max())

    @property
    def scatter(self) -> float:
        """The standard deviation of a row."""
        return chord_scatter(self.hours, self.strain, self.rows)

    def shape(self, p: float) -> Floats:
        return self.hours**p - self.first**p

    def residuals(self, strain_at: Callable[[Floats], Floats]) -> Floats:
        """Fitted less measured strain, as shares of the last strain."""
        return (strain_at(self.hours) - strain_at(np.array(self.first)) - self.strain) / self.scale

    @property
    def starts_late(self) -> bool:
        """Much of the primary creep came before the first row."""
        return bool(self.first > _EARLY * self.hours[-1])

    @property
    def hides_its_start(self) -> bool:
        """It may hold a strain of loading, and its rows start too late to tell that from early creep."""
        curve = self.curve
        may_start_unloaded = not curve.creep_alone and abs(curve.strain[0]) < curve.stress / _STIFFEST
        return bool((self.loading_strain or may_start_unloaded) and self.hours[0] > _EARLY * self.hours[-1])

    @property
    def at_rupture(self) -> tuple[float, float]:
        """The life, and the creep strain then; not the elongation of the broken halves. NaN where unknown."""
        curve, end = self.curve, self.curve.rupture
        first = curve.strain[curve.time == curve.time[0]][-1]
        return end.time - (0.0 if end.is_stated else self.origin), float(
            end.strain - first - self.loading_strain
        )

    def best_p(self, others: list[Floats], weight: Floats | float = 1.0) -> tuple[float, Floats, float]:
        """p, the amplitudes of t^p and of the `others`, none below zero, and the norm of the misfit."""

        def fitted(p: float) -> tuple[Floats, float]:
            return scipy.optimize.nnls((weight * np.array([self.shape(p), *others])).T, weight * self.strain)

        grid, step = np.linspace(*P_RANGE, 19, retstep=True)
        near = min(grid, key=lambda p: fitted(p)[1])
        bounds = max(near - step, P_RANGE[0]), min(near + step, P_RANGE[1])
        p = float(
            scipy.optimize.minimize_scalar(lambda p: fitted(p)[1], bounds=bounds, options={"xatol": 1e-7}).x
        )
        return p, *fitted(p)

    def less(self, loading: float) -> "Stretch":
        return replace(self, strain=self.strain - loading, loading_strain=self.loading_strain + loading)

    def part(self, points: slice) -> "Stretch":
        return replace(self, hours=self.hours[points], strain=self.strain[points], rows=self.rows[points])


def creep_stretch(curve: CreepCurve) -> Stretch:
    """Without the rows and the strain of loading."""
    whole = _after_ramp(_averaged(curve))
    # A ramp too brief to show its corner may still hold the first point.
    may_be_on_ramp = not whole.loading_strain and whole.hours[0] - whole.first < SURELY_LOADED
    loaded = whole.part(slice(int(may_be_on_ramp), None))
    size = loaded.hours.size
    if size < FEWEST_ROWS:
        return whole
    points = np.unique(np.geomspace(min(_FEWEST_POINTS, size), size, 7).round().astype(int))
    fits, scatter = [_carried_back(loaded.part(slice(count))) for count in points], loaded.scatter
    loading = [each for each, misfit in fits if misfit <= _WITHIN_SCATTER * max(fits[0][1], scatter)][-1]
    # A heading that says creep strain is believed, unless the jump is as large as an elastic strain.
    least = max(_NEGLIGIBLE * whole.scale, _NOISE * scatter, curve.creep_alone * curve.stress / _STIFFEST)
    return loaded.less(loading) if whole.loading_strain or loading > least else whole


def _averaged(curve: CreepCurve) -> Stretch:
    """In equal steps of the root of time, so that every curve counts alike however it was logged."""
    time, end = curve.time, curve.minimum.window[1]
    origin = 0.0 if 0 <= time[0] <= _LATE_START * end else float(time[0])
    used = (time > time[0]) & (time <= end + 1e-9 * (end - origin))
    root = np.sqrt((time[used] - origin) / (end - origin))
    rows, root, strain = run_means(np.floor(root * _BINS).clip(max=_BINS - 1), root, curve.strain[used])
    # Of several rows at the first time, the last is the one under the full load.
    start = curve.strain[time == time[0]][-1]
    return Stretch(curve, origin, float(time[0] - origin), root**2 * (end - origin), strain - start, rows)


def _after_ramp(stretch: Stretch) -> Stretch:
    """A logged ramp ends within a point of the corner, where the strain stands highest above a power of time."""
    hours, strain = stretch.hours - stretch.first, stretch.strain
    early = hours <= _LONGEST_RAMP * hours[-1]
    if not early.any() or (~early).sum() < FEWEST_ROWS:
        return stretch
    noise = _NOISE * stretch.scatter
    corner = int(((strain - noise) / hours**_CORNER)[early].argmax())
    half, twice = (np.interp(share * hours, [0, *hours], [0, *strain]) for share in (0.5, 2))
    # Primary creep gains more with each doubling of the time. Only the end of loading gains less.
    before, after = (strain - half)[corner], (twice - strain)[corner : corner + 2].min()
    if not corner or min(before, strain[corner]) - noise <= max(after, 0.0):
        return stretch
    # Where the rows are far apart, the pace of the ramp shows that it ended before the corner.
    paced = hours[corner - 1] * strain[corner] / strain[corner - 1] if strain[corner - 1] > noise else np.inf
    end = stretch.first + float(min(hours[corner], paced))
    least = strain[corner - int(paced < hours[corner])] - noise
    rest = stretch.part(slice(corner + 1, None)).less(float(least))
    return replace(rest, origin=stretch.origin + end, first=0.0, hours=rest.hours - end)


def _carried_back(span: Stretch) -> tuple[float, float]:
    """L, and the standard deviation of a row from the fit."""
    _, (_, _, loading), misfit = span.best_p([span.shape(1.0), np.ones(span.rows.size)], np.sqrt(span.rows))
    return float(loading), float(misfit / np.sqrt(span.rows.size - 4))
