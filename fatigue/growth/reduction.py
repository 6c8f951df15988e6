"""From one specimen's crack length against cycles to da/dN against dK, with each row's validity."""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike

from crackfront.common.arrays import Floats, Mask
from crackfront.common.errors import InputError
from crackfront.common.findings import listed
from crackfront.common.rates import Method, Thinned, differentiate, thin
from crackfront.fatigue.growth.laws import tensile_range
from crackfront.fatigue.growth.loading import CyclicLoad, plastic_zone
from crackfront.fatigue.growth.method import Readings, spacing_doubts
from crackfront.specimens.specimen import State

_TIP_DIFFERENCE = 0.025
"""The share of the width by which two readings of one crack may differ (ASTM E647, as recalled)."""


def growth_rates(
    cycles: ArrayLike,
    crack_length: ArrayLike,
    loading: CyclicLoad,
    *,
    method: Method = "seven_point",
    increment: float | None = None,
    yield_strength: float | None = None,
    state: State = "plane_stress",
) -> pd.DataFrame:
    """One row for each rate. `crack_length` is in mm; several rows of it, one a tip, are averaged.

    A noisy record is first averaged over steps of `increment` mm; `attrs["increment_mm"]` holds
    the step used, or None. Without a yield strength there is no ligament check and no plastic zone.
    `attrs["findings"]` warns where the readings are too far apart for the method.
    """
    tips = np.atleast_2d(np.asarray(crack_length, dtype=float))
    record = averaged(cycles, tips, loading, increment)
    table = rate_table(record, tips.mean(axis=0), loading, method, yield_strength, state)
    table.attrs["increment_mm"] = record.increment
    table.attrs["findings"] = listed(spacing_doubts([Readings(record.x, record.y[0], loading)], method))
    return table


def rate_table(
    record: Thinned,
    mean: Floats,
    loading: CyclicLoad,
    method: Method,
    yield_strength: float | None,
    state: State,
) -> pd.DataFrame:
    """The rates of the `averaged` readings. `mean` is the crack length of each reading before averaging."""
    try:
        rates = differentiate(record.x, record.y[0], method)
    except InputError as error:
        if record.increment is None:
            raise
        problem = f"{error.problem} once averaged over steps of {record.increment:.3g} mm"
        raise InputError(problem, remedy="Give a smaller increment") from None
    if mean[-1] <= mean[0]:
        raise InputError(
            f"the crack does not grow: it goes from {mean[0]:g} to {mean[-1]:g} mm",
            remedy="Give the crack length, not the ligament, in order of rising cycles",
        )
    length, specimen = rates.y, loading.specimen
    shrinks = np.diff(record.y[0]) < 0
    if record.increment is not None:
        drops = np.logical_or.reduceat(_drops_beyond_noise(mean), record.first_row)
        shrinks |= drops[1:] | drops[:-1]
    low, high = specimen.handbook_range
    faults = {
        "the crack shrinks": _in_window(shrinks, rates.window - 1),
        "no growth": rates.rate <= 0,
        "the tips differ by over 0.025 W": _in_window(
            record.y[1] > _TIP_DIFFERENCE * specimen.width, rates.window
        ),
        "outside the range of the K formula": (length < low * specimen.span)
        | (length > high * specimen.span),
    }
    # A quadratic through wild points can leave the specimen, where K has no value.
    inside = np.clip(length, mean.min(), mean.max())
    k_max, k_range = loading.k_max(inside), loading.k_range(inside)
    table = pd.DataFrame(
        {
            "cycles": rates.x,
            "crack_length_mm": inside,
            "da_dn_mm_per_cycle": rates.rate,
            "delta_k_MPa_sqrt_m": tensile_range(k_range, loading.stress_ratio),
            "k_max_MPa_sqrt_m": k_max,
            "stress_ratio": loading.stress_ratio,
        }
    )
    if yield_strength is not None:
        faults["the ligament yields"] = loading.ligament_yields(inside, yield_strength)
        table["plastic_zone_mm"] = plastic_zone(k_max, yield_strength, state)
        table["cyclic_plastic_zone_mm"] = plastic_zone(k_range / 2, yield_strength, state)
    reasons = ["; ".join(name for name, rows in faults.items() if rows[row]) for row in range(len(table))]
    table["valid"] = [not reason for reason in reasons]
    table["reason"] = reasons
    return table


def averaged(cycles: ArrayLike, tips: Floats, loading: CyclicLoad, increment: float | None) -> Thinned:
    """The readings that rates are taken from: the tips' mean, and their difference."""
    cycles, mean = np.asarray(cycles, dtype=float), tips.mean(axis=0)
    if increment is None and _is_smooth(cycles, mean):
        increment = 0
    record = thin(cycles, [mean, np.ptp(tips, axis=0)], increment)
    _require_possible(cycles, tips, loading)
    return record


def _is_smooth(cycles: Floats, length: Floats) -> bool:
    """Successive secant rates agree well enough for seven-point rates within a few per cent: no averaging."""
    if cycles.shape != length.shape or length.size < 3 or not (np.diff([cycles, length]) > 0).all():
        return False
    return bool(np.quantile(np.abs(np.diff(np.log(np.diff(length) / np.diff(cycles)))), 0.9) < 0.5)


def _require_possible(cycles: Floats, tips: Floats, loading: CyclicLoad) -> None:
    specimen = loading.specimen
    if (falls := np.diff(cycles) < 0).any():
        row = int(falls.argmax())
        raise InputError(
            f"the cycle count falls from {cycles[row]:.12g} to {cycles[row + 1]:.12g}",
            remedy="Give one specimen, in order of rising cycles",
        )
    if (outside := (tips <= 0) | (tips >= specimen.span)).any():
        raise InputError(
            f"a crack length of {tips[outside][0]:g} mm does not fit a {specimen.label} "
            f"of width {specimen.width:g} mm",
            remedy=f"Give it {specimen.crack_origin}, between 0 and {specimen.span:g} mm, and check its unit",
        )


def _in_window(faulty: Mask, window: int) -> Mask:
    return np.asarray(sliding_window_view(faulty, window).any(axis=1))


def _drops_beyond_noise(length: Floats) -> Mask:
    """Rows where the reading falls by more than noise and resolution explain, which averaging would hide."""
    steps = np.diff(length, prepend=length[0])
    resolution = np.abs(steps[steps != 0]).min()
    # The upper decile of |second difference| is 4 standard deviations of a reading, 2.85 of a step.
    noise = np.quantile(np.abs(np.diff(steps)), 0.9) / 2.85
    return -steps > 6 * noise + 1.5 * resolution
