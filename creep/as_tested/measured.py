"""A lab file of load against opening, read and laid over the model of a `solve` or a `study`."""

from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import scipy  # its parts load on first use

from crackfront.common.arrays import Floats
from crackfront.common.findings import Finding, note
from crackfront.creep.as_tested.check import LoadingCheck
from crackfront.creep.as_tested.fit import FEWEST_POINTS, fit_loading
from crackfront.creep.as_tested.model import handbook_compliance, loading_task, reach_of, solved_model
from crackfront.creep.judging.sources import Uncertainties, stress_doubt
from crackfront.creep.mouth import USUAL_EXPONENT
from crackfront.creep.record import columns
from crackfront.creep.record.gauges import DISPLACEMENT, displacement_columns, displacement_in, named_gauge
from crackfront.creep.record.hold import LOAD_TOLERANCE
from crackfront.creep.record.ramp import Ramp, Rising, rising_part
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.postprocess.results import LARGE_OPENING
from crackfront.records.glitches import without_spikes
from crackfront.records.options import ReadOptions
from crackfront.records.reader import read_record
from crackfront.records.record import Record
from crackfront.records.sources import Source
from crackfront.solvers.settings import Settings

_LOAD, _TIME = replace(columns.LOAD, required=True), replace(columns.TIME, required=False, assumed_unit="s")
_WANTED = (_LOAD, DISPLACEMENT, _TIME, columns.CRACK, columns.EXTENSION)
_TEARING = 0.2  # mm of growth
_OTHER_UNITS = 3.5  # a factor on the compliance. Pounds for newtons are 4.4
_LOAD_RATIOS = (0.02, 20.0)  # of P0
_HELD = 3.0  # times as long as the loading took


@dataclass(frozen=True, eq=False)
class Measured:
    """The `setup` has the gauge and the highest load."""

    setup: Setup
    ramp: Ramp
    points: Rising
    notes: list[str]
    findings: list[Finding]

    def task(self, material: Material, settings: Settings) -> partial[Any]:
        reach = reach_of(self.setup, material, float(np.ptp(self.points.displacement)))
        return loading_task(self.setup.specimen, material, settings, reach)

    def check(
        self, name: str, material: Material, settings: Settings, solved: dict[str, Any]
    ) -> LoadingCheck:
        """With the result of its `task`."""
        model = solved_model(self.setup, material, settings.state, solved)
        fit = fit_loading(self.points, model, stress_doubt(self.setup.specimen, Uncertainties()))
        return LoadingCheck(name, self.ramp, self.points, model, fit)


def read_measured(
    source: Source, options: ReadOptions, setup: Setup, material: Material, up_to: float | None
) -> Measured:
    """`up_to` is the last opening to use, in mm from the first row's."""
    whole = read_record(source, _WANTED, options)
    gauges = displacement_columns(whole, replace(setup, gauge=setup.gauge or "opening"), options)
    record = whole.complete(_LOAD, *gauges)
    setup = replace(setup, gauge=named_gauge(record, gauges[0], setup))
    if setup.recorded.spans_plate and not setup.gauge_length:
        setup = replace(setup, gauge_length=setup.specimen.uncracked_stretch(np.ones_like, "3d", 1.0))
        record.notes.append(f"The gauge was taken to span the whole plate, {setup.gauge_length:g} mm.")
    record.notes.append(f"The gauge was taken at the {setup.recorded.label}.")

    # A bend rig logs compression, and a gauge may count either way.
    load = without_spikes(record.numbers(_LOAD))
    load, moved = load * np.sign(load[np.abs(load).argmax()]), without_spikes(displacement_in(record, gauges))
    moved = moved * (-1 if moved[load.argmax()] < moved[0] else 1)
    ramp = _with_hold(record, load, moved)
    _refuse_other_units(record, setup, material, _rising(record, ramp, material))
    if (end := _first_unsound(record, setup, moved[: ramp.before_hold[0].size], up_to)) is not None:
        ramp = Ramp(load[:end], moved[:end])
    points = _rising(record, ramp, material)
    if material.creeps and not ramp.is_held:
        text = "The record has no hold to show the creep rate, so any creep on the way up counts as yielding."
        record.findings.append(note("creep-on-loading", text))
    notes = [*record.notes, *record.unused_note()]
    return Measured(replace(setup, load=float(points.load[-1])), ramp, points, notes, record.findings)


