"""From the logged rows of a loading to the points that a model of a crack at rest can be laid over.

Creep on the way up is found from the hold that follows, so it needs no creep constants. With m the creep exponent,

    clock(k) = integral of (P/P_held)^k dt,    creep displacement = K clock(1.5 m)^p + R clock(m),

and K and R are fitted to the first rows of the hold. p is a third, unless those rows clearly show another. That is
Andrade's power for primary creep, and about that of the creep zone at a crack tip, 2/(m - 1). A primary law, if there
is one, gives p and the exponent of that term's clock.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats, Mask
from crackfront.creep.record.hold import LOAD_TOLERANCE
from crackfront.creep.record.trends import line_between, scatter
from crackfront.materials.constitutive.laws import Primary

_BINS = 48
_POWERS = (1 / 3, 0.4, 0.27, 0.5, 0.2, 0.6, 0.75)  # the likeliest first
_FADING = 1.5  # n/p over m. A creep zone has 1.5 (m - 1), and primary laws have 1 to 3 times m
_HOLD_RAMPS, _HOLD_ROWS = 10.0, 10  # the hold that is fitted lasts so many ramps, or has so many rows
_UNLOADING = 0.02  # of the load. A lesser dip is the rig's
_SOFTER = 0.02  # of an unloading's compliance: about 0.2 mm of growth in a 1T C(T)
_NOISY = 20  # rows, from which on a ramp shows its own noise


@dataclass(frozen=True, eq=False)
class Ramp:
    """Rows as logged, in N, mm and hours. It `is_held` if the last of them are under a steady load.

    `noise` is that of the displacement, where other rows show it.
    """

    load: Floats
    displacement: Floats
    time: Floats | None = None
    is_held: bool = False
    noise: float = 0.0

    @property
    def before_hold(self) -> tuple[Floats, Floats]:
        """The load and the displacement."""
        is_on = self.load >= (1 - LOAD_TOLERANCE / 4) * np.median(
            self.load[self.load >= 0.9 * self.load.max()]
        )
        rows = slice(is_on.argmax() + 1 if self.is_held else None)
        return self.load[rows], self.displacement[rows]


@dataclass(frozen=True, eq=False)
class Rising:
    """Means of the rows in which the load first reached each value, with the `creep` in each and its `noise`.

    `tearing` says what showed that the crack tore, and `has_peak` that it did so at an unknown point before the last.
    """

    load: Floats
    displacement: Floats
    creep: Floats
    noise: Floats
    unloadings: int
    tearing: str
    has_peak: bool


def rising_part(ramp: Ramp, creep_exponent: float, primary: Primary | None = None) -> Rising:
    load, moved, rows = ramp.load, ramp.displacement, np.arange(ramp.load.size, dtype=float)
    highest = float(load.max())
    unsteady = min(scatter(rows, load), LOAD_TOLERANCE / 4 * highest)
    at_top = load >= (1 - LOAD_TOLERANCE) * highest
    level = float(np.median(load[at_top.argmax() :])) if ramp.is_held else highest
    end = int((load >= level - max(2 * unsteady, 1e-3 * level * ramp.is_held)).argmax())
    is_first = load >= np.maximum.accumulate(load) - 4 * unsteady
    unloadings, tearing = list(_unloadings(load[: end + 1], is_first[: end + 1])), ""
    if torn := _torn(load, moved, unloadings):
        end, tearing = torn
    has_peak = not ramp.is_held and bool((~at_top & (moved > moved[end]))[end:].any())
    creep = _creep(ramp, end, level, creep_exponent, primary) if ramp.is_held else 0 * moved

    kept = np.flatnonzero(is_first[: end + 1])
    load, moved, creep = load[kept], moved[kept], creep[kept]
    noise = ramp.noise
    if kept.size >= _NOISY:  # less a chord, so that the load's noise counts too
        noise = max(noise, scatter(rows[: kept.size], moved - load * np.ptp(moved) / np.ptp(load) / 2))
    path = np.maximum.accumulate(sum((each - each[0]) / (np.ptp(each) or 1.0) for each in (load, moved)))
    bins = np.floor(path * _BINS / 2) if kept.size > _BINS else rows[: kept.size]
    _, starts, counts = np.unique(bins, return_index=True, return_counts=True)
    load, moved, creep = np.add.reduceat([load, moved, creep], starts, axis=1) / counts
    count = sum(each.start < end for each in unloadings)
    return Rising(load, moved, creep, noise / np.sqrt(counts), count, tearing, has_peak)


def _unloadings(load: Floats, is_first: Mask) -> Iterator[slice]:
    """Each from its last row at the highest load so far, to its lowest."""
    for (dip,) in scipy.ndimage.find_objects(scipy.ndimage.label(~is_first)[0]):
        top, lowest = dip.start - 1, dip.start + int(load[dip].argmin())
        if load[top] - load[lowest] > _UNLOADING * load.max():
            yield slice(top, lowest + 1)


def _torn(load: Floats, moved: Floats, unloadings: list[slice]) -> tuple[int, str] | None:
    """The last row before the crack is seen to have grown, and how it is seen."""
    stiffest, sound = np.inf, 0
    for rows in unloadings:
        if moved[rows][-1] > moved[rows][0] and load[rows.start] > load.max() / 4:
            return rows.start, "the load drops while the crack opens"
        order = np.argsort(load[rows])
        # The lower part of a deep unloading yields in reverse.
        line = line_between(load[rows][order], moved[rows][order], load[rows.start] / 2, np.inf, 0.0)
        if line and order.size > 3 and load[rows.start] > load.max() / 4:
            if line.slope - 3 * line.error > (1 + _SOFTER) * stiffest:
                return sound, "the next unloading is softer than those before"
            stiffest, sound = min(stiffest, line.slope + 3 * line.error), rows.start
    return None


def _creep(ramp: Ramp, end: int, level: float, exponent: float, primary: Primary | None) -> Floats:
    """In each row. The hold begins with the row `end`."""
    assert ramp.time is not None
    share, steps = (ramp.load / level).clip(0, 1), np.diff(ramp.time)
    share[end:] = 1.0
    # Where the logger slows down, the load has still gone on at the ramp's own pace.
    rising = np.minimum(steps, 3 * np.median(steps[: max(end, 1)]))
    count = np.count_nonzero(ramp.time[end:] - ramp.time[end] <= _HOLD_RAMPS * rising[:end].sum())
    held = slice(end, end + max(int(count), _HOLD_ROWS))
    opened = ramp.displacement[held] - ramp.displacement[held].mean()
    if opened.size < 4:
        return 0 * share

    def clock(power: float) -> Floats:
        along = (np.linspace(share[:-1], share[1:], 17)[1::2] ** power).mean(axis=0)
        return np.append(0.0, np.cumsum(rising * along + (steps - rising) * share[1:] ** power))

    steady = clock(exponent)
    fading = clock(primary.n / primary.p if primary else _FADING * exponent)
    fits = []
    for power in [primary.p] if primary else _POWERS:
        terms = np.column_stack([fading**power, steady])
        sizes, gap = scipy.optimize.nnls(terms[held] - terms[held].mean(axis=0), opened)
        fits.append((gap**2, terms @ sizes))
    least = min(squares for squares, _ in fits)
    allowed = least + 4 * max(ramp.noise**2, least / max(opened.size - 4, 1))
    return next(creep for squares, creep in fits if squares <= allowed)
