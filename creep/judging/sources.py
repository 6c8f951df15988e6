"""The inputs' uncertainties, and how each moves the parts of C* = factor (total - elastic - plastic - uncracked rate).

The factor goes with P/(B_N b), the elastic rate with K^2 B_N/(E P), and the plastic rate with a power of the reference
stress over the material's strength. That power is found by the table, at a higher and a lower load. A curve that is
stronger in stress and strain alike acts exactly as a lower load does, so the one pair serves every source.
"""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.creep.partitions.table import plastic_terms
from crackfront.creep.record.crack_signal import FINAL_GAP
from crackfront.creep.record.growth import Growth
from crackfront.creep.reduction import parameters
from crackfront.creep.reduction.route import Route
from crackfront.creep.setup import Setup
from crackfront.materials.constitutive.laws import Material
from crackfront.specimens.specimen import Specimen, State

_LOAD_STEP = 0.06  # about as far as the interval reaches, so that a knee within it counts
_KNOTS = 4
_NEAR_COLLAPSE = 20.0  # the power where the table gives out
_STEP = 1e-4


@dataclass(frozen=True)
class Uncertainties:
    """Standard uncertainties, as docs/methods/uncertainty.md explains. None is found for each test or series.

    A limit of 1 %, 5 % or 0.1 mm counts as evenly likely within it, which divides it by the root of 3.
    """

    load_pct: float = 0.58
    size_mm: float = 0.029
    crack_length_mm: float = 0.058
    crack_growth_pct: float | None = None
    crack_signal_mm: float = 0.01
    gauge_pct: float = 0.58
    noise_pct: float | None = None
    modulus_pct: float = 2.9
    tensile_curve_pct: float = 2.5
    creep_exponent_pct: float = 10.0
    creep_rate_pct: float = 20.0
    eta_pct: float = 1.0
    model_pct: float | None = None
    specimen_scatter_pct: float | None = None

    def of_growth(self, test: Growth) -> float:
        """As a share. The growth is as sure as its ends, unless it rests on Johnson's equation alone."""
        setup, is_corrected = test.setup, test.record.crack.signal_final is not None
        if self.crack_growth_pct is not None:
            return self.crack_growth_pct / 100
        unchecked = FINAL_GAP / math.sqrt(3)
        if setup.probe_spacing and not is_corrected:
            return unchecked
        error = self.crack_length_mm * math.sqrt(1 + is_corrected)
        return error / max(np.ptp(test.points["crack_length_mm"]), error / unchecked) if error else 0.0


@dataclass(frozen=True, eq=False)
class Shift:
    """What one standard uncertainty adds to the logarithm of each of these. `elastic` and `plastic` are slopes."""

    factor: Any = 0.0
    total: Any = 0.0
    elastic: Any = 0.0
    plastic: Any = 0.0
    uncracked: Any = 0.0
    da_dt: Any = 0.0
    stress: Any = 0.0
    """The reference stress."""


def input_shifts(test: Growth, material: Material, given: Uncertainties) -> dict[str, Shift]:
    """Those that no choice of route alters."""
    setup, crack, power = test.setup, test.crack_lengths, _plastic_power(test, material)
    specimen, base = setup.specimen, _logs(setup.specimen, crack)

    def moved(size: Any, other: Specimen = specimen, lengths: Floats = crack, da_dt: float = 0.0) -> Shift:
        factor, elastic, stress = size / _STEP * (_logs(other, lengths) - base)
        return Shift(factor, 0.0, elastic, power * stress, da_dt=da_dt, stress=stress)

    load, strength, growth = given.load_pct / 100, given.tensile_curve_pct / 100, given.of_growth(test)
    wider = replace(specimen, width=specimen.width + _STEP)
    thicker = replace(specimen, thickness=specimen.thickness + _STEP / (1 - specimen.side_groove))
    shifts = {
        "load": Shift(load, 0.0, load, power * load, stress=load),
        "width": moved(given.size_mm, wider),
        "thickness": moved(given.size_mm, thicker),
        "crack length": moved(given.crack_length_mm, lengths=crack + _STEP),
        "crack growth": moved(growth * (crack - specimen.crack_length), lengths=crack + _STEP, da_dt=growth),
        "gauge": Shift(total=given.gauge_pct / 100),
        "modulus": Shift(elastic=-given.modulus_pct / 100),
        "tensile curve": Shift(plastic=(1 - power) * strength),
    }
    return shifts | (
        {"creep rate": Shift(uncracked=given.creep_rate_pct / 100)} if setup.gauge_length else {}
    )


def stress_doubt(specimen: Specimen, given: Uncertainties) -> float:
    """The standard uncertainty of the reference stress at loading, as a share."""
    crack = specimen.crack_length + np.array([0.0, _STEP])
    per_mm = np.ptp(_logs(specimen, crack)[2]) / _STEP
    by_ligament = per_mm * math.hypot(given.crack_length_mm, given.size_mm / specimen.tips)
    return math.hypot(given.load_pct / 100, by_ligament, given.size_mm / specimen.net_thickness)


def exponent_shift(test: Growth, route: Route, exponent: float, given: Uncertainties) -> Shift:
    """Through m/(m + 1), and through eta where that is computed."""
    setup, crack = test.setup, test.crack_lengths
    specimen, gauge, table = setup.specimen, setup.measured, setup.computed_h_table(route.state)
    pair = exponent, exponent * (1 + _STEP)
    change = np.log(
        np.divide(*(parameters.c_star(specimen, 1, crack, 1, m, gauge=gauge, eta=1) for m in pair))
    )
    if route.computes_eta(specimen):
        etas = (parameters.computed_eta(specimen, crack, m, gauge, route.state, table) for m in pair)
        change += np.nan_to_num(np.log(np.divide(*etas)))
    return Shift(factor=-change / _STEP * given.creep_exponent_pct / 100)


def _logs(specimen: Specimen, crack: Floats) -> Floats:
    """Of the factor, the elastic slope and the reference stress, for a unit load."""
    net = specimen.net_thickness
    factor, elastic = 1 / (net * (specimen.span - crack)), net * specimen.stress_intensity(1.0, crack) ** 2
    return np.log([factor, elastic, 1 / specimen.reference_load(1.0, "plane_stress", crack)])


def _plastic_power(test: Growth, material: Material) -> Floats:
    """d ln(plastic slope)/d ln(load) in each row. Rows beyond the table take the nearest one's."""
    setup, crack = test.setup, test.crack_lengths
    if material.plastic is None:
        return np.zeros(crack.shape)

    state: State = "3d" if setup.solid_functions else "plane_strain"

    def slope(loaded: Setup) -> Floats:
        found = plastic_terms(loaded, material, state, crack, _KNOTS)[1][1]
        return np.where(found > 0, found, np.nan)

    low, high = (
        slope(replace(setup, load=setup.load * math.exp(step))) for step in (-_LOAD_STEP, _LOAD_STEP)
    )
    power, order = np.log(high / low) / (2 * _LOAD_STEP), np.argsort(crack)
    known = order[np.isfinite(power[order])]
    return (
        np.interp(crack, crack[known], power[known]) if known.size else np.full(crack.shape, _NEAR_COLLAPSE)
    )
