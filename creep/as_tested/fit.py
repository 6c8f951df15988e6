"""The gauge's zero v0, the compliance ratio c and the strength factor s that lay a model over a loading curve.

    opening - creep = v0 + c C P + c^theta s p(P/s)

C and p are the model's compliance and plastic opening. A gauge's gain scales both parts (theta = 1), and a wrong
modulus only the first (theta = 0). The record cannot tell which it is: theta is a half, and the bounds span both.
For each s on a grid the rest is a weighted least-squares line, so that a curve that fixes no s shows as a flat profile.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.creep.as_tested.model import Model
from crackfront.creep.record.ramp import Rising

FEWEST_POINTS = 5
_STEP = 0.0025
_LOGS = _STEP * np.arange(-480, 481)  # s from 0.3 to 3.3
_COVERAGE = 1.96
# How closely a model follows a curve: a share of the elastic opening at the knee, and the likeliest share of the load.
_STRAIGHTNESS, _SHAPES = 0.002, (0.003, 0.01, 0.03, 0.1)
_KNEE = 0.15  # plastic over elastic opening
_BEFORE_PEAK = 0.9  # of its load
_CREEP_DOUBT = 1.5  # a factor
# At 95 %: a share of the plastic opening, and one of the elastic opening at the highest load. Both are assumed
_SOLVED_ERROR, _TABLE_ERROR = (0.04, 0.003), (0.25, 0.02)
_COMPLIANCE_ERROR = 0.015


class Bounded(NamedTuple):
    """A value with its 95 % bounds, which may be zero and infinity."""

    low: float
    value: float
    high: float


@dataclass(frozen=True, eq=False)
class Fit:
    """`rows` are the points that were fitted. `spread` is half the logarithmic range that the curve itself leaves s.

    `misfit` is the largest gap that noise does not explain, as a share of the highest load.
    """

    rows: slice
    zero: float
    compliance: Bounded
    strength: Bounded
    spread: float
    misfit: float


@dataclass(frozen=True, eq=False)
class _Profile:
    """`plastic` has a row for each s of the grid."""

    elastic: Floats
    plastic: Floats
    opening: Floats
    error: Floats
    theta: float = 0.5

    def of(self, rows: slice) -> "_Profile":
        return _Profile(self.elastic[rows], self.plastic[:, rows], self.opening[rows], self.error[rows])

    @cached_property
    def lines(self) -> tuple[Floats, Floats, Floats, Floats]:
        """For each s: v0, c, the residuals, and the standard error of c. c^theta is linearised about the last c."""
        weights, ratio = self.error**-2 / (self.error**-2).sum(), np.ones((len(self.plastic), 1))
        for _ in range(3):
            yielded = ratio**self.theta * self.plastic
            x, y = self.elastic + self.theta * yielded / ratio, self.opening - (1 - self.theta) * yielded
            centred = x - (x @ weights)[:, None]
            ratio = ((centred * y) @ weights / (centred**2 @ weights)).clip(1e-6)[:, None]
        gaps = self.opening - ratio * self.elastic - ratio**self.theta * self.plastic
        zero = gaps @ weights
        return zero, ratio[:, 0], gaps - zero[:, None], (centred**2 @ self.error**-2) ** -0.5

    @cached_property
    def squares(self) -> Floats:
        return self.lines[2] ** 2 @ self.error**-2

    @cached_property
    def best(self) -> int:
        """Of equals, the nearest to s = 1."""
        return int((self.squares + 1e-9 * np.abs(_LOGS)).argmin())

    @property
    def freedom(self) -> int:
        return max(self.opening.size - 3, 1)

    @property
    def surprise(self) -> float:
        """Twice the negative log-likelihood, with all errors scaled up if the residuals need it."""
        least, count = self.squares[self.best], self.opening.size
        scale = max(least / count, 1.0)
        return float(least / scale + count * np.log(scale) + 2 * np.log(self.error).sum())

    @cached_property
    def allowed(self) -> float:
        """How far the squares may rise. A misfit is systematic, so it counts whole."""
        least, student = self.squares[self.best], scipy.special.stdtrit(self.freedom, 0.975)
        return max(_COVERAGE**2, student**2 * least / self.freedom, least - self.freedom)

    def ends(self, allowed: float) -> Floats:
        """Of ln s, and below them of c."""
        near = np.flatnonzero(self.squares <= self.squares[self.best] + allowed)
        logs = np.r_[-np.inf, _LOGS[1:-1], np.inf][near[[0, -1]]] + _STEP * np.array([-0.5, 0.5])
        ratios, margin = self.lines[1][near], self.lines[3][self.best] * allowed**0.5
        return np.array([logs, [ratios.min() - margin, ratios.max() + margin]])

    def least(self) -> float:
        """The place of the least squares between the grid's, by a parabola."""
        if not 0 < self.best < len(_LOGS) - 1:
            return self.best
        before, at, after = self.squares[self.best - 1 : self.best + 2]
        return self.best + (before - after) / max(2 * (before - 2 * at + after), 1e-12)


