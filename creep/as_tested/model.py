"""The loading curve of the model at a test's own gauge, by a stored solve or by the table.

A tensile curve that is s times as large, in stress and strain alike, keeps its modulus and gives exactly
opening(P) = s opening_1(P/s). So one curve serves every s: plastic over elastic opening is a function of P/s alone.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
import scipy  # its parts load on first use

from crackfront.analyses.crack_series import solve_loads
from crackfront.common.arrays import Floats
from crackfront.common.errors import AnalysisError, without_remedy
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import USUAL_EXPONENT, at_gauge, initial_ratio, on_knives
from crackfront.creep.setup import Setup
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.creep_strain import Isochronous
from crackfront.materials.constitutive.laws import Material
from crackfront.solvers.settings import Settings
from crackfront.specimens.specimen import Specimen, State, effective_modulus, state_in_words

_WEAKEST = 0.8  # the strength factor that a curve is solved for. Below it, the curve is extended
_FIRST_LEVELS, _LEVEL_STEP = (0.02, 0.2, 0.35, 0.5, 0.65, 0.8), 1.25  # of the elastic opening under P0
_TABLE_LOADS = np.array([0.2, 0.35, 0.5, 0.62, 0.72, 0.81, 0.9, 0.97, 1.04, 1.12, 1.22, 1.35])
_TOLERANCE = 1e-2  # of Newton's method, which leaves the load within 0.01 %
_NO_YIELDING = 1e-5  # of the elastic opening
_SHARED_CRACKS = 0.02  # of the span


@dataclass(frozen=True, eq=False)
class Model:
    """`compliance` is in mm/N, and `ratios` are plastic over elastic opening at `loads`; none for an elastic one."""

    compliance: float
    loads: Floats
    ratios: Floats
    state: State
    is_solved: bool

    @property
    def label(self) -> str:
        return f"{'finite elements' if self.is_solved else 'the table'} in {state_in_words(self.state)}"

    @property
    def yields(self) -> bool:
        return self.loads.size > 1

    def plastic(self, load: Any, strength: Any = 1.0) -> Any:
        """In mm. Beyond its ends the curve goes on as a power of the load."""
        if not self.yields:
            return 0.0 * load * strength
        place = np.log(np.maximum(load, 1e-9) / strength)
        return self.compliance * load * np.exp(np.interp(place, *self._logs))

    def load_at(self, ratio: float) -> float:
        """Where the plastic opening is this share of the elastic one."""
        return math.exp(np.interp(math.log(ratio), *self._logs[::-1])) if self.yields else math.inf

    @cached_property
    def _logs(self) -> tuple[Floats, Floats]:
        x, y = np.log([self.loads, self.ratios])
        fine = np.linspace(x[:-1], x[1:], 12, endpoint=False).T.ravel()
        last = (y[-1] - y[-2]) / (x[-1] - x[-2])
        inner = scipy.interpolate.PchipInterpolator(x, y)(fine)
        return np.r_[x[0] - 30, fine, x[-1], x[-1] + 2], np.r_[
            y[0] - 60, inner, y[-1], y[-1] + min(2 * last, 100)
        ]


def _model(compliance: float, loads: Floats, plastic: Floats, state: State, is_solved: bool) -> Model:
    ratios = np.nan_to_num(plastic / (compliance * loads))
    # At the limit load of a flat curve, round-off may let the load fall.
    rises = (ratios > _NO_YIELDING) & (ratios >= np.maximum.accumulate(ratios))
    loads = np.maximum.accumulate(loads[rises]) * (1 + 1e-4 * np.arange(rises.sum()))
    return Model(compliance, loads, ratios[rises], state, is_solved)


def handbook_compliance(setup: Setup, material: Material, state: State) -> float:
    """At the gauge, in mm/N. It is the 3D table's where the setup has one."""
    setup, state = (
        replace(setup, load=1.0),
        state if state != "3d" or setup.solid_functions else "plane_strain",
    )
    specimen = setup.specimen
    if state == "3d":
        compliance = measured(setup, elastic_parts(setup, material, state, np.array(specimen.crack_length)))
    else:
        of = specimen.crack_compliance if setup.measured.on_load_line else specimen.opening_compliance
        compliance = of(effective_modulus(material.modulus, material.poisson, state))
    plate = setup.plate_stretch(lambda stress: stress / material.modulus)
    return float(compliance * initial_ratio(setup, state) + plate)


def tabled_model(setup: Setup, material: Material, state: State) -> Model:
    """For loads about the setup's own."""
    loads, strain = _TABLE_LOADS * setup.load, Isochronous(material, 0.0).plastic_strain
    plastic = [
        yielded(each, material, state, setup.specimen.crack_length).at_gauge + each.plate_stretch(strain)
        for each in (replace(setup, load=float(load)) for load in loads)
    ]
    known = np.where(np.isfinite(plastic), plastic, 0.0)
    return _model(handbook_compliance(setup, material, state), loads, known, state, False)