def _rising(record: Record, ramp: Ramp, material: Material) -> Rising:
    load, creep = ramp.load, material.creep or material.primary
    remedy = "Give a record from a low load upwards, with the rows in the order of time"
    if load.size and load[: load.argmax() + 1].min() >= load.max() / 2:
        raise record.error(
            f"holds no loading: the load starts at {load[0]:.5g} N, and is at most {load.max():.5g} N",
            remedy=remedy,
        )
    points = rising_part(ramp, creep.n if creep else USUAL_EXPONENT, material.primary) if load.size else None
    if points is None or points.load.size < FEWEST_POINTS:
        raise record.error(
            f"holds too little of the loading: {points.load.size if points else 0} row(s) under a rising load",
            remedy=f"{remedy}. It needs {FEWEST_POINTS} such rows, before any tearing and up_to",
        )
    return points


def _with_hold(record: Record, load: Floats, moved: Floats) -> Ramp:
    """The record of a creep test serves too, and its hold then shows the creep on the way up."""
    at_top = load >= (1 - LOAD_TOLERANCE) * load.max()
    first, end = int(at_top.argmax()), at_top.size - int(at_top[::-1].argmax())
    if not (record.has(_TIME) and first and end - first > 3):
        return Ramp(load, moved)
    time = record.numbers(_TIME, blanks=True)[:end]
    foot = np.flatnonzero(load[:first] <= load.max() / 5).max(initial=0)
    is_held = (np.diff(time) >= 0).all() and time[-1] - time[first] > _HELD * (time[first] - time[foot])
    return Ramp(load[:end], moved[:end], time, True) if is_held else Ramp(load, moved)


def _first_unsound(record: Record, setup: Setup, moved: Floats, up_to: float | None) -> int | None:
    """The first row of `moved` that is not to be used, if any. A note says why."""
    opened, large = moved - moved[0], LARGE_OPENING * setup.specimen.span
    limits = {f"the opening passes {large:.3g} mm, which is beyond small strain": opened > large}
    limits |= {"the opening passes up_to": opened > up_to} if up_to else {}
    for quantity in filter(record.has, (columns.CRACK, columns.EXTENSION)):
        crack = record.numbers(record.columns(quantity)[0], blanks=True)[: moved.size]
        if (known := np.flatnonzero(np.isfinite(crack))).size:
            trend = scipy.optimize.isotonic_regression(crack[known]).x
            grown = np.interp(np.arange(moved.size), known, trend - np.median(trend[: 1 + trend.size // 10]))
            limits[f"the {quantity.label} shows {_TEARING:g} mm of tearing"] = grown > _TEARING
    end, why = min((int(np.append(beyond, True).argmax()), why) for why, beyond in limits.items())
    if end == moved.size:
        return None
    record.notes.append(f"The rows from {record.line(end)} on were left out: {why}.")
    return end


def _refuse_other_units(record: Record, setup: Setup, material: Material, points: Rising) -> None:
    """Before any solve. The stiffer chords of the curve are near its elastic line, whatever slack and yielding do."""
    load, moved, apart = points.load, points.displacement, max(points.load.size // 8, 1)
    chords = (moved[apart:] - moved[:-apart]) / (load[apart:] - load[:-apart]).clip(1e-9)
    ratio = np.quantile(chords, 0.25) / handbook_compliance(setup, material, "plane_strain")
    setting = record.how_to_set("unit", "UNIT", "displacement")
    remedy = (
        f"Check the units of the load and the displacement, and the sizes. To state a unit, give {setting}"
    )
    if not 1 / _OTHER_UNITS < ratio < _OTHER_UNITS:
        raise record.error(
            f"opens {ratio:.3g} times as much under a load as this specimen would at the {setup.recorded.label}",
            remedy=remedy,
        )
    if material.reference_stress:
        share = load[-1] / setup.specimen.reference_load(material.reference_stress, "plane_stress")
        if not _LOAD_RATIOS[0] < share < _LOAD_RATIOS[1]:
            raise record.error(
                f"reaches {load[-1]:.4g} N, which is {share:.3g} times the yield load P0", remedy=remedy
            )
