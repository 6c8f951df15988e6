"""A record held against itself and against the specimen's physics. Each check yields its warnings."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from crackfront.common.findings import Finding, warning
from crackfront.creep.as_tested.check import COMPLIANCE_GAP
from crackfront.creep.record.growth import Growth
from crackfront.creep.record.trends import crossing_times, scatter
from crackfront.creep.setup import Setup

_TIME_GAP = 0.05  # of the initiation time
_SLOWING = 1.3
_FALL = 0.05  # mm
# Narrower still, `size_doubts` speaks. The smallest specimens in use are 8 mm wide, and a 3T C(T) is 6 inches.
_INCH_WIDTHS, _WIDEST = (3.0, 7.0), 2000.0  # mm
_THINNEST_PLATE, _THINNEST_BAR, _THICKEST = 0.002, 0.03, 4.0  # of the width; a thinner C(T) or SEN(B) buckles
_STRONGEST = 3000.0  # MPa
_EXTENSIONS = (0.025, 3.0)  # mm
_CLOSEST_PROBES = 0.02  # of the width


def record_doubts(test: Growth, rates: pd.DataFrame, initiation: float, onset: float) -> Iterator[Finding]:
    """`initiation` is the time to `onset` mm of growth, or NaN."""
    yield from unit_doubts(test.setup)
    yield from extension_doubts("initiation_extension", onset)
    yield from _loading(test, rates)
    yield from _start(test, initiation)
    yield from _initiation(test, initiation, onset)
    points, record = test.points["crack_length_mm"], test.record
    if (fall := (points.cummax() - points).max()) > max(_FALL, 6 * scatter(record.time, record.crack_length)):
        yield warning(
            "crack-falls",
            f"The crack length falls by {fall:.2g} mm, which no crack does. Check the signal for drift.",
        )


def unit_doubts(setup: Setup) -> Iterator[Finding]:
    """Sizes and loads that no test has, as when some or all are in inches, metres or micrometres."""
    specimen, width = setup.specimen, setup.specimen.width
    thinnest = _THINNEST_PLATE if specimen.gauges["load_line"].spans_plate else _THINNEST_BAR
    stress = setup.load / specimen.reference_load(1.0, "plane_strain")
    for is_odd, text in (
        (_INCH_WIDTHS[0] <= width < _INCH_WIDTHS[1] or width > _WIDEST, f"The specimen is {width:g} mm wide"),
        (
            not thinnest <= specimen.thickness / width <= _THICKEST,
            f"The specimen is {specimen.thickness:g} mm thick and {width:g} mm wide",
        ),
        (stress > _STRONGEST, f"The load puts {stress:.4g} MPa on the ligament, which no metal bears"),
        (
            0 < (setup.probe_spacing or 0) < _CLOSEST_PROBES * width,
            f"The probes are {setup.probe_spacing or 0:g} mm apart, on a width of {width:g} mm",
        ),
    ):
        if is_odd:
            yield warning("implausible-size", f"{text}. Check that every size is in mm, and the load in N.")


def extension_doubts(key: str, extension: float) -> Iterator[Finding]:
    if extension and not _EXTENSIONS[0] <= extension <= _EXTENSIONS[1]:
        yield warning(
            "implausible-size",
            f"{key} is {extension:g} mm, and is usually 0.2 or 0.5. Check that it is in mm.",
        )


def _loading(test: Growth, rates: pd.DataFrame) -> Iterator[Finding]:
    """The slope of the ramp against the compliance; without a load column, its height."""
    record, setup, first = test.record, test.setup, rates.iloc[0]
    if setup.measured.spans_plate and setup.gauge_length is None:
        allowance = np.inf  # the stretch of an unknown length of plate
    elif record.measured_elastic is not None:
        allowance = 0.0
    else:
        # The plastic displacement is about J_p times the ligament's area over eta P; thrice that is generous.
        area = setup.specimen.tips * setup.specimen.net_thickness * setup.specimen.ligament
        plastic = 3 * first["j_plastic_N_per_mm"] * area / (first["eta"] * setup.load)
        allowance = plastic + 3 * abs(first["total_rate_mm_per_h"]) * (record.time[0] - record.force_applied)
    if record.measured_elastic is None and not record.has_ramp:
        return
    found = record.measured_elastic or record.displacement[0]
    gap = COMPLIANCE_GAP * record.elastic + 4 * scatter(record.time, record.displacement)
    if not -gap <= found - record.elastic <= gap + np.nan_to_num(allowance, nan=np.inf, posinf=np.inf):
        what = "compliance" if record.measured_elastic else "displacement"
        yield warning(
            "loading-mismatch",
            f"The {what} on loading is {found / record.elastic:.2f} times the specimen's elastic one at the "
            f"{setup.recorded.label}. Check where the gauge sits (displacement in [test]), its unit, the load, "
            "the modulus and the crack length.",
        )


def _start(test: Growth, initiation: float) -> Iterator[Finding]:
    record = test.record
    time, duration = record.time, record.time[-1] - record.time[0]
    unseen = time[0] - record.force_applied
    if test.setup.hold_start is None and unseen > np.fmin(_TIME_GAP * initiation, 0.2 * duration):
        yield warning(
            "start-unclear",
            f"The record under full load starts at {time[0]:.6g} h, and force is taken to have acted since "
            f"{record.force_applied:.6g} h. If it has not, give hold_start in [test].",
        )
    # Creep is fastest just after loading, so a gauge that rests first was not yet under load.
    step = max(8 * scatter(time, record.displacement), 0.005 * np.ptp(record.displacement))
    levels = record.displacement[0] + step * np.array([1, 2])
    first, second = np.diff(crossing_times(time, record.displacement, levels), prepend=time[0])
    if first - 2 * second > np.fmin(_TIME_GAP * initiation, 0.05 * duration):
        yield warning(
            "start-unclear",
            f"The displacement hardly moves until about {time[0] + first - second:.3g} h. If the load was not "
            "yet on, give hold_start in [test]; else check the gauge for sticking.",
        )


def _initiation(test: Growth, initiation: float, onset: float) -> Iterator[Finding]:
    record = test.record
    if np.isnan(initiation):
        return
    reached = record.force_applied + initiation
    is_excluded = any(start < reached and end > record.hold_start for start, end in test.setup.exclude)
    if is_excluded or (test.breaks < reached).any():
        cause = "An excluded span comes" if is_excluded else "The load changes, or a signal jumps,"
        yield warning(
            "initiation-disturbed",
            f"{cause} before initiation. The initiation time includes that spell: say so where you quote it.",
        )
        return
    grown = record.crack_length - test.setup.specimen.crack_length
    twice = crossing_times(record.time, grown, np.array([2 * onset]))[0]
    # The reading at initiation and the one that it counts from each rest on a few rows.
    rows = max(np.count_nonzero(record.time <= reached) / 8, 1)
    error = 2 * scatter(record.time, record.crack_length) * np.sqrt(2 / rows) / onset
    # Primary creep slows the crack too, but the gauge with it. So the opening must also say that the crack slows.
    opened = np.diff(np.interp([record.time[0], reached, twice], record.time, record.displacement))
    slowing = _SLOWING + 2 * error
    if error > 2 * _TIME_GAP:
        yield warning(
            "initiation-noisy",
            f"Noise in the crack signal leaves the initiation time uncertain by about {error:.0%}. "
            "The time to 0.5 mm is surer.",
        )
    elif twice - reached > slowing * initiation and opened[1] > slowing * opened[0]:
        yield warning(
            "early-signal-rise",
            f"The first {onset:g} mm of growth take {initiation:.3g} h, and the next {twice - reached:.3g} h. "
            "If the crack signal rose as it settled, or as the tip blunted, the initiation time is too short. "
            "Look at the report's plot of that signal against the displacement, and set growth_start in [test].",
        )
