"""What a specimen under its load does at each crack length, by the GE/EPRI functions.

Displacements are those of the setup's gauge, in mm, and J is in N/mm. Creep at constant stress for one hour is a
power law, so its J and displacement are the fully plastic ones. Each crack length is taken as loaded afresh.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.splines import spline_weights
from crackfront.creep.gauge_parts import elastic_parts, measured
from crackfront.creep.mouth import gauge_ratio
from crackfront.creep.prediction.head_start import Loaded
from crackfront.creep.prediction.plan import Plan
from crackfront.creep.prediction.transient import Transient
from crackfront.creep.yielding import yielded
from crackfront.materials.constitutive.laws import Primary, RambergOsgood
from crackfront.specimens import epri

_KNOTS = 11
_PERFECT = RambergOsgood(1.0, 1.0, 20.0)  # stands for perfect plasticity in the 3D table
_NOTHING = 1e-12  # mm, added before the logarithm


@dataclass(frozen=True, eq=False)
class FirstHour:
    """One creep term after an hour at constant load: its J, its displacement, and the reference strain."""

    term: Primary
    j: Floats
    displacement: Floats
    strain: Floats


@dataclass(frozen=True, eq=False)
class Curves:
    """At the lengths `crack`. `stress` is GE/EPRI's sigma_0 P/P0, on which the transient's constants were fitted."""

    crack: Floats
    elastic: Floats
    elastic_j: Floats
    stress: Floats
    creep: list[FirstHour]
    transient: Transient


def curves_at(plan: Plan, crack: Floats) -> Curves:
    setup, specimen, material, state = plan.setup, plan.setup.specimen, plan.material, plan.state
    stress = _through_knots(plan, crack, lambda length: _nominal_stress(plan, length))
    creep = []
    for term, name in zip(plan.creep_terms, ["steady", "primary"][not material.creep :], strict=False):
        # With sigma_0 at the first reference stress and a modulus of 1, no power overflows.
        law = RambergOsgood(stress[0], term.strain(stress[0], 1.0) / stress[0], term.n)
        parts = epri.plastic_parts(specimen, law, 1.0, state, setup.load, crack, plan.table)
        parts = plan.mismatch.applied(name, parts, crack, setup.load)
        moved = measured(setup, parts) * gauge_ratio(setup, state, crack, term.n)
        creep.append(FirstHour(term, parts.j, moved, term.strain(stress, 1.0)))
    parts, ratio = elastic_parts(setup, material, state, crack), gauge_ratio(setup, state, crack, 1.0)
    parts = plan.mismatch.applied("elastic", parts, crack, setup.load)
    plastic = yielded(setup, plan.yielding_as(crack[0]), state, crack[0])
    loaded = Loaded(material, stress[0], 1 + plastic.j / parts.j[0], plastic.exponent)
    return Curves(
        crack=crack,
        elastic=measured(setup, parts) * ratio,
        elastic_j=parts.j,
        stress=stress,
        creep=creep,
        transient=Transient(specimen, state, crack, [term.n for term in plan.creep_terms], loaded),
    )


def plastic_displacement(plan: Plan, crack: Floats) -> Floats:
    """With the contained yielding at the tip. It is kept out of `Curves`, as a life does not need its cost."""

    def at(length: float) -> float:
        return yielded(plan.setup, plan.yielding_as(length), plan.state, length).at_gauge + _NOTHING

    return _through_knots(plan, crack, at) - _NOTHING if plan.material.plastic else np.zeros(crack.shape)


def _nominal_stress(plan: Plan, crack_length: float) -> float:
    specimen = plan.setup.specimen.with_crack(crack_length)
    return float(epri.plastic_zone(specimen, _PERFECT, plan.state, plan.setup.load, plan.table)[1])


def _through_knots(plan: Plan, crack: Floats, function: Callable[[float], float]) -> Floats:
    """A spline in logarithms of the value and the ligament, in which each quantity is nearly straight."""
    span = plan.setup.specimen.span
    place = -np.log(span - crack)
    if np.ptp(place) < 1e-9:
        return np.full(crack.shape, function(crack[0]))
    knots = np.linspace(place.min(), place.max(), _KNOTS)
    lengths = np.clip(span - np.exp(-knots), crack.min(), crack.max())
    return np.exp(spline_weights(knots)(place) @ np.log([function(length) for length in lengths]))
