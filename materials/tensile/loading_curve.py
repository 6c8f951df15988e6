"""The first loading of a tensile record, freed of spikes, unloads and noise."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import Finding, note
from crackfront.common.runs import run_means
from crackfront.common.scatter import noise
from crackfront.materials.tensile.extensometer import end_of_strain, without_slips

_STRESS_STEP = 0.005  # of the highest stress
_STRAIN_STEP = 0.025  # of the strain reached


@dataclass(frozen=True, eq=False)
class Readings:
    """Engineering values in the order taken. The strain is NaN where the file has none.

    `travel` is another measure of movement, in any unit. `time` is in hours, or as if in seconds if it has no unit.
    """

    strain: Floats
    stress: Floats
    travel: Floats | None = None
    time: Floats | None = None
    is_unbroken: Callable[[], bool] = lambda: False
    """Whether the file says that the test was stopped before the specimen broke. It reads the header anew."""

    def select(self, keep: Mask) -> "Readings":
        travel, time = (None if column is None else column[keep] for column in (self.travel, self.time))
        return replace(self, strain=self.strain[keep], stress=self.stress[keep], travel=travel, time=time)


def clean(readings: Readings, notes: list[str], findings: list[Finding]) -> Readings:
    """One tension test, without repeated rows, spikes and slips, and without strain once the extensometer is off."""
    readings = _without_gaps(readings, findings)
    pairs = np.nan_to_num(np.column_stack([readings.strain, readings.stress]), nan=-1.0)
    fresh = np.append(True, np.diff(pairs, axis=0).any(axis=1))
    if not fresh.all():
        notes.append(f"{(~fresh).sum()} row(s) that repeat the one before were left out.")
        readings = readings.select(fresh)
    spikes = _spikes(readings.stress) | _spikes(readings.strain)
    if spikes.any():
        findings.append(
            note(
                "tensile-spikes", f"{spikes.sum()} lone reading(s) far off the curve were left out as spikes."
            )
        )
        readings = readings.select(~spikes)
    _require_one_tension_test(readings)
    strain = without_slips(readings.strain, readings.stress, findings)
    strain[end_of_strain(strain, readings.stress) :] = np.nan
    if blind := int(np.isnan(strain).sum()):
        notes.append(f"The last {blind} row(s) have no sound strain: only their load was used.")
    if not (readings.stress[np.isfinite(strain)] > 0).any():
        raise InputError(
            "the strain is recorded only while there is no load", remedy="Choose another strain column"
        )
    return replace(readings, strain=strain)


def _without_gaps(readings: Readings, findings: list[Finding]) -> Readings:
    """Leave out rows that lack a strain between others that have one; a long gap at the top ends the strain."""
    known = np.flatnonzero(np.isfinite(readings.strain))
    longest = int(np.diff(known).max(initial=1)) - 1
    if not longest:
        return readings
    after = int(np.searchsorted(known, readings.stress.argmax()))
    top_is_missed = 0 < after < len(known) and readings.stress[known].max() < 0.998 * readings.stress.max()
    if top_is_missed and known[after] - known[after - 1] > 10:
        known = known[:after]
    rows = np.arange(len(readings.strain))
    tail = rows > known[-1] + (0 if top_is_missed else min(longest, 10))
    keep = np.isin(rows, known) | tail
    if not keep.all():
        findings.append(
            note("rows-without-strain", f"{(~keep).sum()} row(s) without a strain were left out.")
        )
    return replace(readings, strain=np.where(tail, np.nan, readings.strain)).select(keep)


def _spikes(values: Floats) -> Mask:
    """Readings that leap away and straight back, by far more than the steps on either side."""
    found = np.zeros(len(values), dtype=bool)
    if np.isfinite(values).sum() < 30:
        return found
    steps = np.pad(np.diff(values), 2, constant_values=0.0)
    before, out, back, after = steps[:-3], steps[1:-2], steps[2:-1], steps[3:]
    leap = np.minimum(abs(out), abs(back))
    floor = max(10 * noise(values), 0.02 * float(np.nanpercentile(abs(values), 90)))
    return (out * back < 0) & (leap > floor) & (leap > 5 * np.maximum(abs(before), abs(after)))


def _require_one_tension_test(readings: Readings) -> None:
    strain, stress = readings.strain, readings.stress
    if np.isfinite(strain).sum() < 3:
        raise InputError(
            "holds fewer than 3 different readings of stress and strain", remedy="Give the whole curve"
        )
    if stress.max() <= 0 or stress.min() < -3 * stress.max():
        raise InputError("the stress is not tensile", remedy="Give a tension test, with tension positive")
    negative = stress < -0.3 * stress.max()
    # The recoil at fracture is negative too, but nothing follows it.
    if negative.any() and (negative.mean() > 0.1 or stress[negative.argmax() :].max() > 0.5 * stress.max()):
        raise InputError(
            "the stress reverses, as in a cyclic test",
            remedy="Give a tension test; `crackfront lcf` reads loops",
        )
    rise = np.nanmax(strain) - strain[np.isfinite(strain)][0]
    if rise <= 0.002 * (np.nanmax(strain) - np.nanmin(strain)):
        raise InputError(
            "the strain never rises", remedy="Give the rows in the order taken, with tension positive"
        )
    reached = np.fmax.accumulate(strain)
    restarts = (reached > 0.02) & (abs(strain) < 0.1 * reached) & (stress < 0.2 * stress.max())
    later = slice(int(restarts.argmax()), None)
    if restarts.any() and ((stress[later] > 0.5 * stress.max()) & (strain[later] > 0.01)).any():
        raise InputError(
            "holds more than one test: stress and strain start again from zero", remedy="Give one test"
        )


def without_unloads(strain: Floats, stress: Floats) -> Mask:
    """Rows on the loading curve: an unload lies below the stress, and behind the strain, already reached."""
    tolerance = max(0.02 * stress.max(), 5 * noise(stress))
    low = stress < np.maximum.accumulate(stress) - tolerance
    behind = strain <= np.append(-np.inf, np.maximum.accumulate(strain)[:-1])
    return ~(low & behind)


def averaged(strain: Floats, stress: Floats) -> tuple[Floats, Floats]:
    """Means of consecutive rows over equal steps along the curve, so that dense sampling earns no weight.

    Rows further apart than a step are kept as they are.
    """
    reached = np.maximum.accumulate(strain) - strain[0]
    highest = np.maximum.accumulate(stress) / stress.max()
    halfway = max(float(reached[np.argmax(highest >= 0.3)]), 1e-4)
    progress = highest / _STRESS_STEP + np.log1p(reached / (3 * halfway)) / _STRAIN_STEP
    _, strain, stress = run_means(np.floor(progress), strain, stress)
    return strain, stress
