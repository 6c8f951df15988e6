"""Where the speed of a tensile test changed, and the step in stress that came with it."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from crackfront.common.arrays import Floats, Indices, Mask
from crackfront.materials.constitutive.laws import PROOF_STRAIN
from crackfront.materials.tensile.loading_curve import Readings

_CELL, _CELL_FLOOR = 0.02, 0.01  # a cell spans that share of the sum of the plastic strain and the floor
_SIDE = 5  # cells on either side of a step. Their median rate passes over a pause or a burst
_LEAST_FACTOR = 2.5
_LEAST_STEP, _LEAST_UNTIMED, _LARGEST_STEP = 0.005, 0.015, 0.4  # shares of the stress
_PAST_YIELD = 0.01  # plastic strain, before which a drop of the load may be a yield point


@dataclass(frozen=True)
class RateStep:
    """From `row` on the rate is `factor` times what it was (None without times), and the stress `ratio` times.

    `settled` is the first row past the transient.
    """

    row: int
    settled: int
    strain: float
    factor: float | None
    ratio: float

    def __str__(self) -> str:
        step = f"by {self.ratio - 1:+.1%} at {self.strain:.1%} strain"
        if self.factor is None:
            return f"{step}, as when the strain rate falls"
        way, size = ("rises", self.factor) if self.factor > 1 else ("falls", 1 / self.factor)
        return f"{step}, where the strain rate {way} {float(f'{size:.2g}'):g}-fold"


def find_rate_steps(readings: Readings, loading: Mask, modulus: float) -> list[RateStep]:
    """Lasting changes of the rate after yield that move the stress the same way.

    Without times, only a lasting drop from the highest load is sought, since that would pass for necking.
    """
    rows = np.flatnonzero(loading)
    steps = _steps(readings.select(loading), modulus)
    return [replace(step, row=int(rows[step.row]), settled=int(rows[step.settled])) for step in steps]


def _steps(readings: Readings, modulus: float) -> list[RateStep]:
    plastic = np.maximum.accumulate(readings.strain - readings.stress / modulus)
    cell = np.floor(np.log1p(np.maximum(plastic, 0) / _CELL_FLOOR) / _CELL)
    edges = np.flatnonzero((np.diff(cell, prepend=0) > 0) & (plastic > PROOF_STRAIN / 4))
    if len(edges) <= 2 * _SIDE + 2:
        return []
    time, travel = readings.time, readings.travel
    if time is None or not (np.diff(time[edges]) >= 0).all():
        return _drop_from_top(readings, edges[plastic[edges] > _PAST_YIELD / 2])
    # A Lueders band or a neck changes the extensometer's rate, and not the crosshead's.
    position = travel if travel is not None and np.isfinite(travel[edges]).all() else plastic
    pace = np.log(np.maximum(np.diff(time[edges]), 1e-30) / np.maximum(abs(np.diff(position[edges])), 1e-30))
    usual = np.median(sliding_window_view(pace, _SIDE), axis=1)
    change = usual[:-_SIDE] - usual[_SIDE:]
    kinds = np.sign(change) * (abs(change) > np.log(_LEAST_FACTOR))
    steps: list[RateStep] = []
    for run in np.split(np.arange(len(kinds)), np.flatnonzero(np.diff(kinds)) + 1):
        if kinds[run[0]]:
            factor = float(np.exp(change[run[abs(change[run]).argmax()]]))
            # A median changes once most of its cells have, so the step is in the middle of the run.
            step = _step(readings, edges, int(run[len(run) // 2]) + _SIDE, factor, _LEAST_STEP)
            if step and (not steps or step.row > steps[-1].settled):
                steps.append(step)
    return steps


def _drop_from_top(readings: Readings, edges: Indices) -> list[RateStep]:
    """A serration drops the load too, so the drop must be twice any dip before it."""
    stress = readings.stress
    top = int(stress.argmax())
    at = int(np.searchsorted(edges, top))
    if not _SIDE <= at < len(edges) - _SIDE or readings.strain[top] < _PAST_YIELD:
        return []
    before = stress[edges[max(at - 6 * _SIDE, 0)] : top + 1]
    dip = float((np.maximum.accumulate(before) - before).max() / stress[top])
    step = _step(readings, edges, at, None, max(_LEAST_UNTIMED, 2 * dip))
    return [step] if step else []


def _step(readings: Readings, edges: Indices, at: int, factor: float | None, least: float) -> RateStep | None:
    """The gap between two lines: through the cells before the edge `at`, and through those after the transient."""
    strain, stress = readings.strain, readings.stress
    first, start, settled, last = edges[np.clip(at + np.array([-_SIDE, -1, 2, 2 + _SIDE]), 0, len(edges) - 1)]
    if strain[start] <= strain[first] or strain[last] <= strain[settled]:
        return None
    here = float(strain[edges[at]])
    (slope, before), (later_slope, after) = (
        np.polyfit(strain[low : high + 1] - here, stress[low : high + 1], 1)
        for low, high in ((first, start), (settled, last))
    )
    # A bend leaves a gap between the lines too, and so does a serration.
    bend = abs(later_slope - slope) * (strain[settled] - strain[start])
    earlier = stress[first : start + 1] - slope * strain[first : start + 1]
    later = stress[settled : last + 1] - later_slope * strain[settled : last + 1]
    least = max(least * before, bend, 3 * float(earlier.std()), 3 * float(later.std()))
    if factor is None:  # the shape alone must show it: smooth hardening goes on below the drop
        least = max(least, 2 * float(np.ptp(later))) if later_slope > 0 else np.inf
    if not 0 < least < (after - before) * np.sign((factor or 0) - 1) < _LARGEST_STEP * before:
        return None
    near = np.arange(start, settled)
    moved = (stress[near] - before - slope * (strain[near] - here)) / (after - before)
    row = int(near[np.flatnonzero(moved < 0.25).max(initial=0)])
    return RateStep(row + 1, int(settled), float(strain[row]), factor, float(after / before))


def at_first_rate(stress: Floats, steps: list[RateStep]) -> Floats:
    """The stress with each step taken out, and its transient bridged."""
    joined = stress.copy()
    for step in steps:
        joined[step.row :] /= step.ratio
        rows = step.settled - step.row + 2
        joined[step.row - 1 : step.settled + 1] = np.linspace(
            joined[step.row - 1], joined[step.settled], rows
        )
    return joined
