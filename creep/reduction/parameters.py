"""Crack tip parameters from a measured creep displacement rate.

N, mm, MPa and hours; C* and Ct are in N/(mm h), which is kJ/(m2 h). The formulas are recalled from
ASTM E1457, whose text was not at hand.
"""

from typing import Any

import numpy as np

from crackfront.common.arrays import Floats
from crackfront.common.rates import slope
from crackfront.materials.constitutive.laws import RambergOsgood
from crackfront.specimens.epri import plastic_parts
from crackfront.specimens.h_functions import HFunctions
from crackfront.specimens.specimen import Gauge, Specimen, State


def computed_eta(
    specimen: Specimen, crack_length: Floats, exponent: float, gauge: Gauge, state: State, table: HFunctions
) -> Floats:
    """The eta that makes `c_star` exact for a Norton solid; NaN outside the h table.

    C* is to the creep displacement rate as J_p is to the plastic displacement of a power law with the same
    exponent, and the h functions give that ratio.
    """
    inside = table.covers(crack_length / specimen.span, exponent)
    eta = np.full(crack_length.shape, np.nan)
    if inside.any():
        crack, load = crack_length[inside], specimen.reference_load(1.0, state)
        parts = plastic_parts(specimen, RambergOsgood(1.0, 1.0, exponent), 1.0, state, load, crack, table)
        movement = parts.crack_displacement if gauge.on_load_line else parts.opening
        eta[inside] = parts.j / c_star(specimen, load, crack, movement, exponent, gauge=gauge, eta=1.0)
    return eta


def c_star(
    specimen: Specimen,
    load: float,
    crack_length: Any,
    creep_rate: Any,
    exponent: float,
    *,
    gauge: Gauge | None = None,
    eta: Any = None,
) -> Any:
    """C* = P rate/(tips B_N b) H eta, with b the ligament of one tip and m the *creep* exponent.

    H = m/(m+1), except for the load-line rate of a CCT, where it is (m-1)/(m+1) and the rate is the
    part due to the crack. Holds for a deep crack whose whole ligament creeps.
    """
    hardening = (exponent - (gauge or specimen.gauges["load_line"]).exponent_offset) / (exponent + 1)
    eta = specimen.recalled_eta(crack_length) if eta is None else eta
    area = specimen.tips * specimen.net_thickness * (specimen.span - crack_length)
    return load * creep_rate / area * hardening * eta


def c_t(specimen: Specimen, load: float, crack_length: Any, creep_rate: Any, gauge: Gauge) -> Any:
    """Ct = P rate/(tips sqrt(B B_N) W) f'/f in small-scale creep, with W the span.

    A small creep zone acts as a crack extension. That gives the formula, and it turns a centre opening
    rate into a load-line rate by the ratio of the slopes of the two compliances.
    """
    ratio, step = crack_length / specimen.span, 1e-6
    if not gauge.on_load_line:
        creep_rate = (
            creep_rate
            * slope(lambda a: specimen.crack_compliance(1.0, a), crack_length, step * specimen.span)
            / slope(lambda a: specimen.opening_compliance(1.0, a), crack_length, step * specimen.span)
        )
    section = specimen.tips * (specimen.thickness * specimen.net_thickness) ** 0.5 * specimen.span
    steepness = slope(specimen.geometry_factor, ratio, step) / specimen.geometry_factor(ratio)
    return load * creep_rate / section * steepness


def transition_time(stress_intensity: Any, modulus: float, exponent: float, c_star: Any) -> Any:
    """t_T = K^2/(E' (m+1) C*) in hours, for K in MPa sqrt(mm) and the effective modulus E'."""
    return stress_intensity**2 / (modulus * (exponent + 1) * c_star)