def fit_loading(points: Rising, model: Model, stress_doubt: float) -> Fit:
    """`stress_doubt` is the standard uncertainty of the reference stress, as a share."""
    load, opening = points.load, points.displacement - points.creep
    elastic, plastic = model.compliance * load, model.plastic(load, np.exp(_LOGS)[:, None])
    knee = min(load[-1], model.load_at(_KNEE))
    floor = np.hypot(points.noise, _STRAIGHTNESS * model.compliance * knee)
    rough = _Profile(elastic, plastic, opening, np.hypot(floor, 0.02 * (opening - opening[0])))
    strength = np.exp(_LOGS[rough.best])
    steepness = (model.plastic(1.01 * load, strength) - plastic[rough.best]) / 0.01
    weighed = [replace(rough, error=np.hypot(floor, shape * steepness)) for shape in _SHAPES]
    # A model that cannot yield is laid over the straight part alone.
    knee = min(load[-1], strength * model.load_at(_KNEE)) if model.yields else load[-1] / 3
    rows = _sound_rows(weighed[0], load, knee, points.has_peak or not model.yields)
    # Where the curve has another shape than the model, its bend must count for less, or it would pass for compliance.
    whole = min(weighed, key=lambda each: each.of(rows).surprise)
    if whole is not weighed[0]:
        rows = _sound_rows(whole.of(slice(rows.stop)), load[: rows.stop], knee, False)
    found, load, creep = whole.of(rows), load[rows], points.creep[rows]
    place, grid = found.least(), np.arange(len(_LOGS))
    zero, ratio, log = (float(np.interp(place, grid, each)) for each in (*found.lines[:2], _LOGS))

    def by_model(share: float, of_elastic: float) -> list[_Profile]:
        bend = of_elastic * found.elastic * (load / load[-1]) ** 2
        return [
            replace(found, plastic=found.plastic * (1 + share) ** side, opening=found.opening - side * bend)
            for side in (-1, 1)
        ]

    rivals = [[replace(found, theta=theta) for theta in (0.0, 1.0)]]
    if creep.any():
        more = (_CREEP_DOUBT - 1, 1 / _CREEP_DOUBT - 1)
        rivals.append([replace(found, opening=found.opening - each * creep) for each in more])
    share, of_elastic = _SOLVED_ERROR if model.is_solved else _TABLE_ERROR
    # The table's share is left out of the spread, since the budget of C* holds it already.
    own = _widened(found, [*rivals, by_model(_SOLVED_ERROR[0], of_elastic)], (0.0, 0.0))
    rivals.append(by_model(share, of_elastic))
    logs, ratios = _widened(found, rivals, (_COVERAGE * stress_doubt, _COMPLIANCE_ERROR * ratio))

    gaps = (np.abs(found.lines[2][found.best]) - 3 * points.noise[rows]).clip(0)
    slopes = ratio * model.compliance + steepness[rows] / load.clip(1e-9)
    return Fit(
        rows,
        zero,
        Bounded(float(ratios[0]), ratio, float(ratios[1])),
        Bounded(*np.exp([logs[0], log, logs[1]]).tolist()),
        float(np.ptp(own[0]) / 2) if np.isfinite(own[0]).all() else np.inf,
        float((gaps / slopes).max() / load[-1]),
    )


def _widened(found: _Profile, rivals: Sequence[Sequence[_Profile]], others: tuple[float, float]) -> Floats:
    """The ends that noise leaves, and beyond them how far each pair of rivals moves those, summed in squares."""
    ends, sides = found.ends(found.allowed), np.array([-1.0, 1.0])
    with np.errstate(invalid="ignore"):
        moves = [
            np.fmax.reduce([sides * (each.ends(found.allowed) - ends) for each in pair], initial=0.0)
            for pair in rivals
        ]
    return ends + sides * np.sqrt(np.square(moves).sum(axis=0) + np.square(others)[:, None])


def _sound_rows(whole: _Profile, load: Floats, knee: float, has_peak: bool) -> slice:
    """Without a slack start and, if the load has a peak, without the tearing before it.

    The core runs from half the `knee` to the end, or with a peak to the knee. It is extended each way as far as the
    points are consistent with it.
    """
    count = load.size
    last = int(np.searchsorted(load, min(knee, _BEFORE_PEAK * load[-1]))) if has_peak else count
    last = min(max(last, FEWEST_POINTS + 2), count)
    first = max(min(int(np.searchsorted(load, knee / 2)), last - FEWEST_POINTS - 1), 0)

    def furthest(core: slice, ends: Floats, rows: Callable[[int], slice]) -> slice:
        known = whole.of(core)
        least = known.squares.min()
        for end in dict.fromkeys(ends.round().astype(int).tolist()):
            added = load[rows(end)].size - load[core].size
            allowed = (added + 3 * (2 * added) ** 0.5) * max(least / known.freedom, 1.0)
            if not added or whole.of(rows(end)).squares.min() <= least + allowed:
                return rows(end)
        return core

    core = furthest(slice(first, last), np.linspace(0, first, 9), lambda end: slice(end, last))
    return furthest(core, np.linspace(count, last, 25), lambda end: slice(core.start, end))