def loading_task(specimen: Specimen, material: Material, settings: Settings, reach: float) -> partial[Any]:
    """For `stored_results`. The opening is driven past `reach`, so that no load is too high.

    Its levels come from one ladder, so that a like test finds the solve in the store.
    """
    material = material.without("creep", "primary")
    count = max(math.ceil(math.log(reach / _WEAKEST, _LEVEL_STEP)) + 1, 0)
    levels = [*_FIRST_LEVELS, *_LEVEL_STEP ** np.arange(count)] if material.yields else [1.0]
    unit = specimen.opening_compliance(material.modulus) * _yield_load(specimen, material)
    settings = replace(settings, control="opening", tolerance=_TOLERANCE)
    return partial(solve_loads, specimen, material, settings, [float(f"{unit * x:.6g}") for x in levels])


def reach_of(setup: Setup, material: Material, opening: float) -> float:
    """An opening at the gauge, over the elastic one under P0."""
    unit = handbook_compliance(setup, material, "plane_strain") * _yield_load(setup.specimen, material)
    return opening / unit


def _yield_load(specimen: Specimen, material: Material) -> float:
    stresses = (metal.reference_stress for metal in material.metals)
    return float(specimen.reference_load(next(filter(None, stresses), 1.0), "plane_stress"))


def solved_model(setup: Setup, material: Material, state: State, solved: dict[str, Any]) -> Model:
    """From the result of a `loading_task`."""
    rows = pd.DataFrame(solved["rows"])
    if solved["stopped"] and len(rows) < len(_FIRST_LEVELS):
        raise AnalysisError(f"In the model of the loading curve, {without_remedy(solved['stopped'])}.")
    loads, compliance = rows["load_N"].to_numpy(), gauge_compliance(setup, material, state, rows)
    plastic = opening_at_gauge(setup, material, state, rows) - compliance * loads
    return _model(compliance, loads, plastic if material.yields else 0 * loads, state, True)


def gauge_compliance(setup: Setup, material: Material, state: State, rows: pd.DataFrame) -> float:
    """From the first row of a solve's results, which must be nearly elastic."""
    first = rows.iloc[:1].copy()
    first["mouth_opening_mm"] *= 1 - first["opening_plastic_mm"] / first["opening_mm"]
    for name in ("opening", "load_point"):
        first[f"{name}_mm"] -= first[f"{name}_plastic_mm"]
        first[f"{name}_plastic_mm"] = 0.0
    opening = opening_at_gauge(setup, replace(material, plastic=None), state, first)
    return float(opening[0] / first["load_N"].iloc[0])


def opening_at_gauge(setup: Setup, material: Material, state: State, rows: pd.DataFrame) -> Floats:
    """What the gauge would show in each row of a solve's results."""
    specimen, name = setup.specimen, setup.measured.measure
    total, plastic = rows[f"{name}_mm"].to_numpy(), rows[f"{name}_plastic_mm"].to_numpy()
    if setup.recorded.arm:
        return at_gauge(setup, total, rows[f"{setup.recorded.measure}_mm"].to_numpy())
    if setup.is_converted:
        shares = [on_knives(setup, state, np.array([specimen.crack_ratio]), n) for n in (1.0, USUAL_EXPONENT)]
        return shares[0] * (total - plastic) + shares[1] * plastic
    if not setup.measured.spans_plate:
        return total
    # The model's gauge spans the whole plate, and the record's only its gauge length.
    curve, load = Isochronous(replace(material, creep=None, primary=None), 0.0), rows["load_N"].to_numpy()
    outside = specimen.uncracked_stretch(curve.plastic_strain, state, load)
    modulus = material.modulus / (1 - material.poisson**2 * (state == "plane_strain"))
    outside += specimen.uncracked_stretch(lambda stress: stress / modulus, "plane_stress", load)
    own = [replace(setup, load=float(each)).plate_stretch(curve.strain) for each in load]
    return total - outside + own


def nominal(setup: Setup) -> Setup:
    """Of unit span and round proportions, so that the tests of a series share their solves."""
    specimen, span = setup.specimen.of_unit_span(), setup.specimen.span
    names = ["thickness", "side_groove", *(each.name for each in fields(specimen)[len(fields(Specimen)) :])]
    sizes = {
        name: float(f"{size:.2g}") for name in names if isinstance(size := getattr(specimen, name), float)
    }
    crack = np.clip(round(specimen.crack_length / _SHARED_CRACKS) * _SHARED_CRACKS, *specimen.mesh_range)
    rounded: dict[str, Any] = sizes | {"crack_length": round(float(crack), 9)}
    return replace(
        setup,
        specimen=replace(specimen, **rounded),
        gauge_offset=setup.gauge_offset and setup.gauge_offset / span,
        gauge_length=setup.gauge_length and setup.gauge_length / span,
    )


def of_unit_span(material: Material, span: float) -> Material:
    """With its layers scaled as `nominal` scales the specimen."""
    layers = (replace(each, low=each.low / span, high=each.high / span) for each in material.layers)
    return replace(material, layers=tuple(layers))


def carried_over(model: Model, setups: Sequence[Setup], material: Material) -> Model:
    """From the first setup to the second, which is nearly like it: loads go with P0, and the compliance by handbook."""
    compliances = [handbook_compliance(each, material, "plane_strain") for each in setups]
    loads = [_yield_load(each.specimen, material) for each in setups]
    return replace(
        model,
        compliance=model.compliance * compliances[1] / compliances[0],
        loads=model.loads * loads[1] / loads[0],
    )
